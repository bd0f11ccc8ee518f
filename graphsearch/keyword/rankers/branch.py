"""The default ranker (Nguyen 2015): a branch scores the sum of its entities' BM25F scores.

A branch is a path from a work through an expression to a manifestation, with their agents and
subjects. A proximity score is added, and then the rules of ``scoring.intent`` apply.
"""

import numpy as np

from graphsearch.index.arrays import Floats, Ints, contains, run_starts
from graphsearch.index.branches import ROLE_LEVELS
from graphsearch.keyword.scoring import rows
from graphsearch.keyword.scoring.intent import apply_intent
from graphsearch.keyword.scoring.interface import NO_BRANCH, Question, Ranking
from graphsearch.keyword.scoring.rows import Parts
from graphsearch.ontology.terms import LEVELS, Kind


class BranchRanker:
    """Sums the scores along each path from work to edition, with its agents and subjects."""

    def rank(self, question: Question) -> Ranking:
        if question.display == "entity":
            return rows.rank_entities(question, *_entity_scores(question))

        matches, text = rows.sum_text_scores(question, by_entity=False)
        if not len(matches):
            # Agents are results themselves only if no branch matches, and only those on no branch.
            ranking = rows.rank_entities(question, *_entity_scores(question))
            is_agent = question.entities.are_agents(ranking.units)
            return ranking.select(is_agent & (ranking.branches == NO_BRANCH))

        proximity = _proximity_scores(question, matches)
        scores = apply_intent(question, matches, text + proximity)
        if question.display == "auto":
            units = question.branches.paths[_display_levels(question, matches, scores), matches]
        else:
            units = question.branches.paths[rows.display_level(question.display)][matches]
        parts = {"text": text, "nearness": proximity, "user model": scores - text - proximity}
        return rows.branch_rows(units, matches, scores, rows.explainer(question, matches, parts))


def _proximity_scores(question: Question, matches: Ints) -> Floats:
    totals = np.zeros(len(question.branches), np.float32)
    for pair in question.pairs():
        np.add.at(totals, pair.branches, pair.branch_scores)
    return totals[matches] * np.float32(question.model.pair_weight)


def _entity_scores(question: Question) -> tuple[Ints, Floats, Parts]:
    """Score entities by their own text, with boosts for a whole name and for many editions."""
    matches, text = rows.sum_text_scores(question, by_entity=True)
    log_editions = np.log2(1 + question.entities.editions[matches])
    scores = text * (1 + question.model.edition_boost * log_editions)
    for mention in question.mentions:
        if mention.stop - mention.start == len(question.terms):
            scores[contains(mention.entities, matches)] *= 1 + question.model.title_boost
    return matches, scores, {"text": text, "user model": scores - text}


def _display_levels(question: Question, matches: Ints, scores: Floats) -> Ints:
    """Return each branch's level for ``display=auto``, which its work's best branch decides."""
    works = question.branches.works[matches]
    best = matches[rows.best_rows(works, scores)]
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
