"""Four ways to draw one tree. Each takes the path to the selected node, and a width in pixels."""

from collections.abc import Callable
from typing import NamedTuple

from graphsearch.model import FamilyNode
from graphsearch.render.family import circles, indented, rings
from graphsearch.render.family.marks import Picture


class Layout(NamedTuple):
    label: str
    draw: Callable[[list[FamilyNode], int], Picture]


LAYOUTS = {
    "indented": Layout("Indented", indented.draw),
    "radial": Layout("Radial", rings.radial),
    "circles": Layout("Circles", circles.draw),
    "sunburst": Layout("Sunburst", rings.sunburst),
}
WIDTHS = {"wide": 640, "narrow": 328}
"""Both are sent and the style sheet shows one, so that labels keep their size."""
