"""Build answer trees by following an expansion's distance labels from a root to the query terms.

Only minimal trees are kept: those that would lose a term if any leaf were removed. A slot
is the row of a visited node in ``Labels``.
"""

from typing import NamedTuple

import numpy as np

from graphsearch.index.arrays import Floats, Ints
from graphsearch.keyword.graph.kernels import CsrGraph, inlined, kernel
from graphsearch.keyword.graph.kernels.labels import NO_SLOT, Labels

PRUNED = -1  # stands in for the child count of a removed node


class TreeBuffer(NamedTuple):
    """Preallocated arrays that kernels append trees to, laid out as in ``answers.Trees``."""

    size: Ints
    """The number of finished trees, as a one-element array."""
    offsets: Ints
    nodes: Ints
    parents: Ints
    depths: Floats

    @staticmethod
    def empty(trees: int, nodes: int) -> "TreeBuffer":
        offsets = np.zeros(trees + 1, np.int64)
        node_ids, parents = np.empty(nodes, np.int64), np.empty(nodes, np.int64)
        return TreeBuffer(np.zeros(1, np.int64), offsets, node_ids, parents, np.empty(nodes))

    def arrays(self) -> tuple[Ints, Ints, Ints, Floats]:
        """Return the offsets, nodes, parents and depths of the finished trees."""
        offsets = self.offsets[: self.size[0] + 1]
        end = offsets[-1]
        return offsets, self.nodes[:end], self.parents[:end], self.depths[:end]


@kernel
def compute_root_weights(graph: CsrGraph, labels: Labels, weights: Floats) -> None:
    """Write each slot's total cost to all terms, or infinity if it cannot be an answer's root."""
    for slot in range(len(weights)):
        if labels.by_subset:
            weights[slot] = labels.distances[slot, -1]
            continue
        weight, forks = 0.0, False  # a root whose paths all start alike is redundant
        for term in range(graph.term_count):
            weight += labels.distances[slot, term]
            forks |= labels.successors[slot, term] != labels.successors[slot, 0]
        weights[slot] = weight if forks or weight == 0 else np.inf


@kernel
def trace_trees(
    graph: CsrGraph, labels: Labels, roots: Ints, max_depth: int, buffer: TreeBuffer, scratch: Ints
) -> None:
    """Append the tree of each root slot, if it is minimal and no deeper than ``max_depth`` links.

    ``scratch`` has three rows, each as long as the largest possible tree.
    """
    for root in roots:
        start = buffer.offsets[buffer.size[0]]
        size = _follow_labels(graph, labels, root, max_depth, buffer, scratch)
        if size and _prune(graph, buffer, start, size, scratch):
            buffer.size[0] += 1
            buffer.offsets[buffer.size[0]] = start + _remove_pruned(buffer, start, size, scratch)


@inlined
def _follow_labels(
    graph: CsrGraph, labels: Labels, root: int, max_depth: int, buffer: TreeBuffer, stack: Ints
) -> int:
    """Write the root's paths as one tree. Return its size, or 0 if a path is too long."""
    start, size = buffer.offsets[buffer.size[0]], 1
    buffer.nodes[start], buffer.parents[start], buffer.depths[start] = labels.nodes[root], 0, 0.0
    top = 1 if labels.by_subset else graph.term_count
    for i in range(top):
        stack[0, i], stack[1, i], stack[2, i] = 0, labels.distances.shape[1] - 1 - i, 0
    while top:
        top -= 1
        parent, column, hops = stack[0, top], stack[1, top], stack[2, top]
        slot = labels.slots[buffer.nodes[start + parent]]
        while labels.successors[slot, column] != NO_SLOT:
            successor = labels.successors[slot, column]
            if successor < 0:  # two trees were merged here: follow one now, the other later
                stack[0, top], stack[1, top], stack[2, top] = parent, -successor, hops
                top += 1
            elif hops == max_depth:
                return 0
            else:
                parent = add_child(graph, buffer, start, size, parent, labels.nodes[successor])
                size = max(size, parent + 1)
                hops += 1
            if labels.by_subset:
                column = labels.via_columns[slot, column]
            slot = successor if successor > 0 else slot
    return size


@inlined
def add_child(
    graph: CsrGraph, buffer: TreeBuffer, start: int, size: int, parent: int, node: int
) -> int:
    """Add a node to the tree that begins at ``start``, unless present, and return its position."""
    for position in range(size):
        if buffer.nodes[start + position] == node:
            return position
    cost = _link_cost(graph, buffer.nodes[start + parent], node)
    buffer.nodes[start + size], buffer.parents[start + size] = node, parent
    buffer.depths[start + size] = buffer.depths[start + parent] + cost
    return size


@inlined
def _link_cost(graph: CsrGraph, source: int, target: int) -> float:
    """Return the cost of the link between two neighbours, scanning the end of lower degree."""
    offsets, costs = graph.offsets, graph.out_costs
    if offsets[source + 1] - offsets[source] > offsets[target + 1] - offsets[target]:
        source, target, costs = target, source, graph.in_costs
    link = offsets[source]
    while graph.targets[link] != target:
        link += 1
    return 1.0 if graph.unit_costs else costs[link]


@inlined
def _prune(graph: CsrGraph, buffer: TreeBuffer, start: int, size: int, scratch: Ints) -> bool:
    """Mark redundant leaves with a child count of PRUNED. Return False if the root is redundant."""
    masks, children = scratch[0], scratch[1]
    for i in range(size):
        masks[i], children[i] = graph.term_masks[buffer.nodes[start + i]], 0
    for i in range(1, size):
        children[buffer.parents[start + i]] += 1
    # Children follow their parents, so one backward pass also prunes nodes that become leaves.
    for i in range(size - 1, 0, -1):
        if children[i] == 0 and not has_unique_term(masks, size, i):
            children[i], masks[i] = PRUNED, 0
            children[buffer.parents[start + i]] -= 1
    return bool(children[0] > 1) or has_unique_term(masks, size, 0)


@inlined
def _remove_pruned(buffer: TreeBuffer, start: int, size: int, scratch: Ints) -> int:
    children, positions, count = scratch[1], scratch[2], 0
    for i in range(size):
        if children[i] != PRUNED:
            positions[i] = count
            buffer.nodes[start + count] = buffer.nodes[start + i]
            buffer.parents[start + count] = positions[buffer.parents[start + i]]
            buffer.depths[start + count] = buffer.depths[start + i]
            count += 1
    return count


@inlined
def has_unique_term(masks: Ints, size: int, member: int) -> bool:
    """Return whether ``masks[member]`` has a term that the rest of ``masks[:size]`` lack."""
    unique = masks[member]
    for other in range(size):
        if other != member:
            unique &= ~masks[other]
    return bool(unique)
