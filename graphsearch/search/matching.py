"""Matching a query by the request's strategy (its ``match``), and reporting on each term.

A unit is an entity at the displayed level; a branch is a work, an expression and a manifestation.
"""

from dataclasses import dataclass, field

import numpy as np

from graphsearch.keyword import rankers
from graphsearch.keyword.graph.keyword_graph import can_connect
from graphsearch.keyword.postings import term_scorer
from graphsearch.keyword.postings.term_hits import Term
from graphsearch.keyword.query import parser, pseudo_relevance_feedback
from graphsearch.keyword.query.context import QueryContext, without_stopwords
from graphsearch.keyword.query.spelling import SpellChecker
from graphsearch.keyword.rankers import okapi
from graphsearch.keyword.rankers.branch import BranchRanker
from graphsearch.keyword.scoring.interface import Question, Ranker, Ranking
from graphsearch.keyword.scoring.owners import owners_first
from graphsearch.keyword.scoring.rows import branch_rows, display_level, entity_rows
from graphsearch.model import TermCount
from graphsearch.model.request import SearchRequest
from graphsearch.ontology.terms import Kind
from graphsearch.ontology.user_model import USER_MODEL

MAX_CONNECTED = 6
"""The most terms to connect through the graph. A longer query is taken to be prose."""
MAX_WITH_SUGGESTIONS = 10
"""How many of the terms that match nothing get spelling suggestions."""


@dataclass(frozen=True)
class MatchOutcome:
    """A ranking, with the strategy and the terms that produced it."""

    ranking: Ranking
    strategy: str  # how the terms were combined, such as "all", "corrected" or "best"
    typed: list[Term]  # the query's terms, before any spelling correction
    searched: list[Term]
    """The term searched for each of ``typed``. They differ where the spelling was corrected."""
    stop_words: bool = True
    """Whether the stop words were searched too."""
    weights: dict[Term, float] = field(default_factory=dict)
    """The weights that relevance feedback gave to terms, in place of their own."""


def match(context: QueryContext, request: SearchRequest, ranker: Ranker) -> MatchOutcome:
    """Rank the query's matches. Filters play no part, so they never change how a query is read."""
    terms = context.parse(request.q)
    if request.match in ("phrase", "near"):
        slop = int(USER_MODEL.near_slop) if request.match == "near" else None
        terms = parser.join_terms(terms, slop)
    strategies = _Strategies(context, ranker, context.interpret(terms))
    if not terms:
        return MatchOutcome(_match_all_units(context), request.match.replace("auto", "all"), [], [])
    if request.match == "auto":
        return strategies.auto()
    if request.match == "best":
        return strategies.best(strategies.typed)
    return strategies.literal(request.match)


class _Strategies:
    """The ways to match one query's terms, from requiring all of them to accepting any."""

    def __init__(self, context: QueryContext, ranker: Ranker, typed: list[Term]) -> None:
        self._context, self._ranker, self.typed = context, ranker, typed
        self._spans_branches = rankers.links_across_branches(ranker)

    def literal(self, strategy: str) -> MatchOutcome:
        """Search the terms as typed, with no fallback. Only ``any`` does not require them all."""
        question = self._context.question(self.typed, require_all=strategy != "any")
        return MatchOutcome(self._rank(question, self.typed), strategy, self.typed, self.typed)

    def auto(self) -> MatchOutcome:
        """Try in turn: all terms, all after spelling correction, connected terms, best match."""
        if outcome := self._all(self.typed, "all"):
            return outcome
        corrected = SpellChecker(self._context).correct(self.typed)
        if corrected and (outcome := self._all(corrected, "corrected")):
            return outcome
        terms = corrected or self.typed
        return self._connected(terms) or self.best(terms)

    def best(self, terms: list[Term]) -> MatchOutcome:
        """Rank whatever has any of the terms, ignoring stop words."""
        question = self._context.question(terms, require_all=False, keep_stopwords=False)
        ranking = self._ranker.rank(question)
        is_long = len(question.terms) > okapi.MAX_SHORT_QUERY_TERMS
        if isinstance(self._ranker, BranchRanker) and is_long and question.display != "entity":
            ranking = pseudo_relevance_feedback.rerank(self._context, ranking)
        ranking = owners_first(question, terms, ranking)
        if not self._spans_branches:
            ranking = okapi.apply_bands(question, ranking)
        return MatchOutcome(ranking, "best", self.typed, terms, stop_words=False)

    def _rank(self, question: Question, terms: list[Term]) -> Ranking:
        return owners_first(question, terms, self._ranker.rank(question))

    def _all(self, terms: list[Term], strategy: str) -> MatchOutcome | None:
        """Require all the terms or, failing that, all but the stop words."""
        for stop_words in (True, False)[: 1 + (without_stopwords(terms) != terms)]:
            if self._may_match_all(terms if stop_words else without_stopwords(terms)):
                question = self._context.question(
                    terms, require_all=True, keep_stopwords=stop_words
                )
                if len((ranking := self._rank(question, terms)).units):
                    return MatchOutcome(ranking, strategy, self.typed, terms, stop_words)
        return None

    def _may_match_all(self, terms: list[Term]) -> bool:
        """Test cheaply whether all can match, to spare a long query the cost of its stop words."""
        if len(terms) <= MAX_CONNECTED or self._context.display == "entity":
            scorer = self._context.scorer
            return all(len(scorer.hits(term).entities) for term in without_stopwords(terms))
        has_all = np.ones(len(self._context.index.branches), np.bool_)
        for term in without_stopwords(terms):
            has_term = np.zeros_like(has_all)
            has_term[self._context.scorer.hits(term).branches] = True
            if not (has_all := has_all & has_term).any():
                return self._spans_branches
        return True

    def _connected(self, terms: list[Term]) -> MatchOutcome | None:
        """Rank the units that connect all the terms through the graph, if there are any."""
        question = self._context.question(terms, require_all=True, keep_stopwords=False)
        if len(question.terms) > MAX_CONNECTED or not can_connect(question):
            return None
        from graphsearch.keyword.rankers import connected  # late: it brings in Numba

        ranking = connected.ConnectedRanker().rank(question)
        if not len(ranking.units):
            return None
        return MatchOutcome(ranking, "connected", self.typed, terms, stop_words=False)


def _match_all_units(context: QueryContext) -> Ranking:
    """Rank all units by their number of editions, as the answer to an empty query."""
    index = context.index
    editions = index.entities.editions
    if context.display == "entity":
        entity_ids = np.arange(len(editions), dtype=np.int32)
        return entity_rows(index.branches, entity_ids, editions.astype(np.float32), lambda *_: None)
    units = index.branches.paths[display_level(context.display)]
    scores = editions.take(index.branches.works).astype(np.float32)
    return branch_rows(units, np.arange(len(units), dtype=np.int32), scores, lambda *_: None)


def term_counts(context: QueryContext, outcome: MatchOutcome) -> list[TermCount]:
    """Report each typed term's number of matches, weight, and any correction or suggestions."""
    used = set(outcome.searched if outcome.stop_words else without_stopwords(outcome.searched))
    counts: dict[Term, TermCount] = {}
    missing = 0
    for typed, searched in zip(outcome.typed, outcome.searched, strict=True):
        if typed in counts:
            continue
        count = _doc_freq(context, typed)
        missing += not count
        needs_suggestions = not count and missing <= MAX_WITH_SUGGESTIONS
        weight = outcome.weights.get(searched) or context.scorer.hits(searched).weight
        counts[typed] = TermCount(
            text=typed.text,
            count=count,
            suggestions=SpellChecker(context).suggestions(typed) if needs_suggestions else [],
            correction=searched.text if searched != typed else None,
            ignored=searched not in used,
            weight=round(weight, 4) if searched in used else 0,
            forms=context.scorer.surface_forms(searched) if searched in used else [],
        )
    return list(counts.values())


def _doc_freq(context: QueryContext, term: Term) -> int:
    """Count the units that the term matches by itself."""
    hits, index = context.scorer.hits(term), context.index
    if context.display == "entity":
        return len(hits.entities)
    if display_level(context.display) == Kind.WORK:
        return hits.doc_freq
    units = index.branches.paths[display_level(context.display)]
    return int(term_scorer.count_units(hits.branches, units, len(index.entities)))
