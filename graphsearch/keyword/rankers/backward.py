"""The ``backward`` ranker: backward expanding search (BANKS; Bhalotia 2002).

One Dijkstra search runs backward from the nodes of each query term. A node that all of them reach
is the root of an answer tree, which consists of its shortest paths to the terms.
"""

from dataclasses import dataclass

from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.expansion import DijkstraExpansion
from graphsearch.keyword.graph.graph_ranker import GraphRanker
from graphsearch.keyword.graph.kernels import CsrGraph
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.graph.top_k import PathScoring, top_k_trees
from graphsearch.keyword.scoring.parameters import parameter


@dataclass(frozen=True)
class BackwardRanker(GraphRanker):
    """Follows the shortest paths back from each word, to the entities that lead to them all."""

    answers: int = parameter(500, "trees kept", 1, 5_000)
    radius: float = parameter(10.0, "the most that a path from the root to a word may cost", 0, 100)
    depth: int = parameter(8, "the most links on such a path", 0, 20)
    prestige_power: float = parameter(0.2, "the exponent of prestige in the score", 0, 5)
    seeds: int = parameter(20_000, "the most nodes that a word or a hub brings in", 1, 200_000)
    budget: int = parameter(500_000, "links followed", 1, 5_000_000)

    def search(self, graph: KeywordGraph) -> Answers:
        csr = CsrGraph.directed(graph)
        expansion = DijkstraExpansion(graph, csr, self.radius, self.depth, self.seeds, self.budget)
        return top_k_trees(expansion, PathScoring(graph, self.prestige_power), self.answers)
