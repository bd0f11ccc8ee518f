"""One entity by its IRI."""

from graphsearch.errors import NotFoundError, RequestError
from graphsearch.model import Entity, Node, Reason, Unit
from graphsearch.model.request import MAX_VALUE_LENGTH
from graphsearch.search.fetch import fetch_units
from graphsearch.search.outlines import outline
from graphsearch.sparql import views
from graphsearch.storage.snapshot import Snapshot

MAX_LINKED = 100
"""Listed for one property. A search with a filter gives the rest."""
MAX_PARTS = 2000
"""Expressions of an entity, and manifestations of each."""


def entity_id(snapshot: Snapshot, iri: str) -> int:
    """Follows the IRI of an entity that was merged into another."""
    _check_length(iri)
    base, entities = snapshot.manifest.base_iri, snapshot.index.entities
    entity = entities.find(iri)
    if entity is None and iri.startswith(base) and iri.isascii():
        entity = entities.find(base + (snapshot.iri_store.redirect(iri.removeprefix(base)) or ""))
    if entity is None:
        raise NotFoundError(f"the catalogue has no entity {iri!r}")
    return entity


def iri_of(snapshot: Snapshot, iri: str) -> str:
    return snapshot.index.entities.iris[entity_id(snapshot, iri)]


def named_by(snapshot: Snapshot, id: str) -> list[int]:
    """The entity with this IRI, or the manifestations with this record number."""
    _check_length(id)
    iris = snapshot.placements.manifestations_of(id) if id.isprintable() else []
    if not iris and ":" not in id:
        raise NotFoundError(f"the catalogue has no record {id!r}")
    return [entity_id(snapshot, iri) for iri in iris or [id]]


def _check_length(id: str) -> None:
    if len(id) > MAX_VALUE_LENGTH:
        raise RequestError(f"id may have at most {MAX_VALUE_LENGTH:,} characters")


def units(snapshot: Snapshot, iris: list[str]) -> list[Unit]:
    index = snapshot.index
    numbers = [entity_id(snapshot, iri) for iri in iris]
    return fetch_units(
        snapshot, [outline(index, n, index.branches.reach[n], 1, 1) for n in numbers]
    )


def entity(snapshot: Snapshot, iri: str) -> Entity:
    index, entities = snapshot.index, snapshot.index.entities
    number = entity_id(snapshot, iri)
    iri = entities.iris[number]

    def most_published(iris: list[str]) -> list[Node]:
        found = [other for other in map(entities.find, iris) if other is not None]
        found.sort(key=lambda other: (-entities.editions[other], entities.filing_ranks[other]))
        return [entities.node(other) for other in found[:MAX_LINKED]]

    whole = outline(index, number, index.branches.reach[number], MAX_PARTS, MAX_PARTS)
    return Entity(
        **fetch_units(snapshot, [whole])[0],
        attributes=views.attributes(snapshot.store.statements(iri)),
        links=views.links(snapshot.store, iri, most_published),
        records=[
            Reason(record=placed.record, manifestation=entities.node(edition), reason=placed.reason)
            for placed in snapshot.placements.placements_in(iri)[:MAX_PARTS]
            if (edition := entities.find(placed.manifestation)) is not None
        ],
    )
