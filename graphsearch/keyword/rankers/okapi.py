"""Okapi's best match (Walker and others): weights by rarity alone, and bands of goodness."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from graphsearch.index.arrays import Floats, Ints, distinct
from graphsearch.keyword.graph.keyword_graph import distinct_terms
from graphsearch.keyword.postings.hits import Hits
from graphsearch.keyword.scoring.interface import Question, Ranking, Subgraph
from graphsearch.keyword.scoring.rows import (
    explain_branch,
    raised,
    rank_branches,
    rank_entities,
    word_parts,
)
from graphsearch.ontology.terms import Kind

GOOD, ACCEPTABLE = 2 / 3, 1 / 2
RARE = 64
"""Records. Of two terms, one as rare as this suffices alone."""
SHORT = 4
"""Terms. Few records hold half of a whole question, so a longer one is cut by its best record."""
OF_THE_BEST = 1 / 3
_ROUNDING = 1e-6


class OkapiRanker:
    """Sums log(N/n) over the terms that a record holds; the newest first among equals."""

    def rank(self, question: Question) -> Ranking:
        scale = _Scale(question)
        found = np.flatnonzero(scale.held >= (scale.asked if question.require_all else 1))
        rank = rank_entities if question.display == "entity" else rank_branches
        ranking = rank(question, found, scale.weights[found])

        def explain(unit: int, branch: int) -> Subgraph:
            parts = word_parts(scale.terms, scale.given, unit if scale.by_entity else branch)
            return replace(explain_branch(question, unit, branch), parts=parts)

        return replace(ranking, explain=explain, newest_first=True)


def banded(question: Question, ranking: Ranking) -> Ranking:
    """The rows that hold enough of the query's weight, those that match well on top."""
    scale = _Scale(question)
    if question.display != "entity" and (ranking.branches < 0).any():
        return ranking  # agents that lie on no branch
    holders = ranking.units if question.display == "entity" else ranking.branches
    weights = scale.weights[holders] + _ROUNDING
    good = weights >= GOOD * scale.possible
    kept = weights >= ACCEPTABLE * scale.possible
    if len(scale.terms) == 2:
        rare = [term for term in scale.terms if scale.records(term) <= RARE]
        kept = scale.held[holders] == 2
        for term in rare:
            kept |= np.isin(holders, scale.holders(term))
    if len(scale.terms) > SHORT or not kept.any():
        kept = weights >= OF_THE_BEST * weights.max(initial=0)
    good &= kept

    scores, best_of_rest = ranking.scores, ranking.scores[kept & ~good].max(initial=-1)
    if len(scale.terms) > SHORT:
        # For a question the ranker's order is the better one, so the band ends at its first gap.
        good &= scores > best_of_rest
    elif good.any() and (lift := best_of_rest - scores[good].min()) >= 0:
        ranking = raised(ranking, good * np.float32(math.floor(lift) + 1), "matches well")
    return replace(ranking, well_matched=good).only(kept)


class _Scale:
    """How much of the query's weight each branch holds; each entity, if those are displayed."""

    def __init__(self, question: Question) -> None:
        self._question = question
        asked = distinct_terms(question)
        self.asked = len(asked)
        self.terms = [term for term in asked if len(self.holders(term))]
        self.by_entity = by_entity = question.display == "entity"
        size = len(question.entities if by_entity else question.branches)
        total = size if by_entity else len(question.entities.of_kind(Kind.MANIFESTATION))
        self.weights: Floats = np.zeros(size)
        self.held: Ints = np.zeros(size, np.int16)
        self.possible = 0.0
        self._each = [math.log(total / self.records(term)) * term.boost for term in self.terms]
        for term, weight in zip(self.terms, self._each, strict=True):
            self.weights[self.holders(term)] += weight  # once, however often a holder is repeated
            self.held[self.holders(term)] += 1
            self.possible += weight

    @cached_property
    def given(self) -> list[tuple[Ints, Floats]]:
        """Each term's holders in ascending order, and its weight beside them."""
        return [
            (np.sort(self.holders(term)), np.broadcast_to(weight, len(self.holders(term))))
            for term, weight in zip(self.terms, self._each, strict=True)
        ]

    def holders(self, term: Hits) -> Ints:
        return term.entities if self._question.display == "entity" else term.branches

    def records(self, term: Hits) -> int:
        if self._question.display == "entity":
            return len(term.entities)
        return len(distinct(self._question.branches.paths[Kind.MANIFESTATION][term.branches]))
