"""The lightest r-cliques, by branch and bound (Kargar and An 2011)."""

from typing import NamedTuple

import numpy as np

from graphsearch.index.arrays import Floats, Ints
from graphsearch.keyword.graph.kernels import Graph, kernel, step
from graphsearch.keyword.graph.kernels.balls import Ball, fill
from graphsearch.keyword.graph.kernels.heaps import TOP, Heap, pop, push
from graphsearch.keyword.graph.kernels.tracing import has_own_word

_WIDE = 4
"""Reading the distances of this many nodes takes as long as following a link."""


class Wanted(NamedTuple):
    """Cliques that weigh at least ``floor`` and less than ``ceiling``."""

    r: float
    minimal: bool
    floor: float
    ceiling: float


class Kept(NamedTuple):
    """The best cliques so far."""

    cliques: Ints
    times: Ints
    """Beside ``cliques``: the work done when it was found."""
    worst_first: Heap
    """The rows in use, by negated weight."""

    @staticmethod
    def empty(count: int, words: int) -> "Kept":
        return Kept(
            np.empty((count, words), np.int32), np.empty(count, np.int64), Heap.empty(count)
        )

    def in_order(self) -> tuple[Ints, Floats]:
        """The cliques and their weights, the lightest first."""
        used = slice(TOP, TOP + self.worst_first.size[0])
        rows, weights = self.worst_first.items[used], np.abs(self.worst_first.keys[used])
        order = np.lexsort((self.times[rows], weights))
        return self.cliques[rows[order]], weights[order]


class Choices(NamedTuple):
    """Room for the search around one centre. A place is a position in ``near``."""

    near: Ints
    """The holders around the centre, which is the first."""
    distances: Floats
    """Rows of the distances from one near node to all, found when that node is first chosen."""
    row_starts: Ints
    """For each place, where its row begins; -1 if it has none."""
    additions: Floats
    """For each word and place: the node's distances to those chosen for the earlier words."""
    chosen: Ints
    """For each word, as are the rest: the place of its node."""
    holds: Ints
    """That node's words."""
    weights: Floats
    """Of the nodes chosen before it."""
    rests: Floats
    """The least that the later words must add."""

    @staticmethod
    def empty(ball: Ball, words: int, budget: int) -> "Choices":
        most = len(ball.holders)
        return Choices(
            near=np.empty(most, np.int32),
            distances=np.empty(_WIDE * budget + 2 * most),
            row_starts=np.empty(most, np.int64),
            additions=np.zeros((words, most)),
            chosen=np.empty(words, np.int64),
            holds=np.empty(words, np.int64),
            weights=np.zeros(words),
            rests=np.zeros(words),
        )


@kernel
def lightest(
    graph: Graph,
    ball: Ball,
    heap: Heap,
    centres: Ints,
    wanted: Wanted,
    room: Choices,
    kept: Kept,
    budget: int,
) -> int:
    """Keep the best cliques whose first word is at a centre. Returns the work done."""
    spent, every_word = 0, (1 << graph.words) - 1
    for centre in centres:
        ceiling = _ceiling(kept, wanted)
        if ceiling <= wanted.floor or spent >= budget:
            break
        # By the triangle inequality, a clique weighs at least words - 1 times any of its distances.
        radius = min(wanted.r, ceiling / max(graph.words - 1, 1))
        if wanted.minimal and graph.holds[centre] == every_word:
            radius = 0.0
        spent += fill(graph, ball, heap, centre, radius, budget - spent)
        found = 0
        for place in range(ball.sizes[1]):
            room.near[place], room.row_starts[place] = ball.holders[place], -1
            found |= graph.holds[ball.holders[place]]
        if found == every_word:
            spent = _around(graph, ball, heap, radius, wanted, room, kept, spent, budget)
    return spent


@step
def _around(
    graph: Graph,
    ball: Ball,
    heap: Heap,
    radius: float,
    wanted: Wanted,
    room: Choices,
    kept: Kept,
    spent: int,
    budget: int,
) -> int:
    """Choose one of the near nodes for each word, depth first. The first word's is the centre."""
    count, chosen = ball.sizes[1], room.chosen
    word, rows, chosen[0] = 0, 0, -1
    while word >= 0 and spent < budget:
        place = chosen[word] = chosen[word] + 1
        if place == (count if word else 1):
            word, spent = word - 1, spent + 1 + place // _WIDE
            continue
        room.holds[word] = graph.holds[room.near[place]]
        weight = room.weights[word] + room.additions[word, place]
        if not room.holds[word] >> word & 1 or weight + room.rests[word] >= _ceiling(kept, wanted):
            continue
        spent += 1
        if wanted.minimal and not _all_needed(chosen, room.holds, word):
            continue
        if word == graph.words - 1:
            if weight >= wanted.floor:
                _keep(kept, room, weight, spent)
            continue

        if room.row_starts[place] < 0:
            if place:
                spent += fill(graph, ball, heap, room.near[place], radius, budget - spent)
            room.row_starts[place], rows = rows * count, rows + 1
            _note_distances(ball, room, count, room.row_starts[place])
        word += 1
        chosen[word], room.weights[word] = -1, weight
        _descend(graph, room, count, word, room.row_starts[place])
        spent += 1 + count // _WIDE
    return spent


@step
def _note_distances(ball: Ball, room: Choices, count: int, start: int) -> None:
    for place in range(count):
        room.distances[start + place] = ball.distances[ball.slots[room.near[place]]]


@step
def _descend(graph: Graph, room: Choices, count: int, word: int, row_start: int) -> None:
    """Work out a word's additions and rest, from the distances of the node chosen last."""
    for place in range(count):
        added = room.distances[row_start + place]
        room.additions[word, place] = room.additions[word - 1, place] + added
    room.rests[word] = 0.0
    for later in range(word + 1, graph.words):
        least = np.inf
        for place in range(count):
            if graph.holds[room.near[place]] >> later & 1:
                least = min(least, room.additions[word, place])
        room.rests[word] += least


@step
def _keep(kept: Kept, room: Choices, weight: float, time: int) -> None:
    heap = kept.worst_first
    row = pop(heap) if heap.size[0] == len(kept.cliques) else heap.size[0]
    push(heap, row, -weight)
    kept.times[row] = time
    for word in range(len(room.chosen)):
        kept.cliques[row, word] = room.near[room.chosen[word]]


@step
def _ceiling(kept: Kept, wanted: Wanted) -> float:
    heap = kept.worst_first
    return -heap.keys[TOP] if heap.size[0] == len(kept.cliques) else wanted.ceiling


@step
def _all_needed(chosen: Ints, holds: Ints, word: int) -> bool:
    """Whether each node chosen so far holds a word that the others lack."""
    for earlier in range(word):
        if chosen[earlier] == chosen[word]:
            holds[word] = 0  # a node counts once
            return True
    for member in range(word + 1):
        if holds[member] and not has_own_word(holds, word + 1, member):
            return False
    return True
