"""Backward expanding search (BANKS; Bhalotia 2002)."""

from dataclasses import dataclass
from typing import ClassVar

from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.expansion import CheapestFirst
from graphsearch.keyword.graph.kernels import Graph
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.graph.linking import rank_by_answers
from graphsearch.keyword.graph.top_k import PathScoring, best_trees
from graphsearch.keyword.scoring.interface import Question, Ranking
from graphsearch.keyword.scoring.parameters import parameter


@dataclass(frozen=True)
class BackwardRanker:
    """Follows the shortest paths back from each word, to the entities that lead to them all."""

    links_across_branches: ClassVar[bool] = True

    answers: int = parameter(500, "trees kept", 1, 5_000)
    radius: float = parameter(10.0, "the most that a path from the root to a word may cost", 0, 100)
    depth: int = parameter(8, "the most links on such a path", 0, 20)
    prestige_power: float = parameter(0.2, "the exponent of prestige in the score", 0, 5)
    seeds: int = parameter(20_000, "the most nodes that a word or a hub brings in", 1, 200_000)
    budget: int = parameter(500_000, "links followed", 1, 5_000_000)

    def rank(self, question: Question) -> Ranking:
        return rank_by_answers(question, self.search)

    def search(self, graph: KeywordGraph) -> Answers:
        expansion = CheapestFirst(
            graph,
            Graph.directed(graph.links, graph.holds, graph.words),
            radius=self.radius,
            depth=self.depth,
            seeds=self.seeds,
            budget=self.budget,
        )
        return best_trees(expansion, PathScoring(graph, self.prestige_power), self.answers)
