"""Distance labels, as in Dijkstra's algorithm: the best known paths from nodes to query terms."""

from typing import NamedTuple

import numpy as np

from graphsearch.index.arrays import Floats, Ints, Mask
from graphsearch.keyword.graph.kernels import CsrGraph, inlined

NO_SLOT = 0  # the slot of every unvisited node; its distances are infinite


class Labels(NamedTuple):
    """The labels of the visited nodes. Each gets a slot (a row), so memory grows with the work.

    From ``nodes`` on, the arrays are indexed by slot. A column is either a term, labelled with the
    shortest known path to a node that matches it, or a set of terms, labelled with a tree.
    """

    by_subset: bool
    """Whether a column is a set of terms, numbered by its bit mask."""
    fanout: int
    """The most new slots that expanding one node may take."""
    overflowed: Mask
    """Whether any node was refused a slot, as a one-element array."""
    next_slot: Ints
    """The first free slot, as a one-element array."""
    slots: Ints
    """The slot of each node of the graph, or NO_SLOT."""
    nodes: Ints
    distances: Floats
    successors: Ints
    """The next slot on the path. Where two trees were merged, the negated column of one of them."""
    via_columns: Ints
    """For a set of terms: the column to follow at the next slot, or the other merged tree's."""

    @staticmethod
    def empty(graph: CsrGraph, capacity: int, fanout: int, by_subset: bool = False) -> "Labels":
        node_count, rows = len(graph.term_masks), min(len(graph.term_masks), capacity) + 1
        shape = rows, 1 << graph.term_count if by_subset else graph.term_count
        labels = Labels(
            by_subset=by_subset,
            fanout=fanout,
            overflowed=np.zeros(1, np.bool_),
            next_slot=np.ones(1, np.int64),
            slots=np.zeros(node_count, np.int32),
            nodes=np.empty(rows, np.int32),
            distances=np.empty(shape),
            successors=np.zeros(shape, np.int32),
            via_columns=np.zeros(shape, np.uint8),
        )
        labels.nodes[NO_SLOT], labels.distances[NO_SLOT] = -1, np.inf
        return labels


@inlined
def ensure_slot(graph: CsrGraph, labels: Labels, node: int, limit: int) -> int:
    """Return the node's slot, allocating one below ``limit`` if needed; NO_SLOT if none is left."""
    slot: int = labels.slots[node]
    if slot != NO_SLOT:
        return slot
    slot = labels.next_slot[0]
    if slot >= limit or slot == len(labels.nodes):
        labels.overflowed[0] = True
        return NO_SLOT
    labels.next_slot[0] += 1
    labels.slots[node], labels.nodes[slot] = slot, node
    mask = graph.term_masks[node]
    for column in range(labels.distances.shape[1]):
        matches_here = column == mask if labels.by_subset else mask >> column & 1
        labels.distances[slot, column] = 0.0 if matches_here and mask else np.inf
    return slot


@inlined
def relax(labels: Labels, slot: int, term: int, successor: int, distance: float) -> bool:
    """Record a path to a term if it is shorter than the known one, and return whether it was.

    Ties go to the path through the lower node id, so the order of the search does not matter.
    """
    known = labels.distances[slot, term]
    if distance < known or (
        distance == known and labels.nodes[successor] < labels.nodes[labels.successors[slot, term]]
    ):
        labels.distances[slot, term], labels.successors[slot, term] = distance, successor
    return bool(distance < known)
