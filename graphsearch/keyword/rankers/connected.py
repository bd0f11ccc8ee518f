"""The step of ``match=auto`` for words that no one branch holds."""

from dataclasses import dataclass

import numpy as np

from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.graph.linking import rank_by_answers
from graphsearch.keyword.rankers.bidirectional import BidirectionalRanker
from graphsearch.keyword.scoring.interface import Question, Ranking


@dataclass(frozen=True)
class ConnectedRanker:
    """Finds trees by bidirectional expansion, and ranks them by their weight as r-cliques."""

    radius: float = 6.0
    """Short, since a far-fetched link would only keep the reader from the best match."""
    budget: int = 100_000

    def rank(self, question: Question) -> Ranking:
        return rank_by_answers(question, self.search)

    def search(self, graph: KeywordGraph) -> Answers:
        found = BidirectionalRanker(radius=self.radius, budget=self.budget).search(graph)
        trees, lengths = found.trees, np.zeros(len(found.trees.nodes))
        lower = np.flatnonzero(trees.above != np.arange(len(lengths)))
        lengths[lower] = graph.links.lengths_between(
            trees.nodes[lower], trees.nodes[trees.above[lower]]
        )
        weights = trees.pairwise_distances(trees.holders(graph).ravel(), graph.words, lengths)
        order = np.argsort(weights, kind="stable")
        trees, weights = trees.take(order), weights[order]
        parts = {"pairwise distance": weights}
        return Answers(trees, weights, 1 / (1 + weights), found.exact, found.visited, parts)
