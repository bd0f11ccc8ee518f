"""A search's answer, with its terms, facets and topics. A unit is one result, such as a work."""

from typing import NamedTuple, NotRequired, TypedDict

from graphsearch.model.units import Unit


class TermCount(TypedDict):
    """A word or phrase of the query, and how it was searched."""

    text: str
    count: int  # how many results contain it
    suggestions: list[str]
    """For a word that was not found, the catalogue's words with a similar spelling."""
    correction: str | None
    """What was searched in its place. ``count`` stays that of the word as typed."""
    ignored: bool
    """Whether it is a stop word that was left out."""
    weight: float
    forms: list[str]
    """The catalogue's words that count as this term, in lower case."""


class FacetValue(TypedDict):
    """A facet value. ``count`` results have it, and selecting it too would add ``more``."""

    value: str
    label: str
    count: int
    more: int
    selected: bool


class Bin(TypedDict):
    """A span of years, and the number of results if it were the only year filter."""

    first: int
    last: int
    count: int
    selected: bool
    """Whether an active filter selects any year of the span."""


class FacetCounts(TypedDict):
    """One facet's values and their counts in a search."""

    label: str
    level: str  # the FRBR level that its values belong to
    sparql: str  # the URL of the SPARQL aggregate that defines the counts
    widens: bool
    """Whether one more value widens the search (by ``more``) or narrows it (to ``count``)."""
    value_count: int
    values: list[FacetValue]
    versions: list[FacetValue]
    """Values that add no unit, but add versions or editions to units already found."""
    histogram: NotRequired[list[Bin]]


class Crumb(TypedDict):
    """An active filter, with its labels."""

    filter: str
    facet: str
    label: str


class SearchResult(TypedDict):
    """One page of results, with the facets and an account of how the query was read."""

    total: int
    exact: bool  # False if the ranker stopped early, having spent its budget
    visited: int | None
    """How many nodes a search of the graph reached, if there was one."""
    strategy: str  # the matching step that gave the results, such as "all" or "corrected"
    corrected: str | None
    """The query as it was searched, if its spelling was corrected."""
    well_matched: int | None
    """How many of the results match well, if the ranker separates good from weak matches."""
    next: str | None  # the URL of the next page
    terms: list[TermCount]
    filters: list[Crumb]
    results: list[Unit]
    facets: dict[str, FacetCounts]
    counted_by: str | None  # how the facets were counted: "index" or "sparql"


class TopResults(NamedTuple):
    """A search's top results as entity ids, for evaluations and comparisons."""

    units: list[int]  # in rank order; the other fields are as in ``SearchResult``
    strategy: str
    exact: bool
    visited: int | None


class Aggregate(TypedDict):
    """The SPARQL query that defines a facet's counts, and its answer."""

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
    """The main topics of a search's results, as two rings of a pie chart."""

    total: int
    topics: list[Topic]
    """Empty if the results have too few topics for a pie."""
