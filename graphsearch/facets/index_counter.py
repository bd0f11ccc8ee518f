"""Counting facet values from the index columns. The counts equal the SPARQL aggregates'.

What is counted is distinct units (results), over rows that each pair a unit with one of its
branches (work, expression, manifestation).
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from graphsearch.facets.columns import FacetColumns
from graphsearch.facets.filters import Matches
from graphsearch.facets.listing import ValueCounts
from graphsearch.index.arrays import Ints, Mask, run_starts
from graphsearch.index.branches import Branches
from graphsearch.index.lazy_jit import LazyJit
from graphsearch.ontology.facets import FACETS, Facet
from graphsearch.ontology.terms import Kind

Levels = tuple[bool, bool]
"""Two flags: count the values of works; count those of expressions and manifestations."""

COMPLEMENT_THRESHOLD = 0.65
"""Above this share of all branches, it is quicker to count the others and subtract."""


@dataclass(frozen=True)
class IndexCounter:
    """Counts the values of all facets in one pass over a search's rows."""

    columns: FacetColumns
    branches: Branches

    def count(self, matches: Matches) -> ValueCounts:
        """Return how many results have each value, and how many units selecting it would add."""
        results = self._count(matches, matches.passing)
        counts = ValueCounts(results, np.zeros_like(results), np.zeros(len(results), np.bool_))
        for filter_ in matches.selection.filters:
            # The columns have only the top topics, and a selected topic may be a lower one.
            for value_id in filter_.value_ids.tolist() if filter_.facet.upwards else ():
                results[value_id] = self._count_value(matches, value_id)

        facets_by_group: dict[str, list[Facet]] = defaultdict(list)
        for facet in FACETS.values():
            if group := matches.selection.group_widened_by(facet):
                facets_by_group[group].append(facet)
        for group, facets in facets_by_group.items():
            is_result = _mark_runs(matches.units.astype(np.int32, copy=False), matches.passing)
            excluded = matches.passing_without(group) & ~matches.passing
            on_works = [facet.level == Kind.WORK for facet in facets]
            levels = any(on_works), not all(on_works)
            more = self._count(matches, excluded & ~is_result, levels)
            in_results = self._count(matches, excluded & is_result, levels)
            for ids in map(self.columns.value_ids, facets):
                span = slice(ids.start, ids.stop)
                counts.more[span] = more[span]
                counts.adds_branch[span] = more[span] + in_results[span] > 0
        return counts

    def _count_value(self, matches: Matches, value_id: int) -> int:
        has_value = np.zeros(len(self.branches) + 1, np.bool_)  # the last stands for "no branch"
        has_value[self.columns.branches_with(value_id)] = True
        units = matches.units[has_value.take(matches.branches) & matches.passing]
        return int(np.count_nonzero(run_starts(units)))

    def _count(self, matches: Matches, rows: Mask, levels: Levels = (True, True)) -> Ints:
        """Count, for each value, the units that have it on one of the rows."""
        units = matches.units.astype(np.int32, copy=False)
        branches, works = matches.branches.astype(np.int32, copy=False), self.branches.works
        if np.count_nonzero(rows) > COMPLEMENT_THRESHOLD * len(works):
            units_are_works, included = _branch_mask(units, branches, rows, works)
            if units_are_works:
                return self._count_without(~included, levels)
        return self._count_rows(units, branches, rows, levels)

    def _count_without(self, excluded: Mask, levels: Levels) -> Ints:
        """Count works on all branches but these, by correcting the catalogue's totals."""
        if not excluded.any():
            return self.columns.totals.copy()
        works = self.branches.works
        affected = np.flatnonzero(_mark_runs(works, excluded)).astype(np.int32)
        before, after = (
            self._count_rows(works.take(affected), affected, rows, levels)
            for rows in (np.ones(len(affected), np.bool_), ~excluded.take(affected))
        )
        return self.columns.totals - before + after

    def _count_rows(self, units: Ints, branches: Ints, rows: Mask, levels: Levels) -> Ints:
        columns, works = self.columns, self.branches.works
        by_work, by_branch = ((c.offsets, c.values) for c in (columns.by_entity, columns.by_branch))
        size = len(columns.values)
        return _count_units(units, branches, rows, works, by_work, by_branch, size, levels)


@LazyJit
def _branch_mask(units: Ints, branches: Ints, rows: Mask, works: Ints) -> tuple[bool, Mask]:
    """Return whether every row's unit is its branch's work and, if so, the rows' branches."""
    included = np.zeros(len(works), np.bool_)
    for row, branch in enumerate(branches):
        if branch < 0 or units[row] != works[branch]:
            return False, included
        included[branch] = rows[row]
    return True, included


@LazyJit
def _count_units(
    units: Ints,
    branches: Ints,
    rows: Mask,
    works: Ints,
    by_work: tuple[Ints, Ints],
    by_branch: tuple[Ints, Ints],
    value_count: int,
    levels: Levels,
) -> Ints:
    """Count each value's distinct units. ``by_work`` and ``by_branch`` are CSR value ids."""
    # For each value: its count, and the last unit that was counted for it, plus one.
    counts = np.zeros((value_count, 2), np.int32)
    with_works, with_branches = levels
    last_unit = last_work = -1
    for row, unit in enumerate(units):
        branch = branches[row]
        if not rows[row] or branch < 0:
            continue
        work = works[branch]
        if with_works and (unit != last_unit or work != last_work):
            last_unit, last_work = unit, work
            for position in range(by_work[0][work], by_work[0][work + 1]):
                value = by_work[1][position]
                counts[value, 0] += counts[value, 1] != unit + 1
                counts[value, 1] = unit + 1
        if with_branches:
            for position in range(by_branch[0][branch], by_branch[0][branch + 1]):
                value = by_branch[1][position]
                counts[value, 0] += counts[value, 1] != unit + 1
                counts[value, 1] = unit + 1
    return counts[:, 0].copy()


@LazyJit
def _mark_runs(keys: Ints, marked: Mask) -> Mask:
    """Extend each mark to the whole run of equal keys in which it lies."""
    extended = marked.copy()
    for row in range(1, len(keys)):  # forward, then backward, with no jump to mispredict
        extended[row] |= extended[row - 1] & (keys[row] == keys[row - 1])
    for row in range(len(keys) - 1, 0, -1):
        extended[row - 1] |= extended[row] & (keys[row] == keys[row - 1])
    return extended
