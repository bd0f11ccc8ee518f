"""Stored fields: the properties that a result list shows, copied from the graph into arrays.

Reading 25 works from Oxigraph takes several times as long as finding and counting them.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from graphsearch.index import arrays
from graphsearch.index.arrays import Ints, StringArray
from graphsearch.index.triple_table import TripleTable
from graphsearch.ontology.terms import FRBR, GS, RELATIONSHIPS, RESPONSIBILITIES

TEXTS = (
    *(FRBR.form, FRBR.language, FRBR.content_type, FRBR.version, GS.record),
    *(FRBR.publisher, FRBR.edition, FRBR.carrier_type, GS.contents),
    *(GS.format, GS.main_format, GS.main_carrier, GS.main_language),
    *(FRBR.access_address, GS.link_text, GS.run),
    *(GS.original_script_title, GS.original_script_name),
    *(GS.library, GS.location, GS.call_number, FRBR.item_identifier),
    *(GS.item_volume, GS.item_note, GS.item_status),
)
LINKS = (*RESPONSIBILITIES, *RELATIONSHIPS, FRBR.exemplified_by)  # to agents, and to related works
BACKLINKS = tuple(RELATIONSHIPS)  # the links that are also stored with their objects
INVERSE = "^"  # marks a link that is read from its object, as in a SPARQL path


@dataclass(slots=True)
class EntityFields:
    """The stored fields of one entity, by property IRI."""

    texts: dict[str, list[str]]
    links: dict[str, list[int]]
    """Incoming links are under ``INVERSE`` + the property IRI."""


@dataclass(slots=True)
class FieldColumns:
    """The stored fields of many entities, by property IRI, as (entity id, value) pairs.

    A page may list thousands of editions, and an object for each would double its time.
    """

    texts: dict[str, list[tuple[int, str]]]
    links: dict[str, list[tuple[int, int]]]

    def first(self, predicate: str) -> dict[int, str]:
        """Return each entity's alphabetically first text for a property."""
        pairs = self.texts.get(predicate, [])
        by_entity = dict(pairs)
        return by_entity if len(by_entity) == len(pairs) else dict(sorted(pairs, reverse=True))

    def all(self, predicate: str) -> dict[int, list[str]]:
        """Return each entity's sorted texts for a property."""
        by_entity: dict[int, list[str]] = {}
        for entity, text in sorted(self.texts.get(predicate, [])):
            by_entity.setdefault(entity, []).append(text)
        return by_entity


@dataclass(frozen=True)
class StoredFields:
    """The (property, value) pairs of every entity, with CSR offsets by entity id."""

    offsets: Ints
    properties: Ints  # positions in property_iris
    values: Ints
    """An entity id for a link; for a literal, the complement (``~``) of its index in ``texts``."""
    property_iris: StringArray
    texts: StringArray

    @classmethod
    def build(cls, table: TripleTable) -> Self:
        """Copy the ``TEXTS``, ``LINKS`` and ``BACKLINKS`` properties from the triples."""
        texts: list[str] = []
        columns = {link: table.links(link) for link in LINKS}
        columns |= {INVERSE + link: columns[link][::-1] for link in BACKLINKS}
        for predicate in TEXTS:
            subjects, text_ids, new_texts = table.distinct_literals(predicate)
            columns[predicate] = subjects, ~(text_ids + len(texts))
            texts += new_texts
        entities, values = map(arrays.concat, zip(*columns.values(), strict=True))
        sizes = [len(subjects) for subjects, _ in columns.values()]
        order = arrays.stable_argsort(entities)
        return cls(
            offsets=arrays.csr_offsets(entities, len(table)),
            properties=np.repeat(np.arange(len(columns), dtype=np.int16), sizes)[order],
            values=values[order],
            property_iris=StringArray.of(columns),
            texts=StringArray.of(texts),
        )

    def read_one(self, entity: int) -> EntityFields:
        """Return the stored fields of one entity."""
        fields = self.read([entity])
        return EntityFields(
            {name: [text for _, text in pairs] for name, pairs in fields.texts.items()},
            {name: [other for _, other in pairs] for name, pairs in fields.links.items()},
        )

    def read(self, entities: list[int]) -> FieldColumns:
        """Return the stored fields of many entities, grouped by property."""
        subjects, properties, values = self._gather(np.array(entities, np.int32))
        fields = FieldColumns({}, {})
        for property_id in arrays.distinct(properties).tolist():
            name, rows = self.property_iris[property_id], properties == property_id
            ids = subjects[rows].tolist()
            if name in TEXTS:
                fields.texts[name] = list(zip(ids, self.texts.take(~values[rows]), strict=True))
            else:
                fields.links[name] = list(zip(ids, values[rows].tolist(), strict=True))
        return fields

    def linking_to(self, target: int, candidates: Ints) -> dict[str, Ints]:
        """Return the candidates that link to the target, grouped by property IRI."""
        subjects, properties, values = self._gather(candidates)
        subjects, properties = subjects[values == target], properties[values == target]
        return {self.property_iris[p]: subjects[properties == p] for p in set(properties.tolist())}

    def _gather(self, entities: Ints) -> tuple[Ints, Ints, Ints]:
        positions, sizes = arrays.row_positions(self.offsets, entities)
        return np.repeat(entities, sizes), self.properties[positions], self.values[positions]
