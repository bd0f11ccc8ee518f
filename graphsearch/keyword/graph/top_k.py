"""Top-k search: score answer trees, and run an expansion until the k best are certain."""

from dataclasses import dataclass

import numpy as np

from graphsearch.index.arrays import Floats, Ints, arg_smallest
from graphsearch.keyword.graph.answers import Answers, Trees
from graphsearch.keyword.graph.expansion import Expansion
from graphsearch.keyword.graph.keyword_graph import KeywordGraph

_EPSILON = 1e-9


@dataclass(frozen=True)
class PathScoring:
    """Scores a tree as prestige ** power / (1 + the summed path costs from root to terms).

    A tree's prestige is its root's, times the mean text score of the nodes that match the terms.
    """

    graph: KeywordGraph
    prestige_power: float

    def score_trees(self, trees: Trees) -> tuple[Floats, Floats, dict[str, Floats]]:
        """Return the trees' weights, their scores, and the named parts of the scores."""
        positions = trees.term_positions(self.graph)
        weights = trees.depths[positions].sum(axis=1)
        text_scores = self.graph.mean_text_score(trees.nodes[positions])
        prestige = self.graph.prestige(trees.roots) * text_scores
        scores = prestige**self.prestige_power / (1 + weights)
        return weights, scores, {"path weight": weights, "prestige": prestige}

    def upper_bounds(self, roots: Ints, weights: Floats) -> Floats:
        """Return the highest score possible for trees with these roots and weights."""
        return self.graph.prestige(roots) ** self.prestige_power / (1 + weights)

    def weight_to_beat(self, score: float) -> float:
        """Return the most that a tree can weigh and still score more than ``score``."""
        return float(self.graph.highest_prestige**self.prestige_power / score - 1 + _EPSILON)


@dataclass(frozen=True)
class LinkScoring:
    """Like ``PathScoring``, but scores 1 / (1 + the summed costs of the tree's links)."""

    part_name: str  # the name under which an explanation shows the weight
    max_weight: float  # heavier trees are not answers

    def score_trees(self, trees: Trees) -> tuple[Floats, Floats, dict[str, Floats]]:
        weights = np.add.reduceat(trees.link_costs, trees.offsets[:-1])
        return weights, 1 / (1 + weights), {self.part_name: weights}

    def upper_bounds(self, roots: Ints, weights: Floats) -> Floats:
        return np.where(weights <= self.max_weight, 1 / (1 + weights), 0)

    def weight_to_beat(self, score: float) -> float:
        return 1 / score - 1 - _EPSILON


Scoring = PathScoring | LinkScoring


def top_k_trees(expansion: Expansion, scoring: Scoring, k: int) -> Answers:
    """Return the k best trees. Each round doubles the work done, so there are few rounds."""
    while True:
        trees = _current_top_k(expansion, scoring, k)
        weights, scores, parts = scoring.score_trees(trees)
        max_weight = scoring.weight_to_beat(scores[-1]) if len(trees) == k else np.inf
        is_settled = expansion.is_settled(max_weight)
        if is_settled or expansion.budget_left <= 0:
            complete = is_settled and expansion.is_exhaustive
            exact = complete and len(trees) < k
            return Answers(trees, weights, scores, exact, expansion.visited, parts, None, complete)
        expansion.advance(max_weight, min(max(20 * k, expansion.spent), expansion.budget_left))


def _current_top_k(expansion: Expansion, scoring: Scoring, k: int) -> Trees:
    """Trace the most promising roots, in growing batches, until no other can enter the top k."""
    roots, weights = expansion.roots()
    bounds, batch = scoring.upper_bounds(roots, weights), 4 * k
    roots, bounds = roots[bounds > 0], bounds[bounds > 0]
    while True:
        chosen = arg_smallest(-bounds, batch)
        trees = expansion.trees(roots[chosen])
        _, scores, _ = scoring.score_trees(trees)
        best = _distinct_by_score(trees, scores)[:k]
        threshold = scores[best[-1]] if len(best) == k else 0.0
        candidates = int(np.count_nonzero(bounds > threshold))
        if candidates <= batch:
            return trees.take(best)
        batch = min(4 * batch, candidates)


def _distinct_by_score(trees: Trees, scores: Floats) -> Ints:
    """Return the trees' indexes, best first, keeping one of those that have the same nodes."""
    order = np.argsort(-scores, kind="stable")
    _, firsts = np.unique(trees.fingerprints()[order], return_index=True)
    return order[np.sort(firsts)]
