"""Groups a table of editions or works into a tree, one level (such as language) at a time.

A node's children are computed only when they are read, so a large family costs little.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import blake2s
from math import ceil
from typing import NamedTuple, Self

import numpy as np

from graphsearch.analysis import tokenizer
from graphsearch.index.arrays import Ints, distinct, distinct_pairs, run_starts
from graphsearch.index.entities import NO_YEAR, Entities

_PERIOD_YEARS = (1, 5, 10, 25, 50, 100, 1000)


class Name(NamedTuple):
    """A node's label, and a value that identifies the node from one load to the next."""

    value: str
    label: str
    entity_id: int | None = None


class Level(NamedTuple):
    """A column that a table can be grouped by, such as language."""

    value_ids: Ints  # one for each row
    name: Callable[[int], Name]  # of a value id
    plural: str  # as in "6 more languages"


class Table(NamedTuple):
    """The members (editions or works) of a family, in a row for each combination of values."""

    members: Ints  # the entity id in each row
    levels: dict[str, Level]
    leaf_name: Callable[[int], Name]
    entities: Entities
    fan_out: int  # the most children that a node may have


@dataclass(frozen=True)
class TreeNode:
    """A set of the table's rows, with the levels that have yet to divide them."""

    table: Table
    name: Name
    rows: Ints  # positions in the table
    pending_levels: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # shown beside the label, such as a language that all share
    is_leaf: bool = False

    @cached_property
    def key(self) -> str:
        """A short hash that distinguishes the node from its siblings in a URL."""
        return blake2s(self.name.value.encode(), digest_size=4).hexdigest()

    @cached_property
    def members(self) -> Ints:
        return distinct(self.table.members[self.rows])

    @cached_property
    def children(self) -> list["TreeNode"]:
        if self.is_leaf:
            return []
        return self._groups() if self.pending_levels else self._leaves()

    def collapse_levels(self) -> Self:
        """Return the node without the levels on which its members agree, which become notes."""
        name, notes, pending = self.name, list(self.notes), []
        for level_name in self.pending_levels:
            level = self.table.levels[level_name]
            value_ids, _ = distinct_pairs(level.value_ids[self.rows], self.table.members[self.rows])
            if len(value_ids) < len(distinct(value_ids)) * len(self.members):
                pending.append(level_name)
                continue
            shared = [level.name(value_id) for value_id in distinct(value_ids).tolist()]
            notes += [other.label for other in shared if other.value and other.label != name.label]
            if len(shared) == 1 and name.entity_id is None:
                name = name._replace(entity_id=shared[0].entity_id)
        return replace(self, name=name, notes=tuple(notes), pending_levels=tuple(pending))

    def _groups(self) -> list["TreeNode"]:
        """Group by the next level, largest first. Surplus groups join alphabetical ranges."""
        level, fan_out = self.table.levels[self.pending_levels[0]], self.table.fan_out
        rows_by_value = dict(_group_rows(self.rows, level.value_ids[self.rows]))
        names = self._disambiguate([level.name(value_id) for value_id in rows_by_value])
        groups = [
            TreeNode(self.table, name, rows, self.pending_levels[1:])
            for name, rows in zip(names, rows_by_value.values(), strict=True)
        ]
        groups.sort(key=lambda group: (not group.name.value, -len(group.members), group.name.label))
        range_count = min(ceil((len(groups) - fan_out) / (fan_out - 1)), fan_out // 3)
        if range_count <= 0:
            return [group.collapse_levels() for group in groups]
        shown, surplus = groups[: fan_out - range_count], groups[fan_out - range_count :]
        surplus.sort(key=lambda group: tokenizer.normalize(group.name.label))
        ranges = np.array_split(np.arange(len(surplus)), range_count)
        return [group.collapse_levels() for group in shown] + [
            self._merge_groups(surplus[span[0] : span[-1] + 1], level.plural) for span in ranges
        ]

    def _disambiguate(self, names: list[Name]) -> Iterator[Name]:
        """Prefix each label that several versions share with the year of first publication."""
        label_counts = Counter(name.label for name in names)
        for name in names:
            year = name.entity_id is not None and self.table.entities.year(name.entity_id)
            needs_year = year and label_counts[name.label] > 1
            yield name._replace(label=f"{year}: {name.label}") if needs_year else name

    def _merge_groups(self, groups: list["TreeNode"], plural: str) -> "TreeNode":
        first, last = groups[0].name, groups[-1].name
        name = Name(f"{first.value}..{last.value}", f"{len(groups):,} more {plural}")
        rows = np.concatenate([group.rows for group in groups])
        return replace(self, name=name, rows=rows, notes=(f"{first.label} to {last.label}",))

    def _leaves(self) -> list["TreeNode"]:
        """List the members by date; if too many, by period or, within one year, by title range."""
        table, entities = self.table, self.table.entities
        _, first_rows = np.unique(table.members[self.rows], return_index=True)
        years = entities.years[self.members]
        order = np.lexsort((entities.filing_ranks[self.members], years))
        rows, years = self.rows[first_rows][order], years[order]
        if len(rows) <= table.fan_out:
            return [self._bucket(row) for row in rows[:, None]]
        if years[0] == years[-1]:
            parts = np.array_split(rows, min(ceil(len(rows) / table.fan_out), table.fan_out))
            return [self._bucket(part, self._title_range(part)) for part in parts]
        for length in _PERIOD_YEARS:  # the shortest period that leaves few enough children
            periods = np.where(years == NO_YEAR, NO_YEAR, years // length)
            if len(distinct(periods)) <= table.fan_out:
                break
        return [self._bucket(p, self._year_range(p)) for _, p in _group_rows(rows, periods)]

    def _bucket(self, rows: Ints, label: str = "") -> "TreeNode":
        """Return a leaf for one row, or a node with this label for several."""
        first = int(self.table.members[rows[0]])
        if len(rows) == 1:
            return TreeNode(self.table, self.table.leaf_name(first), rows, is_leaf=True)
        return TreeNode(self.table, Name(f"{self.table.entities.iris[first]}..", label), rows)

    def _year_range(self, rows: Ints) -> str:
        first, last = map(self.table.entities.year, self.table.members[rows[[0, -1]]])
        return str(first or "Undated") if first == last else f"{first}–{last}"

    def _title_range(self, rows: Ints) -> str:
        ends = (self.table.entities.labels[member] for member in self.table.members[rows[[0, -1]]])
        return " to ".join(dict.fromkeys(title[:24].strip() for title in ends))


def _group_rows(rows: Ints, values: Ints) -> Iterator[tuple[int, Ints]]:
    """Yield each distinct value with its rows, which keep their order."""
    order = np.argsort(values, kind="stable")
    starts = np.flatnonzero(run_starts(values[order]))
    return zip(values[order][starts].tolist(), np.split(rows[order], starts[1:]), strict=True)
