"""The ``rclique-approx`` ranker: approximate r-cliques with polynomial delay (Kargar and An 2011).

An r-clique has a matching node for each query term, every two within distance r. It is approximated
by a star: a centre that matches a term, and for each term a node within r of the centre. A star's
weight is the sum of those distances. The lightest star, weighed as a clique, is at most twice as
heavy as the lightest clique.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from graphsearch.index.arrays import Ints
from graphsearch.keyword.graph.answers import Answers, Trees
from graphsearch.keyword.graph.graph_ranker import GraphRanker
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.graph.neighbourhoods import Neighbourhoods, weight_bands
from graphsearch.keyword.scoring.parameters import parameter

_LINKS_PER_STAR = 100
"""Taking a star from the queue takes as long as following this many links."""

_Subspace = tuple[float, int, tuple[int, ...], int]
"""The lightest star's weight, centre and choice for each term, and how many terms are fixed."""


class _Star(NamedTuple):
    weight: float
    centre: int
    nodes: tuple[int, ...]
    radius: float
    """The greatest distance from the centre to one of the nodes."""


@dataclass(frozen=True)
class ApproximateRCliqueRanker(GraphRanker):
    """Takes each matching entity as a centre, with the nearest entity for each other word."""

    answers: int = parameter(500, "cliques kept", 1, 5_000)
    r: float = parameter(12.0, "the greatest distance from a clique's centre", 0, 100)
    minimal: bool = parameter(True, "leave out a clique that has a needless node")
    budget: int = parameter(600_000, "links followed and choices tried", 1, 5_000_000)

    def search(self, graph: KeywordGraph) -> Answers:
        distances = Neighbourhoods(graph, self.budget)
        stars = _TopStars(self, graph, distances).search()
        groups = np.array([(star.centre, *star.nodes) for star in stars], np.int32)
        groups = groups.reshape(-1, 1 + graph.term_count)
        trees = distances.join_groups(groups, np.array([star.radius for star in stars]))
        cliques = groups[:, 1:]
        members, _ = np.nonzero(trees.nodes[:, None] == cliques[trees.tree_ids])
        weights = trees.pairwise_distances(members, graph.term_count, trees.link_costs)

        order = np.argsort(weights, kind="stable")
        trees, weights, cliques = trees.take(order), weights[order], cliques[order]
        complete = distances.budget_left > 0
        exact, parts = complete and len(stars) < self.answers, {"pairwise distance": weights}
        return Answers(
            trees, weights, 1 / (1 + weights), exact, distances.visited, parts, cliques, complete
        )


class _TopStars:
    """A search for the k lightest stars. A ball is the set of matching nodes near one centre."""

    def __init__(
        self, ranker: ApproximateRCliqueRanker, graph: KeywordGraph, distances: Neighbourhoods
    ) -> None:
        self._ranker, self._graph, self._distances = ranker, graph, distances
        self._by_clique: dict[frozenset[int] | tuple[int, ...], _Star] = {}
        self._best: list[_Star] = []

    def search(self) -> list[_Star]:
        rarest, r = self._graph.best_seeds(0), float(self._ranker.r)
        for min_weight, max_weight in weight_bands(r * (self._graph.term_count - 1), 2.0):
            balls = self._distances.balls_around(rarest, min(r, max_weight))
            self._collect(balls, min_weight, max_weight)
            max_weight = self._weight_to_beat(max_weight)
            # Two terms make the same star from either end, so they need no other centres.
            if self._graph.term_count > 2 and max_weight > min_weight:
                others = self._other_centres(balls, cover_stars=max_weight <= r)
                balls = self._distances.balls_around(others, min(r, max_weight))
                self._collect(balls, min_weight, max_weight)
            if len(self._best) == self._ranker.answers or self._distances.budget_left <= 0:
                break
        return self._best

    def _weight_to_beat(self, max_weight: float) -> float:
        return self._best[-1].weight if len(self._best) == self._ranker.answers else max_weight

    def _other_centres(self, balls: Trees, cover_stars: bool) -> Ints:
        """Return further centres: nodes in these balls that lack the rarest term, nearest first.

        If the balls are large enough to cover whole stars, one that lacks a term has no centre.
        """
        masks = self._graph.term_masks[balls.nodes]
        eligible = masks & 1 == 0  # bit 0 is the rarest term
        if cover_stars:
            mask = np.bitwise_or.reduceat(masks, balls.offsets[:-1])
            eligible &= (mask == 2**self._graph.term_count - 1)[balls.tree_ids]
        nodes: Ints = balls.nodes[eligible][np.argsort(balls.depths[eligible], kind="stable")]
        return nodes[np.sort(np.unique(nodes, return_index=True)[1])]

    def _collect(self, balls: Trees, min_weight: float, max_weight: float) -> None:
        """Add the stars of these balls that lie in a band of weights, and keep the k lightest."""
        missing = self._ranker.answers - sum(star.weight < min_weight for star in self._best)
        # Use the balls already computed, even if they took the last of the budget.
        tries = max(self._distances.budget_left // _LINKS_PER_STAR, 2 * self._ranker.answers)
        stars = _StarEnumerator(self._graph, balls, self._ranker.minimal)
        for star in stars.lighter_than(self._weight_to_beat(max_weight)):
            self._distances.budget_left -= _LINKS_PER_STAR
            if star.weight >= min_weight:
                missing -= self._add(star)
            if not missing or not (tries := tries - 1):
                break
        self._best = sorted(self._by_clique.values(), key=lambda star: star.weight)
        del self._best[self._ranker.answers :]

    def _add(self, star: _Star) -> bool:
        """Record a star and return whether its clique is new. A clique keeps its lightest star."""
        key = frozenset(star.nodes) if self._ranker.minimal else star.nodes
        known = self._by_clique.get(key)
        if known is None and self._ranker.minimal and not self._is_minimal(set(key)):
            return False
        if known is None or star.weight < known.weight:
            self._by_clique[key] = star
        return known is None

    def _is_minimal(self, nodes: set[int]) -> bool:
        masks = [int(self._graph.term_masks[node]) for node in nodes]
        once = twice = 0
        for mask in masks:
            once, twice = once | mask, twice | once & mask
        return all(mask & ~twice for mask in masks)


class _StarEnumerator:
    """Enumerates the stars of some centres, lightest first, by Lawler's partitioning procedure.

    A subspace is a centre and, for each term, the nearest node that may be chosen; the choices
    before a given term are fixed. Removing its lightest star splits it into one subspace for each
    term that is not fixed.
    """

    def __init__(self, graph: KeywordGraph, balls: Trees, minimal: bool) -> None:
        self._balls, masks = balls, graph.term_masks[balls.nodes]
        if minimal:  # the centre stands for all of its own terms
            roots = balls.offsets[:-1]
            masks, centre_masks = masks & ~masks[roots][balls.tree_ids], masks[roots]
            masks[roots] = centre_masks
        self._choices = [np.flatnonzero(masks >> term & 1) for term in range(graph.term_count)]
        """For each term, the positions of its nodes in the balls."""
        self._bounds = np.stack([row.searchsorted(balls.offsets) for row in self._choices], 1)
        """For each centre and term, where its choices begin."""

    def lighter_than(self, max_weight: float) -> Iterator[_Star]:
        """Yield the stars that weigh less than this, lightest first."""
        centres = np.flatnonzero((np.diff(self._bounds, axis=0) > 0).all(axis=1))
        nearest = zip(self._choices, self._bounds[centres].T, strict=True)
        weights = np.sum([self._balls.depths[row[firsts]] for row, firsts in nearest], axis=0)
        queue: list[_Subspace] = []
        for index in np.argsort(weights, kind="stable")[: np.count_nonzero(weights < max_weight)]:
            while queue and queue[0][0] < weights[index]:
                yield self._pop_and_split(queue)
            centre = int(centres[index])
            picks = tuple(self._bounds[centre].tolist())
            heappush(queue, (float(weights[index]), centre, picks, 0))
            yield self._pop_and_split(queue)
        while queue and queue[0][0] < max_weight:
            yield self._pop_and_split(queue)

    def _pop_and_split(self, queue: list[_Subspace]) -> _Star:
        weight, centre, picks, fixed = heappop(queue)
        nodes, depths = self._balls.nodes, self._balls.depths
        positions = [choices.item(pick) for choices, pick in zip(self._choices, picks, strict=True)]
        distances = [depths.item(position) for position in positions]
        for term in range(fixed, len(picks)):
            if (pick := picks[term] + 1) < self._bounds.item(centre + 1, term):
                heavier = weight + depths.item(self._choices[term].item(pick)) - distances[term]
                heappush(queue, (heavier, centre, (*picks[:term], pick, *picks[term + 1 :]), term))
        root = nodes.item(self._balls.offsets.item(centre))
        return _Star(weight, root, tuple(map(nodes.item, positions)), max(distances))
