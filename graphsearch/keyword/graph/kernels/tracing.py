"""From the labels of an expansion to minimal trees."""

from typing import NamedTuple

import numpy as np

from graphsearch.index.arrays import Floats, Ints
from graphsearch.keyword.graph.kernels import Graph, kernel, step
from graphsearch.keyword.graph.kernels.labels import NO_SLOT, Labels

CUT = -1


class Forest(NamedTuple):
    """Room for the arrays of ``Trees``, and behind the last tree for one in the making."""

    size: Ints
    """One number: how many trees."""
    offsets: Ints
    nodes: Ints
    parents: Ints
    depths: Floats

    @staticmethod
    def empty(trees: int, nodes: int) -> "Forest":
        offsets = np.zeros(trees + 1, np.int64)
        places = np.empty(nodes, np.int64), np.empty(nodes, np.int64)
        return Forest(np.zeros(1, np.int64), offsets, *places, np.empty(nodes))

    def arrays(self) -> tuple[Ints, Ints, Ints, Floats]:
        offsets = self.offsets[: self.size[0] + 1]
        end = offsets[-1]
        return offsets, self.nodes[:end], self.parents[:end], self.depths[:end]


@kernel
def weigh_roots(graph: Graph, labels: Labels, weights: Floats) -> None:
    """For each slot, what its way to all the words costs; infinity if it cannot root an answer."""
    for slot in range(len(weights)):
        if labels.by_subset:
            weights[slot] = labels.distances[slot, -1]
            continue
        weight, forks = 0.0, False
        for word in range(graph.words):
            weight += labels.distances[slot, word]
            forks |= labels.onward[slot, word] != labels.onward[slot, 0]
        weights[slot] = weight if forks or weight == 0 else np.inf


@kernel
def trace(
    graph: Graph, labels: Labels, roots: Ints, depth: int, forest: Forest, work: Ints
) -> None:
    """Add the trees of these slots, if they are minimal and no path has more than ``depth`` links.

    ``work`` has three rows, as long as a tree can be.
    """
    for root in roots:
        start = forest.offsets[forest.size[0]]
        size = _unfold(graph, labels, root, depth, forest, start, work)
        if size and _trim(graph, forest, start, size, work):
            forest.size[0] += 1
            forest.offsets[forest.size[0]] = start + _close_gaps(forest, start, size, work)


@step
def _unfold(
    graph: Graph, labels: Labels, root: int, depth: int, forest: Forest, start: int, stack: Ints
) -> int:
    """Write the root's labels as one tree. Returns its size; 0 if a path is too long."""
    forest.nodes[start], forest.parents[start], forest.depths[start] = labels.nodes[root], 0, 0.0
    size = 1
    waiting = 1 if labels.by_subset else graph.words
    for i in range(waiting):
        stack[0, i], stack[1, i], stack[2, i] = 0, labels.distances.shape[1] - 1 - i, 0
    while waiting:
        waiting -= 1
        here, column, links = stack[0, waiting], stack[1, waiting], stack[2, waiting]
        slot = labels.slots[forest.nodes[start + here]]
        while labels.onward[slot, column] != NO_SLOT:
            onward = labels.onward[slot, column]
            if onward < 0:
                stack[0, waiting], stack[1, waiting], stack[2, waiting] = here, -onward, links
                waiting += 1
            elif links == depth:
                return 0
            else:
                here = add_child(graph, forest, start, size, here, labels.nodes[onward])
                size = max(size, here + 1)
                links += 1
            if labels.by_subset:
                column = labels.via[slot, column]
            slot = onward if onward > 0 else slot
    return size


@step
def add_child(graph: Graph, forest: Forest, start: int, size: int, parent: int, node: int) -> int:
    """The node's place in the tree that begins at ``start``: a new one, unless it is there."""
    for place in range(size):
        if forest.nodes[start + place] == node:
            return place
    cost = _cost(graph, forest.nodes[start + parent], node)
    forest.nodes[start + size], forest.parents[start + size] = node, parent
    forest.depths[start + size] = forest.depths[start + parent] + cost
    return size


@step
def _cost(graph: Graph, source: int, target: int) -> float:
    """Of the link between two neighbours, looked up at the end that has fewer."""
    offsets, costs = graph.offsets, graph.outward
    if offsets[source + 1] - offsets[source] > offsets[target + 1] - offsets[target]:
        source, target, costs = target, source, graph.inward
    link = offsets[source]
    while graph.targets[link] != target:
        link += 1
    return 1.0 if graph.unit else costs[link]


@step
def _trim(graph: Graph, forest: Forest, start: int, size: int, work: Ints) -> bool:
    """Give the needless leaves CUT children. False if the root itself is needless."""
    holds, children = work[0], work[1]
    for i in range(size):
        holds[i], children[i] = graph.holds[forest.nodes[start + i]], 0
    for i in range(1, size):
        children[forest.parents[start + i]] += 1
    # Children come after their parents, so one pass from the end also finds what becomes a leaf.
    for i in range(size - 1, 0, -1):
        if children[i] == 0 and not has_own_word(holds, size, i):
            children[i], holds[i] = CUT, 0
            children[forest.parents[start + i]] -= 1
    return bool(children[0] > 1) or has_own_word(holds, size, 0)


@step
def _close_gaps(forest: Forest, start: int, size: int, work: Ints) -> int:
    children, places, kept = work[1], work[2], 0
    for i in range(size):
        if children[i] != CUT:
            places[i] = kept
            forest.nodes[start + kept] = forest.nodes[start + i]
            forest.parents[start + kept] = places[forest.parents[start + i]]
            forest.depths[start + kept] = forest.depths[start + i]
            kept += 1
    return kept


@step
def has_own_word(holds: Ints, size: int, member: int) -> bool:
    """Whether one of the first ``size`` sets of words has a word that the others lack."""
    own = holds[member]
    for other in range(size):
        if other != member:
            own &= ~holds[other]
    return bool(own)
