"""The ranking methods, and one query under several of them."""

from typing import Literal, TypedDict

from graphsearch.model.units import Unit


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
