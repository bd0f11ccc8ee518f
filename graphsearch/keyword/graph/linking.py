"""What the graph rankers share: the way from a question to a search, and on to a ranking."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from graphsearch.errors import RequestError
from graphsearch.index.arrays import EMPTY, contains
from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.keyword_graph import MAX_TERMS, KeywordGraph, distinct_terms
from graphsearch.keyword.graph.units import rank_units
from graphsearch.keyword.rankers.branch import BranchRanker
from graphsearch.keyword.scoring.interface import Question, Ranking, Subgraph

_NOTHING = Ranking(EMPTY, EMPTY, np.empty(0, np.float32), lambda *_: None, visited=0)


def rank_by_answers(
    question: Question, search: Callable[[KeywordGraph], Answers], most_terms: int = MAX_TERMS
) -> Ranking:
    """Raises ``RequestError`` for too many terms."""
    terms = distinct_terms(question)
    if len(terms) > most_terms:
        raise RequestError(
            f"this ranking links at most {most_terms} words or phrases, and the query has "
            f"{len(terms)}: leave some out, put quotes around a phrase, or use the ranking branch"
        )
    if question.display == "auto":
        question = replace(question, display="work")

    found = [term for term in terms if len(term.entities)]
    linked = _NOTHING
    if found and (len(found) == len(terms) or not question.require_all):
        graph = KeywordGraph.of(question, found)
        answers = search(graph)
        linked = rank_units(question, graph, answers)
        linked = replace(linked, exact=answers.exact, visited=answers.visited)
    return linked if question.require_all else _stacked(linked, BranchRanker().rank(question))


def _stacked(upper: Ranking, lower: Ranking) -> Ranking:
    """One ranking, and beneath it the other units of a second."""
    others = ~contains(upper.units, lower.units)
    scale = upper.scores.min(initial=1) / 2 / lower.scores.max(initial=1)
    units = np.concatenate([upper.units, lower.units[others]])
    branches = np.concatenate([upper.branches, lower.branches[others]])
    scores = np.concatenate([upper.scores, lower.scores[others] * scale])

    def explain(unit: int, branch: int) -> Subgraph | None:
        return (upper if unit in upper.units else lower).explain(unit, branch)

    order = np.argsort(units, kind="stable")
    return replace(
        upper, units=units[order], branches=branches[order], scores=scores[order], explain=explain
    )
