"""A stretch of the shelf, around a work or a class number."""

from graphsearch.browse.shelf.call_numbers import SCHEMES
from graphsearch.browse.shelf.order import Shelves
from graphsearch.errors import NotFoundError, RequestError
from graphsearch.model import ShelfPage, ShelvedUnit
from graphsearch.model.browsing import ShelfRequest
from graphsearch.ontology.terms import LEVELS
from graphsearch.search.fetch import fetch_units
from graphsearch.search.lookup import entity_id
from graphsearch.search.outlines import outline
from graphsearch.storage.snapshot import Snapshot

MAX_PARTS = 10
"""Expressions listed for a work, and manifestations for each."""


def shelves_of(snapshot: Snapshot) -> Shelves:
    """The shelf orders in a snapshot's index."""
    return snapshot.index_part("shelves", Shelves)


def page(snapshot: Snapshot, request: ShelfRequest) -> ShelfPage:
    scheme, place = (_of_entity if request.id else _of_number)(snapshot, request)
    index = snapshot.index
    shelf = shelves_of(snapshot)[scheme]
    _, start, stop = request.window(place, len(shelf))

    def shelved(position: int) -> ShelvedUnit:
        work = int(shelf.works[position])
        whole = outline(index, work, index.branches.reach[work], MAX_PARTS, MAX_PARTS)
        (unit,) = fetch_units(snapshot, [whole])
        return {**unit, "class": shelf.numbers[position], "position": position}

    return {
        "scheme": scheme,
        "class": shelf.numbers[place] if request.id else request.number.strip(),
        "position": place,
        "total": len(shelf),
        "previous": None,
        "next": None,
        "results": list(map(shelved, range(start, stop))),
    }


def _of_entity(snapshot: Snapshot, request: ShelfRequest) -> tuple[str, int]:
    entity = entity_id(snapshot, request.id)
    entities, shelves = snapshot.index.entities, shelves_of(snapshot)
    name = f"“{entities.labels[entity]}”"
    if entities.kind(entity) not in LEVELS:
        raise RequestError(f"{name} is no work, expression or manifestation that a shelf can hold")
    if not (held := list(shelves.numbers_of(entity))):
        raise NotFoundError(f"{name} has no class number, so it has no place on the shelf")
    scheme = request.scheme or held[0]
    if scheme not in held:
        lacked, other = SCHEMES[scheme].label, SCHEMES[held[0]].label
        raise NotFoundError(f"{name} has no {lacked} number, only a {other} one")
    return scheme, int(shelves[scheme].places[entity])


def _of_number(snapshot: Snapshot, request: ShelfRequest) -> tuple[str, int]:
    tried = {name: one for name, one in SCHEMES.items() if request.scheme in ("", name)}
    for name, scheme in tried.items():
        if key := scheme.key(request.number):
            return name, shelves_of(snapshot)[name].place_for(key, scheme)
    wanted = " or ".join(f"a {one.label} number such as {one.example}" for one in tried.values())
    raise RequestError(f"the class must be {wanted}, not {request.number!r}")
