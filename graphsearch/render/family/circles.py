"""Circle packing: the selected node holds its children, and the large ones hold theirs."""

from collections.abc import Iterator

import circlify

from graphsearch.model import FamilyNode
from graphsearch.render.family.marks import Mark, Picture, Text, caption, disc, in_disc

_HEADROOM, _GAP = 36, 2
_LEGIBLE = 42
"""The radius that a label needs."""
_DENSITY = 0.68
"""About how much of a circle the circles in it cover."""


def draw(path: list[FamilyNode], width: int) -> Picture:
    marks = _pack(path[-1], width / 2, width / 2, width / 2 - 2, depth=0)
    return Picture(width, width, list(marks))


def _pack(node: FamilyNode, x: float, y: float, radius: float, depth: int) -> Iterator[Mark]:
    children, inner = node["children"], radius - _HEADROOM / 2 - _GAP
    area = _DENSITY * max(inner, 0) ** 2
    if not children or (depth and (len(children) == 1 or len(children) * _LEGIBLE**2 > area)):
        yield Mark(node, disc(x, y, radius), in_disc(node, x, y, radius), is_far=depth > 1)
        return
    height = radius - _HEADROOM * 0.72
    (words,) = caption(node, 2 * (radius**2 - (height + 6) ** 2) ** 0.5)
    yield Mark(node, disc(x, y, radius), [Text(words, x, y - height)])
    for child, circle in zip(children, _circles(children, area), strict=True):
        centre = x + circle.x * inner, y + _HEADROOM / 2 + circle.y * inner
        yield from _pack(child, *centre, circle.r * inner - _GAP, depth + 1)


def _circles(nodes: list[FamilyNode], area: float) -> list[circlify.Circle]:
    """In the unit circle. Each gets the area that a label needs, and a share of what is left."""
    spare = max(area - len(nodes) * _LEGIBLE**2, 0) / sum(node["count"] for node in nodes)
    sizes = [_LEGIBLE**2 + spare * node["count"] for node in nodes]
    packed = circlify.circlify([{"id": str(n), "datum": size} for n, size in enumerate(sizes)])
    return sorted(packed, key=lambda circle: int(circle.ex["id"]))
