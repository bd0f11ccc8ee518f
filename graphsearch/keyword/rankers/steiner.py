"""The ``steiner`` ranker: group Steiner trees by best-first dynamic programming (Ding 2007)."""

from dataclasses import dataclass

from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.expansion import DijkstraExpansion
from graphsearch.keyword.graph.graph_ranker import SubsetRanker
from graphsearch.keyword.graph.kernels import CsrGraph
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.graph.top_k import LinkScoring, top_k_trees
from graphsearch.keyword.scoring.parameters import parameter


@dataclass(frozen=True)
class SteinerRanker(SubsetRanker):
    """Finds the trees that join the words at the least total length of links."""

    weight: float = parameter(15.0, "the most that a tree's links may weigh together", 0, 100)

    def search(self, graph: KeywordGraph) -> Answers:
        csr, depth = CsrGraph.undirected(graph), graph.links.max_hops(self.weight)
        expansion = DijkstraExpansion(
            graph, csr, self.weight, depth, self.seeds, self.budget, by_subset=True
        )
        return top_k_trees(expansion, LinkScoring("tree weight", self.weight), self.answers)
