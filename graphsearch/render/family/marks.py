"""What a layout gives the template: for each node an outline and some text."""

import re
from dataclasses import dataclass, field

from graphsearch.model import FamilyNode
from graphsearch.render.graph_layout import fitted, text_width

FONT_SIZE, LINE = 13, 15  # in pixels, as in the style sheet
_UNBROKEN = re.compile(r"[\u2e80-\u9fff]|[^\s\u2e80-\u9fff]+|\s+")
"""A line may end after a word, or after any Chinese or Japanese character."""


@dataclass(frozen=True)
class Text:
    words: str
    x: float
    y: float
    """Of the middle of the line."""
    anchor: str = "middle"
    turn: float = 0
    """In degrees, about (x, y)."""
    on_fill: bool = True
    drop: float = 0
    """Down from (x, y), once it is turned."""


@dataclass(frozen=True)
class Mark:
    node: FamilyNode
    outline: str
    texts: list[Text]
    target: str = ""
    """An unseen outline that takes clicks, where the seen one is small."""
    is_far: bool = False
    """Whether it is two steps from the selected node, and so a shade lighter."""

    @property
    def colour(self) -> str:
        if not self.node["key"]:
            return "root"
        if self.node["leaf"]:
            return "edition" if self.node["type"] == "manifestation" else "member"
        return "version" if self.node["type"] == "expression" else "group"


@dataclass(frozen=True)
class Picture:
    width: float
    height: float
    marks: list[Mark]
    """Each parent before its children, which is the order of the Tab key."""
    lines: list[str] = field(default_factory=list)


def disc(x: float, y: float, radius: float) -> str:
    half = f"a{radius:.1f} {radius:.1f} 0 1 0"
    return f"M{x - radius:.1f} {y:.1f} {half} {2 * radius:.1f} 0 {half} {-2 * radius:.1f} 0Z"


def figure(node: FamilyNode) -> str:
    return "" if node["leaf"] else f"{node['count']:,}"


def caption(node: FamilyNode, room: float, most_lines: int = 1) -> list[str]:
    """The label, with the count at the end of its last line."""
    count = figure(node) and f" ({figure(node)})"
    whole = _wrapped(node["label"] + count, room, most_lines)
    if whole[-1].rstrip("\N{POP DIRECTIONAL ISOLATE}").endswith(count.strip()):
        return whole
    *first, last = _lines(node["label"], room, most_lines)
    last = fitted(last, room - text_width(count) * FONT_SIZE, FONT_SIZE) + count
    return [*(fitted(line, room, FONT_SIZE) for line in first), last]


def block(node: FamilyNode, x: float, y: float, room: float, most_lines: int) -> list[Text]:
    """The label over the count, wrapped and centred on a point."""
    count = figure(node) if most_lines > 1 else ""
    lines = _wrapped(node["label"], room, most_lines - bool(count)) + [count] * bool(count)
    top = y - (len(lines) - 1) * LINE / 2
    return [Text(line, x, top + place * LINE) for place, line in enumerate(lines)]


def in_disc(node: FamilyNode, x: float, y: float, radius: float) -> list[Text]:
    """As much of the label as the disc has room for."""
    lines = min(int(radius / 13), 4)
    room = 2 * max(radius**2 - (lines * LINE / 2) ** 2, 0) ** 0.5
    return block(node, x, y, room, lines) if room >= 3 * FONT_SIZE else []


def _wrapped(label: str, room: float, most_lines: int) -> list[str]:
    return [fitted(line, room, FONT_SIZE) for line in _lines(label, room, most_lines)]


def _lines(label: str, room: float, most_lines: int) -> list[str]:
    """The last takes all that is left, and may be too long."""
    lines = [""]
    for piece in _UNBROKEN.findall(label[:200]):
        overflows = text_width(lines[-1] + piece) * FONT_SIZE > room
        if overflows and piece.strip() and lines[-1] and len(lines) < most_lines:
            lines.append("")
        lines[-1] += piece
    return lines
