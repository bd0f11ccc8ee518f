"""Turning counts by value id into the lists of facet values, and filters into breadcrumbs."""

from typing import NamedTuple

import numpy as np

from graphsearch.analysis import tokenizer
from graphsearch.errors import RequestError
from graphsearch.facets.columns import FacetColumns
from graphsearch.facets.filters import Filter, Matches, Selection
from graphsearch.facets.histogram import histogram
from graphsearch.index.arrays import Ints, Mask, StringArray, arg_smallest, top_k_candidates
from graphsearch.model import Crumb, FacetCounts, FacetValue
from graphsearch.model.request import SearchRequest
from graphsearch.ontology.facets import FACETS, Facet
from graphsearch.ontology.values import value_label


class ValueCounts(NamedTuple):
    """A search's counts for the values of all facets, indexed by value id."""

    results: Ints
    """The number of results with the value on an edition that passes the filters."""
    more: Ints
    """The number of results that selecting the value would add."""
    adds_branch: Mask
    """Whether selecting it would let another branch (work, expression, edition) pass."""


def list_facet(
    facet: Facet,
    counts: ValueCounts,
    matches: Matches,
    columns: FacetColumns,
    request: SearchRequest,
) -> FacetCounts:
    """List a facet's most frequent values, up to ``facet_limit``, and every selected one."""
    ids, limit, selection = columns.value_ids(facet), request.facet_limit, matches.selection
    span = slice(ids.start, ids.stop)
    sizes, adds_branch = counts.results[span] + counts.more[span], counts.adds_branch[span]
    if prefixes := parse_facet_search(request.facet_search).get(facet.name):
        is_match = _match_prefixes(columns.label_words, ids, prefixes)
        sizes, adds_branch = sizes * is_match, adds_branch & is_match
    present = np.flatnonzero(sizes > 0)
    largest = present[top_k_candidates(sizes.take(present), limit)]
    values = (f.value for f in selection.filters if f.facet == facet)
    selected = {i for value in values if (i := columns.value_id(facet, value)) is not None}
    shown = selected | set((largest[arg_smallest(-sizes[largest], limit)] + ids.start).tolist())
    # The values that would add no result, only more editions to the present results.
    versions: Ints = np.flatnonzero(adds_branch & (sizes == 0)) + ids.start

    def describe(value_id: int) -> FacetValue:
        return FacetValue(
            value=columns.values[value_id],
            label=columns.labels[value_id],
            count=int(counts.results[value_id]),
            more=int(counts.more[value_id]),
            selected=value_id in selected,
        )

    listing = FacetCounts(
        label=facet.label,
        level=facet.level.key,
        sparql="",  # a URL, which is filled in later
        widens=selection.group_widened_by(facet) is not None,
        value_count=len(present),
        values=sorted(map(describe, sorted(shown)), key=lambda value: -value["count"]),
        versions=list(map(describe, versions[:limit].tolist())),
    )
    if facet.ranged and request.bins:
        listing["histogram"] = histogram(facet, matches, counts.results, columns, request.bins)
    return listing


def parse_facet_search(facet_search: str) -> dict[str, str]:
    """Parse ``author:chri`` into ``{"author": "chri"}``. Raises ``RequestError``."""
    name, colon, prefixes = facet_search.partition(":")
    if facet_search and not (colon and name in FACETS):
        raise RequestError(f"facet_search must be facet:words, with one of: {', '.join(FACETS)}")
    return {name: prefixes}


def _match_prefixes(label_words: StringArray, ids: range, prefixes: str) -> Mask:
    """Mark the labels in which each prefix begins a word; in bulk, as there may be a million."""
    offsets = label_words.offsets[ids.start : ids.stop + 1]
    data = label_words.data[offsets[0] : offsets[-1]]
    spaces = np.flatnonzero(data == ord(" "))
    has_all = np.ones(len(ids), np.bool_)
    for prefix in map(str.encode, dict.fromkeys(tokenizer.folded_tokens(prefixes))):
        starts = spaces[: spaces.searchsorted(len(data) - len(prefix))]
        for step, byte in enumerate(prefix, 1):
            starts = starts[data[step:][starts] == byte]
        has_prefix = np.zeros_like(has_all)
        has_prefix[offsets.searchsorted(starts + offsets[0], "right") - 1] = True
        if not (has_all := has_all & has_prefix).any():
            break
    return has_all


def crumbs(selection: Selection, columns: FacetColumns) -> list[Crumb]:
    """Return a breadcrumb for each filter: its text, and the labels of its facet and value."""
    return [
        Crumb(filter=filter_.text, facet=filter_.facet.label, label=_label(filter_, columns))
        for filter_ in selection.filters
    ]


def _label(filter_: Filter, columns: FacetColumns) -> str:
    if filter_.facet.ranged:
        first, dots, last = filter_.value.partition("..")
        if not dots or (first and last):
            return filter_.value.replace("..", "–")
        return f"from {first}" if first else f"until {last}" if last else "any"
    if len(filter_.value_ids):
        return columns.labels[filter_.value_ids[0]]
    return value_label(filter_.facet.name, filter_.value)
