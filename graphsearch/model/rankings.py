"""The ranking methods, and one query under several of them."""

import re
from typing import Annotated, Literal, Self, TypedDict

import msgspec
from msgspec import Meta

from graphsearch.model.request import (
    MAX_QUERY_LENGTH,
    MAX_RANKING_LENGTH,
    MAX_REPEATS,
    Display,
    Logic,
    Match,
    SearchRequest,
    Value,
    parse_request,
)
from graphsearch.model.units import Unit

FEWEST, MOST = 2, 4


class CompareRequest(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    q: Annotated[str, Meta(max_length=MAX_QUERY_LENGTH, description="As in a search.")] = ""
    ranking: Annotated[
        tuple[Annotated[str, Meta(max_length=MOST * MAX_RANKING_LENGTH)], ...],
        Meta(max_length=MOST, description="Two to four, repeated or separated by commas."),
    ] = ("branch", "bm25")
    match: Annotated[Match, Meta(description="As in a search.")] = "auto"
    display: Annotated[Display, Meta(description="As in a search.")] = "work"
    filter: Annotated[
        tuple[Value, ...], Meta(max_length=MAX_REPEATS, description="As in a search.")
    ] = ()
    logic: Annotated[Logic, Meta(description="As in a search.")] = "andor"
    limit: Annotated[int, Meta(ge=1, le=100, description="Results for each ranking.")] = 10

    @classmethod
    def parse(cls, parameters: dict[str, object]) -> Self:
        """Raises ``RequestError``."""
        return parse_request(cls, parameters, repeatable=("ranking", "filter"))

    @property
    def rankings(self) -> list[str]:
        return [name for given in self.ranking for name in separate(given)]

    def search(self, ranking: str) -> SearchRequest:
        return SearchRequest.parse({**msgspec.structs.asdict(self), "ranking": ranking})


def separate(text: str) -> list[str]:
    """Split at the commas outside brackets: ``branch, bm25(k1=2, b=0.5)`` has two members."""
    return [member.strip() for member in re.split(r",(?![^()]*\))", text) if member.strip()]


class RankingParameter(TypedDict):
    name: str
    type: Literal["boolean", "integer", "number"]
    default: bool | float
    minimum: float | None
    maximum: float | None
    description: str


class RankingMethod(TypedDict):
    name: str
    description: str
    links_across_branches: bool
    """Whether it joins words that no one branch holds."""
    parameters: list[RankingParameter]


class Compared(TypedDict):
    rank: int
    baseline_rank: int | None
    """Its rank under the first ranking; null if it is not among the first 1,000 there."""
    unit: Unit


class Column(TypedDict):
    """What one ranking made of the query."""

    ranking: str
    refusal: str | None
    """Why the method would not take the query. It then has no results."""
    total: int
    exact: bool
    strategy: str | None
    visited: int | None
    milliseconds: float
    """To match and rank. Describing the results is not counted."""
    results: list[Compared]


class Overlap(TypedDict):
    rankings: tuple[str, str]
    shared: int
    """The results that both list."""
    jaccard: float
    """Those, as a part of the results that either lists."""


class Comparison(TypedDict):
    columns: list[Column]
    overlaps: list[Overlap]
