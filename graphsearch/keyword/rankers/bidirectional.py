"""The ``bidirectional`` ranker: bidirectional expansion (Kacholia 2005).

It finds the same answer trees as ``backward`` (a root, with its shortest path to each query term)
but visits fewer nodes. The inner loops are in ``graph/kernels/activation.py``.
"""

from dataclasses import dataclass

import numpy as np

from graphsearch.index.arrays import Floats, Ints
from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.expansion import Expansion
from graphsearch.keyword.graph.graph_ranker import GraphRanker
from graphsearch.keyword.graph.kernels import CsrGraph, activation, read_only
from graphsearch.keyword.graph.kernels.activation import INCOMING, TASKS, Frontier, Round
from graphsearch.keyword.graph.kernels.heaps import TOP
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.graph.top_k import PathScoring, top_k_trees
from graphsearch.keyword.scoring.parameters import parameter

DEFERRAL_FACTOR = 32
"""A term is expanded only once the work done so far is this many times that of its next step."""


@dataclass(frozen=True)
class BidirectionalRanker(GraphRanker):
    """Finds the smallest trees of links that join the words, searching from both ends."""

    answers: int = parameter(500, "trees kept", 1, 5_000)
    radius: float = parameter(10.0, "the most that a path from the root to a word may cost", 0, 100)
    depth: int = parameter(8, "the most links on such a path", 0, 20)
    spread: float = parameter(0.5, "the part of its activation that a node passes on", 0, 1)
    prestige_power: float = parameter(0.2, "the exponent of prestige in the score", 0, 5)
    seeds: int = parameter(20_000, "the most nodes that a word or a hub brings in", 1, 200_000)
    budget: int = parameter(300_000, "links followed", 1, 5_000_000)

    def search(self, graph: KeywordGraph) -> Answers:
        scoring = PathScoring(graph, self.prestige_power)
        return top_k_trees(BidirectionalExpansion(graph, self), scoring, self.answers)


class BidirectionalExpansion(Expansion):
    """An expansion that starts from the pivot, the term whose nodes have the fewest links.

    The other terms are deferred while they are expensive, so a rare term can reach a common one
    without listing that term's nodes. Each round admits heavier trees; otherwise the outgoing
    search would go far from a root before learning that the terms are near.
    """

    def __init__(self, graph: KeywordGraph, ranker: BidirectionalRanker) -> None:
        csr = CsrGraph.directed(graph)
        super().__init__(graph, csr, ranker.radius, ranker.depth, ranker.seeds, ranker.budget)
        self._spread, self._prestige_power = float(ranker.spread), float(ranker.prestige_power)
        self._frontier = Frontier.empty(self._labels, min(len(csr.targets), 2 * self.budget_left))
        self._unstarted = {term: self._work(nodes) for term, nodes in enumerate(graph.matches)}
        self._pivot = min(self._unstarted, key=self._unstarted.__getitem__)
        self._has_all_seeds = self._is_fully_seeded(self._pivot)
        self._settled_weight = 0.0  # all trees up to this weight are known
        self._start(self._pivot)

    def advance(self, max_weight: float, work: int) -> None:
        next_weight = max(1.3 * self._settled_weight, self._settled_weight + 2)
        params = self._start_round(min(max_weight, next_weight))
        self.spent += activation.expand(self._csr, self._labels, self._frontier, params, work)
        if self._is_round_finished(params.max_weight):
            activation.mark_settled(self._labels, self._frontier, params)
            self._settled_weight = params.max_weight

    def _has_reached(self, max_weight: float) -> bool:
        heaviest = self._radius * self.graph.term_count
        max_factor = float(self.graph.highest_prestige**self._prestige_power)
        return self._settled_weight >= min(max_weight, (1 + heaviest) * max_factor)

    def _is_round_finished(self, max_weight: float) -> bool:
        """Return whether all candidate roots are found, and none is still looking for a path."""
        queued = self._frontier.heap.items[TOP : TOP + self._frontier.heap.size[0]]
        return bool(
            self._lower_bound(self._pivot) > min(max_weight, self._radius)
            and (queued % TASKS == INCOMING).all()
        )

    def _start_round(self, max_weight: float) -> Round:
        terms = range(self.graph.term_count)
        active = [term for term in terms if term == self._pivot or self._should_run(term)]
        for term in self._unstarted.keys() & active:
            self._start(term)
        return Round(
            pivot=self._pivot,
            active=sum(1 << term for term in active),
            lower_bounds=np.array([self._lower_bound(term) for term in terms]),
            min_link_cost=self._min_link_cost,
            radius=self._radius,
            max_weight=float(max_weight),
            edition_counts=read_only(self.graph.edition_counts, np.int32),
            max_prestige=self.graph.highest_prestige,
            prestige_power=self._prestige_power,
            spread=self._spread,
        )

    def _should_run(self, term: int) -> bool:
        work = self._unstarted.get(term) or self._work(self._labels.nodes[self._pending(term)])
        return DEFERRAL_FACTOR * work <= self.spent

    def _work(self, nodes: Ints) -> int:
        """Estimate the work of expanding these nodes: one step for each node and each link."""
        return len(nodes) + int(self.graph.links.degrees(nodes).sum())

    def _start(self, term: int) -> None:
        """Begin a term's backward search, from its best matching nodes."""
        seeds = self._seeds(term)
        activation.add_seeds(self._csr, self._labels, seeds)
        activations = self.graph.prestige(seeds) / len(self.graph.matches[term])
        self._frontier.activations[self._labels.slots[seeds], term] = activations
        self._frontier.pending[np.flatnonzero(self._distances(term) == 0)] |= 1 << term
        del self._unstarted[term]

    def _lower_bound(self, term: int) -> float:
        """Return the least cost of a path yet to be found, which must cross the term's frontier."""
        if term in self._unstarted or (term != self._pivot and not self._is_fully_seeded(term)):
            return self._min_link_cost
        frontier = self._distances(term)[self._pending(term)].min(initial=np.inf)
        return self._min_link_cost + float(frontier)

    def _pending(self, term: int) -> Ints:
        """Return the rows of the visited nodes that have yet to pass on their path to the term."""
        return np.flatnonzero(self._frontier.pending[: self._labels.next_slot[0]] & 1 << term)

    def _distances(self, term: int) -> Floats:
        return self._labels.distances[: self._labels.next_slot[0], term]
