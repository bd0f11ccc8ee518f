"""From a query to a ranking, by the way of matching that was asked for."""

from dataclasses import dataclass, field

import numpy as np

from graphsearch.keyword import rankers
from graphsearch.keyword.graph.keyword_graph import can_link
from graphsearch.keyword.postings.hits import Term
from graphsearch.keyword.query import parser, pseudo_relevance_feedback
from graphsearch.keyword.query.context import QueryContext, without_stopwords
from graphsearch.keyword.query.spelling import SpellChecker
from graphsearch.keyword.rankers import okapi
from graphsearch.keyword.rankers.branch import BranchRanker
from graphsearch.keyword.scoring.interface import Ranking
from graphsearch.keyword.scoring.rows import branch_rows, entity_rows, level_of
from graphsearch.model.request import SearchRequest
from graphsearch.ontology.user_model import USER_MODEL

MAX_CONNECTED = 6
"""Terms. More are a question, not a few things to be linked."""


@dataclass(frozen=True)
class MatchOutcome:
    ranking: Ranking
    strategy: str
    typed: list[Term]
    searched: list[Term]
    """Beside ``typed``; they differ where the spelling was corrected."""
    stop_words: bool = True
    """Whether they were searched too."""
    weights: dict[Term, float] = field(default_factory=dict)
    """Where they are not the terms' own."""


def match(context: QueryContext, request: SearchRequest) -> MatchOutcome:
    """Filters play no part here: a click on a facet never changes how the words are read."""
    terms = parser.parse(request.q)
    if request.match in ("phrase", "near"):
        terms = parser.as_one(terms, int(USER_MODEL.near_slop) if request.match == "near" else None)
    steps = _Steps(context, request.ranking, context.interpret(terms))
    if not terms:
        return MatchOutcome(_everything(context), request.match.replace("auto", "all"), [], [])
    if request.match == "auto":
        return steps.first_that_finds()
    if request.match == "best":
        return steps.best(steps.typed)
    return steps.literally(request.match)


class _Steps:
    def __init__(self, context: QueryContext, ranking: str, typed: list[Term]) -> None:
        self._context, self.typed = context, typed
        self._ranker = rankers.ranker(ranking)
        self._links = rankers.links_across_branches(self._ranker)

    def literally(self, strategy: str) -> MatchOutcome:
        question = self._context.question(self.typed, require_all=strategy != "any")
        return MatchOutcome(self._ranker.rank(question), strategy, self.typed, self.typed)

    def first_that_finds(self) -> MatchOutcome:
        if found := self._all(self.typed, "all"):
            return found
        corrected = SpellChecker(self._context).corrected(self.typed)
        if corrected and (found := self._all(corrected, "corrected")):
            return found
        terms = corrected or self.typed
        return self._connected(terms) or self.best(terms)

    def best(self, terms: list[Term]) -> MatchOutcome:
        question = self._context.question(terms, require_all=False, stop_words=False)
        ranking = self._ranker.rank(question)
        is_question = len(question.terms) > okapi.SHORT and question.display != "entity"
        if isinstance(self._ranker, BranchRanker) and is_question:
            ranking = pseudo_relevance_feedback.reordered(self._context, ranking)
        if not self._links:
            ranking = okapi.banded(question, ranking)
        return MatchOutcome(ranking, "best", self.typed, terms, stop_words=False)

    def _all(self, terms: list[Term], strategy: str) -> MatchOutcome | None:
        """All the words; failing that, all but the stop words."""
        for stop_words in (True, False)[: 1 + (without_stopwords(terms) != terms)]:
            if self._may_all_be_found(terms if stop_words else without_stopwords(terms)):
                question = self._context.question(terms, require_all=True, stop_words=stop_words)
                if len((ranking := self._ranker.rank(question)).units):
                    return MatchOutcome(ranking, strategy, self.typed, terms, stop_words)
        return None

    def _may_all_be_found(self, terms: list[Term]) -> bool:
        """A quick test, which spares a long question the cost of its stop words."""
        if len(terms) <= MAX_CONNECTED or self._context.display == "entity":
            return all(
                len(self._context.scorer.hits(term).entities) for term in without_stopwords(terms)
            )
        holding = np.ones(len(self._context.index.branches), np.bool_)
        for term in without_stopwords(terms):
            held = np.zeros_like(holding)
            held[self._context.scorer.hits(term).branches] = True
            if not (holding := holding & held).any():
                return self._links
        return True

    def _connected(self, terms: list[Term]) -> MatchOutcome | None:
        """The units that link all the words, if there are any."""
        question = self._context.question(terms, require_all=True, stop_words=False)
        if len(question.terms) > MAX_CONNECTED or not can_link(question):
            return None
        from graphsearch.keyword.rankers import connected  # late: it brings in Numba

        ranking = connected.ConnectedRanker().rank(question)
        if not len(ranking.units):
            return None
        return MatchOutcome(ranking, "connected", self.typed, terms, stop_words=False)


def _everything(context: QueryContext) -> Ranking:
    """All units, the most published first."""
    index = context.index
    editions = index.entities.editions
    if context.display == "entity":
        every = np.arange(len(editions), dtype=np.int32)
        return entity_rows(index.branches, every, editions.astype(np.float32), lambda *_: None)
    units = index.branches.paths[level_of(context.display)]
    scores = editions.take(index.branches.works).astype(np.float32)
    return branch_rows(units, np.arange(len(units), dtype=np.int32), scores, lambda *_: None)
