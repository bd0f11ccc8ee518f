"""Descriptions of the ranking methods, and the comparison of one query under several."""

import re
from typing import Annotated, Literal, TypedDict

import msgspec
from msgspec import Meta

from graphsearch.model.request import (
    MAX_RANKING_LENGTH,
    Display,
    Logic,
    Match,
    Query,
    Request,
    SearchRequest,
    Values,
)
from graphsearch.model.units import Unit

MIN_RANKINGS, MAX_RANKINGS = 2, 4


class CompareRequest(Request, frozen=True):
    """A search to run under two to four rankings."""

    q: Annotated[Query, Meta(description="As in a search.")] = ""
    ranking: Annotated[
        tuple[Annotated[str, Meta(max_length=MAX_RANKINGS * MAX_RANKING_LENGTH)], ...],
        Meta(max_length=MAX_RANKINGS, description="Two to four, repeated or separated by commas."),
    ] = ("branch", "bm25")
    match: Annotated[Match, Meta(description="As in a search.")] = "auto"
    display: Annotated[Display, Meta(description="As in a search.")] = "work"
    filter: Annotated[Values, Meta(description="As in a search.")] = ()
    logic: Annotated[Logic, Meta(description="As in a search.")] = "andor"
    limit: Annotated[int, Meta(ge=1, le=100, description="Results for each ranking.")] = 10

    @property
    def rankings(self) -> list[str]:
        """The rankings, one to an item."""
        return [name for value in self.ranking for name in split_list(value)]

    def search(self, ranking: str) -> SearchRequest:
        """Return the search that this comparison runs under one ranking."""
        return SearchRequest.parse({**msgspec.structs.asdict(self), "ranking": ranking})


def split_list(text: str) -> list[str]:
    """Split at the commas outside brackets: ``branch, bm25(k1=2, b=0.5)`` has two members."""
    return [member.strip() for member in re.split(r",(?![^()]*\))", text) if member.strip()]


class RankingParameter(TypedDict):
    """A parameter that a request may set, like k1 in bm25(k1=2)."""

    name: str
    type: Literal["boolean", "integer", "number"]
    default: bool | float
    minimum: float | None
    maximum: float | None
    description: str


class RankingMethod(TypedDict):
    """A method that a search's ranking parameter may name."""

    name: str
    description: str
    links_across_branches: bool
    """Whether it can connect words in different work-expression-manifestation paths."""
    parameters: list[RankingParameter]


class Compared(TypedDict):
    """One result in a column of a comparison."""

    rank: int
    baseline_rank: int | None
    """Its rank under the first ranking; null if it is not among the first 1,000 there."""
    unit: Unit


class Column(TypedDict):
    """The results of the query under one ranking."""

    ranking: str
    refusal: str | None
    """Why the method refused the query. It then has no results."""
    total: int
    exact: bool  # False if the ranker stopped early, having spent its budget
    strategy: str | None  # the matching step that gave the results
    visited: int | None  # the nodes that a graph search reached
    milliseconds: float
    """The time to match and rank, without that to fetch the results."""
    results: list[Compared]


class Overlap(TypedDict):
    """How far the listed results of two rankings agree."""

    rankings: tuple[str, str]
    shared: int
    """The number of results that both list."""
    jaccard: float
    """That number, divided by the number of results that either lists."""


class Comparison(TypedDict):
    """One query under several rankings. The first is the baseline."""

    columns: list[Column]
    overlaps: list[Overlap]
