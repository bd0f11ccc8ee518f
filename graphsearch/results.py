"""What the catalogue answers. Python callers get these dictionaries; the API sends them as JSON."""

from typing import Literal, NamedTuple, NotRequired, TypedDict

Edge = tuple[str, str, str]
"""Subject, property and object, in the direction in which the graph stores them."""


class Node(TypedDict):
    id: str
    type: str
    label: str


class Agent(TypedDict):
    id: str
    name: str
    role: str


class Manifestation(TypedDict):
    id: str
    record: str | None
    title: str
    year: int | None
    publisher: str | None
    edition: str | None
    carrier: str | None


class Expression(TypedDict):
    id: str
    title: str
    language: str | None
    content: str | None
    version: str | None
    agents: list[Agent]
    manifestation_count: int
    manifestations: list[Manifestation]


class Related(Node):
    relation: str
    """The link in plain words, read from the unit: "adapted as", "part of"."""


class Answer(TypedDict):
    """The subgraph that holds the words."""

    nodes: list[str]
    edges: list[Edge]
    weight: float
    entities: list[Node]
    """Beside ``nodes``: each one's type and label."""
    matches: dict[str, str]
    """For each word or phrase that it holds, the node that does."""
    parts: dict[str, float]
    """The named figures that the score is made of."""


class Unit(TypedDict):
    """One result. Agents, subjects and other entities have no expressions."""

    id: str
    type: str
    title: str
    year: int | None
    forms: list[str]
    agents: list[Agent]
    expression_count: int
    manifestation_count: int
    expressions: list[Expression]
    related_count: int
    related: list[Related]
    works: NotRequired[list[Node]]
    """What an expression realizes or a manifestation embodies."""
    record: NotRequired[str | None]
    contents: NotRequired[list[str]]
    score: NotRequired[float]
    matches_well: NotRequired[bool]
    answer: NotRequired[Answer | None]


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


class Aggregate(TypedDict):
    """The SPARQL query behind a facet's counts, and what it gives."""

    facet: str
    query: str
    values: list[FacetValue]


class Attribute(TypedDict):
    property: str
    name: str
    label: str
    values: list[str]


class Links(TypedDict):
    property: str
    label: str
    inverse: bool
    count: int
    entities: list[Node]


class Reason(TypedDict):
    """Why a record belongs to a work."""

    record: str
    manifestation: Node
    reason: str


class Entity(Unit):
    attributes: list[Attribute]
    links: list[Links]
    records: list[Reason]


class GraphNode(Node):
    note: str
    """What tells it from others with its label: a language, a year."""
    more: int
    """Its links that are not among the edges."""


class FoldedLinks(TypedDict):
    """A node's links of one kind that are not among the edges."""

    node: str
    property: str
    inverse: bool
    count: int
    expand: str
    """The value of ``expand`` that brings some of them in."""


class Graph(TypedDict):
    """An entity, which is the first node, and its surroundings."""

    nodes: list[GraphNode]
    edges: list[Edge]
    omitted: int
    """The entity's neighbours that were left out."""
    reached_from: list[str]
    """Beside ``edges``: the end from which each was followed."""
    groups: list[FoldedLinks]
    """What was left out at the entity and at each expanded node."""
    expanded: list[str]
    """The values of ``expand`` that had an effect."""


class FamilyNode(TypedDict):
    label: str
    count: int
    """The editions or works that it holds. One may lie under several children."""
    children: list["FamilyNode"]
    """Empty also where a node was not opened: ask for it by its key."""
    key: str
    type: str
    """``group``, or the type of the entity that it stands for."""
    id: str | None
    note: str
    """What the levels that were folded into it would have said."""
    leaf: bool


class Family(FamilyNode):
    """The root of a tree, and what is needed beside it."""

    head: Node
    """The work, agent or subject whose family it is."""
    view: str
    views: dict[str, int]
    """The count of each view that the head has."""
    levels: list[str]
    agents: list[Node]
    """The work's creators."""
    filters: list[Crumb]
    node: str
    """The key of the node whose editions or works are in ``results``."""
    results: list[Unit]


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


class Health(TypedDict):
    status: Literal["ok"]
    records: int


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


class Info(TypedDict):
    records: int
    works: int
    expressions: int
    manifestations: int
    agents: int
    triples: int
    format_version: int
    collections: list[str]
    rdf_sources: list[str]
    """Each counts as one of the ``records``."""
    base_iri: str
    modified: str
    """When this state was made, in ISO 8601."""


class Finding(TypedDict):
    """One kind of fault, with the number of things that have it and a few of them."""

    severity: Literal["error", "warning"]
    message: str
    count: int
    examples: list[str]


class Check(TypedDict):
    name: str
    description: str
    findings: list[Finding]


class CheckReport(TypedDict):
    ok: bool
    """Whether no finding is an error."""
    checks: list[Check]


class Group(TypedDict):
    record: str
    work: str
    expression: str
    reason: str


class LoadReport(TypedDict):
    """``read`` is the sum of ``added``, ``replaced``, ``deleted`` and ``skipped``."""

    read: int
    added: int
    replaced: int
    deleted: int
    skipped: int
    warnings: list[str]
