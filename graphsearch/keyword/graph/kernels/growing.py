"""Expansion from the words' nodes, the cheapest label first.

With a column for each word this is one Dijkstra search a word (Bhalotia 2002). With a column for
each set of words it is dynamic programming over trees, which grow and merge (Ding 2007).
"""

from graphsearch.index.arrays import Ints
from graphsearch.keyword.graph.kernels import LINKS_SKIMMED, Graph, kernel, step
from graphsearch.keyword.graph.kernels.heaps import TOP, Heap, pop, push
from graphsearch.keyword.graph.kernels.labels import NO_SLOT, Labels, relax, slot_of

SUBSETS_A_LINK = 8
"""Comparing a tree with those of this many sets takes as long as following a link."""


@kernel
def grow(
    graph: Graph,
    labels: Labels,
    heap: Heap,
    seeds: Ints,
    radius: float,
    hub: int,
    horizon: float,
    budget: int,
) -> int:
    """Start from the seeds too, and expand the labels up to the horizon. Returns the work done.

    No label costs more than the radius. A node with more than ``hub`` links is entered only if
    it holds a word. An item of the heap is a label's place in the flattened ``distances``.
    """
    columns = labels.distances.shape[1]
    for node in seeds:
        slot = slot_of(graph, labels, node, len(labels.nodes))
        for column in range(columns):
            if labels.distances[slot, column] == 0:
                _enqueue(labels, heap, slot, column)

    spent = 0
    while heap.size[0] and heap.keys[TOP] <= horizon and spent < budget:
        item = pop(heap)
        spent += _expand(graph, labels, heap, item // columns, item % columns, radius, hub)
    return spent


@step
def _expand(
    graph: Graph, labels: Labels, heap: Heap, slot: int, column: int, radius: float, hub: int
) -> int:
    node, behind = labels.nodes[slot], labels.distances[slot, column]
    first, last, limit = graph.offsets[node], graph.offsets[node + 1], labels.end[0] + labels.fanout
    followed = 0
    for link in range(first, last):
        distance, target = behind + (1.0 if graph.unit else graph.inward[link]), graph.targets[link]
        if distance > radius or (hub and _is_barred(graph, target, hub)):
            continue
        other = slot_of(graph, labels, target, limit)
        if other == NO_SLOT:
            continue
        followed += 1
        if labels.by_subset:
            _add_tree(labels, heap, other, column | graph.holds[target], distance, slot, column)
        elif relax(labels, other, column, slot, distance):
            _enqueue(labels, heap, other, column)
    if labels.by_subset:
        followed += followed * labels.distances.shape[1] // SUBSETS_A_LINK
    return int(1 + followed + (last - first) // LINKS_SKIMMED)


@step
def _is_barred(graph: Graph, node: int, hub: int) -> bool:
    return bool(graph.offsets[node + 1] - graph.offsets[node] > hub and not graph.holds[node])


@step
def _add_tree(
    labels: Labels, heap: Heap, slot: int, words: int, weight: float, onward: int, via: int
) -> None:
    """Keep a grown tree unless one as light has its words, and merge it with the others here."""
    weights, columns = labels.distances, labels.distances.shape[1]
    superset = words
    while superset < columns:
        if weights[slot, superset] <= weight:
            return
        superset = (superset + 1) | words
    _keep(labels, heap, slot, words, weight, onward, via)
    for others in range(1, columns):
        union, merged = words | others, weight + weights[slot, others]
        if merged < weights[slot, union]:
            _keep(labels, heap, slot, union, merged, -others, words)


@step
def _keep(
    labels: Labels, heap: Heap, slot: int, words: int, weight: float, onward: int, via: int
) -> None:
    labels.distances[slot, words], labels.onward[slot, words] = weight, onward
    labels.via[slot, words] = via
    _enqueue(labels, heap, slot, words)


@step
def _enqueue(labels: Labels, heap: Heap, slot: int, column: int) -> None:
    columns = labels.distances.shape[1]
    # A tree that has all the words gains nothing by growing.
    if not (labels.by_subset and column == columns - 1):
        push(heap, slot * columns + column, labels.distances[slot, column])
