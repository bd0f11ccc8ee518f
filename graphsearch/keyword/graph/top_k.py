"""Running an expansion until its best trees are known."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from graphsearch.index.arrays import Floats, Ints, arg_smallest
from graphsearch.keyword.graph.answers import Answers, Trees
from graphsearch.keyword.graph.expansion import Expansion
from graphsearch.keyword.graph.keyword_graph import KeywordGraph

_ROUNDING = 1e-9


class Scoring(Protocol):
    def weigh(self, trees: Trees) -> tuple[Floats, Floats, dict[str, Floats]]:
        """The trees' weights, their scores, and the parts of those."""
        ...

    def bound(self, roots: Ints, weights: Floats) -> Floats:
        """The most that trees of these roots and weights can score."""
        ...

    def ceiling(self, score: float) -> float:
        """The most that a tree can weigh and still score more than this."""
        ...


@dataclass(frozen=True)
class PathScoring:
    """Falls with the summed costs from the root to each word, and rises with prestige."""

    graph: KeywordGraph
    prestige_power: float

    def weigh(self, trees: Trees) -> tuple[Floats, Floats, dict[str, Floats]]:
        holders = trees.holders(self.graph)
        weights = trees.depths[holders].sum(axis=1)
        prestige = self.graph.prestige(trees.roots) * self.graph.strength(trees.nodes[holders])
        scores = prestige**self.prestige_power / (1 + weights)
        return weights, scores, {"path weight": weights, "prestige": prestige}

    def bound(self, roots: Ints, weights: Floats) -> Floats:
        return self.graph.prestige(roots) ** self.prestige_power / (1 + weights)

    def ceiling(self, score: float) -> float:
        return float(self.graph.highest_prestige**self.prestige_power / score - 1 + _ROUNDING)


@dataclass(frozen=True)
class LinkScoring:
    """Falls with the summed costs of the tree's links."""

    part: str
    limit: float

    def weigh(self, trees: Trees) -> tuple[Floats, Floats, dict[str, Floats]]:
        weights = np.add.reduceat(trees.link_costs, trees.offsets[:-1])
        return weights, 1 / (1 + weights), {self.part: weights}

    def bound(self, roots: Ints, weights: Floats) -> Floats:
        return np.where(weights <= self.limit, 1 / (1 + weights), 0)

    def ceiling(self, score: float) -> float:
        return 1 / score - 1 - _ROUNDING


def best_trees(expansion: Expansion, scoring: Scoring, count: int) -> Answers:
    """Each round does as much work as all before it, so the rounds are few."""
    while True:
        trees = _best_so_far(expansion, scoring, count)
        weights, scores, parts = scoring.weigh(trees)
        ceiling = scoring.ceiling(scores[-1]) if len(trees) == count else np.inf
        is_settled = expansion.is_settled(ceiling)
        if is_settled or expansion.budget_left <= 0:
            proven = is_settled and expansion.is_faithful
            exact = proven and len(trees) < count
            return Answers(trees, weights, scores, exact, expansion.visited, parts, proven=proven)
        expansion.advance(ceiling, min(max(20 * count, expansion.spent), expansion.budget_left))


def _best_so_far(expansion: Expansion, scoring: Scoring, count: int) -> Trees:
    """Roots are traced in ever larger batches, until the others cannot matter."""
    roots, weights = expansion.roots()
    bounds, batch = scoring.bound(roots, weights), 4 * count
    roots, bounds = roots[bounds > 0], bounds[bounds > 0]
    while True:
        chosen = arg_smallest(-bounds, batch)
        trees = expansion.trees(roots[chosen])
        _, scores, _ = scoring.weigh(trees)
        best = _best_of_each(trees, scores)[:count]
        to_beat = scores[best[-1]] if len(best) == count else 0.0
        rivals = int(np.count_nonzero(bounds > to_beat))
        if rivals <= batch:
            return trees.take(best)
        batch = min(4 * batch, rivals)


def _best_of_each(trees: Trees, scores: Floats) -> Ints:
    """The trees, the best first, without those that only give a better one another root."""
    order = np.argsort(-scores, kind="stable")
    _, firsts = np.unique(trees.fingerprints()[order], return_index=True)
    return order[np.sort(firsts)]
