"""A result, and what it is made of."""

from typing import NotRequired, TypedDict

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
