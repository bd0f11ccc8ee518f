"""The ``rclique`` ranker: the exact top-k r-cliques, by branch and bound (Kargar and An 2011).

An r-clique has one matching node for each query term, every two within distance r. Its weight is
the sum of those distances. It is minimal if each of its nodes has a term that the others lack.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphsearch.index.arrays import Floats, Ints
from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.graph_ranker import GraphRanker
from graphsearch.keyword.graph.kernels import CsrGraph, inlined, kernel, read_only
from graphsearch.keyword.graph.kernels.heaps import TOP, Heap, pop, push
from graphsearch.keyword.graph.kernels.tracing import has_unique_term
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.graph.neighbourhoods import Ball, Neighbourhoods, fill_ball, weight_bands
from graphsearch.keyword.scoring.parameters import parameter

_READS_PER_LINK = 4
"""Reading the distances of this many nodes takes as long as following one link."""


class Bounds(NamedTuple):
    """Which cliques one pass looks for: those with ``min_weight <= weight < max_weight``."""

    r: float  # the greatest distance between two nodes of a clique
    minimal: bool  # whether only minimal cliques count
    min_weight: float
    max_weight: float


class TopK(NamedTuple):
    """The k lightest cliques found so far, one row each."""

    cliques: Ints
    found_at: Ints
    """For each clique, the work done when it was found. It breaks ties."""
    worst_first: Heap
    """The rows in use, keyed by negated weight."""

    @staticmethod
    def empty(k: int, terms: int) -> "TopK":
        return TopK(np.empty((k, terms), np.int32), np.empty(k, np.int64), Heap.empty(k))

    def sorted_cliques(self) -> tuple[Ints, Floats]:
        """Return the cliques and their weights, lightest first."""
        used = slice(TOP, TOP + self.worst_first.size[0])
        rows, weights = self.worst_first.items[used], np.abs(self.worst_first.keys[used])
        order = np.lexsort((self.found_at[rows], weights))
        return self.cliques[rows[order]], weights[order]


class SearchStack(NamedTuple):
    """Scratch arrays for the depth-first search around one centre, which has a level per term."""

    ball: Ball  # the nodes within some distance of a centre, a node that matches the first term
    candidates: Ints
    """The matching nodes in the centre's ball, the centre first. An "index" is a position here."""
    distances: Floats
    """Rows of distances from one candidate to all, computed when that candidate is first chosen."""
    row_starts: Ints
    """For each candidate, where its row of ``distances`` begins; -1 if it has none."""
    added_weights: Floats
    """For each level and candidate, its summed distance to the nodes chosen at earlier levels."""
    chosen: Ints
    """For each level, the index of the chosen candidate."""
    masks: Ints
    """For each level, the term mask of the chosen candidate."""
    weights: Floats
    """For each level, the weight of the partial clique chosen before it."""
    lower_bounds: Floats
    """For each level, the least weight that the later levels must add."""

    @staticmethod
    def empty(ball: Ball, terms: int, budget: int) -> "SearchStack":
        size = len(ball.matches)
        return SearchStack(
            ball=ball,
            candidates=np.empty(size, np.int32),
            distances=np.empty(_READS_PER_LINK * budget + 2 * size),
            row_starts=np.empty(size, np.int64),
            added_weights=np.zeros((terms, size)),
            chosen=np.empty(terms, np.int64),
            masks=np.empty(terms, np.int64),
            weights=np.zeros(terms),
            lower_bounds=np.zeros(terms),
        )


@kernel
def branch_and_bound(
    graph: CsrGraph, centres: Ints, bounds: Bounds, stack: SearchStack, top_k: TopK, budget: int
) -> int:
    """Add to ``top_k`` the cliques whose first term is at a centre. Return the work done."""
    ball, spent, all_terms = stack.ball, 0, (1 << graph.term_count) - 1
    for centre in centres:
        max_weight = _weight_to_beat(top_k, bounds)
        if max_weight <= bounds.min_weight or spent >= budget:
            break
        # By the triangle inequality, a clique weighs at least terms - 1 times any one distance.
        radius = min(bounds.r, max_weight / max(graph.term_count - 1, 1))
        if bounds.minimal and graph.term_masks[centre] == all_terms:
            radius = 0.0
        spent += fill_ball(graph, ball, centre, radius, budget - spent)
        covered = 0
        for index in range(ball.sizes[1]):
            stack.candidates[index], stack.row_starts[index] = ball.matches[index], -1
            covered |= graph.term_masks[ball.matches[index]]
        if covered == all_terms:
            spent = _search_around(graph, radius, bounds, stack, top_k, spent, budget)
    return spent


@inlined
def _search_around(
    graph: CsrGraph,
    radius: float,
    bounds: Bounds,
    stack: SearchStack,
    top_k: TopK,
    spent: int,
    budget: int,
) -> int:
    """Choose a candidate for each term, depth first. The first term's candidate is the centre."""
    ball, count, chosen = stack.ball, stack.ball.sizes[1], stack.chosen
    term, rows, chosen[0] = 0, 0, -1
    while term >= 0 and spent < budget:
        index = chosen[term] = chosen[term] + 1
        if index == (count if term else 1):
            term, spent = term - 1, spent + 1 + index // _READS_PER_LINK
            continue
        stack.masks[term] = graph.term_masks[stack.candidates[index]]
        weight = stack.weights[term] + stack.added_weights[term, index]
        lower_bound = weight + stack.lower_bounds[term]
        if not stack.masks[term] >> term & 1 or lower_bound >= _weight_to_beat(top_k, bounds):
            continue
        spent += 1
        if bounds.minimal and not _is_minimal(chosen, stack.masks, term):
            continue
        if term == graph.term_count - 1:
            if weight >= bounds.min_weight:
                _add_clique(top_k, stack, weight, spent)
            continue

        if stack.row_starts[index] < 0:
            if index:
                spent += fill_ball(graph, ball, stack.candidates[index], radius, budget - spent)
            stack.row_starts[index], rows = rows * count, rows + 1
            for other in range(count):
                distance = ball.distances[ball.slots[stack.candidates[other]]]
                stack.distances[stack.row_starts[index] + other] = distance
        term += 1
        chosen[term], stack.weights[term] = -1, weight
        _descend(graph, stack, count, term, stack.row_starts[index])
        spent += 1 + count // _READS_PER_LINK
    return spent


@inlined
def _descend(graph: CsrGraph, stack: SearchStack, count: int, term: int, row_start: int) -> None:
    """Compute a level's added weights and lower bound from the last chosen node's distances."""
    for index in range(count):
        added = stack.distances[row_start + index]
        stack.added_weights[term, index] = stack.added_weights[term - 1, index] + added
    stack.lower_bounds[term] = 0.0
    for later in range(term + 1, graph.term_count):
        least = np.inf
        for index in range(count):
            if graph.term_masks[stack.candidates[index]] >> later & 1:
                least = min(least, stack.added_weights[term, index])
        stack.lower_bounds[term] += least


@inlined
def _add_clique(top_k: TopK, stack: SearchStack, weight: float, spent: int) -> None:
    heap = top_k.worst_first
    row = pop(heap) if heap.size[0] == len(top_k.cliques) else heap.size[0]
    push(heap, row, -weight)
    top_k.found_at[row] = spent
    for term in range(len(stack.chosen)):
        top_k.cliques[row, term] = stack.candidates[stack.chosen[term]]


@inlined
def _weight_to_beat(top_k: TopK, bounds: Bounds) -> float:
    heap = top_k.worst_first
    return -heap.keys[TOP] if heap.size[0] == len(top_k.cliques) else bounds.max_weight


@inlined
def _is_minimal(chosen: Ints, masks: Ints, term: int) -> bool:
    """Return whether each node chosen so far matches a term that the others lack."""
    for earlier in range(term):
        if chosen[earlier] == chosen[term]:
            masks[term] = 0  # a node counts once
            return True
    for member in range(term + 1):
        if masks[member] and not has_unique_term(masks, term + 1, member):
            return False
    return True


@dataclass(frozen=True)
class RCliqueRanker(GraphRanker):
    """Finds an entity for each word, all close to one another, and puts the closest first."""

    answers: int = parameter(500, "cliques kept", 1, 5_000)
    r: float = parameter(12.0, "the greatest distance between two nodes of a clique", 0, 100)
    minimal: bool = parameter(True, "leave out a clique that has a needless node")
    budget: int = parameter(600_000, "links followed and choices tried", 1, 5_000_000)

    def search(self, graph: KeywordGraph) -> Answers:
        balls = Neighbourhoods(graph, self.budget)
        top_k = TopK.empty(self.answers, graph.term_count)
        centres, others = read_only(graph.best_seeds(0), np.int32), graph.term_count - 1
        stack = SearchStack.empty(balls.ball, graph.term_count, self.budget)
        for band in weight_bands(self.r * graph.term_count * others / 2, 2.0 * others):
            bounds, budget = Bounds(float(self.r), self.minimal, *band), balls.budget_left
            balls.budget_left -= branch_and_bound(balls.csr, centres, bounds, stack, top_k, budget)
            if balls.budget_left <= 0 or top_k.worst_first.size[0] == self.answers:
                break

        cliques, weights = top_k.sorted_cliques()
        # No distance in a clique is more than its weight divided by terms - 1.
        trees = balls.join_groups(cliques, np.minimum(weights / max(others, 1), self.r))
        complete, scores = balls.budget_left > 0, 1 / (1 + weights)
        exact, parts = complete and len(cliques) < self.answers, {"pairwise distance": weights}
        return Answers(trees, weights, scores, exact, balls.visited, parts, cliques, complete)
