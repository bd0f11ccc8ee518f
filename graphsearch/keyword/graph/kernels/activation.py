"""The kernels of bidirectional expansion, ordered by spreading activation (Kacholia 2005).

The incoming search passes paths to the query terms backward along links. Every node found to lead
to the pivot term is a candidate root, and the outgoing search goes forward from it to look for the
other terms. Both expand the most activated node first. A slot is a visited node's row in Labels.
"""

from typing import NamedTuple

import numpy as np

from graphsearch.index.arrays import Floats, Ints
from graphsearch.keyword.graph.kernels import SCANS_PER_LINK, CsrGraph, inlined, kernel
from graphsearch.keyword.graph.kernels.heaps import Heap, pop, push
from graphsearch.keyword.graph.kernels.labels import NO_SLOT, Labels, ensure_slot, relax

INCOMING, OUTGOING, ATTACH, TASKS = 0, 1, 2, 3
"""The kinds of task, and their number. One heap queues them all, as ``slot * TASKS + task``."""
_ALL_TERMS = -1  # a term mask with every bit set


class Frontier(NamedTuple):
    """The state of both searches. The first seven arrays are indexed by slot (see ``Labels``)."""

    activations: Floats
    """The node's activation from each term."""
    pending: Ints
    """A bit mask of the terms whose paths the incoming search has yet to pass on from the node."""
    prestige_factors: Floats
    """The node's prestige factor in the score, relative to the highest; 0 until first needed."""
    limits: Floats
    """The greatest path cost from the node that could still help a candidate root."""
    explored: Floats
    """The outgoing search has followed the node's links that cost at most this."""
    settled: Floats
    """For a candidate root: all its paths that cost at most this are known."""
    last_link: Ints
    """The head of the node's linked list in ``back_links``; 0 if the list is empty."""
    back_links: Ints
    """For each link that the outgoing search followed: its source slot, and the list's next row."""
    back_link_costs: Floats
    back_link_count: Ints  # the rows of back_links in use, as a one-element array
    heap: Heap

    @staticmethod
    def empty(labels: Labels, links: int) -> "Frontier":
        slots = len(labels.nodes)
        return Frontier(
            activations=np.zeros(labels.distances.shape),
            pending=np.zeros(slots, np.uint8),
            prestige_factors=np.zeros(slots),
            limits=np.zeros(slots),
            explored=np.zeros(slots),
            settled=np.zeros(slots),
            last_link=np.zeros(slots, np.int64),
            back_links=np.empty((links + 1, 2), np.int64),
            back_link_costs=np.empty(links + 1),
            back_link_count=np.zeros(1, np.int64),
            heap=Heap.empty(slots * TASKS),
        )


class Round(NamedTuple):
    """The parameters of one round of the search."""

    pivot: int
    """The term that the search starts from. Every root must lead to it."""
    active: int
    """A bit mask of the terms whose incoming search is running."""
    lower_bounds: Floats
    """For each term, the least cost of a path that its incoming search has not yet found."""
    min_link_cost: float
    radius: float  # the most that a path from a root to a term may cost
    max_weight: float
    """Heavier trees are not sought in this round. A later round resumes the deferred work."""
    edition_counts: Ints  # by node; a node's prestige is log2(2 + its editions)
    max_prestige: float
    prestige_power: float  # the exponent of the root's prestige in a tree's score
    spread: float  # the fraction of its activation that a node passes on


@kernel
def mark_settled(labels: Labels, frontier: Frontier, params: Round) -> None:
    """Record, after a finished round, up to what cost each candidate root's paths are known."""
    for slot in range(1, labels.next_slot[0]):
        limit = _root_limit(labels, frontier, params, slot)
        frontier.settled[slot] = max(frontier.settled[slot], limit)


@inlined
def _root_limit(labels: Labels, frontier: Frontier, params: Round, slot: int) -> float:
    """Return the most that a path to another term may cost if this node is to root a top-k tree."""
    weight: float = labels.distances[slot, params.pivot]
    if weight > min(params.radius, params.max_weight):
        return 0.0
    longest = 0.0
    for term in range(labels.distances.shape[1]):
        if term != params.pivot:
            lower_bound = max(frontier.settled[slot], params.lower_bounds[term])
            if frontier.settled[slot] >= params.radius or lower_bound > params.radius:
                lower_bound = np.inf
            cost = min(labels.distances[slot, term], lower_bound)
            weight, longest = weight + cost, max(longest, cost)
    # max_weight is for a root of the highest prestige. Any other needs a lighter tree.
    if not frontier.prestige_factors[slot]:
        prestige = np.log2(params.edition_counts[labels.nodes[slot]] + 2.0)
        frontier.prestige_factors[slot] = (prestige / params.max_prestige) ** params.prestige_power
    slack: float = (1 + params.max_weight) * frontier.prestige_factors[slot] - 1 - weight
    return min(params.radius, slack + longest) if slack >= 0 else 0.0


@inlined
def _useful_limit(labels: Labels, params: Round, slot: int, reach: float) -> float:
    """Lower ``reach`` to what could find a path that is new and no longer than the known one."""
    useful = 0.0
    for term in range(labels.distances.shape[1]):
        candidate = min(reach, labels.distances[slot, term])
        if term != params.pivot and candidate >= params.lower_bounds[term]:
            useful = max(useful, candidate)
    return useful


@inlined
def _nearest_pending(labels: Labels, frontier: Frontier, params: Round, slot: int) -> float:
    nearest = np.inf
    for term in range(labels.distances.shape[1]):
        if (frontier.pending[slot] & params.active) >> term & 1:
            nearest = min(nearest, labels.distances[slot, term])
    return nearest


@kernel
def add_seeds(graph: CsrGraph, labels: Labels, nodes: Ints) -> None:
    for node in nodes:
        ensure_slot(graph, labels, node, len(labels.nodes))


@kernel
def expand(graph: CsrGraph, labels: Labels, frontier: Frontier, params: Round, budget: int) -> int:
    """Run both searches until the queues are empty or the budget is spent. Return the work done."""
    for slot in range(1, labels.next_slot[0]):
        _enqueue(labels, frontier, params, slot)

    spent = 0
    while frontier.heap.size[0] and spent < budget:
        item = pop(frontier.heap)
        slot, task = item // TASKS, item % TASKS
        if task == INCOMING:
            spent += _expand_incoming(graph, labels, frontier, params, slot)
        elif task == OUTGOING:
            spent += _expand_outgoing(graph, labels, frontier, params, slot)
        else:
            spent += _attach(labels, frontier, params, slot)
    return spent


@inlined
def _expand_incoming(
    graph: CsrGraph, labels: Labels, frontier: Frontier, params: Round, slot: int
) -> int:
    """Pass the node's new paths, and part of its activation, to the nodes that link to it."""
    node, mask = labels.nodes[slot], frontier.pending[slot] & params.active
    if not mask:
        return 0
    first, last = graph.offsets[node], graph.offsets[node + 1]
    limit = labels.next_slot[0] + labels.fanout
    nearest = _nearest_pending(labels, frontier, params, slot)
    share = _activation_share(graph.in_costs, first, last, params)
    frontier.pending[slot] &= ~mask
    spent = 1 + (last - first) // SCANS_PER_LINK
    for link in range(first, last):
        cost = np.float64(graph.in_costs[link])
        if nearest + cost > params.radius:
            continue
        other = ensure_slot(graph, labels, graph.targets[link], limit)
        if other != NO_SLOT:
            spent += 1
            _activate(frontier, other, slot, share / cost)
            if _relax_terms(labels, frontier, params, other, slot, cost, mask):
                _on_improved(labels, frontier, params, other)
    return int(spent)


@inlined
def _expand_outgoing(
    graph: CsrGraph, labels: Labels, frontier: Frontier, params: Round, slot: int
) -> int:
    """Follow the node's links as far as could help a candidate root at or before this node."""
    reach = _useful_limit(labels, params, slot, frontier.limits[slot])
    explored = frontier.explored[slot]
    if reach <= explored:
        return 1

    node, frontier.explored[slot] = labels.nodes[slot], reach
    first, last = graph.offsets[node], graph.offsets[node + 1]
    limit = labels.next_slot[0] + labels.fanout
    share, improved = _activation_share(graph.out_costs, first, last, params), False
    spent = 1 + (last - first) // SCANS_PER_LINK
    for link in range(first, last):
        cost = np.float64(graph.out_costs[link])
        if not explored < cost <= reach:
            continue
        other = ensure_slot(graph, labels, graph.targets[link], limit)
        if other != NO_SLOT:
            spent += 1
            _activate(frontier, other, slot, share / cost)
            _add_back_link(labels, frontier, other, slot, cost)
            improved |= _relax_terms(labels, frontier, params, slot, other, cost, _ALL_TERMS)
    if improved:
        _on_improved(labels, frontier, params, slot)

    # The paths just found may have lowered the limit.
    reach = _useful_limit(labels, params, slot, reach)
    for link in range(first, last):
        rest = reach - graph.out_costs[link]
        if rest >= params.min_link_cost:
            spent += 1
            other = ensure_slot(graph, labels, graph.targets[link], limit)
            _enqueue_outgoing(labels, frontier, params, other, rest)
    return int(spent)


@inlined
def _attach(labels: Labels, frontier: Frontier, params: Round, slot: int) -> int:
    """Propagate a node's improved paths back along the links that the outgoing search followed."""
    link, spent = frontier.last_link[slot], 1
    while link:
        source, cost = frontier.back_links[link, 0], frontier.back_link_costs[link]
        if _relax_terms(labels, frontier, params, source, slot, cost, _ALL_TERMS):
            _on_improved(labels, frontier, params, source)
        link, spent = frontier.back_links[link, 1], spent + 1
    return spent


@inlined
def _relax_terms(
    labels: Labels, frontier: Frontier, params: Round, slot: int, via: int, cost: float, mask: int
) -> bool:
    """Relax the slot's paths to the masked terms through ``via``. Return whether any improved."""
    improved = 0
    for term in range(labels.distances.shape[1]):
        distance = cost + labels.distances[via, term]
        if mask >> term & 1 and distance <= params.radius:
            improved |= relax(labels, slot, term, via, distance) << term
    frontier.pending[slot] |= improved
    return improved != 0


@inlined
def _on_improved(labels: Labels, frontier: Frontier, params: Round, slot: int) -> None:
    """Queue the tasks that pass on a node's newly shortened paths."""
    if frontier.last_link[slot]:
        push(frontier.heap, slot * TASKS + ATTACH, -np.inf)
    _enqueue(labels, frontier, params, slot)


@inlined
def _enqueue(labels: Labels, frontier: Frontier, params: Round, slot: int) -> None:
    _enqueue_outgoing(labels, frontier, params, slot, _root_limit(labels, frontier, params, slot))
    nearest = _nearest_pending(labels, frontier, params, slot)
    if nearest + params.min_link_cost <= min(params.radius, params.max_weight):
        # Pending terms only, or a rare term's activation would expand a common term's hub.
        mask = frontier.pending[slot] & params.active
        push(frontier.heap, slot * TASKS + INCOMING, -_activation(frontier, slot, mask))


@inlined
def _enqueue_outgoing(
    labels: Labels, frontier: Frontier, params: Round, slot: int, reach: float
) -> None:
    """Queue the node for an outgoing search of paths that cost at most ``reach``."""
    if slot != NO_SLOT and _useful_limit(labels, params, slot, reach) > frontier.explored[slot]:
        frontier.limits[slot] = max(frontier.limits[slot], reach)
        push(frontier.heap, slot * TASKS + OUTGOING, -_activation(frontier, slot, _ALL_TERMS))


@inlined
def _add_back_link(labels: Labels, frontier: Frontier, slot: int, source: int, cost: float) -> None:
    row = frontier.back_link_count[0] + 1
    if row == len(frontier.back_links):
        labels.overflowed[0] = True
        return
    frontier.back_links[row, 0], frontier.back_links[row, 1] = source, frontier.last_link[slot]
    frontier.back_link_costs[row] = cost
    frontier.last_link[slot] = frontier.back_link_count[0] = row


@inlined
def _activation_share(costs: Floats, first: int, last: int, params: Round) -> float:
    """Return the fraction of a node's activation that a link of cost 1 receives."""
    conductance = 0.0
    for link in range(first, last):
        conductance += 1 / costs[link]
    return params.spread / conductance


@inlined
def _activate(frontier: Frontier, slot: int, source: int, share: float) -> None:
    activations = frontier.activations
    for term in range(activations.shape[1]):
        activations[slot, term] = max(activations[slot, term], share * activations[source, term])


@inlined
def _activation(frontier: Frontier, slot: int, mask: int) -> float:
    total = 0.0
    for term in range(frontier.activations.shape[1]):
        if mask >> term & 1:
            total += frontier.activations[slot, term]
    return total
