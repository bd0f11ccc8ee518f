"""A search outward from the words' nodes, for the roots that lead to all of them."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from graphsearch.index.arrays import Floats, Ints, concat
from graphsearch.keyword.graph.answers import Trees
from graphsearch.keyword.graph.kernels import Graph, growing, read_only, tracing
from graphsearch.keyword.graph.kernels.heaps import TOP, Heap
from graphsearch.keyword.graph.kernels.labels import Labels
from graphsearch.keyword.graph.kernels.tracing import Forest
from graphsearch.keyword.graph.keyword_graph import KeywordGraph


class Expansion(ABC):
    """Advanced in rounds. Between them, the trees so far set a ceiling on the weight of others."""

    def __init__(
        self,
        graph: KeywordGraph,
        arrays: Graph,
        *,
        radius: float,
        depth: int,
        seeds: int,
        budget: int,
        by_subset: bool = False,
    ) -> None:
        self.graph = graph
        self.spent = 0
        self._arrays, self._depth, self._budget = arrays, depth, budget
        self._radius = float(radius) if graph.words > 1 else 0.0
        self._cheapest_link = 1.0 if arrays.unit else graph.links.cheapest
        self._has_all_seeds = True

        # A slot is taken only for a seed or a link followed, so they last as long as the budget.
        slots = budget // (1 + by_subset * 2**graph.words // growing.SUBSETS_A_LINK)
        self._seed_limit = max(1, min(seeds, slots // graph.words))
        capacity = slots + (graph.words + 1) * self._seed_limit
        self._labels = Labels.empty(arrays, capacity, self._seed_limit, by_subset)

    @property
    def visited(self) -> int:
        """The nodes that have a label: the seeds, and those at the end of a link followed."""
        return int(self._labels.end[0]) - 1

    @property
    def budget_left(self) -> int:
        return self._budget - self.spent

    @property
    def is_faithful(self) -> bool:
        """Whether no seed that matters was left out, and no node turned away."""
        return self._has_all_seeds and not self._labels.turned_away[0]

    def is_settled(self, ceiling: float) -> bool:
        """Whether going on could give no other tree that weighs at most this."""
        # The nodes that hold every word are among the first seeds.
        return min(ceiling, self._radius) < self._cheapest_link or self._has_reached(ceiling)

    @abstractmethod
    def advance(self, ceiling: float, work: int) -> None:
        """Follow about this many more links."""

    @abstractmethod
    def _has_reached(self, ceiling: float) -> bool: ...

    def roots(self) -> tuple[Ints, Floats]:
        """The nodes that lead to all the words, in the order of their finding, and at what cost."""
        weights = np.empty(self._labels.end[0])
        tracing.weigh_roots(self._arrays, self._labels, weights)
        slots = np.flatnonzero(weights < np.inf)
        return self._labels.nodes[slots], weights[slots]

    def trees(self, roots: Ints) -> Trees:
        """For each root, its best way so far to all the words, if that is a minimal tree."""
        size = self.graph.words * (self._depth + 1)
        forest, work = Forest.empty(len(roots), len(roots) * size), np.empty((3, size), np.int64)
        slots = self._labels.slots[roots].astype(np.int64)
        tracing.trace(self._arrays, self._labels, slots, self._depth, forest, work)
        return Trees(*forest.arrays())

    def _seeds(self, word: int) -> Ints:
        return read_only(self.graph.most_promising(word, self._seed_limit), np.int32)

    def _is_fully_seeded(self, word: int) -> bool:
        return bool(len(self.graph.matches[word]) <= self._seed_limit)


class CheapestFirst(Expansion):
    """From all the words at once, in order of cost."""

    def __init__(self, graph: KeywordGraph, arrays: Graph, *, hub: int = 0, **limits: Any) -> None:
        """A node with more than ``hub`` links, unless that is 0, is entered only for its words."""
        super().__init__(graph, arrays, **limits)
        self._heap, self._hub = Heap.empty(self._labels.distances.size), hub
        self._unseeded = range(graph.words)
        # The rarest word first: its nodes may hold enough answers by themselves.
        self._grow(self._take_seeds(1), 0.0, 0)

    def advance(self, ceiling: float, work: int) -> None:
        self._grow(self._take_seeds(self.graph.words), self._horizon(ceiling), work)

    def _has_reached(self, ceiling: float) -> bool:
        is_drained = not self._heap.size[0] or self._heap.keys[TOP] > self._horizon(ceiling)
        return bool(is_drained and not self._unseeded)

    def _horizon(self, ceiling: float) -> float:
        """The dearest label that is worth expanding."""
        return min(ceiling, self._radius) - self._cheapest_link

    def _take_seeds(self, count: int) -> Ints:
        words, self._unseeded = self._unseeded[:count], self._unseeded[count:]
        self._has_all_seeds &= all(map(self._is_fully_seeded, words))
        return read_only(concat(map(self._seeds, words)), np.int32)

    def _grow(self, seeds: Ints, horizon: float, work: int) -> None:
        self.spent += growing.grow(
            self._arrays, self._labels, self._heap, seeds, self._radius, self._hub, horizon, work
        )
