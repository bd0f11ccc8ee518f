"""A ranged facet in round spans. A work counts once in each span in which it has an edition."""

import numpy as np

from graphsearch.facets.columns import FacetColumns
from graphsearch.facets.matches import Matches, ValueCounts
from graphsearch.index.arrays import Ints, Mask, concat
from graphsearch.index.lazy_jit import LazyJit
from graphsearch.model import Bin
from graphsearch.ontology.facets import Facet

_WIDTHS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000, 2000, 5000, 10_000)
_STRAYS = 0.01
"""This share at either end joins the outer spans, or one incunable would flatten all the rest."""


def histogram(
    facet: Facet, matches: Matches, tally: ValueCounts, columns: FacetColumns, most: int
) -> list[Bin]:
    """It ignores the facet's own filters, so that a reader sees what lies beside them.

    Empty if other filters are alternatives to these: a span would then add results, not leave them.
    """
    rows, numbers = _passing_the_others(facet, matches), columns.of_facet(facet)
    if rows is None:
        return []

    def count(spans: Ints) -> Ints:
        units, branches = (
            a.astype(np.int32, copy=False) for a in (matches.units, matches.branches)
        )
        by_branch = columns.by_branch.offsets, columns.by_branch.values
        return _count(units, branches, rows, by_branch, numbers.start, spans.astype(np.int32))

    chosen = (
        concat(f.numbers for f in matches.selection.filters if f.facet == facet) - numbers.start
    )
    is_filtered = rows is not matches.passing
    sizes = (
        count(np.arange(len(numbers))) if is_filtered else tally.count[numbers.start : numbers.stop]
    )
    stated = {at: columns.values[numbers[at]] for at in np.flatnonzero(sizes).tolist()}
    dated = {
        at: int(year) for at, year in stated.items() if year.isdecimal() and int(year) < 10_000
    }
    if not dated:
        return []

    places, years = np.array(list(dated)), np.array(list(dated.values()))
    firsts = _firsts(years, sizes[places], most)
    spans = np.full(len(numbers), -1)
    spans[places] = np.searchsorted(firsts, years, "right") - 1
    counts, selected = count(spans), set(spans[chosen].tolist())
    lasts = [first - 1 for first in firsts[1:]] + [int(years.max())]
    return [
        Bin(first=first, last=last, count=int(counts[span]), selected=span in selected)
        for span, (first, last) in enumerate(zip(firsts, lasts, strict=True))
    ]


def _passing_the_others(facet: Facet, matches: Matches) -> Mask | None:
    selection = matches.selection
    if selection.logic == "or" and any(
        f.facet != facet and not f.facet.restricts for f in selection.filters
    ):
        return None
    own = {name for name, group in selection.groups.items() if group[0].facet == facet}
    if not own:
        return matches.passing
    rows = np.ones(len(matches.units), np.bool_)
    for name in matches.tests.keys() - own:
        rows &= matches.tests[name]
    return rows


def _firsts(years: Ints, sizes: Ints, most: int) -> list[int]:
    """The year with which each span begins."""
    order = np.argsort(years)
    shares = np.cumsum(sizes[order]) / sizes.sum()
    low, high = years[order][shares.searchsorted([_STRAYS, 1 - _STRAYS])].tolist()
    width = next(width for width in _WIDTHS if high // width - low // width < most)
    return [int(years.min()), *range((low // width + 1) * width, high + 1, width)]


@LazyJit
def _count(
    units: Ints, branches: Ints, rows: Mask, by_branch: tuple[Ints, Ints], start: int, spans: Ints
) -> Ints:
    """For each span, the units that have it. ``spans`` is by value, from the number ``start``."""
    size = spans.max() + 1 if len(spans) else 0
    counts, last_unit = np.zeros(size, np.int32), np.full(size, -1, np.int32)
    for row, unit in enumerate(units):
        branch = branches[row]
        if not rows[row] or branch < 0:
            continue
        for at in range(by_branch[0][branch], by_branch[0][branch + 1]):
            place = by_branch[1][at] - start
            if 0 <= place < len(spans) and spans[place] >= 0:
                counts[spans[place]] += last_unit[spans[place]] != unit
                last_unit[spans[place]] = unit
    return counts
