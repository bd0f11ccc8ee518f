"""The layout of the topic pie."""

import random

from graphsearch.render.pie import MIN_MINOR, segments


def test_every_segment_has_its_room_and_a_label():
    rng = random.Random(0)

    def topic(count, children=()):
        label = " ".join(rng.choice("iW海") * rng.randint(1, 25) for _ in range(rng.randint(1, 9)))
        return {"value": "", "label": label, "count": count, "children": list(children)}

    for _ in range(60):
        counts = [int(rng.paretovariate(0.2)) for _ in range(rng.randint(2, 8))]
        sectors = rng.choices(range(len(counts)), counts, k=24 - len(counts))
        majors = segments(
            [
                topic(count, (topic(rng.randint(1, count)) for _ in range(sectors.count(n))))
                for n, count in enumerate(counts)
            ]
        )
        for ring in (majors, [minor for major in majors for minor in major.minors]):
            assert all(segment.label.lines for segment in ring)
            for one, other in zip(ring, [*ring[1:], ring[0]], strict=True):
                assert (other.angle - one.angle) % 360 > MIN_MINOR - 0.1
