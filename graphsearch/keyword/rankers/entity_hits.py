"""Ranks a result by how many of its entities contain a query term, as the BIBSURF system does."""

from dataclasses import dataclass

import numpy as np

from graphsearch.index.arrays import Ints, distinct, distinct_pairs
from graphsearch.keyword.scoring.interface import Question, Ranking
from graphsearch.keyword.scoring.rows import rank_by_text, replace_scores


@dataclass(frozen=True)
class EntityHitsRanker:
    """Counts the entities that hold a word on a result's matching branches."""

    def rank(self, question: Question) -> Ranking:
        rows = rank_by_text(question)
        is_hit = np.zeros(len(question.entities), np.bool_)
        for term in question.terms:
            is_hit[term.entities] = True
        units, related = _related_entities(question, rows)
        hit = is_hit[related]
        counted, _ = distinct_pairs(units[hit], related[hit])
        counts = np.bincount(counted, minlength=len(is_hit))
        return replace_scores(rows, counts[rows.units], "entities hit")


def _related_entities(question: Question, rows: Ranking) -> tuple[Ints, Ints]:
    """Return pairs of a result and an entity that may count for it, as two columns."""
    if question.display != "entity":
        members, counts = question.branches.members.gather(rows.branches)
        return np.repeat(rows.units, counts), members
    # When entities are the results, each counts itself and the entities that it links to.
    units = distinct(rows.units)
    linked, counts = question.elements.outgoing.gather(units)
    return np.append(units, np.repeat(units, counts)), np.append(units, linked)
