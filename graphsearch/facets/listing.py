"""From counts by value number to the lists that a reader sees."""

import numpy as np

from graphsearch.analysis import tokenizer
from graphsearch.errors import RequestError
from graphsearch.facets.columns import FacetColumns
from graphsearch.facets.filters import Filter, Selection
from graphsearch.facets.matches import ValueCounts
from graphsearch.index.arrays import Ints, Mask, Strings, arg_smallest, top_k_candidates
from graphsearch.model import Crumb, FacetCounts, FacetValue
from graphsearch.ontology.facets import FACETS, Facet
from graphsearch.ontology.values import value_label


def facet_counts(
    facet: Facet,
    tally: ValueCounts,
    selection: Selection,
    columns: FacetColumns,
    limit: int,
    words: str = "",
) -> FacetCounts:
    """The ``limit`` values that concern the most units, and every selected one.

    Given ``words``, only values count whose label has, for each, a word that begins with it.
    """
    numbers = columns.of_facet(facet)
    stretch = slice(numbers.start, numbers.stop)
    sizes = tally.count[stretch] + tally.more[stretch]
    offered = tally.offered[stretch]
    if words:
        named = _named(columns.label_words, numbers, words)
        sizes, offered = sizes * named, offered & named
    present = np.flatnonzero(sizes > 0)
    largest = present[top_k_candidates(sizes.take(present), limit)]
    chosen = [f for f in selection.filters if f.facet == facet]
    selected = {n for f in chosen if (n := columns.number(facet, f.value)) is not None}
    shown = selected | set((largest[arg_smallest(-sizes[largest], limit)] + numbers.start).tolist())
    versions: Ints = np.flatnonzero(offered & (sizes == 0)) + numbers.start

    def describe(number: int) -> FacetValue:
        return FacetValue(
            value=columns.values[number],
            label=columns.labels[number],
            count=int(tally.count[number]),
            more=int(tally.more[number]),
            selected=number in selected,
        )

    return FacetCounts(
        label=facet.label,
        level=facet.level.key,
        sparql="",
        widens=selection.widened_by(facet) is not None,
        value_count=len(present),
        values=sorted(map(describe, sorted(shown)), key=lambda value: -value["count"]),
        versions=[describe(number) for number in versions[:limit].tolist()],
    )


def searched_facet(facet_search: str) -> dict[str, str]:
    """The words by the name of their facet, from ``author:chri``."""
    name, colon, words = facet_search.partition(":")
    if facet_search and not (colon and name in FACETS):
        raise RequestError(f"facet_search must be facet:words, with one of: {', '.join(FACETS)}")
    return {name: words}


def _named(label_words: Strings, numbers: range, words: str) -> Mask:
    """Compares bytes in bulk, because a facet may have a million values."""
    offsets = label_words.offsets[numbers.start : numbers.stop + 1]
    data = label_words.data[offsets[0] : offsets[-1]]
    spaces = np.flatnonzero(data == ord(" "))
    named = np.ones(len(numbers), np.bool_)
    for word in map(str.encode, dict.fromkeys(tokenizer.folded_tokens(words))):
        starts = spaces[: spaces.searchsorted(len(data) - len(word))]
        for step, byte in enumerate(word, 1):
            starts = starts[data[step:][starts] == byte]
        has_word = np.zeros_like(named)
        has_word[offsets.searchsorted(starts + offsets[0], "right") - 1] = True
        if not (named := named & has_word).any():
            break
    return named


def crumbs(selection: Selection, columns: FacetColumns) -> list[Crumb]:
    return [
        Crumb(filter=chosen.text, facet=chosen.facet.label, label=_label(chosen, columns))
        for chosen in selection.filters
    ]


def _label(chosen: Filter, columns: FacetColumns) -> str:
    if chosen.facet.ranged:
        first, dots, last = chosen.value.partition("..")
        if not dots or (first and last):
            return chosen.value.replace("..", "–")
        return f"from {first}" if first else f"until {last}" if last else "any"
    if len(chosen.numbers):
        return columns.labels[chosen.numbers[0]]
    return value_label(chosen.facet.name, chosen.value)
