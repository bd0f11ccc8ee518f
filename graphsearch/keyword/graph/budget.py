"""Helpers for ``xrank`` and ``lm``, which traverse the graph a level at a time in NumPy."""

import numpy as np

from graphsearch.index.arrays import Ints, concat, distinct
from graphsearch.keyword.graph.answers import Trees


class LinkBudget:
    """Limits how many links a search reads, and records the nodes that it reaches.

    Each step may spend only a ``share`` of what is left, because a search that never gets to its
    later steps finds nothing. ``sufficed`` turns false once a step is cut short.
    """

    def __init__(self, links: int) -> None:
        self._left = links
        self._reached: list[Ints] = []
        self.sufficed = True

    @property
    def visited(self) -> int:
        return len(distinct(concat(self._reached)))

    def take(self, nodes: Ints, share: float) -> Ints:
        """Return as many of the first nodes as the budget allows, at the cost of one link each."""
        nodes = nodes[: self._spend(len(nodes), share)]
        self._reached.append(nodes)
        return nodes

    def read(self, offsets: Ints, targets: Ints, nodes: Ints, share: float) -> tuple[Ints, Ints]:
        """Read the first nodes' links. Return each link's index in ``nodes`` and in ``targets``."""
        starts = offsets[nodes]
        lengths = offsets[nodes + 1] - starts
        before = np.cumsum(lengths) - lengths
        allowed = self._spend(int(lengths.sum()), share)
        sources = np.repeat(np.arange(len(nodes)), np.clip(allowed - before, 0, lengths))
        positions = (starts - before)[sources] + np.arange(len(sources))
        self._reached.append(targets[positions])
        return sources, positions

    def _spend(self, requested: int, share: float) -> int:
        allowed = min(requested, int(np.ceil(self._left * share)))
        self._left -= allowed
        self.sufficed &= allowed == requested
        return allowed


def build_trees(trees: list[dict[int, int]]) -> Trees:
    """Build trees from ``{node: parent}`` maps, parents first. A root is its own parent."""
    nodes: list[int] = []
    parents: list[int] = []
    depths: list[int] = []
    for tree in trees:
        order, start = list(tree), len(nodes)
        for node, parent in tree.items():
            nodes.append(node)
            parents.append(order.index(parent))
            depths.append(0 if node == parent else depths[start + parents[-1]] + 1)
    offsets = np.cumsum([0, *map(len, trees)])
    return Trees(
        offsets, np.array(nodes, np.int32), np.array(parents, np.int32), np.array(depths, float)
    )
