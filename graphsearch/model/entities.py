"""The answers about one entity: its description, its neighbourhood and its family tree."""

from typing import NotRequired, TypedDict

from graphsearch.model.searches import Crumb
from graphsearch.model.units import Edge, Node, Unit


class Attribute(TypedDict):
    """The literal values of one property of an entity."""

    property: str  # its IRI
    name: str  # its short name in the ontology, such as "work_title"
    label: str
    values: list[str]


class Links(TypedDict):
    """An entity's links of one property and direction. The list may be shorter than the count."""

    property: str
    label: str
    inverse: bool  # whether the links point to this entity
    count: int
    entities: list[Node]
    numbers: NotRequired[dict[str, str]]
    """For links between a series and its works: the work's number, by the linked entity's IRI."""


class Reason(TypedDict):
    """Why a record belongs to a work."""

    record: str
    manifestation: Node
    reason: str


class Entity(Unit):
    """One entity, with its attributes, its links and, for a work, its source records."""

    attributes: list[Attribute]
    links: list[Links]
    records: list[Reason]


class GraphNode(Node):
    """An entity in a drawn neighbourhood."""

    note: str
    """What distinguishes it from others with its label: a language, a year."""
    more: int
    """The number of its links that are not among the edges."""


class FoldedLinks(TypedDict):
    """A node's links of one kind that are not among the edges."""

    node: str
    property: str
    inverse: bool
    count: int
    expand: str
    """The value of ``expand`` that brings some of them in."""


class Graph(TypedDict):
    """An entity, which is the first node, and its neighbourhood."""

    nodes: list[GraphNode]
    edges: list[Edge]
    omitted: int
    """The number of the entity's neighbours that were left out."""
    reached_from: list[str]
    """The end from which each edge was followed, in the order of ``edges``."""
    groups: list[FoldedLinks]
    """What was left out at the entity and at each expanded node."""
    expanded: list[str]
    """The values of ``expand`` that had an effect."""


class FamilyNode(TypedDict):
    """A node of a family tree: an entity, or a group such as a language."""

    label: str
    count: int
    """The number of editions or works below it. One may be under several children."""
    children: list["FamilyNode"]
    """Empty also where a node was not opened: request it by its key."""
    key: str
    type: str
    """``group``, or the type of the entity that it stands for."""
    id: str | None
    note: str
    """The labels of the levels that were collapsed into this node."""
    leaf: bool  # whether it has no children, even when opened


class Family(FamilyNode):
    """The root of a family tree, with the other views and the listed node's results."""

    head: Node
    """The work, agent or subject whose family it is."""
    view: str
    views: dict[str, int]
    """The number of editions or works in each view that the head has."""
    levels: list[str]  # what the tree is grouped by, from the top
    agents: list[Node]
    """The work's creators."""
    filters: list[Crumb]
    node: str
    """The key of the node whose editions or works are in ``results``."""
    results: list[Unit]
