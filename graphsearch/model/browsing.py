"""Ways in without a search: suggestions and the shelf."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple, Self, TypedDict, get_args

import msgspec
from msgspec import Meta

from graphsearch.errors import RequestError
from graphsearch.model.request import MAX_LIMIT, Value, parse_request
from graphsearch.model.units import Node, Unit

MAX_SUGGEST_LENGTH = 500
MAX_SUGGESTIONS = 50
MAX_EXPANSIONS = 12
"""The most values of ``expand`` that a request for a graph may have."""

Weighting = Literal["count", "tfidf"]
WEIGHTINGS: tuple[Weighting, ...] = get_args(Weighting)


class ClassScheme(NamedTuple):
    """A classification scheme that has a shelf."""

    label: str
    example: str


SCHEMES = {
    "dewey": ClassScheme("Dewey", "823.912"),
    "lcc": ClassScheme("Library of Congress", "PR6005.H66"),
}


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

    def window(self, position: int, total: int) -> tuple[int, int, int]:
        """Return where the page at offset 0 starts, and where this page starts and stops."""
        home = max(min(position - self.limit // 2, total - self.limit), 0)
        # A page that overhangs an end is cut, never shifted: that would repeat works.
        start, stop = (min(max(home + self.offset + n, 0), total) for n in (0, self.limit))
        return home, start, stop


class Suggestion(Node):
    note: str
    """What tells it from its namesakes: a work's author, a person's dates."""


_Placed = TypedDict("_Placed", {"class": str, "position": int})


class ShelvedUnit(Unit, _Placed):
    """A work with its class number, and its position on the whole shelf, from 0."""


class ShelfPage(_Placed):
    """``class`` and ``position`` are those of the work or the number that was asked for."""

    scheme: str
    total: int
    previous: str | None
    next: str | None
    results: list[ShelvedUnit]
