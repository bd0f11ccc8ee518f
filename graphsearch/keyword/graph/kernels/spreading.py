"""Expansion in both directions, in order of activation (Kacholia 2005).

The incoming search passes paths to the words back along links. Each node that it finds to lead
to the pivot word may be a root, and the outgoing search looks for its paths to the other words.
"""

import numpy as np

from graphsearch.index.arrays import Floats, Ints
from graphsearch.keyword.graph.kernels import LINKS_SKIMMED, Graph, kernel, step
from graphsearch.keyword.graph.kernels.fronts import (
    Fronts,
    Round,
    nearest_pending,
    root_allowance,
    useful,
)
from graphsearch.keyword.graph.kernels.heaps import Heap, pop, push
from graphsearch.keyword.graph.kernels.labels import NO_SLOT, Labels, relax, slot_of

INCOMING, OUTGOING, ATTACH, TASKS = 0, 1, 2, 3
"""The queues share a heap, whose items are ``slot * TASKS + task``."""
_EVERY_WORD = -1


@kernel
def seed(graph: Graph, labels: Labels, nodes: Ints) -> None:
    for node in nodes:
        slot_of(graph, labels, node, len(labels.nodes))


@kernel
def spread(
    graph: Graph, labels: Labels, fronts: Fronts, heap: Heap, now: Round, budget: int
) -> int:
    """Go on until about ``budget`` links are followed or nothing is left. Returns the work done."""
    for slot in range(1, labels.end[0]):
        _enqueue(labels, fronts, heap, now, slot)

    spent = 0
    while heap.size[0] and spent < budget:
        item = pop(heap)
        slot, task = item // TASKS, item % TASKS
        if task == INCOMING:
            spent += _incoming(graph, labels, fronts, heap, now, slot)
        elif task == OUTGOING:
            spent += _outgoing(graph, labels, fronts, heap, now, slot)
        else:
            spent += _attach(labels, fronts, heap, now, slot)
    return spent


@step
def _incoming(
    graph: Graph, labels: Labels, fronts: Fronts, heap: Heap, now: Round, slot: int
) -> int:
    """Offer the node's new paths, and a part of its activation, to the nodes that link to it."""
    node, words = labels.nodes[slot], fronts.pending[slot] & now.active
    if not words:
        return 0
    first, last, limit = graph.offsets[node], graph.offsets[node + 1], labels.end[0] + labels.fanout
    nearest, share = (
        nearest_pending(labels, fronts, now, slot),
        _share(graph.inward, first, last, now),
    )
    fronts.pending[slot] &= ~words
    spent = 1 + (last - first) // LINKS_SKIMMED
    for link in range(first, last):
        cost = np.float64(graph.inward[link])
        if nearest + cost > now.radius:
            continue
        other = slot_of(graph, labels, graph.targets[link], limit)
        if other != NO_SLOT:
            spent += 1
            _activate(fronts, other, slot, share / cost)
            if _take_paths(labels, fronts, now, other, slot, cost, words):
                _on_improved(labels, fronts, heap, now, other)
    return int(spent)


@step
def _outgoing(
    graph: Graph, labels: Labels, fronts: Fronts, heap: Heap, now: Round, slot: int
) -> int:
    """Follow the node's links as far as a possible root, here or further back, can gain by it."""
    allowance, explored = useful(labels, now, slot, fronts.granted[slot]), fronts.explored[slot]
    if allowance <= explored:
        return 1

    node, fronts.explored[slot] = labels.nodes[slot], allowance
    first, last, limit = graph.offsets[node], graph.offsets[node + 1], labels.end[0] + labels.fanout
    share, improved = _share(graph.outward, first, last, now), False
    spent = 1 + (last - first) // LINKS_SKIMMED
    for link in range(first, last):
        cost = np.float64(graph.outward[link])
        if not explored < cost <= allowance:
            continue
        other = slot_of(graph, labels, graph.targets[link], limit)
        if other != NO_SLOT:
            spent += 1
            _activate(fronts, other, slot, share / cost)
            _note_arrival(labels, fronts, other, slot, cost)
            improved |= _take_paths(labels, fronts, now, slot, other, cost, _EVERY_WORD)
    if improved:
        _on_improved(labels, fronts, heap, now, slot)

    # What has just been found may leave less to look for.
    allowance = useful(labels, now, slot, allowance)
    for link in range(first, last):
        rest = allowance - graph.outward[link]
        if rest >= now.cheapest_link:
            spent += 1
            _grant(
                labels, fronts, heap, now, slot_of(graph, labels, graph.targets[link], limit), rest
            )
    return int(spent)


@step
def _attach(labels: Labels, fronts: Fronts, heap: Heap, now: Round, slot: int) -> int:
    """Pass a node's better paths back the way that the outgoing search came."""
    arrival, spent = fronts.last_arrival[slot], 1
    while arrival:
        source = fronts.arrivals[arrival, 0]
        if _take_paths(
            labels, fronts, now, source, slot, fronts.arrival_costs[arrival], _EVERY_WORD
        ):
            _on_improved(labels, fronts, heap, now, source)
        arrival, spent = fronts.arrivals[arrival, 1], spent + 1
    return spent


@step
def _take_paths(
    labels: Labels, fronts: Fronts, now: Round, slot: int, onward: int, cost: float, words: int
) -> bool:
    improved = 0
    for word in range(labels.distances.shape[1]):
        distance = cost + labels.distances[onward, word]
        if words >> word & 1 and distance <= now.radius:
            improved |= relax(labels, slot, word, onward, distance) << word
    fronts.pending[slot] |= improved
    return improved != 0


@step
def _on_improved(labels: Labels, fronts: Fronts, heap: Heap, now: Round, slot: int) -> None:
    if fronts.last_arrival[slot]:
        push(heap, slot * TASKS + ATTACH, -np.inf)
    _enqueue(labels, fronts, heap, now, slot)


@step
def _enqueue(labels: Labels, fronts: Fronts, heap: Heap, now: Round, slot: int) -> None:
    _grant(labels, fronts, heap, now, slot, root_allowance(labels, fronts, now, slot))
    if nearest_pending(labels, fronts, now, slot) + now.cheapest_link <= min(
        now.radius, now.ceiling
    ):
        # Or a rare word's search would set off the hub that it came to in looking for a common one.
        words = fronts.pending[slot] & now.active
        push(heap, slot * TASKS + INCOMING, -_activation(fronts, slot, words))


@step
def _grant(
    labels: Labels, fronts: Fronts, heap: Heap, now: Round, slot: int, allowance: float
) -> None:
    """Let the outgoing search go this far from the node."""
    if slot != NO_SLOT and useful(labels, now, slot, allowance) > fronts.explored[slot]:
        fronts.granted[slot] = max(fronts.granted[slot], allowance)
        push(heap, slot * TASKS + OUTGOING, -_activation(fronts, slot, _EVERY_WORD))


@step
def _note_arrival(labels: Labels, fronts: Fronts, slot: int, source: int, cost: float) -> None:
    row = fronts.arrival_count[0] + 1
    if row == len(fronts.arrivals):
        labels.turned_away[0] = True
        return
    fronts.arrivals[row, 0], fronts.arrivals[row, 1] = source, fronts.last_arrival[slot]
    fronts.arrival_costs[row], fronts.last_arrival[slot], fronts.arrival_count[0] = cost, row, row


@step
def _share(costs: Floats, first: int, last: int, now: Round) -> float:
    """The part of a node's activation that a link of cost 1 gets."""
    conductance = 0.0
    for link in range(first, last):
        conductance += 1 / costs[link]
    return now.share / conductance


@step
def _activate(fronts: Fronts, slot: int, source: int, share: float) -> None:
    activations = fronts.activations
    for word in range(activations.shape[1]):
        activations[slot, word] = max(activations[slot, word], share * activations[source, word])


@step
def _activation(fronts: Fronts, slot: int, words: int) -> float:
    total = 0.0
    for word in range(fronts.activations.shape[1]):
        if words >> word & 1:
            total += fronts.activations[slot, word]
    return total
