"""What an expansion knows of the nodes that it has reached."""

from typing import NamedTuple

import numpy as np

from graphsearch.index.arrays import Floats, Ints, Mask
from graphsearch.keyword.graph.kernels import Graph, step

NO_SLOT = 0


class Labels(NamedTuple):
    """A node is given a slot when it is reached, so memory follows the work done.

    From ``nodes`` on, each array has a row for each slot. A column is a word, and its label the
    best path known to a node that holds it; or a set of words, and its label a tree.
    """

    by_subset: bool
    """Whether a column is a set of words, as bits."""
    fanout: int
    """The most slots that the expansion of one node may take."""
    turned_away: Mask
    """One value: whether any node was refused a slot."""
    end: Ints
    """One number: the first free slot."""
    slots: Ints
    """For each node of the graph."""
    nodes: Ints
    distances: Floats
    onward: Ints
    """The next slot on the way. For two trees merged here, the column of one, negated."""
    via: Ints
    """For a set of words: the column at the next slot, or that of the other merged tree."""

    @staticmethod
    def empty(graph: Graph, capacity: int, fanout: int, by_subset: bool = False) -> "Labels":
        node_count, rows = len(graph.holds), min(len(graph.holds), capacity) + 1
        shape = rows, 1 << graph.words if by_subset else graph.words
        labels = Labels(
            by_subset=by_subset,
            fanout=fanout,
            turned_away=np.zeros(1, np.bool_),
            end=np.ones(1, np.int64),
            slots=np.zeros(node_count, np.int32),
            nodes=np.empty(rows, np.int32),
            distances=np.empty(shape),
            onward=np.zeros(shape, np.int32),
            via=np.zeros(shape, np.uint8),
        )
        labels.nodes[NO_SLOT], labels.distances[NO_SLOT] = -1, np.inf
        return labels


@step
def slot_of(graph: Graph, labels: Labels, node: int, limit: int) -> int:
    """The node's slot. If it has none, it is given one below the limit, or else NO_SLOT."""
    slot: int = labels.slots[node]
    if slot != NO_SLOT:
        return slot
    slot = labels.end[0]
    if slot >= limit or slot == len(labels.nodes):
        labels.turned_away[0] = True
        return NO_SLOT
    labels.end[0] += 1
    labels.slots[node], labels.nodes[slot] = slot, node
    holds = graph.holds[node]
    for column in range(labels.distances.shape[1]):
        is_here = column == holds if labels.by_subset else holds >> column & 1
        labels.distances[slot, column] = 0.0 if is_here and holds else np.inf
    return slot


@step
def relax(labels: Labels, slot: int, word: int, onward: int, distance: float) -> bool:
    """Take a path to a word if it is shorter, and say so.

    Of equal paths, that through the lower node is kept, so the order of a search does not matter.
    """
    known = labels.distances[slot, word]
    if distance < known or (
        distance == known and labels.nodes[onward] < labels.nodes[labels.onward[slot, word]]
    ):
        labels.distances[slot, word], labels.onward[slot, word] = distance, onward
    return bool(distance < known)
