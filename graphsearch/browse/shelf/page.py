"""A stretch of the shelf, around a work or a class number."""

from collections.abc import Mapping
from typing import Annotated, Any, Self
from urllib.parse import urlencode

import msgspec
from msgspec import Meta

from graphsearch.browse.shelf.call_numbers import SCHEMES
from graphsearch.browse.shelf.order import Shelves
from graphsearch.errors import NotFoundError, RequestError
from graphsearch.model import ShelfPage, ShelvedUnit
from graphsearch.model.request import MAX_LIMIT, Value, parse_request
from graphsearch.ontology.terms import LEVELS
from graphsearch.search.fetch import fetch_units
from graphsearch.search.lookup import entity_id
from graphsearch.search.outlines import outline
from graphsearch.storage.snapshot import Snapshot

MAX_PARTS = 10
"""Expressions listed for a work, and manifestations for each."""


class ShelfRequest(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    id: Annotated[Value, Meta(description="A work's, expression's or manifestation's IRI.")] = ""
    number: Annotated[str, Meta(max_length=200, description="A class number.")] = msgspec.field(
        default="", name="class"
    )
    scheme: Annotated[str, Meta(description=f"One of: {', '.join(SCHEMES)}.")] = ""
    limit: Annotated[int, Meta(ge=1, le=MAX_LIMIT, description="Works a page.")] = 25
    offset: Annotated[
        int, Meta(ge=-(10**9), le=10**9, description="Works to move on by; negative goes back.")
    ] = 0
    """From the page that has the work or the number in its middle."""

    @classmethod
    def parse(cls, parameters: Mapping[str, object]) -> Self:
        given = {name: value for name, value in parameters.items() if value not in (None, "")}
        request = parse_request(cls, given)
        if bool(request.id) == bool(request.number):
            raise RequestError("give either an id or a class")
        if request.scheme not in ("", *SCHEMES):
            raise RequestError(f"scheme must be one of: {', '.join(SCHEMES)}")
        return request

    def parameters(self) -> dict[str, Any]:
        """Those that differ from their defaults."""
        return dict(msgspec.to_builtins(self))

    def url(self, offset: int) -> str:
        parameters = msgspec.structs.replace(self, offset=offset).parameters()
        return f"/api/shelf?{urlencode(parameters)}"


def shelves_of(snapshot: Snapshot) -> Shelves:
    """The shelf orders in a snapshot's index."""
    return snapshot.index_part("shelves", Shelves)


def page(snapshot: Snapshot, request: ShelfRequest) -> ShelfPage:
    scheme, place = (_of_entity if request.id else _of_number)(snapshot, request)
    index, limit = snapshot.index, request.limit
    shelf = shelves_of(snapshot)[scheme]
    home = max(min(place - limit // 2, len(shelf) - limit), 0)
    # A page that overhangs an end is cut, never shifted: that would repeat works.
    start, stop = (min(max(home + request.offset + n, 0), len(shelf)) for n in (0, limit))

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
        "previous": request.url(start - limit - home) if start > 0 else None,
        "next": request.url(stop - home) if stop < len(shelf) else None,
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
