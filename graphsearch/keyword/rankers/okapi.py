"""Okapi's best match (Walker and others): idf weights alone, and bands of good and weak matches.

A document is a branch (a path from a work to a manifestation), or for display=entity an entity.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from graphsearch.index.arrays import Floats, Ints, distinct
from graphsearch.keyword.graph.keyword_graph import distinct_terms
from graphsearch.keyword.postings.term_hits import Hits
from graphsearch.keyword.scoring import rows
from graphsearch.keyword.scoring.interface import NO_BRANCH, Question, Ranking, Subgraph
from graphsearch.ontology.terms import Kind

GOOD_SHARE, ACCEPTABLE_SHARE = 2 / 3, 1 / 2  # of the query's total idf, to be in each band
RARE_DOC_FREQ = 64
"""In a query of two terms, a term in at most this many records is an acceptable match alone."""
MAX_SHORT_QUERY_TERMS = 4
"""Few records match half of a longer query, so its cutoff is a share of the best match's weight."""
SHARE_OF_BEST = 1 / 3
_ROUNDING = 1e-6


class OkapiRanker:
    """Sums log(N/n) over the terms that a record holds; the newest first among equals."""

    def rank(self, question: Question) -> Ranking:
        matched = _MatchedWeights(question)
        required = matched.query_size if question.require_all else 1
        matches = np.flatnonzero(matched.term_counts >= required)
        rank = rows.rank_entities if matched.by_entity else rows.rank_branches
        ranking = rank(question, matches, matched.weights[matches])

        def explain(unit: int, branch: int) -> Subgraph:
            doc = unit if matched.by_entity else branch
            parts = rows.term_parts(matched.terms, matched.term_scores, doc)
            return replace(rows.explain_branch(question, unit, branch), parts=parts)

        return replace(ranking, explain=explain, newest_first=True)


def apply_bands(question: Question, ranking: Ranking) -> Ranking:
    """Drop the matches with too little of the query's total idf, and put good ones on top."""
    matched = _MatchedWeights(question)
    if not matched.by_entity and (ranking.branches == NO_BRANCH).any():
        return ranking  # agents that lie on no branch
    docs = ranking.units if matched.by_entity else ranking.branches
    weights = matched.weights[docs] + _ROUNDING
    good = weights >= GOOD_SHARE * matched.max_weight
    kept = weights >= ACCEPTABLE_SHARE * matched.max_weight
    if len(matched.terms) == 2:
        kept = matched.term_counts[docs] == 2
        for term in matched.terms:
            if matched.doc_freq(term) <= RARE_DOC_FREQ:
                kept |= np.isin(docs, matched.docs(term))
    if len(matched.terms) > MAX_SHORT_QUERY_TERMS or not kept.any():
        kept = weights >= SHARE_OF_BEST * weights.max(initial=0)
    good &= kept

    scores, best_of_rest = ranking.scores, ranking.scores[kept & ~good].max(initial=-1)
    if len(matched.terms) > MAX_SHORT_QUERY_TERMS:
        # For a long query the ranker's order is better, so the band ends at the first weak row.
        good &= scores > best_of_rest
    elif good.any() and (lift := best_of_rest - scores[good].min()) >= 0:
        ranking = rows.add_score(ranking, good * np.float32(math.floor(lift) + 1), "matches well")
    return replace(ranking, well_matched=good).select(kept)


class _MatchedWeights:
    """The summed idf and the number of the query terms that each document contains."""

    def __init__(self, question: Question) -> None:
        self.by_entity = by_entity = question.display == "entity"
        self._manifestations = question.branches.paths[Kind.MANIFESTATION]
        query = distinct_terms(question)
        self.query_size = len(query)
        self.terms = [term for term in query if len(self.docs(term))]
        size = len(question.entities if by_entity else question.branches)
        doc_count = size if by_entity else len(question.entities.ids_of_kind(Kind.MANIFESTATION))
        self.weights: Floats = np.zeros(size)
        self.term_counts: Ints = np.zeros(size, np.int16)
        self.max_weight = 0.0
        self._idfs = [math.log(doc_count / self.doc_freq(t)) * t.boost for t in self.terms]
        for term, idf in zip(self.terms, self._idfs, strict=True):
            self.weights[self.docs(term)] += idf  # once, even if a document is repeated
            self.term_counts[self.docs(term)] += 1
            self.max_weight += idf

    @cached_property
    def term_scores(self) -> list[tuple[Ints, Floats]]:
        """Each term's ascending documents, with its weight repeated for each."""
        pairs = zip(map(self.docs, self.terms), self._idfs, strict=True)
        return [(np.sort(docs), np.broadcast_to(idf, len(docs))) for docs, idf in pairs]

    def docs(self, term: Hits) -> Ints:
        return term.entities if self.by_entity else term.branches

    def doc_freq(self, term: Hits) -> int:
        docs = self.docs(term)
        return len(docs if self.by_entity else distinct(self._manifestations[docs]))
