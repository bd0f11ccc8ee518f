"""Facet filters such as ``language:eng``: parsing them, combining them, and applying them.

Filters are tested on branches (paths from a work through an expression to a manifestation), so
``language:eng`` with ``content:spoken word`` needs one edition that is both.
"""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product, starmap
from typing import Self

import numpy as np

from graphsearch.errors import RequestError
from graphsearch.facets.columns import FacetColumns
from graphsearch.index.arrays import EMPTY, Ints, Mask
from graphsearch.index.branches import Branches
from graphsearch.model.request import Logic
from graphsearch.ontology.facets import FACETS, TOPIC, Facet
from graphsearch.ontology.values import find_value

_RANGE = re.compile(r"([0-9]{1,4})?\.\.([0-9]{1,4})?|([0-9]{1,4})")


@dataclass(frozen=True)
class Filter:
    """One ``facet:value`` of a request."""

    text: str
    """The filter as it was typed, such as ``language:English``."""
    facet: Facet
    value: str
    """The value as the catalogue spells it, such as ``eng``, or a range."""
    value_ids: Ints
    """The ids of the values that it selects: one, several for a range, or none."""

    @classmethod
    def parse(cls, text: str, columns: FacetColumns) -> Self:
        """Parse a filter, whose value may also be a label or another code for the value."""
        name, colon, value = text.partition(":")
        if not colon or name not in FACETS:
            raise RequestError(
                f"filter {text!r} must be facet:value, with one of: {', '.join(FACETS)}"
            )
        facet = FACETS[name]
        if facet.ranged:
            return cls(text, facet, value, _ids_in_range(facet, value, columns))
        value_id = columns.value_id(facet, value := _resolve(facet, value, columns))
        return cls(text, facet, value, EMPTY if value_id is None else np.array([value_id]))


def _resolve(facet: Facet, typed: str, columns: FacetColumns) -> str:
    """Return the catalogue's value for what was typed: a value, ``<IRI>``, a code or a label."""
    if columns.value_id(facet, typed) is not None:
        return typed
    if typed.startswith("<") and typed.endswith(">"):
        return typed[1:-1]
    coded = find_value(facet.name, typed)
    if coded and columns.value_id(facet, coded) is not None:
        return coded
    first, *others = columns.values_labelled(facet, typed) or [coded or typed]
    if others:
        choices = ", ".join([first, *others[:9]])
        raise RequestError(f"{facet.name} {typed!r} is ambiguous: use a value such as {choices}")
    return first


def _ids_in_range(facet: Facet, value: str, columns: FacetColumns) -> Ints:
    if not (match := _RANGE.fullmatch(value)):
        raise RequestError(
            f"{facet.name} must be a number or a range such as 1950..1970: {value!r}"
        )
    low, high = int(match[1] or match[3] or 0), int(match[2] or match[3] or 9999)
    values = ((value_id, columns.values[value_id]) for value_id in columns.value_ids(facet))
    return np.array([i for i, v in values if v.isdecimal() and low <= int(v) <= high], np.int32)


@dataclass(frozen=True)
class Selection:
    """A request's filters, in groups. A branch passes if it meets one filter of every group.

    The logic decides the groups. ``and`` makes one for each filter, and ``andor`` one for each
    facet. ``or`` makes a single group, except that a facet with ``restricts`` set has its own.

    A topic would add nothing to a group that has a broader topic. If it is given later, it
    therefore supersedes the group's topics: a click on the topic pie narrows the search.
    """

    logic: Logic
    groups: dict[str, list[Filter]]  # keyed by filter text (and), facet name (andor) or "any" (or)
    superseded: list[Filter] = field(default_factory=list)

    @classmethod
    def parse(cls, texts: tuple[str, ...], logic: Logic, columns: FacetColumns) -> Self:
        """Parse and group the filters. Raises ``RequestError``."""
        selection = cls(logic, {})
        for text in dict.fromkeys(texts):
            new = Filter.parse(text, columns)
            name = text if logic == "and" else selection._group_name(new.facet)
            group = selection.groups.setdefault(name, [])
            topics = [old for old in group if old.facet == new.facet == TOPIC]
            topic_ids = (i for old in topics for i in old.value_ids.tolist())
            pairs = product(new.value_ids.tolist(), topic_ids)
            if any(starmap(columns.is_narrower, pairs)):
                selection.superseded.extend(topics)
                group[:] = [old for old in group if old.facet != TOPIC]
            group.append(new)
        return selection

    @property
    def filters(self) -> list[Filter]:
        """All the filters, including superseded ones."""
        return self.superseded + [filter_ for group in self.groups.values() for filter_ in group]

    def group_widened_by(self, facet: Facet) -> str | None:
        """Return the group that one more value of the facet would join; None if it would narrow."""
        group = self._group_name(facet)
        return group if self.logic != "and" and group in self.groups else None

    def _group_name(self, facet: Facet) -> str:
        return "any" if self.logic == "or" and not facet.restricts else facet.name

    def group_masks(self, rows: Ints, columns: FacetColumns, branches: Branches) -> dict[str, Mask]:
        """Return, for each group, which of the branch ids in ``rows`` pass it."""
        masks = {}
        for name, group in self.groups.items():
            passes = np.zeros(len(branches) + 1, np.bool_)  # the last stands for "no branch"
            for filter_ in group:
                for value_id in filter_.value_ids.tolist():
                    passes[columns.branches_with(value_id)] = True
            masks[name] = passes.take(rows)
        return masks


@dataclass(frozen=True)
class Matches:
    """The rows of a ranking, and which of them pass the filters.

    A row pairs a unit (an entity that may be a result) with one of its matching branches.
    """

    units: Ints
    """The unit of each row, in ascending order."""
    branches: Ints
    """The branch of each row; negative for a unit that lies on no branch."""
    selection: Selection
    group_masks: dict[str, Mask]
    """The rows that pass each group of filters."""

    @cached_property
    def passing(self) -> Mask:
        """The rows that pass all the filters."""
        return self.passing_without()

    def passing_without(self, *ignored: str) -> Mask:
        """Return the rows that pass every group of filters except the named ones."""
        passing = np.ones(len(self.units), np.bool_)
        for group in self.group_masks.keys() - ignored:
            passing &= self.group_masks[group]
        return passing
