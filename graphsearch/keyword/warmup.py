"""Warm-up for the graph rankers, so that no reader's search has to wait for Numba."""

import numpy as np

from graphsearch.index.arrays import Ragged
from graphsearch.index.links import LinkGraph
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.graph.units import best_answer_by_branch
from graphsearch.keyword.rankers.backward import BackwardRanker
from graphsearch.keyword.rankers.bidirectional import BidirectionalRanker
from graphsearch.keyword.rankers.rclique import RCliqueRanker
from graphsearch.keyword.rankers.rclique_approx import ApproximateRCliqueRanker


def run() -> None:
    """Compile or load every kernel, by searching a graph of three nodes."""
    nodes, zeros = np.arange(3), np.zeros(3, np.int32)
    links = LinkGraph.from_edges(nodes[:-1], nodes[1:], zeros[1:], np.ones(2), [""], len(nodes))
    graph = KeywordGraph(links, zeros, [nodes[:1], nodes[2:]], [np.ones(1)] * 2, ["a", "b"])
    one_branch = Ragged.from_pairs(nodes, zeros, len(nodes))
    # First the kernels that match=auto falls back on, since any search may soon need them.
    for ranker in BidirectionalRanker, RCliqueRanker, BackwardRanker, ApproximateRCliqueRanker:
        answers = ranker().search(graph)
        best_answer_by_branch(answers, one_branch, np.ones(1, np.bool_), answers.members)
