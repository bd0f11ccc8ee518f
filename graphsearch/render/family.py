"""Draws a tree of a work's editions or related works: indented, radial, circles or sunburst.

Each layout takes the path from the root to the selected node, and a width in pixels. The last three
put the selected node in the centre, and give no node less room than its label needs.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import cos, degrees, pi, sin, tan, tau
from typing import NamedTuple

import circlify

from graphsearch.model import FamilyNode
from graphsearch.render.svg_text import fit_text, text_width

# Both drawings are sent and the style sheet shows one, so that labels keep their size.
WIDTHS = {"wide": 640, "narrow": 328}

_FONT_SIZE, _LINE_HEIGHT = 13, 15  # in pixels, as in family.css
_ROW_HEIGHT, _ROW_GAP, _INDENT, _ROW_PADDING = 30, 4, 18, 10
_CAPTION_HEIGHT, _CIRCLE_GAP, _LABEL_RADIUS = 36, 2, 42
_PACKING_DENSITY = 0.68  # about how much of a circle the circles in it cover
_DOT_RADIUS, _RING_PADDING = 6, 6
_MIN_WIDTH_FOR_TWO_RINGS = 500
# A line may break after a word, or after any Chinese or Japanese character.
_UNBREAKABLE = re.compile(r"[\u2e80-\u9fff]|[^\s\u2e80-\u9fff]+|\s+")


class TextLine(NamedTuple):
    """One line of a label, centred vertically on ``y``."""

    text: str
    x: float
    y: float
    anchor: str = "middle"  # SVG's text-anchor
    rotation: float = 0  # in degrees, about (x, y)
    on_fill: bool = True  # whether it lies on its shape, rather than beside it
    dy: float = 0  # a shift down, applied after the rotation


class Shape(NamedTuple):
    """A node as it is drawn: an SVG path and the lines of its label."""

    node: FamilyNode
    outline: str
    label: list[TextLine]
    hit_area: str = ""  # an invisible path that takes clicks, where the outline is small
    is_grandchild: bool = False  # of the selected node; it is drawn a shade lighter

    @property
    def colour(self) -> str:
        """The name under which family.css colours this kind of node."""
        if not self.node["key"]:
            return "root"
        if self.node["leaf"]:
            return "edition" if self.node["type"] == "manifestation" else "member"
        return "version" if self.node["type"] == "expression" else "group"


class Picture(NamedTuple):
    """A finished layout. Parents precede their children, which sets the order of the Tab key."""

    width: float
    height: float
    shapes: list[Shape]
    connectors: Sequence[str] = ()  # SVG paths


def draw_indented(path: list[FamilyNode], width: int) -> Picture:
    """Draw a row for each node, with the nodes along the path opened."""
    open_keys, indent = {node["key"] for node in path}, min(_INDENT, width / 3 / len(path))
    row_pitch = _ROW_HEIGHT + _ROW_GAP
    shapes: list[Shape] = []
    connectors = []

    def place(node: FamilyNode, x: float) -> None:
        y = 2 + len(shapes) * row_pitch
        shapes.append(_row(node, x, y, width - 2, node["key"] in open_keys))
        for child in node["children"] if node["key"] in open_keys else ():
            end = 2 + len(shapes) * row_pitch + _ROW_HEIGHT / 2
            connectors.append(f"M{x + indent / 2:.1f} {y + _ROW_HEIGHT} V{end} h{indent / 2:.1f}")
            place(child, x + indent)

    place(path[0], 2)
    return Picture(width, len(shapes) * row_pitch, shapes, connectors)


def _row(node: FamilyNode, left: float, top: float, right: float, is_open: bool) -> Shape:
    count, middle = _count_text(node), top + _ROW_HEIGHT / 2
    start = left + _ROW_PADDING + (0 if node["leaf"] else _FONT_SIZE)
    room = right - start - 2 * _ROW_PADDING - text_width(count) * _FONT_SIZE
    text = fit_text(" · ".join(filter(None, [node["label"], node["note"]])), room, _FONT_SIZE)
    label = [TextLine(text, start, middle, "start")]
    if not node["leaf"]:
        label.append(TextLine("▾" if is_open else "▸", left + _ROW_PADDING + 2, middle))
        label.append(TextLine(count, right - _ROW_PADDING, middle, "end"))
    return Shape(node, f"M{left:.1f} {top} H{right} v{_ROW_HEIGHT} H{left:.1f}Z", label)


def draw_circles(path: list[FamilyNode], width: int) -> Picture:
    """Pack the selected node's children into it, and their children into the large ones."""
    return Picture(width, width, list(_pack(path[-1], width / 2, width / 2, width / 2 - 2, 0)))


def _pack(node: FamilyNode, x: float, y: float, radius: float, depth: int) -> Iterator[Shape]:
    """Yield a node's circle and, if their labels fit, its children's circles packed inside it."""
    children, inner = node["children"], radius - _CAPTION_HEIGHT / 2 - _CIRCLE_GAP
    spare_area = _PACKING_DENSITY * max(inner, 0) ** 2 - len(children) * _LABEL_RADIUS**2
    if not children or (depth and (len(children) == 1 or spare_area < 0)):
        yield _labelled_disc(node, x, y, radius)._replace(is_grandchild=depth > 1)
        return
    height = radius - _CAPTION_HEIGHT * 0.72
    (text,) = _caption(node, 2 * (radius**2 - (height + 6) ** 2) ** 0.5)
    yield Shape(node, _disc(x, y, radius), [TextLine(text, x, y - height)])
    # Each child gets the area that a label needs, and a share of the rest by its count.
    per_member = max(spare_area, 0) / sum(child["count"] for child in children)
    areas = [_LABEL_RADIUS**2 + per_member * child["count"] for child in children]
    packed = circlify.circlify([{"id": str(n), "datum": area} for n, area in enumerate(areas)])
    for child, circle in zip(children, sorted(packed, key=lambda c: int(c.ex["id"])), strict=True):
        centre = x + circle.x * inner, y + _CAPTION_HEIGHT / 2 + circle.y * inner
        yield from _pack(child, *centre, circle.r * inner - _CIRCLE_GAP, depth + 1)


class _Sector(NamedTuple):
    """A node's part of a ring: two angles, in radians clockwise from the top, and two radii."""

    node: FamilyNode
    start: float
    end: float
    inner: float
    outer: float
    children: list["_Sector"]

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


@dataclass(frozen=True)
class _Rings:
    """The polar geometry that the radial and sunburst layouts share."""

    width: int

    @property
    def hub_radius(self) -> float:
        return 58 if self.width >= _MIN_WIDTH_FOR_TWO_RINGS else 44

    def point(self, angle: float, radius: float) -> tuple[float, float]:
        return self.width / 2 + radius * sin(angle), self.width / 2 - radius * cos(angle)

    def xy(self, angle: float, radius: float) -> str:
        return "{:.1f} {:.1f}".format(*self.point(angle, radius))

    def arc(self, start: float, end: float, radius: float) -> str:
        # It is drawn in halves, since one SVG arc cannot be a whole circle.
        command = f"A{radius:.1f} {radius:.1f} 0 0 {int(end > start)}"
        return f"{command} {self.xy((start + end) / 2, radius)} {command} {self.xy(end, radius)}"

    def wedge(self, start: float, end: float, inner: float, outer: float) -> str:
        outer_arc, inner_arc = self.arc(start, end, outer), self.arc(end, start, inner)
        return f"M{self.xy(start, outer)} {outer_arc} L{self.xy(end, inner)} {inner_arc}Z"

    def radial_label(self, sector: _Sector, radius: float, on_fill: bool) -> list[TextLine]:
        """Write a label outwards from a radius. On the left it is flipped, to stay upright."""
        breadth = 2 * radius * tan(min(sector.end - sector.start, pi / 2) / 2)
        max_lines = 2 if breadth > 2.2 * _LINE_HEIGHT else 1
        lines = _caption(sector.node, sector.outer - radius - 3, max_lines)
        anchor, flip = ("end", 90) if sector.middle > pi else ("start", -90)
        position, rotation = self.point(sector.middle, radius), degrees(sector.middle) + flip
        middle = (len(lines) - 1) / 2
        return [
            TextLine(line, *position, anchor, rotation, on_fill, (n - middle) * _LINE_HEIGHT)
            for n, line in enumerate(lines)
        ]

    def sectors(self, node: FamilyNode, by_count: bool) -> Iterator[_Sector]:
        """Yield each child's sector, followed by its children's if the outer ring has room."""
        children, rim = node["children"], self.width / 2 - 2
        border = (self.hub_radius + rim) / 2  # the radius at which the two rings meet
        # Each label in the inner ring gets the angle for two lines, if there are few enough.
        two_line_angle = (2 * _LINE_HEIGHT + 4) / (self.hub_radius + _RING_PADDING)
        min_angle = two_line_angle / (1 if len(children) * two_line_angle < 0.6 * tau else 2)
        min_outer_angle = (_LINE_HEIGHT + 3) / border
        minimums, opened = [min_angle] * len(children), set()
        for n, child in enumerate(children if self.width >= _MIN_WIDTH_FOR_TWO_RINGS else ()):
            needed = max(len(child["children"]) * min_outer_angle, min_angle)
            if len(child["children"]) > 1 and sum(minimums) - min_angle + needed <= tau:
                minimums[n] = needed
                opened.add(n)

        for n, (start, end) in enumerate(_divide_angle(0, tau, children, minimums, by_count)):
            below = children[n]["children"] if n in opened else []
            angles = _divide_angle(start, end, below, [min_outer_angle] * len(below), by_count)
            outer = [_Sector(c, *a, border, rim, []) for c, a in zip(below, angles, strict=True)]
            yield _Sector(children[n], start, end, self.hub_radius, border if below else rim, outer)
            yield from outer


def _divide_angle(
    start: float, end: float, nodes: list[FamilyNode], minimums: list[float], by_count: bool
) -> Iterator[tuple[float, float]]:
    """Give each node its minimum angle, and a share of what is left."""
    weights = [node["count"] for node in nodes] if by_count else minimums
    spare = (end - start - sum(minimums)) / (sum(weights) or 1)
    angles = (minimum + spare * weight for minimum, weight in zip(minimums, weights, strict=True))
    return pairwise(accumulate(angles, initial=start))


def draw_sunburst(path: list[FamilyNode], width: int) -> Picture:
    """Draw the selected node's children and grandchildren as rings of wedges around it."""
    rings = _Rings(width)
    shapes = [_labelled_disc(path[-1], width / 2, width / 2, rings.hub_radius)]
    for sector in rings.sectors(path[-1], by_count=True):
        node, start, end, inner, outer, _ = sector
        radius, depth = (inner + outer) / 2, outer - inner
        label = rings.radial_label(sector, inner + _RING_PADDING, on_fill=True)
        if radius * sin(min(end - start, pi) / 2) > depth / 2:  # room for horizontal text
            label = _centred_label(node, *rings.point(sector.middle, radius), depth * 0.84, 3)
        outline = rings.wedge(start, end, inner, outer)
        shapes.append(Shape(node, outline, label, is_grandchild=inner > rings.hub_radius))
    return Picture(width, width, shapes)


def draw_radial(path: list[FamilyNode], width: int) -> Picture:
    """Draw the selected node's children and grandchildren as dots on spokes around it."""
    rings, connectors = _Rings(width), []
    shapes = [_labelled_disc(path[-1], width / 2, width / 2, rings.hub_radius)]
    for sector in rings.sectors(path[-1], by_count=False):
        node, start, end, inner, outer, children = sector
        angle, dot = sector.middle, inner + 2.5 * _DOT_RADIUS
        connectors.append(f"M{rings.xy(angle, inner)} L{rings.xy(angle, dot)}")
        label = rings.radial_label(sector, dot + _DOT_RADIUS + 4, on_fill=False)
        if children:
            first, last = children[0].middle, children[-1].middle
            length = max(text_width(line.text) for line in label) * _FONT_SIZE
            label_end = min(dot + _DOT_RADIUS + 4 + length, outer - 3)
            connectors.append(f"M{rings.xy(angle, label_end)} L{rings.xy(angle, outer)}")
            connectors.append(f"M{rings.xy(first, outer)} {rings.arc(first, last, outer)}")
        half_angle = min((end - start) / 2, _LINE_HEIGHT / inner)
        hit_area = rings.wedge(angle - half_angle, angle + half_angle, inner, outer)
        shapes.append(Shape(node, _disc(*rings.point(angle, dot), _DOT_RADIUS), label, hit_area))
    return Picture(width, width, shapes, connectors)


# By the value of the page's ``layout`` parameter, the default first.
LAYOUTS: dict[str, Callable[[list[FamilyNode], int], Picture]] = {
    "indented": draw_indented,
    "radial": draw_radial,
    "circles": draw_circles,
    "sunburst": draw_sunburst,
}


def _disc(x: float, y: float, radius: float) -> str:
    half = f"a{radius:.1f} {radius:.1f} 0 1 0"
    return f"M{x - radius:.1f} {y:.1f} {half} {2 * radius:.1f} 0 {half} {-2 * radius:.1f} 0Z"


def _labelled_disc(node: FamilyNode, x: float, y: float, radius: float) -> Shape:
    max_lines = min(int(radius / 13), 4)
    room = 2 * max(radius**2 - (max_lines * _LINE_HEIGHT / 2) ** 2, 0) ** 0.5
    label = _centred_label(node, x, y, room, max_lines) if room >= 3 * _FONT_SIZE else []
    return Shape(node, _disc(x, y, radius), label)


def _count_text(node: FamilyNode) -> str:
    return "" if node["leaf"] else f"{node['count']:,}"


def _caption(node: FamilyNode, room: float, max_lines: int = 1) -> list[str]:
    """Wrap the label to ``room`` pixels, always ending the last line with the count."""
    count = _count_text(node) and f" ({_count_text(node)})"
    lines = _wrap_and_fit(node["label"] + count, room, max_lines)
    if lines[-1].rstrip("\N{POP DIRECTIONAL ISOLATE}").endswith(count.strip()):
        return lines
    *first, last = _wrap(node["label"], room, max_lines)
    last = fit_text(last, room - text_width(count) * _FONT_SIZE, _FONT_SIZE) + count
    return [*(fit_text(line, room, _FONT_SIZE) for line in first), last]


def _centred_label(node: FamilyNode, x: float, y: float, room: float, rows: int) -> list[TextLine]:
    """Wrap the label to ``room`` pixels, with the count below it, centred on a point."""
    count = _count_text(node) if rows > 1 else ""
    lines = _wrap_and_fit(node["label"], room, rows - bool(count)) + [count] * bool(count)
    top = y - (len(lines) - 1) * _LINE_HEIGHT / 2
    return [TextLine(line, x, top + n * _LINE_HEIGHT) for n, line in enumerate(lines)]


def _wrap_and_fit(label: str, room: float, max_lines: int) -> list[str]:
    return [fit_text(line, room, _FONT_SIZE) for line in _wrap(label, room, max_lines)]


def _wrap(label: str, room: float, max_lines: int) -> list[str]:
    """Break a label into lines. The last takes all that is left, and may be too long."""
    lines = [""]
    for chunk in _UNBREAKABLE.findall(label[:200]):
        overflows = text_width(lines[-1] + chunk) * _FONT_SIZE > room
        if overflows and chunk.strip() and lines[-1] and len(lines) < max_lines:
            lines.append("")
        lines[-1] += chunk
    return lines
