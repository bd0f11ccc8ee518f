"""Trees with the fewest links first (DBXplorer; Agrawal 2002)."""

from dataclasses import dataclass

from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.expansion import CheapestFirst
from graphsearch.keyword.graph.kernels import Graph
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.graph.subsets import SubsetRanker
from graphsearch.keyword.graph.top_k import LinkScoring, best_trees
from graphsearch.keyword.scoring.parameters import parameter


@dataclass(frozen=True)
class SizeRanker(SubsetRanker):
    """Finds the trees that join the words with the fewest links."""

    links: int = parameter(6, "the most links in a tree", 0, 20)
    hub: int = parameter(200, "the most links of a node that holds no word", 1, 1_000_000)

    def search(self, graph: KeywordGraph) -> Answers:
        expansion = CheapestFirst(
            graph,
            Graph.undirected(graph.links, graph.holds, graph.words)._replace(unit=True),
            hub=self.hub,
            radius=self.links,
            depth=self.links,
            seeds=self.seeds,
            budget=self.budget,
            by_subset=True,
        )
        return best_trees(expansion, LinkScoring("links", self.links), self.answers)
