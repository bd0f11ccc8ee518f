"""Graph expansion: a search outward from each query term's nodes, for roots that reach them all.

The nodes that a term starts from are its seeds. A root with its paths is an answer tree.
"""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from graphsearch.index.arrays import Floats, Ints, concat
from graphsearch.keyword.graph.answers import Trees
from graphsearch.keyword.graph.kernels import CsrGraph, dijkstra, read_only, tracing
from graphsearch.keyword.graph.kernels.heaps import TOP, Heap
from graphsearch.keyword.graph.kernels.labels import Labels
from graphsearch.keyword.graph.kernels.tracing import TreeBuffer
from graphsearch.keyword.graph.keyword_graph import KeywordGraph


class Expansion(ABC):
    """A resumable search. ``top_k`` advances it in rounds until no better tree can turn up.

    ``radius`` limits the cost of a path, ``depth`` its links, ``seeds`` the seeds of one term, and
    ``budget`` the links followed in all. ``by_subset`` labels sets of terms (see ``Labels``).
    """

    def __init__(
        self,
        graph: KeywordGraph,
        csr: CsrGraph,
        radius: float,
        depth: int,
        seeds: int,
        budget: int,
        by_subset: bool = False,
    ) -> None:
        self.graph = graph
        self.spent = 0  # the work done so far, counted in links followed
        self._csr, self._depth, self._budget = csr, depth, budget
        self._radius = float(radius) if graph.term_count > 1 else 0.0
        self._min_link_cost = 1.0 if csr.unit_costs else graph.links.min_cost
        self._has_all_seeds = True

        # Only a seed or a followed link takes a slot (a row of Labels), so these suffice.
        slots = budget // (1 + by_subset * 2**graph.term_count // dijkstra.SUBSETS_PER_LINK)
        self._seed_limit = max(1, min(seeds, slots // graph.term_count))
        capacity = slots + (graph.term_count + 1) * self._seed_limit
        self._labels = Labels.empty(csr, capacity, self._seed_limit, by_subset)

    @property
    def visited(self) -> int:
        """The number of labelled nodes: the seeds, and the ends of the links followed."""
        return int(self._labels.next_slot[0]) - 1

    @property
    def budget_left(self) -> int:
        return self._budget - self.spent

    @property
    def is_exhaustive(self) -> bool:
        """Whether no needed seed was left out, and no node was refused a label."""
        return self._has_all_seeds and not self._labels.overflowed[0]

    def is_settled(self, max_weight: float) -> bool:
        """Return whether every tree of at most this weight has been found."""
        # The nodes that match every term are among the first seeds.
        return min(max_weight, self._radius) < self._min_link_cost or self._has_reached(max_weight)

    @abstractmethod
    def advance(self, max_weight: float, work: int) -> None:
        """Follow about ``work`` more links, looking for trees of at most ``max_weight``."""

    @abstractmethod
    def _has_reached(self, max_weight: float) -> bool: ...

    def roots(self) -> tuple[Ints, Floats]:
        """Return the nodes that reach every term, in order of discovery, and their weights."""
        weights = np.empty(self._labels.next_slot[0])
        tracing.compute_root_weights(self._csr, self._labels, weights)
        slots = np.flatnonzero(weights < np.inf)
        return self._labels.nodes[slots], weights[slots]

    def trees(self, roots: Ints) -> Trees:
        """Return each root's best known tree, unless it is too deep or its root is redundant."""
        size = self.graph.term_count * (self._depth + 1)
        buffer = TreeBuffer.empty(len(roots), len(roots) * size)
        scratch = np.empty((3, size), np.int64)
        slots = self._labels.slots[roots].astype(np.int64)
        tracing.trace_trees(self._csr, self._labels, slots, self._depth, buffer, scratch)
        return Trees(*buffer.arrays())

    def _seeds(self, term: int) -> Ints:
        return read_only(self.graph.best_seeds(term, self._seed_limit), np.int32)

    def _is_fully_seeded(self, term: int) -> bool:
        return bool(len(self.graph.matches[term]) <= self._seed_limit)


class DijkstraExpansion(Expansion):
    """Expands from all terms at once through one priority queue, cheapest label first."""

    def __init__(self, graph: KeywordGraph, csr: CsrGraph, *limits: Any, **options: Any) -> None:
        super().__init__(graph, csr, *limits, **options)
        self._heap = Heap.empty(self._labels.distances.size)
        self._unseeded = range(graph.term_count)
        # Seed the rarest term first: its nodes alone may be enough answers.
        self._expand(self._take_seeds(1), 0.0, 0)

    def advance(self, max_weight: float, work: int) -> None:
        self._expand(self._take_seeds(self.graph.term_count), self._max_cost(max_weight), work)

    def _has_reached(self, max_weight: float) -> bool:
        is_drained = not self._heap.size[0] or self._heap.keys[TOP] > self._max_cost(max_weight)
        return bool(is_drained and not self._unseeded)

    def _max_cost(self, max_weight: float) -> float:
        """Return the cost above which a label is not worth expanding."""
        return min(max_weight, self._radius) - self._min_link_cost

    def _take_seeds(self, count: int) -> Ints:
        """Return the seeds of the next ``count`` terms that have not been seeded yet."""
        terms, self._unseeded = self._unseeded[:count], self._unseeded[count:]
        self._has_all_seeds &= all(map(self._is_fully_seeded, terms))
        return read_only(concat(map(self._seeds, terms)), np.int32)

    def _expand(self, seeds: Ints, max_cost: float, work: int) -> None:
        self.spent += dijkstra.expand(
            self._csr, self._labels, self._heap, seeds, self._radius, max_cost, work
        )
