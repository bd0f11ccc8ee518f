"""The two layouts with the selected node in the centre and a ring for each step below it.

Labels run along their radius, and no node is given a smaller angle than its label needs.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import cos, degrees, pi, sin, tan, tau

from graphsearch.model import FamilyNode
from graphsearch.render.family.marks import (
    FONT_SIZE,
    LINE,
    Mark,
    Picture,
    Text,
    block,
    caption,
    disc,
    in_disc,
)
from graphsearch.render.graph_layout import text_width

_DOT, _PADDING = 6, 6
_TWO_RINGS = 500
"""The width from which there is room for them."""


@dataclass(frozen=True)
class Sector:
    node: FamilyNode
    start: float
    end: float
    """In radians, clockwise from the top."""
    inner: float
    outer: float
    children: list["Sector"]

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


@dataclass(frozen=True)
class Dial:
    width: int

    @property
    def hub(self) -> float:
        return 58 if self.width >= _TWO_RINGS else 44

    def point(self, angle: float, radius: float) -> tuple[float, float]:
        return self.width / 2 + radius * sin(angle), self.width / 2 - radius * cos(angle)

    def at(self, angle: float, radius: float) -> str:
        return "{:.1f} {:.1f}".format(*self.point(angle, radius))

    def arc(self, start: float, end: float, radius: float) -> str:
        """In halves, since one SVG arc cannot be a whole circle."""
        head = f"A{radius:.1f} {radius:.1f} 0 0 {int(end > start)}"
        return f"{head} {self.at((start + end) / 2, radius)} {head} {self.at(end, radius)}"

    def wedge(self, start: float, end: float, inner: float, outer: float) -> str:
        there, back = self.arc(start, end, outer), self.arc(end, start, inner)
        return f"M{self.at(start, outer)} {there} L{self.at(end, inner)} {back}Z"

    def centre(self, node: FamilyNode) -> Mark:
        place = self.width / 2, self.width / 2, self.hub
        return Mark(node, disc(*place), in_disc(node, *place))

    def spoke(self, sector: Sector, start: float, on_fill: bool) -> list[Text]:
        """On the left it is turned over, so that it is never upside down."""
        breadth = 2 * start * tan(min(sector.end - sector.start, pi / 2) / 2)
        lines = caption(sector.node, sector.outer - start - 3, 2 if breadth > 2.2 * LINE else 1)
        left, place = sector.middle > pi, self.point(sector.middle, start)
        turn, anchor = degrees(sector.middle) + (90 if left else -90), "end" if left else "start"
        return [
            Text(line, *place, anchor, turn, on_fill, drop=(n - (len(lines) - 1) / 2) * LINE)
            for n, line in enumerate(lines)
        ]

    def sectors(self, node: FamilyNode, by_count: bool) -> list[Sector]:
        """Children show their own children, in order, for as long as the outer ring has room."""
        children, rim = node["children"], self.width / 2 - 2
        border = (self.hub + rim) / 2
        # Two lines for each label in the first ring, where there are few enough.
        two_lines = (2 * LINE + 4) / (self.hub + _PADDING)
        least = two_lines if len(children) * two_lines < 0.6 * tau else two_lines / 2
        least_outside = (LINE + 3) / border
        needs, opened = [least] * len(children), set()
        for place, child in enumerate(children if self.width >= _TWO_RINGS else ()):
            need = max(len(child["children"]) * least_outside, least)
            if len(child["children"]) > 1 and sum(needs) - least + need <= tau:
                needs[place] = need
                opened.add(place)

        found = []
        for place, (start, end) in enumerate(_share(0, tau, children, needs, by_count)):
            below = children[place]["children"] if place in opened else []
            angles = _share(start, end, below, [least_outside] * len(below), by_count)
            outside = [Sector(n, *a, border, rim, []) for n, a in zip(below, angles, strict=True)]
            outer = border if below else rim
            found.append(Sector(children[place], start, end, self.hub, outer, outside))
        return found


def _share(
    start: float, end: float, nodes: list[FamilyNode], needs: list[float], by_count: bool
) -> list[tuple[float, float]]:
    """Each node gets the angle that it needs, and a share of what is left."""
    weights = [node["count"] for node in nodes] if by_count else needs
    spare = (end - start - sum(needs)) / (sum(weights) or 1)
    angles = (need + spare * weight for need, weight in zip(needs, weights, strict=True))
    return list(pairwise(accumulate(angles, initial=start)))


def _in_order(sectors: list[Sector]) -> Iterator[Sector]:
    for sector in sectors:
        yield sector
        yield from sector.children


def sunburst(path: list[FamilyNode], width: int) -> Picture:
    dial = Dial(width)
    marks = [dial.centre(path[-1])]
    for one in _in_order(dial.sectors(path[-1], by_count=True)):
        radius, depth = (one.inner + one.outer) / 2, one.outer - one.inner
        texts = dial.spoke(one, one.inner + _PADDING, on_fill=True)
        if radius * sin(min(one.end - one.start, pi) / 2) > depth / 2:  # room to write level
            texts = block(one.node, *dial.point(one.middle, radius), depth * 0.84, 3)
        outline = dial.wedge(one.start, one.end, one.inner, one.outer)
        marks.append(Mark(one.node, outline, texts, is_far=one.inner > dial.hub))
    return Picture(width, width, marks)


def radial(path: list[FamilyNode], width: int) -> Picture:
    dial = Dial(width)
    sectors = dial.sectors(path[-1], by_count=False)
    marks, lines = [dial.centre(path[-1])], []
    for one in _in_order(sectors):
        dot = one.inner + 2.5 * _DOT
        lines.append(f"M{dial.at(one.middle, one.inner)} L{dial.at(one.middle, dot)}")
        label = dial.spoke(one, dot + _DOT + 4, on_fill=False)
        if one.children:
            first, last = one.children[0].middle, one.children[-1].middle
            length = max(text_width(line.words) for line in label) * FONT_SIZE
            after_label = min(dot + _DOT + 4 + length, one.outer - 3)
            lines.append(f"M{dial.at(one.middle, after_label)} L{dial.at(one.middle, one.outer)}")
            lines.append(f"M{dial.at(first, one.outer)} {dial.arc(first, last, one.outer)}")
        reach = min((one.end - one.start) / 2, LINE / one.inner)
        target = dial.wedge(one.middle - reach, one.middle + reach, one.inner, one.outer)
        marks.append(Mark(one.node, disc(*dial.point(one.middle, dot), _DOT), label, target))
    return Picture(width, width, marks, lines)
