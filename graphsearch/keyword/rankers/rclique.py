"""Exact r-cliques (Kargar and An 2011)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.kernels import read_only
from graphsearch.keyword.graph.kernels.cliques import Choices, Kept, Wanted, lightest
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.graph.linking import rank_by_answers
from graphsearch.keyword.graph.neighbourhoods import Neighbourhoods, bands
from graphsearch.keyword.scoring.interface import Question, Ranking
from graphsearch.keyword.scoring.parameters import parameter


@dataclass(frozen=True)
class RCliqueRanker:
    """Finds an entity for each word, all close to one another, and puts the closest first."""

    links_across_branches: ClassVar[bool] = True

    answers: int = parameter(500, "cliques kept", 1, 5_000)
    r: float = parameter(12.0, "the greatest distance between two nodes of a clique", 0, 100)
    minimal: bool = parameter(True, "leave out a clique that has a needless node")
    budget: int = parameter(600_000, "links followed and choices tried", 1, 5_000_000)

    def rank(self, question: Question) -> Ranking:
        return rank_by_answers(question, self.search)

    def search(self, graph: KeywordGraph) -> Answers:
        near, kept = Neighbourhoods(graph, self.budget), Kept.empty(self.answers, graph.words)
        proven = self._fill(graph, near, kept)
        cliques, weights = kept.in_order()
        # No distance in a clique is more than its weight over words - 1.
        trees = near.join(cliques, np.minimum(weights / max(graph.words - 1, 1), self.r))
        exact, parts = proven and len(cliques) < self.answers, {"pairwise distance": weights}
        return Answers(
            trees, weights, 1 / (1 + weights), exact, near.visited, parts, cliques, proven
        )

    def _fill(self, graph: KeywordGraph, near: Neighbourhoods, kept: Kept) -> bool:
        """False if the budget ran out."""
        centres = read_only(graph.most_promising(0), np.int32)
        room, others = Choices.empty(near.ball, graph.words, self.budget), graph.words - 1
        for floor, ceiling in bands(self.r * graph.words * others / 2, 2.0 * others):
            wanted = Wanted(float(self.r), self.minimal, floor, ceiling)
            near.budget_left -= lightest(
                near.arrays, near.ball, near.heap, centres, wanted, room, kept, near.budget_left
            )
            if near.budget_left <= 0 or kept.worst_first.size[0] == self.answers:
                break
        return near.budget_left > 0
