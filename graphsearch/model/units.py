"""A unit is one result: a work, expression, manifestation or other entity, with its parts."""

from typing import NotRequired, TypedDict

Edge = tuple[str, str, str]
"""Subject, property and object, in the direction in which the graph stores them."""


class Node(TypedDict):
    """A reference to an entity: its IRI, type and label."""

    id: str
    type: str
    label: str


class Agent(TypedDict):
    """A person or corporate body, with its role in a work or expression."""

    id: str
    name: str
    role: str
    original_script_name: NotRequired[str]


class Item(TypedDict):
    """A copy of an edition. What its record does not say is null."""

    library: str | None
    location: str | None
    call_number: str | None
    barcode: str | None
    volume: NotRequired[str]
    note: NotRequired[str]
    status: NotRequired[str]
    """Why it is not on the shelf: "withdrawn", "missing", "lost" or "on order". Never a loan."""


class OnlineLink(TypedDict):
    """A link to the resource itself: never to a cover, a blurb or a table of contents."""

    url: str
    label: str | None
    note: str | None


class ManifestationDetails(TypedDict):
    """What every manifestation in an answer has, whether it is a result or listed under one."""

    record_numbers: list[str]
    format: str | None
    """Its main value in the ``format`` facet."""
    items: list[Item]
    item_count: int
    online: list[OnlineLink]


class Manifestation(ManifestationDetails):
    """An edition, as FRBR's manifestation."""

    id: str
    record: str | None  # the source record's control number
    title: str
    year: int | None
    publisher: str | None
    edition: str | None
    carrier: str | None


class Expression(TypedDict):
    """A version of a work, such as a translation or a reading, with its editions."""

    id: str
    title: str
    language: str | None
    content: str | None  # the RDA content type, such as "spoken word"
    version: str | None
    agents: list[Agent]
    manifestation_count: int
    manifestations: list[Manifestation]


class Related(Node):
    """An entity that a unit is linked to, such as an adaptation."""

    relation: str
    """The link in plain words, read from the unit: "adapted as", "part of"."""


class Answer(TypedDict):
    """The subgraph that contains the query's words, and so explains a result."""

    nodes: list[str]
    edges: list[Edge]
    weight: float
    entities: list[Node]
    """The type and label of each node, in the order of ``nodes``."""
    matches: dict[str, str]
    """For each matched word or phrase, the node that contains it."""
    parts: dict[str, float]
    """The named figures that the score is made of."""


class Unit(TypedDict):
    """One result. Agents, subjects and other entities have no expressions."""

    id: str
    type: str
    title: str
    year: int | None
    forms: list[str]  # such as "Novel"
    agents: list[Agent]
    expression_count: int
    manifestation_count: int
    expressions: list[Expression]
    related_count: int
    related: list[Related]
    works: NotRequired[list[Node]]
    """What an expression realizes or a manifestation embodies."""
    original_script_title: NotRequired[str]
    run: NotRequired[str]  # a serial's years, such as "1952-"
    record: NotRequired[str | None]
    record_numbers: NotRequired[list[str]]
    format: NotRequired[str | None]
    items: NotRequired[list[Item]]
    item_count: NotRequired[int]
    online: NotRequired[list[OnlineLink]]
    contents: NotRequired[list[str]]
    score: NotRequired[float]
    matches_well: NotRequired[bool]  # if the ranker separates good from weak matches
    answer: NotRequired[Answer | None]
