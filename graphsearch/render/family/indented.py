"""A row for each node, with the way to the selected one opened."""

from graphsearch.model import FamilyNode
from graphsearch.render.family.marks import FONT_SIZE, Mark, Picture, Text, figure
from graphsearch.render.graph_layout import fitted, text_width

_HEIGHT, _GAP, _INDENT, _PADDING = 30, 4, 18, 10


def draw(path: list[FamilyNode], width: int) -> Picture:
    opened = {node["key"] for node in path}
    indent = min(_INDENT, width / 3 / len(path))
    marks: list[Mark] = []
    lines = []

    def place(node: FamilyNode, x: float) -> None:
        y = 2 + len(marks) * (_HEIGHT + _GAP)
        marks.append(_row(node, x, y, width - 2, node["key"] in opened))
        for child in node["children"] if node["key"] in opened else ():
            middle = 2 + len(marks) * (_HEIGHT + _GAP) + _HEIGHT / 2
            lines.append(f"M{x + indent / 2:.1f} {y + _HEIGHT} V{middle} h{indent / 2:.1f}")
            place(child, x + indent)

    place(path[0], 2)
    return Picture(width, len(marks) * (_HEIGHT + _GAP), marks, lines)


def _row(node: FamilyNode, left: float, top: float, right: float, is_open: bool) -> Mark:
    count, middle = figure(node), top + _HEIGHT / 2
    start = left + _PADDING + (0 if node["leaf"] else FONT_SIZE)
    room = right - start - 2 * _PADDING - text_width(count) * FONT_SIZE
    words = fitted(" · ".join(filter(None, [node["label"], node["note"]])), room, FONT_SIZE)
    texts = [Text(words, start, middle, "start")]
    if not node["leaf"]:
        texts.append(Text("▾" if is_open else "▸", left + _PADDING + 2, middle))
        texts.append(Text(count, right - _PADDING, middle, "end"))
    return Mark(node, f"M{left:.1f} {top} H{right} v{_HEIGHT} H{left:.1f}Z", texts)
