"""A search of three nodes that goes through every kernel. The connected step's come first."""

import numpy as np

from graphsearch.index.arrays import Ragged
from graphsearch.index.links import LinkGraph
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.graph.units import place
from graphsearch.keyword.rankers.backward import BackwardRanker
from graphsearch.keyword.rankers.bidirectional import BidirectionalRanker
from graphsearch.keyword.rankers.rclique import RCliqueRanker
from graphsearch.keyword.rankers.rclique_approx import ApproximateRCliqueRanker


def run() -> None:
    nodes, zeros = np.arange(3), np.zeros(3, np.int32)
    links = LinkGraph.between(nodes[:-1], nodes[1:], zeros[1:], np.ones(2), [""], len(nodes))
    graph = KeywordGraph(links, zeros, [nodes[:1], nodes[2:]], [np.ones(1)] * 2, ["a", "b"])
    one_branch = Ragged.from_pairs(nodes, zeros, len(nodes))
    for ranker in (
        BidirectionalRanker(),
        RCliqueRanker(),
        BackwardRanker(),
        ApproximateRCliqueRanker(),
    ):
        answers = ranker.search(graph)
        place(answers, one_branch, np.ones(1, np.bool_), answers.cores)
