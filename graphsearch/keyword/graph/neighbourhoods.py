"""Shortest distances for the r-clique rankers, computed on demand by Dijkstra's algorithm.

A ball is the set of nodes within a given distance of a centre node, with links undirected.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from graphsearch.index.arrays import Floats, Ints, Mask
from graphsearch.keyword.graph.answers import Trees
from graphsearch.keyword.graph.kernels import CsrGraph, inlined, kernel, read_only
from graphsearch.keyword.graph.kernels.heaps import Heap, pop, push
from graphsearch.keyword.graph.kernels.labels import NO_SLOT
from graphsearch.keyword.graph.kernels.tracing import TreeBuffer, add_child
from graphsearch.keyword.graph.keyword_graph import KeywordGraph

_EPSILON = 1e-9


class Ball(NamedTuple):
    """One ball, allocated once per search. Refilling it costs only as much as the nodes reached."""

    slots: Ints
    """The slot (row of the arrays below) of each node of the graph; NO_SLOT outside the ball."""
    seen: Mask
    """For each node of the graph, whether it has ever been in the ball."""
    sizes: Ints
    """Two numbers: the first free slot, and the length of ``matches``."""
    nodes: Ints
    distances: Floats
    """Each slot's distance from the centre. That of NO_SLOT is infinite."""
    previous: Ints
    """Each slot's predecessor on the shortest path from the centre."""
    matches: Ints
    """The nodes in the ball that match a query term, nearest first."""
    heap: Heap  # Dijkstra's priority queue of slots

    @staticmethod
    def empty(node_count: int, budget: int) -> "Ball":
        rows = min(node_count, budget + 1) + 1
        ball = Ball(
            slots=np.zeros(node_count, np.int32),
            seen=np.zeros(node_count, np.bool_),
            sizes=np.zeros(2, np.int64),
            nodes=np.empty(rows, np.int32),
            distances=np.empty(rows),
            previous=np.empty(rows, np.int32),
            matches=np.empty(rows, np.int32),
            heap=Heap.empty(rows),
        )
        ball.distances[NO_SLOT] = np.inf
        return ball


@inlined
def fill_ball(graph: CsrGraph, ball: Ball, centre: int, radius: float, budget: int) -> int:
    """Run Dijkstra from a centre and return the work done. At the budget, nodes may be missing."""
    for slot in range(1, ball.sizes[0]):
        ball.slots[ball.nodes[slot]] = NO_SLOT
    ball.sizes[0], ball.sizes[1] = 1, 0
    _relax(ball, centre, NO_SLOT, 0.0)
    spent = 1
    while ball.heap.size[0]:
        slot = pop(ball.heap)
        node, distance = ball.nodes[slot], ball.distances[slot]
        if graph.term_masks[node]:
            ball.matches[ball.sizes[1]] = node
            ball.sizes[1] += 1
        for link in range(graph.offsets[node], graph.offsets[node + 1]):
            new_distance = distance + graph.out_costs[link]
            if new_distance > radius or spent >= budget:
                break  # links are sorted by cost, so a hub at the boundary costs nothing
            spent += 1
            _relax(ball, graph.targets[link], slot, new_distance)
    return spent


@inlined
def _relax(ball: Ball, node: int, previous: int, distance: float) -> None:
    slot = ball.slots[node]
    if distance < ball.distances[slot]:
        if slot == NO_SLOT:
            slot = ball.slots[node] = ball.sizes[0]
            ball.sizes[0] += 1
            ball.nodes[slot], ball.seen[node] = node, True
        ball.distances[slot], ball.previous[slot] = distance, previous
        push(ball.heap, slot, distance)


@kernel
def _collect_balls(
    graph: CsrGraph, ball: Ball, centres: Ints, radius: float, budget: int, buffer: TreeBuffer
) -> int:
    """Append a row of matching nodes for each centre, nearest first. Return the work done.

    It stops before the first ball that the budget does not cover.
    """
    spent = 0
    for centre in centres:
        spent += fill_ball(graph, ball, centre, radius, budget - spent)
        if spent >= budget:
            break
        start = buffer.offsets[buffer.size[0]]
        for i in range(ball.sizes[1]):
            node = buffer.nodes[start + i] = ball.matches[i]
            buffer.depths[start + i] = ball.distances[ball.slots[node]]
        buffer.size[0] += 1
        buffer.offsets[buffer.size[0]] = start + ball.sizes[1]
    return spent


@kernel
def _join_groups(
    graph: CsrGraph, ball: Ball, groups: Ints, radii: Floats, budget: int, buffer: TreeBuffer
) -> None:
    """Append a tree for each row of nodes: the shortest paths from its first node to the others.

    Rows that begin with the same node must be adjacent, with the greatest radius first.
    """
    for row in range(len(groups)):
        centre, start, size = groups[row, 0], buffer.offsets[row], 1
        if row == 0 or centre != groups[row - 1, 0]:
            fill_ball(graph, ball, centre, radii[row], budget)
        buffer.nodes[start], buffer.parents[start], buffer.depths[start] = centre, 0, 0.0
        path = ball.heap.items  # free while the heap is empty
        for member in range(1, groups.shape[1]):
            slot, links, parent = ball.slots[groups[row, member]], 0, 0
            while ball.previous[slot] != NO_SLOT:
                path[links], slot, links = ball.nodes[slot], ball.previous[slot], links + 1
            for i in range(links):
                parent = add_child(graph, buffer, start, size, parent, path[links - 1 - i])
                size = max(size, parent + 1)
        buffer.size[0], buffer.offsets[row + 1] = row + 1, start + size


def weight_bands(limit: float, min_step: float) -> Iterator[tuple[float, float]]:
    """Yield ever heavier ranges of weight, so that light answers are found with small balls."""
    min_weight, max_weight = 0.0, _EPSILON
    while min_weight <= limit:
        yield min_weight, max_weight
        min_weight, max_weight = max_weight, max(1.3 * max_weight, max_weight + min_step)


class Neighbourhoods:
    """The reusable ball of one search, and what is left of its budget of links."""

    def __init__(self, graph: KeywordGraph, budget: int) -> None:
        self.csr = CsrGraph.undirected(graph)
        self.ball = Ball.empty(len(graph.links), budget)
        self._links, self._budget, self.budget_left = graph.links, budget, budget

    @property
    def visited(self) -> int:
        return int(np.count_nonzero(self.ball.seen))

    def balls_around(self, centres: Ints, radius: float) -> Trees:
        """Return the matching nodes near each centre, for as many centres as the budget covers.

        Each ball is given as a star-shaped tree, with its nodes in order of distance.
        """
        budget = max(self.budget_left, 0)
        buffer = TreeBuffer.empty(len(centres), budget)
        self.budget_left -= _collect_balls(
            self.csr, self.ball, read_only(centres, np.int32), radius, budget, buffer
        )
        offsets, nodes, _, distances = buffer.arrays()
        return Trees(offsets, nodes, np.zeros_like(nodes), distances)

    def join_groups(self, groups: Ints, radii: Floats) -> Trees:
        """Return a tree for each row of nodes: the shortest paths from its first to the others."""
        order = np.lexsort((-radii, groups[:, 0]))
        size = groups.shape[1] * (self._links.max_hops(radii.max(initial=0) + _EPSILON) + 1)
        buffer = TreeBuffer.empty(len(groups), len(groups) * size)
        rows = groups[order].astype(np.int32)
        _join_groups(self.csr, self.ball, rows, radii[order], self._budget, buffer)
        return Trees(*buffer.arrays()).take(np.argsort(order))
