"""The histogram of a ranged facet, such as the year of publication, in bins of a round width."""

import numpy as np

from graphsearch.facets.columns import FacetColumns
from graphsearch.facets.filters import Matches
from graphsearch.index.arrays import Ints, Mask, concat
from graphsearch.index.lazy_jit import LazyJit
from graphsearch.model import Bin
from graphsearch.ontology.facets import Facet

_WIDTHS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000, 2000, 5000, 10_000)
_OUTLIERS = 0.01
"""This share at either end joins the outer bins, so that a few outliers do not widen the bins."""


def histogram(
    facet: Facet, matches: Matches, counts: Ints, columns: FacetColumns, max_bins: int
) -> list[Bin]:
    """Count each result once in every bin in which it has an edition. ``counts`` is by value id.

    The facet's own filters are ignored, so that a reader sees what lies outside them. There are
    no bins if other filters are alternatives to these, since a bin would then not narrow.
    """
    selection, ids = matches.selection, columns.value_ids(facet)
    others = (f.facet for f in selection.filters if f.facet != facet)
    if selection.logic == "or" and not all(other.restricts for other in others):
        return []
    own_groups = [name for name, group in selection.groups.items() if group[0].facet == facet]
    rows = matches.passing_without(*own_groups)
    units, branches = (a.astype(np.int32, copy=False) for a in (matches.units, matches.branches))
    by_branch = columns.by_branch.offsets, columns.by_branch.values

    def count(bins: Ints) -> Ints:
        return _count_bins(units, branches, rows, by_branch, ids.start, bins.astype(np.int32))

    sizes = count(np.arange(len(ids))) if own_groups else counts[ids.start : ids.stop]
    values = {at: columns.values[ids[at]] for at in np.flatnonzero(sizes).tolist()}
    year_at = {at: int(v) for at, v in values.items() if v.isdecimal() and int(v) < 10_000}
    if not year_at:
        return []

    positions, years = np.array(list(year_at)), np.array(list(year_at.values()))
    starts = _bin_starts(years, sizes[positions], max_bins)
    ends = [start - 1 for start in starts[1:]] + [int(years.max())]
    bins = np.full(len(ids), -1)
    bins[positions] = np.searchsorted(starts, years, "right") - 1
    selected_ids = concat(f.value_ids for f in selection.filters if f.facet == facet)
    bin_counts, selected = count(bins), set(bins[selected_ids - ids.start].tolist())
    return [
        Bin(first=start, last=end, count=int(bin_counts[at]), selected=at in selected)
        for at, (start, end) in enumerate(zip(starts, ends, strict=True))
    ]


def _bin_starts(years: Ints, sizes: Ints, max_bins: int) -> list[int]:
    """Return each bin's first year, for the smallest round width that fits ``max_bins``."""
    order = np.argsort(years)
    shares = np.cumsum(sizes[order]) / sizes.sum()
    low, high = years[order][shares.searchsorted([_OUTLIERS, 1 - _OUTLIERS])].tolist()
    width = next(width for width in _WIDTHS if high // width - low // width < max_bins)
    return [int(years.min()), *range((low // width + 1) * width, high + 1, width)]


@LazyJit
def _count_bins(
    units: Ints, branches: Ints, rows: Mask, by_branch: tuple[Ints, Ints], first_id: int, bins: Ints
) -> Ints:
    """Count the units (results) in each bin. ``bins[i]`` is the bin of value ``first_id + i``."""
    size = bins.max() + 1 if len(bins) else 0
    counts, last_unit = np.zeros(size, np.int32), np.full(size, -1, np.int32)
    for row, unit in enumerate(units):
        branch = branches[row]
        if not rows[row] or branch < 0:
            continue
        for at in range(by_branch[0][branch], by_branch[0][branch + 1]):
            position = by_branch[1][at] - first_id
            if 0 <= position < len(bins) and bins[position] >= 0:
                counts[bins[position]] += last_unit[bins[position]] != unit
                last_unit[bins[position]] = unit
    return counts
