"""What the two r-clique searches share: distances found on demand, within a budget."""

from collections.abc import Iterator

import numpy as np

from graphsearch.index.arrays import Floats, Ints
from graphsearch.keyword.graph.answers import Trees
from graphsearch.keyword.graph.kernels import Graph, balls, read_only
from graphsearch.keyword.graph.kernels.balls import Ball
from graphsearch.keyword.graph.kernels.tracing import Forest
from graphsearch.keyword.graph.keyword_graph import KeywordGraph

_ROUNDING = 1e-9


def bands(heaviest: float, least_step: float) -> Iterator[tuple[float, float]]:
    """Ever heavier ranges of weight: light answers are found without going far from any centre."""
    floor, ceiling = 0.0, _ROUNDING
    while floor <= heaviest:
        yield floor, ceiling
        floor, ceiling = ceiling, max(1.3 * ceiling, ceiling + least_step)


class Neighbourhoods:
    def __init__(self, graph: KeywordGraph, budget: int) -> None:
        self.arrays = Graph.undirected(graph.links, graph.holds, graph.words)
        self.ball, self.heap = Ball.empty(len(graph.links), budget)
        self._links, self._budget, self.budget_left = graph.links, budget, budget

    @property
    def visited(self) -> int:
        return int(np.count_nonzero(self.ball.seen))

    def around(self, centres: Ints, radius: float) -> Trees:
        """For as many of the centres as the budget covers, the near nodes that hold a word.

        Each tree is a star, with its nodes in order of distance.
        """
        budget = max(self.budget_left, 0)
        found = Forest.empty(len(centres), budget)
        self.budget_left -= balls.survey(
            self.arrays, self.ball, self.heap, read_only(centres, np.int32), radius, budget, found
        )
        offsets, nodes, _, distances = found.arrays()
        return Trees(offsets, nodes, np.zeros_like(nodes), distances)

    def join(self, groups: Ints, radii: Floats) -> Trees:
        """For each row of nodes, the shortest paths from its first to the others."""
        order = np.lexsort((-radii, groups[:, 0]))
        size = groups.shape[1] * (self._links.most_within(radii.max(initial=0) + _ROUNDING) + 1)
        forest = Forest.empty(len(groups), len(groups) * size)
        rows = groups[order].astype(np.int32)
        balls.join(self.arrays, self.ball, self.heap, rows, radii[order], self._budget, forest)
        return Trees(*forest.arrays()).take(np.argsort(order))
