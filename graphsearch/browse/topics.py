"""Chooses the topic pie: two rings of topics that summarize a search's results.

The inner ring has the major topics, and the outer ring their narrower, minor topics. Deuschel and
others (2014) merge the topics that occur into their parents, from the leaves up. Here every topic's
count is known, so the same clusters are reached from the roots down, looking at a few dozen.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from graphsearch.errors import RequestError
from graphsearch.facets.filters import Matches
from graphsearch.facets.taxonomy import Taxonomy
from graphsearch.index.arrays import Floats, Ints, arg_smallest, concat, contains, distinct
from graphsearch.model import Topic, TopicPie
from graphsearch.model.browsing import WEIGHTINGS, Weighting
from graphsearch.ontology.facets import TOPIC
from graphsearch.storage.snapshot import Index

# A major topic with this share of the ring, or of the results, is split into its subtopics.
DOMINANT_RING_SHARE, DOMINANT_RESULT_SHARE = 0.7, 0.9
# Any other is split only if all its subtopics fit, and their counts reach this share of its own.
MIN_COVERAGE = 0.8
# A minor topic is left out if it is below both this count and this share of its major topic's.
MIN_MINOR_COUNT, MIN_MINOR_SHARE = 3, 0.1
MAX_SUBTOPICS = 40  # only a topic's heaviest children are considered


@dataclass(frozen=True)
class Bounds:
    """The limits on a pie's size."""

    min_majors: int = 2
    max_majors: int = 8
    max_segments: int = 24  # in both rings together


class Sector(NamedTuple):
    """The ids of a major topic and of its minor topics."""

    major: int
    minors: list[int]


def topic_pie(index: Index, matches: Matches, weighting: str = "count") -> TopicPie:
    """Count the topics of a search's matches, and return the two rings with their labels."""
    if weighting not in WEIGHTINGS:
        raise RequestError(f"weighting must be one of: {', '.join(WEIGHTINGS)}")
    columns, selection = index.columns, matches.selection
    taxonomy, offset = columns.taxonomy, columns.value_ids(TOPIC).start
    counts, total = taxonomy.count(
        matches.units, matches.branches, matches.passing, index.branches.works
    )

    def describe(topic: int, minors: list[int]) -> Topic:
        value, label = columns.values[offset + topic], columns.labels[offset + topic]
        children = [describe(minor, []) for minor in minors]
        return Topic(value=value, label=label, count=int(counts[topic]), children=children)

    selected = [n - offset for f in selection.filters if f.facet == TOPIC for n in f.value_ids]
    # Where one more topic would widen the search, only those within the selected ones narrow it.
    group = selection.groups.get(selection.group_widened_by(TOPIC) or "", [])
    within = [n - offset for f in group if f.facet == TOPIC for n in f.value_ids]
    sectors = Pie(taxonomy, counts, total, selected, weighting).sectors(within)
    return TopicPie(total=total, topics=[describe(*sector) for sector in sectors])


class Pie:
    """Chooses the rings, given each topic's number of results (``counts``) out of ``total``.

    No segment is a ``selected`` topic or has all the results, so that a click always narrows.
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
        self._ancestors = cache(taxonomy.ancestors)
        self._subtopics = cache(lambda topic: self._candidates(taxonomy.children[topic]))

    def sectors(self, within: Iterable[int] = ()) -> list[Sector]:
        """Return the sectors ``within`` some topics or all, heaviest first; none if too few."""
        tops = self._taxonomy.leaders[list(within)]
        majors = self._majors(self._candidates(tops if len(tops) else self._taxonomy.roots))
        if len(majors) < self._bounds.min_majors:
            return []
        return list(map(Sector, majors, self._minors(majors)))

    def _majors(self, clusters: list[int]) -> list[int]:
        """Choose the inner ring, replacing topics by their subtopics while ``_should_split``."""
        limit = min(self._bounds.max_majors, self._bounds.max_segments)
        already_split: set[int] = set()
        while True:
            ring = self._unrelated(clusters, limit)
            topic = next((t for t in ring if self._should_split(t, ring, limit)), None)
            if topic is None:
                return ring
            already_split.add(topic)
            clusters = self._by_weight({*clusters, *self._subtopics(topic)} - already_split)

    def _should_split(self, topic: int, ring: list[int], limit: int) -> bool:
        """Whether the ring is too small, the topic dominates it, or its subtopics fit as well."""
        subtopics = self._unrelated(self._subtopics(topic), limit + 1)
        if len(ring) < self._bounds.min_majors:
            return bool(self._subtopics(topic))
        if len(subtopics) < 2:
            return False
        ring_count, count = self._counts[ring].sum(), self._counts[topic]
        if count >= min(DOMINANT_RING_SHARE * ring_count, DOMINANT_RESULT_SHARE * self._total):
            return self._coverage(subtopics, topic) >= 1 - MIN_COVERAGE
        # Splitting a topic into nothing but leaves would leave the outer ring empty.
        has_depth = any(map(self._subtopics, subtopics))
        fits = len(ring) - 1 + len(subtopics) <= limit
        return fits and has_depth and self._coverage(subtopics, topic) >= MIN_COVERAGE

    def _minors(self, majors: list[int]) -> list[list[int]]:
        """Share out the outer ring's segments: one per major topic, then by the D'Hondt method."""
        capacity = self._bounds.max_segments - len(majors)
        candidates = []
        for position, major in enumerate(majors):
            min_count = min(MIN_MINOR_COUNT, MIN_MINOR_SHARE * self._counts[major])
            subtopics = [t for t in self._subtopics(major) if self._counts[t] >= min_count]
            for rank, topic in enumerate(self._unrelated(subtopics, capacity)):
                quotient = float(self._weights(np.array([topic]))[0]) / (rank + 1)
                candidates.append((rank > 0, -quotient, position, topic))
        sector_of: dict[int, int] = {}
        for *_, position, topic in sorted(candidates):
            if len(sector_of) < capacity:
                sector_of.setdefault(topic, position)
        minors = [[t for t in sector_of if sector_of[t] == n] for n in range(len(majors))]
        for sector in minors:
            self._split_minors(sector, minors, capacity)
        return list(map(self._by_weight, minors))

    def _split_minors(self, sector: list[int], all_sectors: list[list[int]], capacity: int) -> None:
        """Replace a sector's minor topics by their subtopics, where the ring has room."""
        for topic in list(sector):
            shown = [other for minors in all_sectors for other in minors]
            parts = self._subtopics(topic)
            if 1 < len(parts) <= capacity - len(shown) + 1 and self._coverage(parts, topic) >= 1:
                refined = [*(other for other in sector if other != topic), *parts]
                if set(parts).isdisjoint(shown) and self._unrelated(refined, capacity) == refined:
                    sector[:] = refined

    def _candidates(self, topics: Ints) -> list[int]:
        """Return the topics with results, by weight. Children replace any that cannot narrow."""
        candidates, skipped = [], set[int]()
        while len(topics):
            topics = topics[self._counts[topics] > 0]
            cannot_narrow = (self._counts[topics] == self._total) | contains(self._selected, topics)
            candidates.append(topics[~cannot_narrow])
            parents = set(topics[cannot_narrow].tolist()) - skipped
            skipped |= parents
            topics, _ = self._taxonomy.children.gather(np.array(list(parents), np.int32))
        topics = distinct(concat(candidates))
        heaviest = topics[arg_smallest(-self._weights(topics), MAX_SUBTOPICS)]
        return self._by_weight(map(self._lowest_common_ancestor, heaviest.tolist()))

    def _lowest_common_ancestor(self, topic: int) -> int:
        """Descend from a topic for as long as all its results lie in one unselected child."""
        while True:
            children = self._taxonomy.children[topic]
            occurring = children[self._counts[children] > 0]
            if len(occurring) != 1 or self._counts[occurring[0]] != self._counts[topic]:
                return topic
            if occurring[0] in self._selected:
                return topic
            topic = int(occurring[0])

    def _unrelated(self, topics: list[int], limit: int) -> list[int]:
        """Return the first topics, skipping any that is broader or narrower than an earlier one."""
        chosen: list[int] = []
        for topic in topics:
            related = (t in self._ancestors(topic) or topic in self._ancestors(t) for t in chosen)
            if len(chosen) < limit and not any(related):
                chosen.append(topic)
        return chosen

    def _coverage(self, subtopics: list[int], topic: int) -> float:
        return float(self._counts[subtopics].sum() / self._counts[topic])

    def _by_weight(self, topics: Iterable[int]) -> list[int]:
        ids = np.array(sorted(set(topics)), np.int32)
        ordered: list[int] = ids[np.argsort(-self._weights(ids), kind="stable")].tolist()
        return ordered

    def _weights(self, topics: Ints) -> Floats:
        weights = self._counts[topics].astype(np.float64)
        if self._weighting == "tfidf":
            work_count = len(self._taxonomy.by_work.offsets) - 1
            weights *= np.log1p(work_count / self._taxonomy.sizes[topics])
        return weights
