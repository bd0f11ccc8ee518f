"""The topic pie as shapes and lines of text. Angles are degrees, clockwise from three o'clock."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise, product
from math import cos, radians, sin, tan

from graphsearch.model import Topic
from graphsearch.ontology.topics import SEPARATOR
from graphsearch.render.graph_layout import shorten

HUB, MIDDLE, RIM = 12, 101, 179
START = -90
MIN_MAJOR, MIN_MINOR, MIN_ALONE = 32, 13, 20
"""Room for two lines of a label. The largest pie that can be made needs less than the circle."""
FONT_SIZES = (12, 10.5, 9)
LINE_HEIGHT = 1.12
MAX_LINES = 4
PADDING = 4


@dataclass(frozen=True)
class Label:
    """Lines that run along a radius, centred on ``radius``."""

    lines: list[str]
    size: float
    radius: float

    @property
    def rows(self) -> list[tuple[float, str]]:
        middle = (len(self.lines) - 1) / 2
        step = self.size * LINE_HEIGHT
        return [(round((n - middle) * step, 1), line) for n, line in enumerate(self.lines)]


@dataclass(frozen=True)
class Segment:
    topic: Topic
    name: str
    """Without the part of its label that its major topic has said."""
    outline: str
    backdrop: str
    """Its stretch of the outer ring, which shows where its minor topics leave a gap."""
    angle: float
    label: Label
    minors: list["Segment"]

    @property
    def is_upside_down(self) -> bool:
        return cos(radians(self.angle)) < 0


def segments(topics: list[Topic]) -> list[Segment]:
    """Angles follow the counts, but that every segment has room for its label."""
    sizes = [len(topic["children"]) for topic in topics]
    needs = [max(MIN_MAJOR, MIN_MINOR * size) if size else MIN_ALONE for size in sizes]
    angles = shares(360, [topic["count"] for topic in topics], needs)
    edges = pairwise(accumulate(angles, initial=START))
    return [_major(topic, *ends) for topic, ends in zip(topics, edges, strict=True)]


def shares(whole: float, weights: list[int], least: list[int]) -> list[float]:
    """The whole in proportion to the weights, with no share below its least."""
    fixed: dict[int, float] = {}
    while free := [n for n in range(len(weights)) if n not in fixed]:
        unit = (whole - sum(fixed.values())) / sum(weights[n] for n in free)
        if not (short := {n: least[n] for n in free if weights[n] * unit < least[n]}):
            fixed |= {n: weights[n] * unit for n in free}
        fixed |= short
    return [fixed[n] for n in range(len(weights))]


def _major(topic: Topic, start: float, end: float) -> Segment:
    """Its minor topics leave a gap for the results that they lack. Alone, it fills both rings."""
    children = topic["children"]
    counts, needs = [child["count"] for child in children], [MIN_MINOR] * len(children)
    if (rest := topic["count"] - sum(counts)) > 0:
        counts, needs = [*counts, rest], [*needs, 0]
    edges = pairwise(accumulate(shares(end - start, counts, needs), initial=start))
    said = topic["label"] + SEPARATOR
    minors = [
        _segment(child, child["label"].removeprefix(said), ends, (MIDDLE, RIM), [])
        for child, ends in zip(children, edges, strict=False)
    ]
    radii = (HUB, MIDDLE if children else RIM)
    return _segment(topic, topic["label"], (start, end), radii, minors)


def _segment(
    topic: Topic,
    name: str,
    ends: tuple[float, float],
    radii: tuple[int, int],
    minors: list[Segment],
) -> Segment:
    (start, end), (inner, outer) = ends, radii
    label = _label(name, end - start, inner, outer)
    backdrop = _arc(start, end, outer, RIM) if minors else ""
    angle = round((start + end) / 2, 2)
    return Segment(topic, name, _arc(start, end, inner, outer), backdrop, angle, label, minors)


def _arc(start: float, end: float, inner: int, outer: int) -> str:
    large = int(end - start > 180)
    return (
        f"M{_point(outer, start)}A{outer} {outer} 0 {large} 1 {_point(outer, end)}"
        f"L{_point(inner, end)}A{inner} {inner} 0 {large} 0 {_point(inner, start)}Z"
    )


def _point(radius: float, angle: float) -> str:
    return f"{radius * cos(radians(angle)):.1f} {radius * sin(radians(angle)):.1f}"


def _label(name: str, angle: float, inner: int, outer: int) -> Label:
    """The largest type and fewest lines that hold the name; or else as much of it as can be."""
    cut = []
    for size, line_count in product(FONT_SIZES, range(1, MAX_LINES + 1)):
        # The lines are a box, which must lie within the wedge and the ring.
        half_height = line_count * size * LINE_HEIGHT / 2 + 0.5
        near = max(inner + PADDING, half_height / tan(radians(min(angle, 170) / 2)))
        far = (outer**2 - half_height**2) ** 0.5 - PADDING / 2
        if far - near > 2 * size:
            room = (far - near) / size
            lines = list(_wrapped(name, room))
            kept = [*lines[: line_count - 1], " ".join(lines[line_count - 1 :])]
            fitted = [shorten(line, room) for line in kept if line]
            label = Label(fitted, size, round((near + far) / 2, 1))
            if fitted == lines:
                return label
            cut.append(label)
    return max(cut, key=lambda label: sum(map(len, label.lines)))


def _wrapped(text: str, room: float) -> Iterator[str]:
    """Lines of at most so many ems. A longer word has a line to itself."""
    line = ""
    for word in text.split():
        if line and shorten(longer := f"{line} {word}", room) != longer:
            yield line
            line = word
        else:
            line = f"{line} {word}".lstrip()
    yield line
