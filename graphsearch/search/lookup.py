"""Looking up entities by IRI or record number, and fetching them."""

from graphsearch.errors import NotFoundError, RequestError
from graphsearch.model import Entity, Node, Reason, Unit
from graphsearch.model.request import MAX_VALUE_LENGTH
from graphsearch.ontology.terms import GS
from graphsearch.search import series
from graphsearch.search.fetch import fetch_units, outline_unit
from graphsearch.sparql import views
from graphsearch.storage.snapshot import Snapshot

MAX_LINKED = 100
"""The entities listed for one property. A search with a filter gives the rest."""
MAX_PARTS = 2000
"""The expressions listed for an entity, and the manifestations listed for each."""


def entity_id(snapshot: Snapshot, iri: str) -> int:
    """Return the id of the entity with this IRI, or of the one that it was merged into."""
    _check_length(iri)
    base, entities = snapshot.manifest.base_iri, snapshot.index.entities
    entity = entities.find(iri)
    if entity is None and iri.startswith(base) and iri.isascii():
        paths = snapshot.iri_store.later_paths(iri.removeprefix(base))
        entity = next((e for path in paths if (e := entities.find(base + path)) is not None), None)
    if entity is None:
        raise NotFoundError(f"the catalogue has no entity {iri!r}")
    return entity


def current_iri(snapshot: Snapshot, iri: str) -> str:
    """Return an entity's present IRI, which differs from the given one after a merge."""
    return snapshot.index.entities.iris[entity_id(snapshot, iri)]


def entity_ids(snapshot: Snapshot, id: str) -> list[int]:
    """Return the ids of the manifestations with this record number, or the IRI's entity id."""
    _check_length(id)
    iris = snapshot.placements.manifestations_of(id) if id.isprintable() else []
    if not iris and ":" not in id:
        raise NotFoundError(f"the catalogue has no record {id!r}")
    return [entity_id(snapshot, iri) for iri in iris or [id]]


def _check_length(id: str) -> None:
    if len(id) > MAX_VALUE_LENGTH:
        raise RequestError(f"id may have at most {MAX_VALUE_LENGTH:,} characters")


def fetch_brief_units(snapshot: Snapshot, iris: list[str]) -> list[Unit]:
    """Fetch entities as results, each with only one expression and one edition."""
    index, ids = snapshot.index, [entity_id(snapshot, iri) for iri in iris]
    outlines = [outline_unit(index, i, index.branches.reach[i], 1, 1) for i in ids]
    return fetch_units(snapshot, outlines)


def fetch_entity(snapshot: Snapshot, iri: str) -> Entity:
    """Fetch an entity in full: its editions, attributes, links and source records."""
    index, entities = snapshot.index, snapshot.index.entities
    unit = entity_id(snapshot, iri)
    iri = entities.iris[unit]

    def most_published(iris: list[str]) -> list[Node]:
        linked = [other for other in map(entities.find, iris) if other is not None]
        linked.sort(key=lambda other: (-entities.editions[other], entities.filing_ranks[other]))
        return [entities.node(other) for other in linked[:MAX_LINKED]]

    whole = outline_unit(index, unit, index.branches.reach[unit], MAX_PARTS, MAX_PARTS)
    fetched = fetch_units(snapshot, [whole])[0]
    links = views.links(snapshot.store, iri, most_published)
    for group in links:
        if group["property"] == GS.in_series:
            series.number_links(snapshot, iri, group)
    return Entity(
        **fetched,
        attributes=views.attributes(snapshot.store.statements(iri)),
        links=links,
        records=[
            Reason(record=placed.record, manifestation=entities.node(edition), reason=placed.reason)
            for placed in snapshot.placements.placements_in(iri)[:MAX_PARTS]
            if (edition := entities.find(placed.manifestation)) is not None
        ],
    )
