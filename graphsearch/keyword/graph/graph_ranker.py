"""The steps that all graph rankers share: check the query, search the graph, rank the results."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from graphsearch.errors import RequestError
from graphsearch.index.arrays import EMPTY, contains
from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.keyword_graph import MAX_TERMS, KeywordGraph, distinct_terms
from graphsearch.keyword.graph.units import rank_units
from graphsearch.keyword.rankers.branch import BranchRanker
from graphsearch.keyword.scoring.interface import Question, Ranking, Subgraph
from graphsearch.keyword.scoring.parameters import parameter

_EMPTY_RANKING = Ranking(EMPTY, EMPTY, np.empty(0, np.float32), lambda *_: None, visited=0)


def rank_by_answers(
    question: Question, search: Callable[[KeywordGraph], Answers], max_terms: int = MAX_TERMS
) -> Ranking:
    """Rank results by the answers of ``search``. Raises ``RequestError`` for too many terms.

    If not all terms are required, the other results of the ``branch`` ranker follow.
    """
    terms = distinct_terms(question)
    if len(terms) > max_terms:
        raise RequestError(
            f"this ranking links at most {max_terms} words or phrases, and the query has "
            f"{len(terms)}: leave some out, put quotes around a phrase, or use the ranking branch"
        )
    if question.display == "auto":
        question = replace(question, display="work")

    matched = [term for term in terms if len(term.entities)]
    ranking = _EMPTY_RANKING
    if matched and (len(matched) == len(terms) or not question.require_all):
        graph = KeywordGraph.from_question(question, matched)
        answers = search(graph)
        ranking = rank_units(question, graph, answers)
        ranking = replace(ranking, exact=answers.exact, visited=answers.visited)
    if question.require_all:
        return ranking
    return _append_below(ranking, BranchRanker().rank(question))


def _append_below(primary: Ranking, fallback: Ranking) -> Ranking:
    """Add the results that only ``fallback`` has, scaled to score below all of ``primary``."""
    others = ~contains(primary.units, fallback.units)
    scale = primary.scores.min(initial=1) / 2 / fallback.scores.max(initial=1)
    units = np.concatenate([primary.units, fallback.units[others]])
    branches = np.concatenate([primary.branches, fallback.branches[others]])
    scores = np.concatenate([primary.scores, fallback.scores[others] * scale])

    def explain(unit: int, branch: int) -> Subgraph | None:
        return (primary if unit in primary.units else fallback).explain(unit, branch)

    order = np.argsort(units, kind="stable")
    return replace(
        primary, units=units[order], branches=branches[order], scores=scores[order], explain=explain
    )


class GraphRanker(ABC):
    """The base of the rankers whose search needs nothing but a ``KeywordGraph``."""

    links_across_branches: ClassVar[bool] = True
    max_terms: ClassVar[int] = MAX_TERMS

    def rank(self, question: Question) -> Ranking:
        return rank_by_answers(question, self.search, self.max_terms)

    @abstractmethod
    def search(self, graph: KeywordGraph) -> Answers:
        """Return the best answers that connect the graph's terms."""


@dataclass(frozen=True)
class SubsetRanker(GraphRanker):
    """The base of ``steiner`` and ``size``, which keep a tree per node and subset of the terms."""

    max_terms: ClassVar[int] = 6  # each further term doubles the subsets

    answers: int = parameter(500, "trees kept", 1, 5_000)
    seeds: int = parameter(20_000, "the most nodes that a word or a hub brings in", 1, 200_000)
    budget: int = parameter(600_000, "links followed and trees compared", 1, 5_000_000)
