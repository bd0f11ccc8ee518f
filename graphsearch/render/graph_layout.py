"""Lays out the graph around an entity as boxes, which a template turns into SVG.

The graph is unfolded into a tree, so a node that is reached twice is drawn twice. In return no
lines cross, and each box has room of its own for the label of the one line that leads to it.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

from graphsearch.model import FoldedLinks, Graph, GraphNode
from graphsearch.ontology import terms
from graphsearch.ontology.terms import FRBR, Kind
from graphsearch.render.svg_text import fit_text
from graphsearch.render.wording import kind_label

BOX_HEIGHT = 44
_AGENTS = (Kind.PERSON.key, Kind.CORPORATE_BODY.key)
_BELOW_A_WORK = (Kind.EXPRESSION.key, Kind.MANIFESTATION.key)
_PADDING, _HANDLE_WIDTH = 12, 48
_LABEL_SIZE, _NOTE_SIZE = 14, 12  # in pixels, as in the style sheet


@dataclass
class Tree:
    """One occurrence of a node in the unfolded graph, with everything below it."""

    node: GraphNode
    relation: str  # in plain words, read from the parent
    children: list["Tree"] = field(default_factory=list)
    is_repeat: bool = False  # whether the node's own links hang from an earlier box
    group: FoldedLinks | None = None  # set if it stands for links that are not drawn

    @property
    def leaf_count(self) -> int:
        return sum(child.leaf_count for child in self.children) or 1


@dataclass(frozen=True)
class Box:
    """A positioned node, with the labelled line that leads to it."""

    tree: Tree
    x: float
    y: float
    width: int
    line: str  # the SVG path from the parent; empty at the root
    relation: str  # the line's label, shortened to fit
    relation_xy: tuple[float, float]  # where the line's label starts

    height = BOX_HEIGHT
    handle_width = _HANDLE_WIDTH  # of the part that expands or collapses the node

    @property
    def node(self) -> GraphNode:
        return self.tree.node

    @property
    def label(self) -> str:
        return fit_text(self.node["label"], self.width - _PADDING - _HANDLE_WIDTH, _LABEL_SIZE)

    @property
    def note(self) -> str:
        kind = "" if self.tree.group else kind_label(self.node["type"])
        note = ", ".join(filter(None, [kind, self.node["note"]]))
        return fit_text(note, self.width - _PADDING - _HANDLE_WIDTH, _NOTE_SIZE)


@dataclass(frozen=True)
class Drawing:
    """A finished layout. Parents precede their children, which sets the order of the Tab key."""

    boxes: list[Box]

    @property
    def width(self) -> float:
        return max(box.x + box.width for box in self.boxes)

    @property
    def height(self) -> float:
        return max(box.y for box in self.boxes) + BOX_HEIGHT


def build_tree(graph: Graph) -> Tree:
    """Unfold a graph, putting each edge under the end it was followed from, and groups last."""
    nodes = {node["id"]: node for node in graph["nodes"]}
    root = Tree(graph["nodes"][0], "")
    first_trees = {root.node["id"]: root}
    for (subject, link, target), start in zip(graph["edges"], graph["reached_from"], strict=True):
        end = subject if start == target else target
        child = Tree(
            nodes[end], _relation_label(link, start == target), is_repeat=end in first_trees
        )
        first_trees[start].children.append(child)
        first_trees.setdefault(end, child)
    for tree in first_trees.values():
        _sort_children(tree)
    for group in graph["groups"]:
        label = f"{group['count']:,} more"
        node = GraphNode(id=group["node"], type="group", label=label, note="", more=0)
        relation = _relation_label(group["property"], group["inverse"])
        first_trees[group["node"]].children.append(Tree(node, relation, group=group))
    return root


def _sort_children(tree: Tree) -> None:
    """Put agents first, by a key that no expansion changes, so that boxes keep their order."""
    relations = [child.relation for child in tree.children]

    def sort_key(child: Tree) -> tuple[bool, bool, int]:
        kind = child.node["type"]
        is_responsible = kind in _AGENTS and child.relation != terms.label(FRBR.about_person)
        return not is_responsible, kind not in _BELOW_A_WORK, relations.index(child.relation)

    tree.children.sort(key=sort_key)


def _relation_label(link: str, inverse: bool) -> str:
    """Return the ontology's label for a property or, failing that, the end of its IRI."""
    name = re.split("[/#]", link.rstrip("/#"))[-1]
    return terms.label(link, inverse=inverse) or name + " of" * inverse


def draw_columns(tree: Tree) -> Drawing:
    """Lay out a column for each hop from the centre and a row for each leaf, for wide screens."""
    width, row = 272, BOX_HEIGHT + 8
    bend, stem = 40, 116  # the widths of a line's curve, and of its straight, labelled end

    def place(tree: Tree, x: int, top: int, parent_y: float | None) -> Iterator[Box]:
        # Amid its children, but not so far down that the centre is off the first screen.
        y = top + min((tree.leaf_count - 1) / 2, 4) * row
        line, middle = "", y + BOX_HEIGHT / 2
        if parent_y is not None:
            start, turn, end = x - stem - bend, x - stem - bend / 2, x - stem
            line = f"M{start} {parent_y} C{turn} {parent_y} {turn} {middle} {end} {middle} H{x}"
        relation = fit_text(tree.relation, stem - 4, _NOTE_SIZE)
        yield Box(tree, x, y, width, line, relation, (x - stem + 2, middle - 6))
        for child in tree.children:
            yield from place(child, x + width + bend + stem, top, middle)
            top += child.leaf_count * row

    return Drawing(list(place(tree, 0, 0, None)))


def draw_indented(tree: Tree) -> Drawing:
    """Lay out a row for each node, for a phone."""
    width, narrowest, indent, row = 304, 220, 20, BOX_HEIGHT + 26
    rows = count(0, row)

    def place(tree: Tree, x: int, parent_y: int | None) -> Iterator[Box]:
        y, line = next(rows), ""
        if parent_y is not None:
            line = f"M{x - indent / 2} {parent_y + BOX_HEIGHT} V{y + BOX_HEIGHT / 2} H{x}"
        relation = fit_text(tree.relation, narrowest, _NOTE_SIZE)
        yield Box(tree, x, y, max(width - x, narrowest), line, relation, (x + 2, y - 6))
        for child in tree.children:
            yield from place(child, x + indent, y)

    return Drawing(list(place(tree, 0, None)))
