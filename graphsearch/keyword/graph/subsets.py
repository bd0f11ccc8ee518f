"""What ``steiner`` and ``size`` share: a search with a tree for each set of words at each node."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.graph.linking import rank_by_answers
from graphsearch.keyword.scoring.interface import Question, Ranking
from graphsearch.keyword.scoring.parameters import parameter

MAX_TERMS = 6
"""The sets double with each."""


@dataclass(frozen=True)
class SubsetRanker(ABC):
    links_across_branches: ClassVar[bool] = True

    answers: int = parameter(500, "trees kept", 1, 5_000)
    seeds: int = parameter(20_000, "the most nodes that a word or a hub brings in", 1, 200_000)
    budget: int = parameter(600_000, "links followed and trees compared", 1, 5_000_000)

    def rank(self, question: Question) -> Ranking:
        return rank_by_answers(question, self.search, MAX_TERMS)

    @abstractmethod
    def search(self, graph: KeywordGraph) -> Answers: ...
