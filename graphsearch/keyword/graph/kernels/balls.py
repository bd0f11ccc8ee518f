"""The nodes within a distance of one node (Dijkstra), in an undirected graph."""

from typing import NamedTuple

import numpy as np

from graphsearch.index.arrays import Floats, Ints, Mask
from graphsearch.keyword.graph.kernels import Graph, kernel, step
from graphsearch.keyword.graph.kernels.heaps import Heap, pop, push
from graphsearch.keyword.graph.kernels.labels import NO_SLOT
from graphsearch.keyword.graph.kernels.tracing import Forest, add_child


class Ball(NamedTuple):
    """Made once for a search and filled many times, at the cost of the nodes reached."""

    slots: Ints
    """For each node of the graph; NO_SLOT outside the ball."""
    seen: Mask
    """For each node of the graph, whether it has ever been in the ball."""
    sizes: Ints
    """The first free slot, and the number of holders."""
    nodes: Ints
    distances: Floats
    """For each slot, as are ``nodes`` and ``previous``. That of NO_SLOT is infinite."""
    previous: Ints
    """The slot before this one on the way from the centre."""
    holders: Ints
    """The nodes in the ball that hold a word, the nearest first."""

    @staticmethod
    def empty(node_count: int, budget: int) -> tuple["Ball", Heap]:
        rows = min(node_count, budget + 1) + 1
        ball = Ball(
            slots=np.zeros(node_count, np.int32),
            seen=np.zeros(node_count, np.bool_),
            sizes=np.zeros(2, np.int64),
            nodes=np.empty(rows, np.int32),
            distances=np.empty(rows),
            previous=np.empty(rows, np.int32),
            holders=np.empty(rows, np.int32),
        )
        ball.distances[NO_SLOT] = np.inf
        return ball, Heap.empty(rows)


@step
def fill(graph: Graph, ball: Ball, heap: Heap, centre: int, radius: float, budget: int) -> int:
    """Returns the links followed. If that is the whole budget, the ball may lack nodes."""
    for slot in range(1, ball.sizes[0]):
        ball.slots[ball.nodes[slot]] = NO_SLOT
    ball.sizes[0], ball.sizes[1] = 1, 0
    _reach(ball, heap, centre, NO_SLOT, 0.0)
    spent = 1
    while heap.size[0]:
        slot = pop(heap)
        node, distance = ball.nodes[slot], ball.distances[slot]
        if graph.holds[node]:
            ball.holders[ball.sizes[1]] = node
            ball.sizes[1] += 1
        for link in range(graph.offsets[node], graph.offsets[node + 1]):
            further = distance + graph.outward[link]
            if further > radius or spent >= budget:
                break  # links lie shortest first, so a hub at the rim costs nothing
            spent += 1
            _reach(ball, heap, graph.targets[link], slot, further)
    return spent


@step
def _reach(ball: Ball, heap: Heap, node: int, previous: int, distance: float) -> None:
    slot = ball.slots[node]
    if distance < ball.distances[slot]:
        if slot == NO_SLOT:
            slot = ball.slots[node] = ball.sizes[0]
            ball.sizes[0] += 1
            ball.nodes[slot], ball.seen[node] = node, True
        ball.distances[slot], ball.previous[slot] = distance, previous
        push(heap, slot, distance)


@kernel
def survey(
    graph: Graph, ball: Ball, heap: Heap, centres: Ints, radius: float, budget: int, found: Forest
) -> int:
    """Add each centre's ball as a row of its holders, the nearest first. Returns the work done.

    It stops before the first ball that the budget does not cover.
    """
    spent = 0
    for centre in centres:
        spent += fill(graph, ball, heap, centre, radius, budget - spent)
        if spent >= budget:
            break
        start = found.offsets[found.size[0]]
        for i in range(ball.sizes[1]):
            node = found.nodes[start + i] = ball.holders[i]
            found.depths[start + i] = ball.distances[ball.slots[node]]
        found.size[0] += 1
        found.offsets[found.size[0]] = start + ball.sizes[1]
    return spent


@kernel
def join(
    graph: Graph, ball: Ball, heap: Heap, groups: Ints, radii: Floats, budget: int, forest: Forest
) -> None:
    """Add a tree for each row of nodes: the shortest paths from its first one to the others.

    Rows that begin with the same node must be adjacent, and the one of greatest radius first.
    """
    for row in range(len(groups)):
        centre, start, size = groups[row, 0], forest.offsets[row], 1
        if row == 0 or centre != groups[row - 1, 0]:
            fill(graph, ball, heap, centre, radii[row], budget)
        forest.nodes[start], forest.parents[start], forest.depths[start] = centre, 0, 0.0
        path = heap.items  # free while the heap is empty
        for member in range(1, groups.shape[1]):
            slot, links, here = ball.slots[groups[row, member]], 0, 0
            while ball.previous[slot] != NO_SLOT:
                path[links], slot, links = ball.nodes[slot], ball.previous[slot], links + 1
            for i in range(links):
                here = add_child(graph, forest, start, size, here, path[links - 1 - i])
                size = max(size, here + 1)
        forest.size[0], forest.offsets[row + 1] = row + 1, start + size
