"""Best-first expansion from the nodes that match the query terms, cheapest label first.

A label is the best known cost from a node (its row is a slot) to a term or set of terms (a column).
With a label for each term this is one Dijkstra search per term (Bhalotia 2002). With a label for
each set of terms it is dynamic programming over trees, which grow and merge (Ding 2007).
"""

from graphsearch.index.arrays import Ints
from graphsearch.keyword.graph.kernels import SCANS_PER_LINK, CsrGraph, inlined, kernel
from graphsearch.keyword.graph.kernels.heaps import TOP, Heap, pop, push
from graphsearch.keyword.graph.kernels.labels import NO_SLOT, Labels, ensure_slot, relax

SUBSETS_PER_LINK = 8
"""Comparing a tree with the trees of this many term sets takes as long as following one link."""


@kernel
def expand(
    graph: CsrGraph,
    labels: Labels,
    heap: Heap,
    seeds: Ints,
    radius: float,
    max_cost: float,
    budget: int,
) -> int:
    """Enqueue the seed nodes, and expand labels up to ``max_cost``. Return the work done.

    No label may cost more than ``radius``. A heap item is an index into the flat ``distances``.
    """
    columns = labels.distances.shape[1]
    for node in seeds:
        slot = ensure_slot(graph, labels, node, len(labels.nodes))
        for column in range(columns):
            if labels.distances[slot, column] == 0:
                _enqueue(labels, heap, slot, column)

    spent = 0
    while heap.size[0] and heap.keys[TOP] <= max_cost and spent < budget:
        item = pop(heap)
        spent += _expand_label(graph, labels, heap, item // columns, item % columns, radius)
    return spent


@inlined
def _expand_label(
    graph: CsrGraph, labels: Labels, heap: Heap, slot: int, column: int, radius: float
) -> int:
    """Extend one label along the links to its node. Return the work done."""
    node, cost = labels.nodes[slot], labels.distances[slot, column]
    first, last = graph.offsets[node], graph.offsets[node + 1]
    limit = labels.next_slot[0] + labels.fanout
    followed = 0
    for link in range(first, last):
        distance = cost + (1.0 if graph.unit_costs else graph.in_costs[link])
        target = graph.targets[link]
        if distance > radius or (graph.max_degree and _is_excluded_hub(graph, target)):
            continue
        other = ensure_slot(graph, labels, target, limit)
        if other == NO_SLOT:
            continue
        followed += 1
        if labels.by_subset:
            mask = column | graph.term_masks[target]
            _add_tree(labels, heap, other, mask, distance, slot, column)
        elif relax(labels, other, column, slot, distance):
            _enqueue(labels, heap, other, column)
    if labels.by_subset:
        followed += followed * labels.distances.shape[1] // SUBSETS_PER_LINK
    return int(1 + followed + (last - first) // SCANS_PER_LINK)


@inlined
def _is_excluded_hub(graph: CsrGraph, node: int) -> bool:
    degree = graph.offsets[node + 1] - graph.offsets[node]
    return bool(degree > graph.max_degree and not graph.term_masks[node])


@inlined
def _add_tree(
    labels: Labels, heap: Heap, slot: int, mask: int, weight: float, successor: int, via_column: int
) -> None:
    """Store a tree unless one no heavier covers its terms, and merge it with the node's others."""
    weights, columns = labels.distances, labels.distances.shape[1]
    superset = mask
    while superset < columns:
        if weights[slot, superset] <= weight:
            return
        superset = (superset + 1) | mask
    _set_label(labels, heap, slot, mask, weight, successor, via_column)
    for other_mask in range(1, columns):
        union, merged = mask | other_mask, weight + weights[slot, other_mask]
        if merged < weights[slot, union]:
            _set_label(labels, heap, slot, union, merged, -other_mask, mask)


@inlined
def _set_label(
    labels: Labels, heap: Heap, slot: int, mask: int, weight: float, successor: int, via_column: int
) -> None:
    labels.distances[slot, mask], labels.successors[slot, mask] = weight, successor
    labels.via_columns[slot, mask] = via_column
    _enqueue(labels, heap, slot, mask)


@inlined
def _enqueue(labels: Labels, heap: Heap, slot: int, column: int) -> None:
    columns = labels.distances.shape[1]
    # A tree that covers every term gains nothing by growing.
    if not (labels.by_subset and column == columns - 1):
        push(heap, slot * columns + column, labels.distances[slot, column])
