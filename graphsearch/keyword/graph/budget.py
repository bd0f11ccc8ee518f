"""For searches that take a whole step at once in NumPy: a budget, and the trees that they find."""

import numpy as np

from graphsearch.index.arrays import Ints, concat, distinct
from graphsearch.keyword.graph.answers import Trees


class Budget:
    """Reads links until a number of them have been read, and remembers what it reached."""

    def __init__(self, links: int) -> None:
        self._left = links
        self._reached: list[Ints] = []
        self.sufficed = True

    @property
    def visited(self) -> int:
        return len(distinct(concat(self._reached)))

    def take(self, nodes: Ints, share: float) -> Ints:
        """The first of the nodes, at the cost of a link each."""
        nodes = nodes[: self._allow(len(nodes), share)]
        self._reached.append(nodes)
        return nodes

    def read(self, offsets: Ints, targets: Ints, nodes: Ints, share: float) -> tuple[Ints, Ints]:
        """The nodes' links, as places among the nodes and positions among the targets.

        At most this share of what is left is spent, on the first nodes. The rest is kept for
        later steps, without which this one would find nothing.
        """
        starts = offsets[nodes]
        lengths = offsets[nodes + 1] - starts
        before = np.cumsum(lengths) - lengths
        allowed = self._allow(int(lengths.sum()), share)
        places = np.repeat(np.arange(len(nodes)), np.clip(allowed - before, 0, lengths))
        positions = (starts - before)[places] + np.arange(len(places))
        self._reached.append(targets[positions])
        return places, positions

    def _allow(self, wanted: int, share: float) -> int:
        allowed = min(wanted, int(np.ceil(self._left * share)))
        self._left -= allowed
        self.sufficed &= allowed == wanted
        return allowed


def trees_of(parents: list[dict[int, int]]) -> Trees:
    """From each node's parent, which is listed before it. The root is its own parent."""
    nodes: list[int] = []
    places: list[int] = []
    depths: list[int] = []
    for tree in parents:
        order, start = list(tree), len(nodes)
        for node, parent in tree.items():
            nodes.append(node)
            places.append(order.index(parent))
            depths.append(0 if node == parent else depths[start + places[-1]] + 1)
    offsets = np.cumsum([0, *map(len, parents)])
    return Trees(
        offsets, np.array(nodes, np.int32), np.array(places, np.int32), np.array(depths, float)
    )
