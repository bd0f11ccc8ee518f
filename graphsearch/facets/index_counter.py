"""Facet counts from the index columns. They equal those of the SPARQL aggregates."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from graphsearch.facets.columns import FacetColumns
from graphsearch.facets.matches import Matches, ValueCounts
from graphsearch.index.arrays import Ints, Mask, run_starts
from graphsearch.index.branches import Branches
from graphsearch.index.lazy_jit import LazyJit
from graphsearch.ontology.facets import FACETS, Facet
from graphsearch.ontology.terms import Kind

Levels = tuple[bool, bool]
"""Whether the values of works are wanted, and whether those below them are."""

MOST = 0.65
"""The share of all branches from which subtracting is the quicker way."""


@dataclass(frozen=True)
class IndexCounter:
    columns: FacetColumns
    branches: Branches

    def tally(self, matches: Matches) -> ValueCounts:
        count = self._count(matches, matches.passing)
        tally = ValueCounts(count, np.zeros(len(count), np.int32), np.zeros(len(count), np.bool_))
        for chosen in matches.selection.filters:
            for number in chosen.numbers.tolist() if chosen.facet.upwards else ():
                count[number] = self._count_one(matches, number)  # it need not be a top one

        widening: dict[str, list[Facet]] = defaultdict(list)
        for facet in FACETS.values():
            if group := matches.selection.widened_by(facet):
                widening[group].append(facet)
        for group, facets in widening.items():
            is_result = _in_marked_run(matches.units.astype(np.int32, copy=False), matches.passing)
            waiting = matches.passing_without(group) & ~matches.passing
            levels = (
                any(facet.level == Kind.WORK for facet in facets),
                any(facet.level != Kind.WORK for facet in facets),
            )
            more = self._count(matches, waiting & ~is_result, levels)
            others = self._count(matches, waiting & is_result, levels)
            for facet in facets:
                numbers = self.columns.of_facet(facet)
                stretch = slice(numbers.start, numbers.stop)
                tally.more[stretch] = more[stretch]
                tally.offered[stretch] = more[stretch] + others[stretch] > 0
        return tally

    def _count_one(self, matches: Matches, number: int) -> int:
        has_value = np.zeros(len(self.branches) + 1, np.bool_)  # the last stands for no branch
        has_value[self.columns.branches_with(number)] = True
        units = matches.units[has_value.take(matches.branches) & matches.passing]
        return int(np.count_nonzero(run_starts(units)))

    def _count(self, matches: Matches, rows: Mask, levels: Levels = (True, True)) -> Ints:
        """For each value, the units that have it on one of the rows.

        Where those are most of the catalogue's works, it counts the others and subtracts.
        """
        units = matches.units.astype(np.int32, copy=False)
        branches, works = matches.branches.astype(np.int32, copy=False), self.branches.works
        if np.count_nonzero(rows) > MOST * len(works):
            are_works, chosen = _chosen_branches(units, branches, rows, works)
            if are_works:
                return self._all_but(~chosen, levels)
        return self._count_rows(units, branches, rows, levels)

    def _all_but(self, left_out: Mask, levels: Levels) -> Ints:
        """The counts by work on all branches but these."""
        if not left_out.any():
            return self.columns.totals.copy()
        works = self.branches.works
        touched = np.flatnonzero(_in_marked_run(works, left_out)).astype(np.int32)
        lost, regained = (
            self._count_rows(works.take(touched), touched, rows, levels)
            for rows in (np.ones(len(touched), np.bool_), ~left_out.take(touched))
        )
        return self.columns.totals - lost + regained

    def _count_rows(self, units: Ints, branches: Ints, rows: Mask, levels: Levels) -> Ints:
        columns = self.columns
        return _count(
            units,
            branches,
            rows,
            self.branches.works,
            (columns.by_entity.offsets, columns.by_entity.values),
            (columns.by_branch.offsets, columns.by_branch.values),
            len(columns.values),
            *levels,
        )


@LazyJit
def _chosen_branches(units: Ints, branches: Ints, rows: Mask, works: Ints) -> tuple[bool, Mask]:
    """Whether each row's unit is the work of its branch; and which branches the rows have."""
    chosen = np.zeros(len(works), np.bool_)
    for row, branch in enumerate(branches):
        if branch < 0 or units[row] != works[branch]:
            return False, chosen
        chosen[branch] = rows[row]
    return True, chosen


@LazyJit
def _count(
    units: Ints,
    branches: Ints,
    rows: Mask,
    works: Ints,
    by_work: tuple[Ints, Ints],
    by_branch: tuple[Ints, Ints],
    value_count: int,
    with_works: bool,
    with_branches: bool,
) -> Ints:
    # A value's count, and beside it the last unit that was counted for it, plus one.
    tally = np.zeros((value_count, 2), np.int32)
    last_unit = last_work = -1
    for row, unit in enumerate(units):
        branch = branches[row]
        if not rows[row] or branch < 0:
            continue
        work = works[branch]
        if with_works and (unit != last_unit or work != last_work):
            last_unit, last_work = unit, work
            for at in range(by_work[0][work], by_work[0][work + 1]):
                value = by_work[1][at]
                tally[value, 0] += tally[value, 1] != unit + 1
                tally[value, 1] = unit + 1
        if not with_branches:
            continue
        for at in range(by_branch[0][branch], by_branch[0][branch + 1]):
            value = by_branch[1][at]
            tally[value, 0] += tally[value, 1] != unit + 1
            tally[value, 1] = unit + 1
    return tally[:, 0].copy()


@LazyJit
def _in_marked_run(groups: Ints, marked: Mask) -> Mask:
    """The rows of every run of equal numbers that has a marked row."""
    found = marked.copy()
    for row in range(1, len(groups)):  # forth and back, with no branch to mispredict
        found[row] |= found[row - 1] & (groups[row] == groups[row - 1])
    for row in range(len(groups) - 1, 0, -1):
        found[row - 1] |= found[row] & (groups[row] == groups[row - 1])
    return found
