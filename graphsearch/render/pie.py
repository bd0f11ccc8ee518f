"""Lays out a pie chart of a search's topics: broad (major) ones inside, narrower (minor) outside.

Angles are in degrees, clockwise from three o'clock.
"""

from collections.abc import Iterator
from itertools import accumulate, pairwise, product
from math import cos, radians, sin, tan
from typing import NamedTuple

from graphsearch.model import Topic
from graphsearch.ontology.topics import SEPARATOR
from graphsearch.render.svg_text import shorten

HUB, MIDDLE, RIM = 12, 101, 179  # the radii that bound the two rings
START = -90  # the first wedge begins at twelve o'clock
# The smallest angles, with room for two lines of a label. Even the largest pie fits the circle.
MIN_MAJOR, MIN_MINOR, MIN_CHILDLESS = 32, 13, 20
FONT_SIZES = (12, 10.5, 9)
LINE_HEIGHT = 1.12
MAX_LINES = 4
PADDING = 4


class Label(NamedTuple):
    """Lines of text that run along a radius, centred on ``radius``."""

    lines: list[str]
    size: float  # of the font, in pixels
    radius: float

    @property
    def rows(self) -> list[tuple[float, str]]:
        """Each line with its vertical offset from the label's centre."""
        middle = (len(self.lines) - 1) / 2
        step = self.size * LINE_HEIGHT
        return [(round((n - middle) * step, 1), line) for n, line in enumerate(self.lines)]


class Segment(NamedTuple):
    """A topic's wedge as an SVG path, with its label and the segments of its minor topics."""

    topic: Topic
    name: str  # the label, without any prefix that repeats the major topic
    outline: str
    backdrop: str  # its part of the outer ring, which shows where its minor topics leave a gap
    angle: float  # of the wedge's middle
    label: Label
    minors: list["Segment"]

    @property
    def is_upside_down(self) -> bool:
        return cos(radians(self.angle)) < 0


def segments(topics: list[Topic]) -> list[Segment]:
    """Lay out the major topics, with angles that follow their counts but leave room for labels."""
    sizes = [len(topic["children"]) for topic in topics]
    minimums = [max(MIN_MAJOR, MIN_MINOR * size) if size else MIN_CHILDLESS for size in sizes]
    angles = _apportion(360, [topic["count"] for topic in topics], minimums)
    edges = pairwise(accumulate(angles, initial=START))
    return [_major(topic, *ends) for topic, ends in zip(topics, edges, strict=True)]


def _apportion(total: float, weights: list[int], minimums: list[int]) -> list[float]:
    """Divide a total in proportion to the weights, with no share below its minimum."""
    fixed: dict[int, float] = {}
    while free := [n for n in range(len(weights)) if n not in fixed]:
        scale = (total - sum(fixed.values())) / sum(weights[n] for n in free)
        if not (too_small := {n: minimums[n] for n in free if weights[n] * scale < minimums[n]}):
            fixed |= {n: weights[n] * scale for n in free}
        fixed |= too_small
    return [fixed[n] for n in range(len(weights))]


def _major(topic: Topic, start: float, end: float) -> Segment:
    """Lay out a major topic. Minor topics leave a gap for the results that they do not cover."""
    children = topic["children"]
    counts, minimums = [child["count"] for child in children], [MIN_MINOR] * len(children)
    if (uncovered := topic["count"] - sum(counts)) > 0:
        counts, minimums = [*counts, uncovered], [*minimums, 0]
    edges = pairwise(accumulate(_apportion(end - start, counts, minimums), initial=start))
    prefix = topic["label"] + SEPARATOR
    minors = [
        _segment(child, child["label"].removeprefix(prefix), ends, MIDDLE, RIM)
        for child, ends in zip(children, edges, strict=False)
    ]
    major = _segment(topic, topic["label"], (start, end), HUB, MIDDLE if children else RIM)
    return major._replace(minors=minors)


def _segment(topic: Topic, name: str, ends: tuple[float, float], inner: int, outer: int) -> Segment:
    start, end = ends
    label = _fit_label(name, end - start, inner, outer)
    backdrop = _wedge(start, end, outer, RIM) if outer < RIM else ""
    angle = round((start + end) / 2, 2)
    return Segment(topic, name, _wedge(start, end, inner, outer), backdrop, angle, label, [])


def _wedge(start: float, end: float, inner: int, outer: int) -> str:
    large = int(end - start > 180)
    return (
        f"M{_point(outer, start)}A{outer} {outer} 0 {large} 1 {_point(outer, end)}"
        f"L{_point(inner, end)}A{inner} {inner} 0 {large} 0 {_point(inner, start)}Z"
    )


def _point(radius: float, angle: float) -> str:
    return f"{radius * cos(radians(angle)):.1f} {radius * sin(radians(angle)):.1f}"


def _fit_label(name: str, angle: float, inner: int, outer: int) -> Label:
    """Use the largest font and fewest lines that fit the name, or else that show most of it."""
    truncated = []
    for size, line_count in product(FONT_SIZES, range(1, MAX_LINES + 1)):
        # The lines are a box, which must lie within the wedge and the ring.
        half_height = line_count * size * LINE_HEIGHT / 2 + 0.5
        near = max(inner + PADDING, half_height / tan(radians(min(angle, 170) / 2)))
        far = (outer**2 - half_height**2) ** 0.5 - PADDING / 2
        if far - near > 2 * size:
            max_ems = (far - near) / size
            lines = list(_wrap(name, max_ems))
            limited = [*lines[: line_count - 1], " ".join(lines[line_count - 1 :])]
            fitted = [shorten(line, max_ems) for line in limited if line]
            label = Label(fitted, size, round((near + far) / 2, 1))
            if fitted == lines:
                return label
            truncated.append(label)
    return max(truncated, key=lambda label: sum(map(len, label.lines)))


def _wrap(text: str, max_ems: float) -> Iterator[str]:
    """Yield lines of at most ``max_ems``. A longer word has a line to itself."""
    line = ""
    for word in text.split():
        if line and shorten(longer := f"{line} {word}", max_ems) != longer:
            yield line
            line = word
        else:
            line = f"{line} {word}".lstrip()
    yield line
