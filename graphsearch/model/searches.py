"""A search's answer: its terms, facets and topics."""

from typing import NamedTuple, NotRequired, TypedDict

from graphsearch.model.units import Unit


class TermCount(TypedDict):
    text: str
    count: int
    suggestions: list[str]
    """For a word that was not found, those of the catalogue that are spelled nearly alike."""
    correction: str | None
    """What was searched in its place. ``count`` stays that of the word as typed."""
    ignored: bool
    """Whether it is a stop word that was left out."""
    weight: float
    forms: list[str]
    """The catalogue's words that count as this term, in lower case."""


class FacetValue(TypedDict):
    value: str
    label: str
    count: int
    more: int
    selected: bool


class Bin(TypedDict):
    """A span of years, and the results that it would leave as the only filter of its facet."""

    first: int
    last: int
    count: int
    selected: bool
    """Whether a filter in force selects a year of it."""


class FacetCounts(TypedDict):
    label: str
    level: str
    sparql: str
    widens: bool
    """Whether one more value widens the search (by ``more``) or narrows it (to ``count``)."""
    value_count: int
    values: list[FacetValue]
    versions: list[FacetValue]
    """Values that add no unit, but add versions or editions to units already found."""
    histogram: NotRequired[list[Bin]]


class Crumb(TypedDict):
    """A filter in force, in words."""

    filter: str
    facet: str
    label: str


class SearchResult(TypedDict):
    total: int
    exact: bool
    visited: int | None
    """How many nodes a search of the graph reached, if there was one."""
    strategy: str
    corrected: str | None
    """The query as it was searched, if its spelling was corrected."""
    well_matched: int | None
    """How many of the results match well, if they are divided into bands."""
    next: str | None
    terms: list[TermCount]
    filters: list[Crumb]
    results: list[Unit]
    facets: dict[str, FacetCounts]
    counted_by: str | None


class Found(NamedTuple):
    """A search as it is measured: its results as numbers of entities, and how it went."""

    units: list[int]
    strategy: str
    exact: bool
    visited: int | None


class Aggregate(TypedDict):
    """The SPARQL query behind a facet's counts, and what it gives."""

    facet: str
    query: str
    values: list[FacetValue]


class Topic(TypedDict):
    """A segment of the pie. ``filter=topic:<value>`` leaves ``count`` results."""

    value: str
    label: str
    count: int
    children: list["Topic"]
    """The outer ring: topics that are narrower than this one."""


class TopicPie(TypedDict):
    total: int
    topics: list[Topic]
    """Empty if the results have too few topics for a pie."""
