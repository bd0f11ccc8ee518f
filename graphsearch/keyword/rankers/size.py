"""The ``size`` ranker: the trees that connect the query terms by fewest links (Agrawal 2002)."""

from dataclasses import dataclass

from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.expansion import DijkstraExpansion
from graphsearch.keyword.graph.graph_ranker import SubsetRanker
from graphsearch.keyword.graph.kernels import CsrGraph
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.graph.top_k import LinkScoring, top_k_trees
from graphsearch.keyword.scoring.parameters import parameter


@dataclass(frozen=True)
class SizeRanker(SubsetRanker):
    """Finds the trees that join the words with the fewest links."""

    links: int = parameter(6, "the most links in a tree", 0, 20)
    hub: int = parameter(200, "the most links of a node that holds no word", 1, 1_000_000)

    def search(self, graph: KeywordGraph) -> Answers:
        csr = CsrGraph.undirected(graph)._replace(unit_costs=True, max_degree=self.hub)
        expansion = DijkstraExpansion(
            graph, csr, self.links, self.links, self.seeds, self.budget, by_subset=True
        )
        return top_k_trees(expansion, LinkScoring("links", self.links), self.answers)
