"""Approximate r-cliques, with polynomial delay (Kargar and An 2011).

A star is a centre that holds a word, and a node within r of it for each word. Its weight is the
sum of their distances from the centre. The lightest star is at most twice as heavy, as a clique,
as the lightest clique.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import ClassVar, NamedTuple

import numpy as np

from graphsearch.index.arrays import Ints
from graphsearch.keyword.graph.answers import Answers, Trees
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.graph.linking import rank_by_answers
from graphsearch.keyword.graph.neighbourhoods import Neighbourhoods, bands
from graphsearch.keyword.scoring.interface import Question, Ranking
from graphsearch.keyword.scoring.parameters import parameter

_STAR_WORK = 100
"""Taking a star from the queue takes as long as following this many links."""


class _Star(NamedTuple):
    weight: float
    centre: int
    nodes: tuple[int, ...]
    reach: float
    """The greatest distance from the centre."""


@dataclass(frozen=True)
class ApproximateRCliqueRanker:
    """Takes each matching entity as a centre, with the nearest entity for each other word."""

    links_across_branches: ClassVar[bool] = True

    answers: int = parameter(500, "cliques kept", 1, 5_000)
    r: float = parameter(12.0, "the greatest distance from a clique's centre", 0, 100)
    minimal: bool = parameter(True, "leave out a clique that has a needless node")
    budget: int = parameter(600_000, "links followed and choices tried", 1, 5_000_000)

    def rank(self, question: Question) -> Ranking:
        return rank_by_answers(question, self.search)

    def search(self, graph: KeywordGraph) -> Answers:
        near = Neighbourhoods(graph, self.budget)
        stars = _Search(self, graph, near).lightest()
        groups = np.array([(star.centre, *star.nodes) for star in stars], np.int32)
        groups = groups.reshape(-1, 1 + graph.words)
        trees, cliques = near.join(groups, np.array([star.reach for star in stars])), groups[:, 1:]
        members, _ = np.nonzero(trees.nodes[:, None] == cliques[trees.owners])
        weights = trees.pairwise_distances(members, graph.words, trees.link_costs)

        order = np.argsort(weights, kind="stable")
        trees, weights, cliques = trees.take(order), weights[order], cliques[order]
        proven = near.budget_left > 0
        exact, parts = proven and len(stars) < self.answers, {"pairwise distance": weights}
        return Answers(
            trees, weights, 1 / (1 + weights), exact, near.visited, parts, cliques, proven
        )


class _Search:
    def __init__(
        self, method: ApproximateRCliqueRanker, graph: KeywordGraph, near: Neighbourhoods
    ) -> None:
        self._method, self._graph, self._near = method, graph, near
        self._found: dict[frozenset[int] | tuple[int, ...], _Star] = {}
        self._best: list[_Star] = []

    def lightest(self) -> list[_Star]:
        rarest, r = self._graph.most_promising(0), float(self._method.r)
        for floor, ceiling in bands(r * (self._graph.words - 1), 2.0):
            balls = self._near.around(rarest, min(r, ceiling))
            self._collect(balls, floor, ceiling)
            # Two words make the same star from either end.
            if self._graph.words > 2 and (ceiling := self._to_beat(ceiling)) > floor:
                others = self._other_centres(balls, is_whole=ceiling <= r)
                self._collect(self._near.around(others, min(r, ceiling)), floor, ceiling)
            if len(self._best) == self._method.answers or self._near.budget_left <= 0:
                break
        return self._best

    def _to_beat(self, ceiling: float) -> float:
        return self._best[-1].weight if len(self._best) == self._method.answers else ceiling

    def _other_centres(self, balls: Trees, is_whole: bool) -> Ints:
        """Every centre is near a node of the rarest word. Those nearest to one come first.

        If the balls are large enough to hold whole stars, one that lacks a word has no centre.
        """
        holds = self._graph.holds[balls.nodes]
        eligible = holds & 1 == 0
        if is_whole:
            words = np.bitwise_or.reduceat(holds, balls.offsets[:-1])
            eligible &= (words == 2**self._graph.words - 1)[balls.owners]
        nodes: Ints = balls.nodes[eligible][np.argsort(balls.depths[eligible], kind="stable")]
        return nodes[np.sort(np.unique(nodes, return_index=True)[1])]

    def _collect(self, balls: Trees, floor: float, ceiling: float) -> None:
        wanted = self._method.answers - sum(star.weight < floor for star in self._best)
        # What has been surveyed is used, even if that took the last of the budget.
        patience = max(self._near.budget_left // _STAR_WORK, 2 * self._method.answers)
        for star in _Stars(self._graph, balls, self._method.minimal).below(self._to_beat(ceiling)):
            self._near.budget_left -= _STAR_WORK
            if star.weight >= floor:
                wanted -= self._keep(star)
            if not wanted or not (patience := patience - 1):
                break
        self._best = sorted(self._found.values(), key=lambda star: star.weight)
        del self._best[self._method.answers :]

    def _keep(self, star: _Star) -> bool:
        """Whether it is new. A clique counts once, with the centre that makes it lightest."""
        key = frozenset(star.nodes) if self._method.minimal else star.nodes
        known = self._found.get(key)
        if known is None and self._method.minimal and not self._is_minimal(set(key)):
            return False
        if known is None or star.weight < known.weight:
            self._found[key] = star
        return known is None

    def _is_minimal(self, nodes: set[int]) -> bool:
        holds = [int(self._graph.holds[node]) for node in nodes]
        once = twice = 0
        for words in holds:
            once, twice = once | words, twice | once & words
        return all(words & ~twice for words in holds)


class _Stars:
    """The stars of some centres, the lightest first, by partitioning the search space (Lawler).

    A space is a centre and, for each word, the nearest of its nodes that may be chosen; the words
    before a given one are fixed. Without its lightest star, it falls into one space for each
    word that is not fixed.
    """

    def __init__(self, graph: KeywordGraph, balls: Trees, minimal: bool) -> None:
        self._balls, holds = balls, graph.holds[balls.nodes]
        if minimal:  # the centre stands for all of its own words
            roots = balls.offsets[:-1]
            holds, own = holds & ~holds[roots][balls.owners], holds[roots]
            holds[roots] = own
        self._choices = [np.flatnonzero(holds >> word & 1) for word in range(graph.words)]
        """For each word, the positions of its nodes in the balls."""
        self._bounds = np.stack([at.searchsorted(balls.offsets) for at in self._choices], 1)
        """For each centre and word, where its choices begin."""

    def below(self, ceiling: float) -> Iterator[_Star]:
        centres = np.flatnonzero((np.diff(self._bounds, axis=0) > 0).all(axis=1))
        nearest = zip(self._choices, self._bounds[centres].T, strict=True)
        weights = np.sum([self._balls.depths[at[firsts]] for at, firsts in nearest], axis=0)
        queue: list[tuple[float, int, tuple[int, ...], int]] = []
        for place in np.argsort(weights, kind="stable")[: np.count_nonzero(weights < ceiling)]:
            while queue and queue[0][0] < weights[place]:
                yield self._split(queue)
            centre = int(centres[place])
            heappush(
                queue, (float(weights[place]), centre, tuple(self._bounds[centre].tolist()), 0)
            )
            yield self._split(queue)
        while queue and queue[0][0] < ceiling:
            yield self._split(queue)

    def _split(self, queue: list[tuple[float, int, tuple[int, ...], int]]) -> _Star:
        weight, centre, picks, fixed = heappop(queue)
        nodes, depths = self._balls.nodes, self._balls.depths
        at = [choices.item(pick) for choices, pick in zip(self._choices, picks, strict=True)]
        distances = [depths.item(position) for position in at]
        for word in range(fixed, len(picks)):
            if (pick := picks[word] + 1) < self._bounds.item(centre + 1, word):
                heavier = weight + depths.item(self._choices[word].item(pick)) - distances[word]
                heappush(queue, (heavier, centre, (*picks[:word], pick, *picks[word + 1 :]), word))
        root = nodes.item(self._balls.offsets.item(centre))
        return _Star(weight, root, tuple(map(nodes.item, at)), max(distances))
