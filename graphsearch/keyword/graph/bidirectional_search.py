"""The rounds of a bidirectional search."""

from typing import Any

import numpy as np

from graphsearch.index.arrays import Floats, Ints
from graphsearch.keyword.graph.expansion import Expansion
from graphsearch.keyword.graph.kernels import Graph, fronts, read_only, spreading
from graphsearch.keyword.graph.kernels.fronts import Fronts, Round
from graphsearch.keyword.graph.kernels.heaps import TOP, Heap
from graphsearch.keyword.graph.kernels.spreading import INCOMING, TASKS
from graphsearch.keyword.graph.keyword_graph import KeywordGraph

PATIENCE = 32
"""A word's incoming search goes on once the work so far is this many times its next step's."""


class BothWays(Expansion):
    """Every root leads to the pivot, the word with the fewest links, so the search starts there.

    The other words wait while they are dear, so a rare word can find a common one without ever
    listing that word's nodes. Light trees are sought first, or the outgoing search would go far
    from a root before it learns that the words are near.
    """

    def __init__(
        self,
        graph: KeywordGraph,
        arrays: Graph,
        *,
        spread: float,
        prestige_power: float,
        **limits: Any,
    ) -> None:
        super().__init__(graph, arrays, **limits)
        self._share, self._prestige_power = float(spread), float(prestige_power)
        self._fronts = Fronts.empty(self._labels, min(len(arrays.targets), 2 * self.budget_left))
        self._heap = Heap.empty(len(self._labels.nodes) * TASKS)
        self._unstarted = {word: self._effort(nodes) for word, nodes in enumerate(graph.matches)}
        self._pivot = min(self._unstarted, key=self._unstarted.__getitem__)
        self._has_all_seeds = self._is_fully_seeded(self._pivot)
        self._reached = 0.0
        """All trees up to this weight are known."""
        self._start(self._pivot)

    def advance(self, ceiling: float, work: int) -> None:
        now = self._round(min(ceiling, max(1.3 * self._reached, self._reached + 2)))
        self.spent += spreading.spread(
            self._arrays, self._labels, self._fronts, self._heap, now, work
        )
        if self._is_done(now.ceiling):
            fronts.certify(self._labels, self._fronts, now)
            self._reached = now.ceiling

    def _has_reached(self, ceiling: float) -> bool:
        heaviest = self._radius * self.graph.words
        return self._reached >= min(ceiling, (1 + heaviest) * self._prestige_range)

    @property
    def _prestige_range(self) -> float:
        return float(self.graph.highest_prestige**self._prestige_power)

    def _is_done(self, ceiling: float) -> bool:
        """All possible roots are found, and none is still looking for a path."""
        queued = self._heap.items[TOP : TOP + self._heap.size[0]]
        return bool(
            self._least_unknown(self._pivot) > min(ceiling, self._radius)
            and (queued % TASKS == INCOMING).all()
        )

    def _round(self, ceiling: float) -> Round:
        words = range(self.graph.words)
        active = [word for word in words if word == self._pivot or self._is_due(word)]
        for word in self._unstarted.keys() & active:
            self._start(word)
        return Round(
            pivot=self._pivot,
            active=sum(1 << word for word in active),
            unknown=np.array([self._least_unknown(word) for word in words]),
            cheapest_link=self._cheapest_link,
            radius=self._radius,
            ceiling=float(ceiling),
            editions=read_only(self.graph.editions, np.int32),
            highest_prestige=self.graph.highest_prestige,
            prestige_power=self._prestige_power,
            share=self._share,
        )

    def _is_due(self, word: int) -> bool:
        effort = self._unstarted.get(word) or self._effort(self._labels.nodes[self._pending(word)])
        return PATIENCE * effort <= self.spent

    def _effort(self, nodes: Ints) -> int:
        return len(nodes) + int(self.graph.links.degrees(nodes).sum())

    def _start(self, word: int) -> None:
        seeds = self._seeds(word)
        spreading.seed(self._arrays, self._labels, seeds)
        activations = self.graph.prestige(seeds) / len(self.graph.matches[word])
        self._fronts.activations[self._labels.slots[seeds], word] = activations
        self._fronts.pending[np.flatnonzero(self._distances(word) == 0)] |= 1 << word
        del self._unstarted[word]

    def _least_unknown(self, word: int) -> float:
        """A path that the incoming search lacks goes through a node that it has yet to expand."""
        if word in self._unstarted or (word != self._pivot and not self._is_fully_seeded(word)):
            return self._cheapest_link
        frontier = self._distances(word)[self._pending(word)].min(initial=np.inf)
        return self._cheapest_link + float(frontier)

    def _pending(self, word: int) -> Ints:
        return np.flatnonzero(self._fronts.pending[: self._labels.end[0]] & 1 << word)

    def _distances(self, word: int) -> Floats:
        return self._labels.distances[: self._labels.end[0], word]
