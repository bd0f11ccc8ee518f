"""A table of editions or works as a tree, whose nodes are made only when they are asked for."""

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

_PERIODS = (1, 5, 10, 25, 50, 100, 1000)
"""In years. Too many leaves are gathered by the shortest period that leaves few enough."""


class Name(NamedTuple):
    value: str
    """What identifies it, from one load to the next."""
    label: str
    entity: int | None = None


@dataclass(frozen=True)
class Level:
    column: Ints
    """A number for each row of the table."""
    name: Callable[[int], Name]
    plural: str


@dataclass(frozen=True)
class Table:
    """A member has a row for each combination of its values."""

    members: Ints
    levels: dict[str, Level]
    leaf: Callable[[int], Name]
    entities: Entities
    fan_out: int
    """The most children that a node may have."""


@dataclass(frozen=True)
class Twig:
    table: Table
    name: Name
    rows: Ints
    pending: tuple[str, ...] = ()
    """The levels that have yet to divide its rows."""
    notes: tuple[str, ...] = ()
    is_leaf: bool = False

    @cached_property
    def step(self) -> str:
        """Tells it from its siblings, in a URL."""
        return blake2s(self.name.value.encode(), digest_size=4).hexdigest()

    @cached_property
    def members(self) -> Ints:
        return distinct(self.table.members[self.rows])

    def folded(self) -> Self:
        """Without the levels that would tell no two members apart. Their labels become notes."""
        name, notes, pending = self.name, list(self.notes), []
        for key in self.pending:
            level = self.table.levels[key]
            values, _ = distinct_pairs(level.column[self.rows], self.table.members[self.rows])
            if len(values) < len(distinct(values)) * len(self.members):
                pending.append(key)
                continue
            names = [level.name(value) for value in distinct(values).tolist()]
            notes += [one.label for one in names if one.value and one.label != name.label]
            if len(names) == 1 and name.entity is None:
                name = name._replace(entity=names[0].entity)
        return replace(self, name=name, notes=tuple(notes), pending=tuple(pending))

    @cached_property
    def children(self) -> list["Twig"]:
        if self.is_leaf:
            return []
        return self._groups() if self.pending else self._leaves()

    def _groups(self) -> list["Twig"]:
        """The largest first. Those for which there is no room go into alphabetical runs."""
        level, fan_out = self.table.levels[self.pending[0]], self.table.fan_out
        groups = [
            Twig(self.table, level.name(value), rows, self.pending[1:])
            for value, rows in _split(self.rows, level.column[self.rows])
        ]
        groups = self._told_apart(groups)
        groups.sort(key=lambda group: (not group.name.value, -len(group.members), group.name.label))
        run_count = min(ceil((len(groups) - fan_out) / (fan_out - 1)), fan_out // 3)
        if run_count <= 0:
            return [group.folded() for group in groups]
        shown, rest = groups[: fan_out - run_count], groups[fan_out - run_count :]
        rest.sort(key=lambda group: tokenizer.normalize(group.name.label))
        runs = np.array_split(np.arange(len(rest)), run_count)
        return [group.folded() for group in shown] + [
            self._run(rest[run[0] : run[-1] + 1], level.plural) for run in runs
        ]

    def _told_apart(self, groups: list["Twig"]) -> list["Twig"]:
        """Versions with one label get the year in which each first appeared."""
        labels = Counter(group.name.label for group in groups)

        def dated(name: Name) -> Name:
            year = name.entity is not None and self.table.entities.year(name.entity)
            is_shared = year and labels[name.label] > 1
            return name._replace(label=f"{year}: {name.label}") if is_shared else name

        return [replace(group, name=dated(group.name)) for group in groups]

    def _run(self, groups: list["Twig"], plural: str) -> "Twig":
        first, last = groups[0].name, groups[-1].name
        name = Name(f"{first.value}..{last.value}", f"{len(groups):,} more {plural}")
        rows = np.concatenate([group.rows for group in groups])
        return Twig(self.table, name, rows, self.pending, (f"{first.label} to {last.label}",))

    def _leaves(self) -> list["Twig"]:
        """By date. Too many are gathered into periods or, if all are of one year, into runs."""
        table, entities = self.table, self.table.entities
        _, firsts = np.unique(table.members[self.rows], return_index=True)
        years = entities.years[self.members]
        order = np.lexsort((entities.filing_ranks[self.members], years))
        rows, years = self.rows[firsts][order], years[order]
        if len(rows) <= table.fan_out:
            return [self._leaf(one) for one in rows[:, None]]
        if years[0] == years[-1]:
            parts = np.array_split(rows, min(ceil(len(rows) / table.fan_out), table.fan_out))
            return [self._part(part, self._titles(part)) for part in parts]
        for length in _PERIODS:
            periods = np.where(years == NO_YEAR, NO_YEAR, years // length)
            if len(distinct(periods)) <= table.fan_out:
                break
        return [self._part(part, self._years(part)) for _, part in _split(rows, periods)]

    def _part(self, rows: Ints, label: str) -> "Twig":
        if len(rows) == 1:
            return self._leaf(rows)
        first = self.table.entities.iris[self.table.members[rows[0]]]
        return Twig(self.table, Name(f"{first}..", label), rows)

    def _leaf(self, row: Ints) -> "Twig":
        name = self.table.leaf(int(self.table.members[row[0]]))
        return Twig(self.table, name, row, is_leaf=True)

    def _years(self, rows: Ints) -> str:
        first, last = map(self.table.entities.year, self.table.members[rows[[0, -1]]])
        return str(first or "Undated") if first == last else f"{first}–{last}"

    def _titles(self, rows: Ints) -> str:
        ends = (self.table.entities.labels[member] for member in self.table.members[rows[[0, -1]]])
        return " to ".join(dict.fromkeys(title[:24].strip() for title in ends))


def _split(rows: Ints, values: Ints) -> Iterator[tuple[int, Ints]]:
    """Each value with its rows, which keep their order."""
    order = np.argsort(values, kind="stable")
    starts = np.flatnonzero(run_starts(values[order]))
    return zip(values[order][starts].tolist(), np.split(rows[order], starts[1:]), strict=True)
