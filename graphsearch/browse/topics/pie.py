"""Choosing two rings of topics that sum up a set of results (after Deuschel and others, 2014).

The paper merges the topics that occur into their parents, from the leaves up. Here every topic's
count is known, so the same clusters are reached from the roots down, looking at a few dozen.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from graphsearch.facets.taxonomy import Taxonomy
from graphsearch.index.arrays import Floats, Ints, arg_smallest, concat, contains, distinct
from graphsearch.model.browsing import Weighting

DOMINANT, NEARLY_ALL = 0.7, 0.9
"""A major topic with this share of the ring, or of the results, gives way to its heaviest parts."""
COVERED = 0.8
"""Any other does so only if all fit, and their counts come to this share of its own."""
FEW, SLIGHT = 2, 0.1
"""A minor topic with so few results, and under this share of its major's, is left out."""
CONSIDERED = 40
"""Of one topic's children, the heaviest."""


@dataclass(frozen=True)
class Bounds:
    least: int = 2
    most: int = 8
    """Major topics."""
    capacity: int = 24
    """Segments, in both rings together."""


class Sector(NamedTuple):
    major: int
    minors: list[int]


class Pie:
    """``counts`` has each topic's number of results, of ``total``.

    No segment is one of the ``selected`` topics or holds all results: a click must narrow.
    """

    def __init__(
        self,
        taxonomy: Taxonomy,
        counts: Ints,
        total: int,
        selected: Iterable[int] = (),
        weighting: Weighting = "count",
        bounds: Bounds = Bounds(),
    ) -> None:
        self._taxonomy, self._counts, self._total = taxonomy, counts, total
        self._selected = distinct(taxonomy.leaders[list(selected)])
        self._weighting, self._bounds = weighting, bounds
        self._ancestors, self._parts = cache(taxonomy.ancestors), cache(self._find_parts)

    def sectors(self, within: Iterable[int] = ()) -> list[Sector]:
        """The heaviest first; none if too few topics occur. ``within`` limits them to some."""
        tops = self._taxonomy.leaders[list(within)]
        majors = self._majors(self._narrowing(tops if len(tops) else self._taxonomy.roots))
        if len(majors) < self._bounds.least:
            return []
        return list(map(Sector, majors, self._minors(majors)))

    def _majors(self, clusters: list[int]) -> list[int]:
        """Open clusters, the heaviest first, while that gives more major topics or better ones."""
        most = min(self._bounds.most, self._bounds.capacity)
        opened: set[int] = set()
        while True:
            ring = self._unrelated(clusters, most)
            topic = next((t for t in ring if self._gives_way(t, ring, most)), None)
            if topic is None:
                return ring
            opened.add(topic)
            clusters = self._by_weight({*clusters, *self._parts(topic)} - opened)

    def _gives_way(self, topic: int, ring: list[int], most: int) -> bool:
        parts = self._unrelated(self._parts(topic), most + 1)
        if len(ring) < self._bounds.least:
            return bool(self._parts(topic))
        if len(parts) < 2:
            return False
        if self._counts[topic] >= min(
            DOMINANT * self._counts[ring].sum(), NEARLY_ALL * self._total
        ):
            return self._share(parts, topic) >= 1 - COVERED
        # One that is all leaves below would leave the outer ring empty.
        has_depth = any(map(self._parts, parts))
        fits = len(ring) - 1 + len(parts) <= most
        return fits and has_depth and self._share(parts, topic) >= COVERED

    def _minors(self, majors: list[int]) -> list[list[int]]:
        """Seats go as in a proportional election, so that no cluster takes them all."""
        room = self._bounds.capacity - len(majors)
        candidates = []
        for place, major in enumerate(majors):
            least = min(FEW + 1, SLIGHT * self._counts[major])
            parts = [part for part in self._parts(major) if self._counts[part] >= least]
            for rank, part in enumerate(self._unrelated(parts, room)):
                claim = self._weight(part) / (rank + 1)
                candidates.append((rank > 0, -claim, place, part))
        seated: dict[int, int] = {}
        for *_, place, part in sorted(candidates):
            if len(seated) < room:
                seated.setdefault(part, place)
        rings = [[part for part, at in seated.items() if at == n] for n in range(len(majors))]
        for ring in rings:
            self._refine(ring, rings, room)
        return list(map(self._by_weight, rings))

    def _refine(self, ring: list[int], rings: list[list[int]], room: int) -> None:
        """With seats to spare, topics need not stay merged into their parent."""
        for topic in list(ring):
            shown = [other for one in rings for other in one]
            parts = self._parts(topic)
            if 1 < len(parts) <= room - len(shown) + 1 and self._share(parts, topic) >= 1:
                wider = [*(other for other in ring if other != topic), *parts]
                if set(parts).isdisjoint(shown) and self._unrelated(wider, room) == wider:
                    ring[:] = wider

    def _find_parts(self, topic: int) -> list[int]:
        return self._narrowing(self._taxonomy.children[topic])

    def _narrowing(self, topics: Ints) -> list[int]:
        """Those that occur, by weight. One that a click would not narrow gives its children."""
        found, passed = [], set[int]()
        while len(topics):
            topics = topics[self._counts[topics] > 0]
            idle = (self._counts[topics] == self._total) | contains(self._selected, topics)
            found.append(topics[~idle])
            new = set(topics[idle].tolist()) - passed
            passed |= new
            topics, _ = self._taxonomy.children.gather(np.array(list(new), np.int32))
        topics = distinct(concat(found))
        heaviest = topics[arg_smallest(-self._weights(topics), CONSIDERED)]
        return self._by_weight(map(self._lowest, heaviest.tolist()))

    def _lowest(self, topic: int) -> int:
        """The lowest common ancestor of all that occurs in a topic."""
        while True:
            children = self._taxonomy.children[topic]
            occurring = children[self._counts[children] > 0]
            if len(occurring) != 1 or self._counts[occurring[0]] != self._counts[topic]:
                return topic
            if occurring[0] in self._selected:
                return topic
            topic = int(occurring[0])

    def _unrelated(self, topics: list[int], limit: int) -> list[int]:
        """The first few, passing over any that is broader or narrower than an earlier one."""
        kept: list[int] = []
        for topic in topics:
            if len(kept) < limit and not any(self._are_related(topic, k) for k in kept):
                kept.append(topic)
        return kept

    def _are_related(self, one: int, other: int) -> bool:
        return one in self._ancestors(other) or other in self._ancestors(one)

    def _share(self, parts: list[int], whole: int) -> float:
        return float(self._counts[parts].sum() / self._counts[whole])

    def _by_weight(self, topics: Iterable[int]) -> list[int]:
        numbers = np.array(sorted(set(topics)), np.int32)
        ordered: list[int] = numbers[np.argsort(-self._weights(numbers), kind="stable")].tolist()
        return ordered

    def _weight(self, topic: int) -> float:
        return float(self._weights(np.array([topic]))[0])

    def _weights(self, topics: Ints) -> Floats:
        weights = self._counts[topics].astype(np.float64)
        if self._weighting == "tfidf":
            work_count = len(self._taxonomy.by_work.offsets) - 1
            weights *= np.log1p(work_count / self._taxonomy.sizes[topics])
        return weights
