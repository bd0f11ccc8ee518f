"""Ranking by branch (Nguyen 2015): a branch scores the sum of its entities."""

import numpy as np

from graphsearch.index.arrays import Floats, Ints, contains, run_starts
from graphsearch.index.branches import ROLE_LEVELS
from graphsearch.keyword.scoring.intent import apply_intent
from graphsearch.keyword.scoring.interface import NO_BRANCH, Question, Ranking
from graphsearch.keyword.scoring.rows import (
    Parts,
    best_rows,
    branch_rows,
    explaining,
    level_of,
    rank_entities,
    sum_terms,
)
from graphsearch.ontology.terms import LEVELS, Kind


class BranchRanker:
    """Sums the scores along each path from work to edition, with its agents and subjects."""

    def rank(self, question: Question) -> Ranking:
        if question.display == "entity":
            return rank_entities(question, *_own_text(question))

        terms = [(term.branches, term.branch_scores) for term in question.terms]
        found, text = sum_terms(terms, len(question.branches), question.require_all)
        if not len(found):
            # An agent lends its score to what it made, and is a result only when nothing else is.
            ranking = rank_entities(question, *_own_text(question))
            return ranking.only(
                question.entities.are_agents(ranking.units) & (ranking.branches == NO_BRANCH)
            )

        nearness = _nearness(question, found)
        scores = apply_intent(question, found, text + nearness)
        if question.display == "auto":
            units = question.branches.paths[_shown_levels(question, found, scores), found]
        else:
            units = question.branches.paths[level_of(question.display)][found]
        parts = {"text": text, "nearness": nearness, "user model": scores - text - nearness}
        return branch_rows(units, found, scores, explaining(question, found, parts))


def _nearness(question: Question, found: Ints) -> Floats:
    totals = np.zeros(len(question.branches), np.float32)
    for pair in question.pairs():
        np.add.at(totals, pair.branches, pair.branch_scores)
    return totals[found] * np.float32(question.model.pair_share)


def _own_text(question: Question) -> tuple[Ints, Floats, Parts]:
    """Entities by their own text alone: whole names first, and the most published."""
    terms = [(term.entities, term.scores) for term in question.terms]
    found, text = sum_terms(terms, len(question.entities), question.require_all)
    doublings = np.log2(1 + question.entities.editions[found])
    scores = text * (1 + question.model.edition_boost * doublings)
    for mention in question.mentions:
        if mention.stop - mention.start == len(question.terms):
            scores[contains(mention.entities, found)] *= 1 + question.model.title_boost
    return found, scores, {"text": text, "user model": scores - text}


def _shown_levels(question: Question, found: Ints, scores: Floats) -> Ints:
    """For display=auto: the level that each work's best branch asks for, on all its branches."""
    works = question.branches.works[found]
    best = found[best_rows(works, scores)]
    by_level = np.zeros((len(LEVELS), len(question.branches)), np.float32)
    for term in question.terms:
        np.add.at(by_level, (ROLE_LEVELS[term.roles], term.branches), term.branch_scores)
    work, expression, manifestation = by_level[:, best]

    margin = 1 + question.model.display_margin
    levels = np.full(len(best), Kind.WORK)
    # Hits on expressions alone are gathered under their work.
    levels[(work > 0) & (expression > margin * work)] = Kind.EXPRESSION
    levels[manifestation > margin * np.maximum(work, expression)] = Kind.MANIFESTATION
    return levels.take(np.cumsum(run_starts(works)) - 1)
