"""The types and limits for browsing: suggestions, the virtual shelf, topics and graphs."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple, Self, TypedDict, get_args

import msgspec
from msgspec import Meta

from graphsearch.errors import RequestError
from graphsearch.model.request import MAX_LIMIT, Request, Value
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


class ShelfRequest(Request, frozen=True, omit_defaults=True):
    """A page of the shelf, around either an entity or a class number."""

    id: Annotated[Value, Meta(description="A work's, expression's or manifestation's IRI.")] = ""
    number: Annotated[str, Meta(max_length=200, description="A class number.")] = msgspec.field(
        default="", name="class"
    )
    scheme: Annotated[str, Meta(description=f"One of: {', '.join(SCHEMES)}.")] = ""
    limit: Annotated[int, Meta(ge=1, le=MAX_LIMIT, description="Works per page.")] = 25
    offset: Annotated[
        int, Meta(ge=-(10**9), le=10**9, description="Works to move on by; negative goes back.")
    ] = 0
    """It counts from the page that has the work or the number in its middle."""

    @classmethod
    def parse(cls, parameters: Mapping[str, object]) -> Self:
        """Build a request, in which an empty value means the default. Raises ``RequestError``."""
        values = {name: value for name, value in parameters.items() if value not in (None, "")}
        request = super().parse(values)
        if bool(request.id) == bool(request.number):
            raise RequestError("give either an id or a class")
        if request.scheme not in ("", *SCHEMES):
            raise RequestError(f"scheme must be one of: {', '.join(SCHEMES)}")
        return request

    def parameters(self) -> dict[str, Any]:
        """Return the parameters that differ from their defaults, by their names in a URL."""
        return dict(msgspec.to_builtins(self))

    def window(self, position: int, total: int) -> tuple[int, int, int]:
        """Return where the page at offset 0 starts, and where this page starts and stops."""
        home = max(min(position - self.limit // 2, total - self.limit), 0)
        # A page that overhangs an end is cut, never shifted: that would repeat works.
        start, stop = (min(max(home + self.offset + n, 0), total) for n in (0, self.limit))
        return home, start, stop


class Suggestion(Node):
    """A work, agent or subject that completes what a reader has typed."""

    note: str
    """What distinguishes it from others of the same name: a work's author, a person's dates."""


_ShelfPosition = TypedDict("_ShelfPosition", {"class": str, "position": int})


class ShelvedUnit(Unit, _ShelfPosition):
    """A work with its class number, and its position on the whole shelf, from 0."""


class ShelfPage(_ShelfPosition):
    """Works in class order. ``class`` and ``position`` are the requested work's or number's."""

    scheme: str
    total: int
    previous: str | None
    next: str | None
    results: list[ShelvedUnit]
