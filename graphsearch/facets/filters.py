"""Filters, and how the three logics combine them."""

import re
from dataclasses import dataclass, field
from itertools import product, starmap
from typing import Self

import numpy as np

from graphsearch.errors import RequestError
from graphsearch.facets.columns import FacetColumns
from graphsearch.index.arrays import EMPTY, Ints, Mask
from graphsearch.index.branches import Branches
from graphsearch.model.request import Logic
from graphsearch.ontology.facets import FACETS, Facet

_RANGE = re.compile(r"([0-9]{1,4})?\.\.([0-9]{1,4})?|([0-9]{1,4})")


@dataclass(frozen=True)
class Filter:
    text: str
    """As it was given."""
    facet: Facet
    value: str
    numbers: Ints
    """The values of the catalogue that it selects: one, several for a range, or none."""

    @classmethod
    def parse(cls, text: str, columns: FacetColumns) -> Self:
        name, colon, value = text.partition(":")
        if not colon or name not in FACETS:
            raise RequestError(
                f"filter {text!r} must be facet:value, with one of: {', '.join(FACETS)}"
            )
        facet = FACETS[name]
        if facet.ranged:
            return cls(text, facet, value, _in_range(facet, value, columns))
        if value.startswith("<") and value.endswith(">") and columns.number(facet, value) is None:
            value = value[1:-1]
        number = columns.number(facet, value)
        return cls(text, facet, value, EMPTY if number is None else np.array([number]))


def _in_range(facet: Facet, value: str, columns: FacetColumns) -> Ints:
    if not (match := _RANGE.fullmatch(value)):
        raise RequestError(
            f"{facet.name} must be a number or a range such as 1950..1970: {value!r}"
        )
    low, high = int(match[1] or match[3] or 0), int(match[2] or match[3] or 9999)
    known = ((number, columns.values[number]) for number in columns.of_facet(facet))
    return np.array([n for n, v in known if v.isdecimal() and low <= int(v) <= high], np.int32)


@dataclass(frozen=True)
class Selection:
    """Filters in groups: a branch passes if it has, for every group, one of its values.

    Each logic is a way of grouping. ``and``: a group a filter. ``andor``: a group a facet.
    ``or``: one group, and another for the facet that always restricts.

    A topic would add nothing to a group that has a broader one. Given after it, it narrows: it
    takes the place of the group's topics. That is what a click on the pie means.
    """

    logic: Logic
    groups: dict[str, list[Filter]]
    superseded: list[Filter] = field(default_factory=list)

    @classmethod
    def parse(cls, texts: tuple[str, ...], logic: Logic, columns: FacetColumns) -> Self:
        selection = cls(logic, {})
        for text in dict.fromkeys(texts):
            chosen = Filter.parse(text, columns)
            group = text if logic == "and" else selection._group_of(chosen.facet)
            selection._add(chosen, selection.groups.setdefault(group, []), columns)
        return selection

    def _add(self, chosen: Filter, group: list[Filter], columns: FacetColumns) -> None:
        earlier = [f for f in group if f.facet == chosen.facet] if chosen.facet.upwards else []
        pairs = product(chosen.numbers.tolist(), (n for f in earlier for n in f.numbers.tolist()))
        if any(starmap(columns.is_narrower, pairs)):
            self.superseded.extend(earlier)
            group[:] = [f for f in group if f.facet != chosen.facet]
        group.append(chosen)

    @property
    def filters(self) -> list[Filter]:
        return self.superseded + [chosen for group in self.groups.values() for chosen in group]

    def widened_by(self, facet: Facet) -> str | None:
        """The group that one more value of the facet would join; None if it would narrow."""
        group = self._group_of(facet)
        return group if self.logic != "and" and group in self.groups else None

    def _group_of(self, facet: Facet) -> str:
        return "any" if self.logic == "or" and not facet.restricts else facet.name

    def test(self, rows: Ints, columns: FacetColumns, branches: Branches) -> dict[str, Mask]:
        """For each group, which of these branches pass it."""
        passing = {}
        for name, group in self.groups.items():
            passes = np.zeros(len(branches) + 1, np.bool_)  # the last stands for no branch
            for chosen in group:
                for number in chosen.numbers.tolist():
                    passes[columns.branches_with(number)] = True
            passing[name] = passes.take(rows)
        return passing
