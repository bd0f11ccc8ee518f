"""What a list of results shows of each entity, copied from the graph into arrays.

Reading 25 works from Oxigraph takes several times as long as finding and counting them.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from graphsearch.index.arrays import (
    Ints,
    Strings,
    concat,
    distinct,
    offsets_of,
    row_positions,
    stable_argsort,
)
from graphsearch.index.triple_table import TripleTable
from graphsearch.ontology.terms import FRBR, GS, RELATIONSHIPS, RESPONSIBILITIES

TEXTS = (
    *(FRBR.form, FRBR.language, FRBR.content_type, FRBR.version, GS.record),
    *(FRBR.publisher, FRBR.edition, FRBR.carrier_type, GS.contents),
)
LINKS = (*RESPONSIBILITIES, *RELATIONSHIPS)
BACKLINKS = tuple(RELATIONSHIPS)
INVERSE = "^"


@dataclass(slots=True)
class EntityFields:
    texts: dict[str, list[str]]
    links: dict[str, list[int]]
    """By property; by ``INVERSE`` and the property for the entities that link to this one."""


@dataclass(slots=True)
class FieldColumns:
    """The cards of many entities, by property: pairs of an entity and a value.

    A page may list thousands of editions, and an object for each would double its time.
    """

    texts: dict[str, list[tuple[int, str]]]
    links: dict[str, list[tuple[int, int]]]

    def first(self, predicate: str) -> dict[int, str]:
        """By entity, the least of its texts."""
        pairs = self.texts.get(predicate, [])
        found = dict(pairs)
        return found if len(found) == len(pairs) else dict(sorted(pairs, reverse=True))

    def all(self, predicate: str) -> dict[int, list[str]]:
        """By entity, its texts in order."""
        found: dict[int, list[str]] = {}
        for entity, text in sorted(self.texts.get(predicate, [])):
            found.setdefault(entity, []).append(text)
        return found


@dataclass(frozen=True)
class StoredFields:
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
            holders, places, own = table.distinct_literals(predicate)
            columns[predicate] = holders, ~(places + len(texts))
            texts += own
        owners, values = map(concat, zip(*columns.values(), strict=True))
        sizes = [len(holders) for holders, _ in columns.values()]
        order = stable_argsort(owners)
        return cls(
            offsets=offsets_of(owners, len(table)),
            properties=np.repeat(np.arange(len(columns), dtype=np.int16), sizes)[order],
            values=values[order],
            property_iris=Strings.of(columns),
            texts=Strings.of(texts),
        )

    def of(self, entity: int) -> EntityFields:
        sheet = self.read([entity])
        return EntityFields(
            {name: [text for _, text in pairs] for name, pairs in sheet.texts.items()},
            {name: [other for _, other in pairs] for name, pairs in sheet.links.items()},
        )

    def read(self, entities: list[int]) -> FieldColumns:
        wanted = np.array(entities, np.int32)
        at, sizes = row_positions(self.offsets, wanted)
        owners, properties, values = np.repeat(wanted, sizes), self.properties[at], self.values[at]
        sheet = FieldColumns({}, {})
        for number in distinct(properties).tolist():
            name, rows = self.property_iris[number], properties == number
            holders = owners[rows].tolist()
            if name in TEXTS:
                sheet.texts[name] = list(zip(holders, self.texts.at(~values[rows]), strict=True))
            else:
                sheet.links[name] = list(zip(holders, values[rows].tolist(), strict=True))
        return sheet

    def linking_to(self, target: int, holders: Ints) -> dict[str, Ints]:
        """By property, those of the holders that link to the target."""
        at, sizes = row_positions(self.offsets, holders)
        found = self.values[at] == target
        holders, properties = np.repeat(holders, sizes)[found], self.properties[at][found]
        return {self.property_iris[p]: holders[properties == p] for p in set(properties.tolist())}
