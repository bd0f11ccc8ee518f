"""What only the site asks of a catalogue. Unlike ``Catalog``'s own methods, none is public."""

import gc
from collections.abc import Iterable
from contextlib import suppress
from copy import copy
from datetime import datetime
from functools import cache
from typing import Self
from weakref import WeakSet

from graphsearch.catalog import Catalog, StrPath
from graphsearch.citations import from_graph
from graphsearch.citations.reference import Reference
from graphsearch.errors import NotFoundError
from graphsearch.keyword.query import gosee
from graphsearch.model import Node, SearchResult, TopicPie, Unit
from graphsearch.model.limits import Limits
from graphsearch.model.request import SearchRequest
from graphsearch.ontology.terms import KINDS, Kind
from graphsearch.search import lookup
from graphsearch.search.pipeline import Search
from graphsearch.sparql.endpoint.worker import Dataset, Formats, QueryAnswer
from graphsearch.storage.snapshot import Snapshot


class SiteCatalog(Catalog):
    def __init__(
        self, path: StrPath, *, limits: Limits | None = None, store: str | None = None
    ) -> None:
        super().__init__(path, limits=limits, store=store)
        self._alive: WeakSet[Snapshot] = WeakSet()

    def pinned(self) -> Self:
        """One that stays with the generation that it reads first, for the many calls of a page."""
        pinned = copy(self)
        pinned._snapshot = cache(self._noted_snapshot)
        return pinned

    def keep_up(self) -> None:
        """Open the current generation, and remove past ones that nothing reads any more."""
        self._noted_snapshot()
        if len(self._alive) > 1:
            # A rendered page is a cycle that holds its snapshot, and a quiet server never collects.
            gc.collect()
        self._folder.sweep()

    def _noted_snapshot(self) -> Snapshot:
        self._alive.add(snapshot := self._snapshot())
        return snapshot

    def search_with_topics(self, request: SearchRequest) -> tuple[SearchResult, TopicPie]:
        """Both, from one ranking."""
        search = Search(self._snapshot(), request)
        return search.result(), search.topics()

    def stop_words(self) -> set[str]:
        return gosee.of_catalog(self.path).stop

    def class_numbers(self, id: str) -> dict[str, str]:
        """By scheme, the numbers under which an entity's work stands on the shelves."""
        snapshot = self._snapshot()
        return snapshot.index.shelves.numbers_of(lookup.number_of(snapshot, id))

    def nodes(self, ids: Iterable[str]) -> dict[str, Node]:
        """By IRI as given, the entities as they are today. Those that have gone are left out."""
        snapshot, found = self._snapshot(), {}
        for id in ids:
            with suppress(NotFoundError):
                found[id] = snapshot.index.entities.node(lookup.number_of(snapshot, id))
        return found

    def units(self, ids: Iterable[str]) -> list[Unit]:
        """Entities as results, each with only its most published version and one edition."""
        return lookup.units(self._snapshot(), list(ids))

    def references(self, ids: Iterable[str]) -> list[Reference]:
        """For each IRI or record number, the edition that is cited for it."""
        return from_graph.references(self._snapshot(), list(ids))

    def sparql_answer(self, query: str, formats: Formats, dataset: Dataset) -> QueryAnswer:
        """As the SPARQL Protocol asks it: with a format for either kind of answer."""
        return self._endpoint.answer(self._snapshot(), query, formats, dataset)

    def modified(self) -> datetime:
        """When this state was made."""
        return datetime.fromisoformat(self._snapshot().manifest.created)

    def count(self, kind: Kind) -> int:
        return len(self._snapshot().index.entities.of_kind(kind))

    def class_sizes(self) -> dict[str, int]:
        """By IRI, how many entities each of the ontology's classes has."""
        return {iri: size for iri, kind in KINDS.items() if (size := self.count(kind))}
