"""The ``connected`` step of ``match=auto``, for terms that match only in different records.

It finds a film by its director and the translator of the novel, for example.
"""

from dataclasses import dataclass

import numpy as np

from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.graph_ranker import rank_by_answers
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.rankers.bidirectional import BidirectionalRanker
from graphsearch.keyword.scoring.interface import Question, Ranking


@dataclass(frozen=True)
class ConnectedRanker:
    """Finds trees by bidirectional expansion, and ranks them by their weight as r-cliques."""

    radius: float = 6.0
    """The greatest path cost: small, since a far-fetched link is worse than a partial match."""
    budget: int = 100_000  # the most links that the search may follow

    def rank(self, question: Question) -> Ranking:
        return rank_by_answers(question, self.search)

    def search(self, graph: KeywordGraph) -> Answers:
        """Return the trees, ordered by the summed distance between every two of their terms."""
        answers = BidirectionalRanker(radius=self.radius, budget=self.budget).search(graph)
        trees, lengths = answers.trees, np.zeros(len(answers.trees.nodes))
        children = np.flatnonzero(trees.parent_positions != np.arange(len(lengths)))
        lengths[children] = graph.links.lengths_between(
            trees.nodes[children], trees.nodes[trees.parent_positions[children]]
        )
        members = trees.term_positions(graph).ravel()
        weights = trees.pairwise_distances(members, graph.term_count, lengths)
        order = np.argsort(weights, kind="stable")
        trees, weights = trees.take(order), weights[order]
        parts = {"pairwise distance": weights}
        return Answers(trees, weights, 1 / (1 + weights), answers.exact, answers.visited, parts)
