"""Trees with the fewest links first (DBXplorer; Agrawal 2002)."""

from dataclasses import dataclass

from graphsearch.keyword.rankers.answers import Answers
from graphsearch.keyword.rankers.expansion import CheapestFirst
from graphsearch.keyword.rankers.kernels import Graph
from graphsearch.keyword.rankers.keywords import KeywordGraph
from graphsearch.keyword.rankers.parameters import parameter
from graphsearch.keyword.rankers.selection import LinkScoring, best_trees
from graphsearch.keyword.rankers.subsets import SubsetRanker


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
