"""Laying out a neighbourhood. The template turns the boxes into SVG.

The graph is unfolded into a tree, so a node that is reached twice is drawn twice. In return no
lines cross, and each box has room of its own for the label of the one line that leads to it.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

from graphsearch.model import FoldedLinks, Graph, GraphNode
from graphsearch.ontology import terms
from graphsearch.ontology.terms import FRBR, Kind
from graphsearch.render.wording import kind_label

BOX_HEIGHT = 44
_AGENTS = (Kind.PERSON.key, Kind.CORPORATE_BODY.key)
_BELOW_A_WORK = (Kind.EXPRESSION.key, Kind.MANIFESTATION.key)
_PADDING, _HANDLE = 12, 48
_LABEL_SIZE, _NOTE_SIZE = 14, 12  # in pixels, as in the style sheet
_NOT_XML = re.compile(r"[\x00-\x1f\ufffe\uffff]")


@dataclass
class Tree:
    node: GraphNode
    relation: str
    """In plain words, read from the parent."""
    children: list["Tree"] = field(default_factory=list)
    is_repeat: bool = False
    """Whether the node's own links hang from another box."""
    group: FoldedLinks | None = None
    """The links that it stands for, if it is no entity."""

    @property
    def leaves(self) -> int:
        return sum(child.leaves for child in self.children) or 1


@dataclass(frozen=True)
class Box:
    tree: Tree
    x: float
    y: float
    width: int
    line: str
    """The SVG path from the parent; empty at the root."""
    relation: str
    relation_at: tuple[float, float]

    height = BOX_HEIGHT
    handle = _HANDLE
    """The width of the part that expands or collapses the node."""

    @property
    def node(self) -> GraphNode:
        return self.tree.node

    @property
    def label(self) -> str:
        return fitted(self.node["label"], self.width - _PADDING - _HANDLE, _LABEL_SIZE)

    @property
    def note(self) -> str:
        kind = "" if self.tree.group else kind_label(self.node["type"])
        note = ", ".join(filter(None, [kind, self.node["note"]]))
        return fitted(note, self.width - _PADDING - _HANDLE, _NOTE_SIZE)


@dataclass(frozen=True)
class Drawing:
    boxes: list[Box]
    """Each parent before its children, which is the order of the Tab key."""

    @property
    def width(self) -> float:
        return max(box.x + box.width for box in self.boxes)

    @property
    def height(self) -> float:
        return max(box.y for box in self.boxes) + BOX_HEIGHT


def unfold(graph: Graph) -> Tree:
    """Every edge once, under the end that it was followed from. Agents first, groups last."""
    nodes = {node["id"]: node for node in graph["nodes"]}
    root = Tree(graph["nodes"][0], "")
    firsts = {root.node["id"]: root}
    for (subject, link, target), start in zip(graph["edges"], graph["reached_from"], strict=True):
        end = subject if start == target else target
        child = Tree(nodes[end], _relation(link, start == target), is_repeat=end in firsts)
        firsts[start].children.append(child)
        firsts.setdefault(end, child)
    for tree in firsts.values():
        _arrange(tree)
    for group in graph["groups"]:
        label = f"{group['count']:,} more"
        node = GraphNode(id=group["node"], type="group", label=label, note="", more=0)
        relation = _relation(group["property"], group["inverse"])
        firsts[group["node"]].children.append(Tree(node, relation, group=group))
    return root


def _arrange(tree: Tree) -> None:
    """By nothing that an expansion elsewhere changes, so that boxes keep their order."""
    relations = [child.relation for child in tree.children]

    def place(child: Tree) -> tuple[bool, bool, int]:
        kind = child.node["type"]
        is_maker = kind in _AGENTS and child.relation != terms.label(FRBR.about_person)
        return not is_maker, kind not in _BELOW_A_WORK, relations.index(child.relation)

    tree.children.sort(key=place)


def _relation(link: str, inverse: bool) -> str:
    """A property for which the ontology has no words goes by the end of its IRI."""
    name = re.split("[/#]", link.rstrip("/#"))[-1]
    return terms.label(link, inverse=inverse) or name + " of" * inverse


def fan(tree: Tree) -> Drawing:
    """A column for each step from the centre and a row for each leaf, for wide screens."""
    width, bend, stem, row = 272, 40, 116, BOX_HEIGHT + 8

    def place(tree: Tree, x: int, top: int, parent_y: float | None) -> Iterator[Box]:
        # Amid its children, but not so far down that the centre is off the first screen.
        y = top + min((tree.leaves - 1) / 2, 4) * row
        line, middle = "", y + BOX_HEIGHT / 2
        if parent_y is not None:
            start, turn, end = x - stem - bend, x - stem - bend / 2, x - stem
            line = f"M{start} {parent_y} C{turn} {parent_y} {turn} {middle} {end} {middle} H{x}"
        relation = fitted(tree.relation, stem - 4, _NOTE_SIZE)
        yield Box(tree, x, y, width, line, relation, (x - stem + 2, middle - 6))
        for child in tree.children:
            yield from place(child, x + width + bend + stem, top, middle)
            top += child.leaves * row

    return Drawing(list(place(tree, 0, 0, None)))


def indented(tree: Tree) -> Drawing:
    """A row for each node, for a phone."""
    width, narrowest, indent, row = 304, 220, 20, BOX_HEIGHT + 26
    rows = count(0, row)

    def place(tree: Tree, x: int, parent_y: int | None) -> Iterator[Box]:
        y, line = next(rows), ""
        if parent_y is not None:
            line = f"M{x - indent / 2} {parent_y + BOX_HEIGHT} V{y + BOX_HEIGHT / 2} H{x}"
        relation = fitted(tree.relation, narrowest, _NOTE_SIZE)
        yield Box(tree, x, y, max(width - x, narrowest), line, relation, (x + 2, y - 6))
        for child in tree.children:
            yield from place(child, x + indent, y)

    return Drawing(list(place(tree, 0, None)))


def shorten(text: str, room: float) -> str:
    """The text, cut to fit so many ems."""
    used = 0.0
    for length, character in enumerate(text):
        used += _character_width(character)
        if used > room:
            return text[: max(length - 2, 0)].rstrip(" ,:;") + "…"
    return text


def isolated(text: str) -> str:
    """Right-to-left text, marked to run its own way. SVG has no ``dir="auto"``."""
    turns = any(unicodedata.bidirectional(character) in ("R", "AL") for character in text)
    return f"\N{FIRST STRONG ISOLATE}{text}\N{POP DIRECTIONAL ISOLATE}" if turns else text


def fitted(text: str, pixels: float, font_size: float) -> str:
    """The text as a drawing shows it: on one line, and with nothing that XML forbids."""
    return isolated(shorten(" ".join(_NOT_XML.sub(" ", text).split()), pixels / font_size))


def text_width(text: str) -> float:
    """In ems. The reader's font is unknown, so this errs on the wide side."""
    return sum(map(_character_width, text))


def _character_width(character: str) -> float:
    if unicodedata.combining(character):
        return 0
    if unicodedata.east_asian_width(character) in "WF" or character in "MWmw@%—…":
        return 1
    if character in " .,:;'!()-Ifijlrt":
        return 0.34
    return 0.74 if character.isupper() else 0.6
