"""One generation (a complete build) of a catalogue, open for reading: index, RDF store, tables."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from graphsearch.errors import DamageError
from graphsearch.facets.columns import FacetColumns
from graphsearch.index import array_files
from graphsearch.index.entities import Entities
from graphsearch.index.stored_fields import BACKLINKS, LINKS, TEXTS, FieldColumns, StoredFields
from graphsearch.keyword.query.context import KeywordIndex
from graphsearch.keyword.suggest.prefix_index import PrefixIndex
from graphsearch.sparql import views
from graphsearch.sparql.external import open_published
from graphsearch.sparql.store import EmbeddedStore, Store
from graphsearch.storage.generations import Generation, ReadLock
from graphsearch.storage.iri_store import IriStore
from graphsearch.storage.manifest import Manifest
from graphsearch.storage.placements import PlacementTable

T = TypeVar("T")


@dataclass(frozen=True)
class Index(KeywordIndex):
    """The memory-mapped arrays that a search reads."""

    columns: FacetColumns  # the facet values
    suggestions: PrefixIndex
    stored_fields: StoredFields


class Snapshot:
    """An open generation. Until it is garbage-collected, its lock stops loads from deleting it."""

    def __init__(self, generation: Generation, store_url: str | None = None) -> None:
        """``store_url`` is the query URL of an external store that holds the same graph."""
        self.generation = generation
        try:
            self.read_lock = ReadLock(generation)
        except OSError as error:
            raise DamageError(f"cannot read {error.filename}: {error.strerror}") from None
        self.manifest = Manifest.read(generation.manifest)
        self.index = array_files.load(Index, generation.index)
        base, digest = self.manifest.base_iri, self.manifest.digest
        self.store: Store = open_published(store_url, base, digest) if store_url else self.embedded
        self.placements = PlacementTable(generation.placements)
        self.iri_store = IriStore(generation.records)
        self._index_parts: dict[str, Any] = {}

    @cached_property
    def embedded(self) -> EmbeddedStore:
        """The generation's own Oxigraph store, even where ``store`` is an external one."""
        return EmbeddedStore(self.generation.store)

    def index_part(self, name: str, structure: type[T]) -> T:
        """Return the arrays of one feature, such as shelf browsing, mapping them on first use."""
        if name not in self._index_parts:
            self._index_parts[name] = array_files.load(structure, self.generation.index, f"{name}.")
        part: T = self._index_parts[name]
        return part

    def stored_fields(self, entities: list[int]) -> FieldColumns:
        """Read these entities' display fields from the index, or from the store if external."""
        if isinstance(self.store, EmbeddedStore):
            return self.index.stored_fields.read(entities)
        return _query_fields(self.store, entities, self.index.entities)


def _query_fields(store: Store, ids: list[int], entities: Entities) -> FieldColumns:
    id_of, fields = {entities.iris[entity]: entity for entity in ids}, FieldColumns({}, {})
    triples = views.property_values(store, list(id_of), (*TEXTS, *LINKS), BACKLINKS)
    for iri, predicate, value in triples:
        if predicate in TEXTS:
            fields.texts.setdefault(predicate, []).append((id_of[iri], value))
        elif (other := entities.find(value)) is not None:
            fields.links.setdefault(predicate, []).append((id_of[iri], other))
    return fields
