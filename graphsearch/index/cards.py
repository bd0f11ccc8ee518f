"""What a list of results shows of each entity, copied from the graph into arrays.

Reading 25 works from Oxigraph takes several times as long as finding and counting them.
"""

from dataclasses import dataclass
from itertools import islice
from typing import Self

import numpy as np

from graphsearch.index.arrays import Ints, Strings, join, offsets_of, spans, stable_order
from graphsearch.index.table import TripleTable
from graphsearch.ontology.terms import FRBR, GS, RELATIONSHIPS, RESPONSIBILITIES

TEXTS = (
    *(FRBR.form, FRBR.language, FRBR.content_type, FRBR.version, GS.record),
    *(FRBR.publisher, FRBR.edition, FRBR.carrier_type, GS.contents),
)
LINKS = (*RESPONSIBILITIES, *RELATIONSHIPS)
BACKLINKS = tuple(RELATIONSHIPS)
INVERSE = "^"


@dataclass(slots=True)
class Card:
    texts: dict[str, list[str]]
    links: dict[str, list[int]]
    """By property; by ``INVERSE`` and the property for the entities that link to this one."""

    def first(self, predicate: str) -> str | None:
        return min(self.texts[predicate]) if predicate in self.texts else None


@dataclass(frozen=True)
class Cards:
    offsets: Ints
    """By entity."""
    properties: Ints
    values: Ints
    """An entity's number, or the complement of a text's."""
    property_iris: Strings
    texts: Strings

    @classmethod
    def build(cls, table: TripleTable) -> Self:
        texts: list[str] = []
        columns = {link: table.links(link) for link in LINKS}
        columns |= {INVERSE + link: columns[link][::-1] for link in BACKLINKS}
        for predicate in TEXTS:
            holders, places, distinct = table.distinct_literals(predicate)
            columns[predicate] = holders, ~(places + len(texts))
            texts += distinct
        owners, values = map(join, zip(*columns.values(), strict=True))
        sizes = [len(holders) for holders, _ in columns.values()]
        order = stable_order(owners)
        return cls(
            offsets=offsets_of(owners, len(table)),
            properties=np.repeat(np.arange(len(columns), dtype=np.int16), sizes)[order],
            values=values[order],
            property_iris=Strings.of(columns),
            texts=Strings.of(texts),
        )

    def read(self, entities: list[int]) -> list[Card]:
        at, sizes = spans(self.offsets, np.array(entities, np.int32))
        names, values = list(self.property_iris), self.values[at].tolist()
        texts = {value: self.texts[~value] for value in set(values) if value < 0}
        rows = zip(self.properties[at].tolist(), values, strict=True)
        cards = [Card({}, {}) for _ in entities]
        for card, size in zip(cards, sizes.tolist(), strict=True):
            for name, value in islice(rows, size):
                if value < 0:
                    card.texts.setdefault(names[name], []).append(texts[value])
                else:
                    card.links.setdefault(names[name], []).append(value)
        return cards

    def linking_to(self, target: int, holders: Ints) -> dict[str, Ints]:
        """By property, those of the holders that link to the target."""
        at, sizes = spans(self.offsets, holders)
        found = self.values[at] == target
        holders, properties = np.repeat(holders, sizes)[found], self.properties[at][found]
        return {self.property_iris[p]: holders[properties == p] for p in set(properties.tolist())}
