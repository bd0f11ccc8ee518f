"""Ways in without a search: suggestions and the shelf."""

from typing import TypedDict

from graphsearch.model.units import Node, Unit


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
