"""Group Steiner trees by dynamic programming, best first (DPBF; Ding 2007)."""

from dataclasses import dataclass

from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.expansion import CheapestFirst
from graphsearch.keyword.graph.kernels import Graph
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.graph.subsets import SubsetRanker
from graphsearch.keyword.graph.top_k import LinkScoring, best_trees
from graphsearch.keyword.scoring.parameters import parameter


@dataclass(frozen=True)
class SteinerRanker(SubsetRanker):
    """Finds the trees that join the words at the least total length of links."""

    weight: float = parameter(15.0, "the most that a tree's links may weigh together", 0, 100)

    def search(self, graph: KeywordGraph) -> Answers:
        expansion = CheapestFirst(
            graph,
            Graph.undirected(graph.links, graph.holds, graph.words),
            radius=self.weight,
            depth=graph.links.most_within(self.weight),
            seeds=self.seeds,
            budget=self.budget,
            by_subset=True,
        )
        return best_trees(expansion, LinkScoring("tree weight", self.weight), self.answers)
