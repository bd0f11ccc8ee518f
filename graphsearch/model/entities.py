"""One entity, with its surroundings and its family."""

from typing import TypedDict

from graphsearch.model.searches import Crumb
from graphsearch.model.units import Edge, Node, Unit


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
