"""The values that an entity has in a ranged facet because it spans them, as a serial does years.

The graph states only a span's two ends. The index lists every number between them.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import product

import numpy as np

from graphsearch.index.arrays import EMPTY, Ints
from graphsearch.index.triple_table import TripleTable
from graphsearch.ontology.calendars import PRESENT_YEAR
from graphsearch.ontology.facets import Facet


def spanned_values(facet: Facet, table: TripleTable, stated: Iterable[str]) -> tuple[Ints, Ints]:
    """Return pairs of an entity and a number in its span. ``stated`` are the facet's own values."""
    if not facet.span:
        return EMPTY, EMPTY
    starts, ends = (_numbers(table, end, facet) for end in facet.span)
    limit = _present_year(set(stated))
    spans = [
        (entity, first, min(last, limit) - first + 1)
        for entity in starts.keys() & ends.keys()
        for first, last in product(starts[entity], ends[entity])
        if first <= min(last, limit)
    ]
    if not spans:
        return EMPTY, EMPTY
    entities, firsts, lengths = np.array(spans).T
    offsets = np.cumsum(lengths) - lengths
    return entities.repeat(lengths), np.arange(lengths.sum()) + (firsts - offsets).repeat(lengths)


def _present_year(stated: set[str]) -> int:
    """Return the year at which open spans stop, without asking the clock.

    Each new year of publication in the catalogue moves it on, but a stray 2088 does not.
    """
    year = PRESENT_YEAR
    while str(year + 1) in stated:
        year += 1
    return year


def _numbers(table: TripleTable, predicate: str, facet: Facet) -> dict[int, list[int]]:
    numbers = defaultdict(list)
    subjects, texts = table.literals(predicate)
    for entity, text in zip(subjects.tolist(), texts, strict=True):
        if table.kinds[entity] == facet.level and text.isdecimal() and len(text) <= 4:
            numbers[entity].append(int(text))
    return numbers
