"""The state of a bidirectional search, and how far it is worth going from a node."""

from typing import NamedTuple

import numpy as np

from graphsearch.index.arrays import Floats, Ints
from graphsearch.keyword.graph.kernels import kernel, step
from graphsearch.keyword.graph.kernels.labels import Labels


class Fronts(NamedTuple):
    """The state of the two searches. The first seven arrays have a row for each slot."""

    activations: Floats
    """For each word."""
    pending: Ints
    """A bit for each word whose path the incoming search has yet to pass on."""
    standing: Floats
    """The node's prestige as a factor of the score, over the highest; 0 until it is needed."""
    granted: Floats
    """The dearest path from the node that a possible root, here or further back, has asked for."""
    explored: Floats
    """The outgoing search has followed the node's links that cost at most this."""
    certain: Floats
    """If the node may be a root: all its paths that cost at most this are known."""
    last_arrival: Ints
    """The last link by which the outgoing search came here, as a row of ``arrivals``; else 0."""
    arrivals: Ints
    """The slot that a link was followed from, and the earlier arrival at the same node."""
    arrival_costs: Floats
    arrival_count: Ints

    @staticmethod
    def empty(labels: Labels, links: int) -> "Fronts":
        slots = len(labels.nodes)
        return Fronts(
            activations=np.zeros(labels.distances.shape),
            pending=np.zeros(slots, np.uint8),
            standing=np.zeros(slots),
            granted=np.zeros(slots),
            explored=np.zeros(slots),
            certain=np.zeros(slots),
            last_arrival=np.zeros(slots, np.int64),
            arrivals=np.empty((links + 1, 2), np.int64),
            arrival_costs=np.empty(links + 1),
            arrival_count=np.zeros(1, np.int64),
        )


class Round(NamedTuple):
    """What holds for one round of the search."""

    pivot: int
    active: int
    """A bit for each word whose incoming search goes on."""
    unknown: Floats
    """For each word, the least that a path can cost which its incoming search has not found."""
    cheapest_link: float
    radius: float
    ceiling: float
    """No tree that weighs more is wanted. What this holds back is taken up when it rises."""
    editions: Ints
    highest_prestige: float
    prestige_power: float
    share: float


@kernel
def certify(labels: Labels, fronts: Fronts, now: Round) -> None:
    """Note what a round has shown that was run to its end."""
    for slot in range(1, labels.end[0]):
        fronts.certain[slot] = max(fronts.certain[slot], root_allowance(labels, fronts, now, slot))


@step
def root_allowance(labels: Labels, fronts: Fronts, now: Round, slot: int) -> float:
    """The most that another word's path may cost, if this node is to root a wanted tree."""
    least: float = labels.distances[slot, now.pivot]
    if least > min(now.radius, now.ceiling):
        return 0.0
    dearest = 0.0
    for word in range(labels.distances.shape[1]):
        if word != now.pivot:
            unknown = max(fronts.certain[slot], now.unknown[word])
            if fronts.certain[slot] >= now.radius or unknown > now.radius:
                unknown = np.inf
            cost = min(labels.distances[slot, word], unknown)
            least, dearest = least + cost, max(dearest, cost)
    # The ceiling is for a root of the highest prestige. Any other needs a lighter tree.
    if not fronts.standing[slot]:
        prestige = np.log2(now.editions[labels.nodes[slot]] + 2.0)
        fronts.standing[slot] = (prestige / now.highest_prestige) ** now.prestige_power
    slack: float = (1 + now.ceiling) * fronts.standing[slot] - 1 - least
    return min(now.radius, slack + dearest) if slack >= 0 else 0.0


@step
def useful(labels: Labels, now: Round, slot: int, allowance: float) -> float:
    """How much of an allowance might find a path that is unknown, and no worse than those known."""
    most = 0.0
    for word in range(labels.distances.shape[1]):
        wanted = min(allowance, labels.distances[slot, word])
        if word != now.pivot and wanted >= now.unknown[word]:
            most = max(most, wanted)
    return most


@step
def nearest_pending(labels: Labels, fronts: Fronts, now: Round, slot: int) -> float:
    nearest = np.inf
    for word in range(labels.distances.shape[1]):
        if (fronts.pending[slot] & now.active) >> word & 1:
            nearest = min(nearest, labels.distances[slot, word])
    return nearest
