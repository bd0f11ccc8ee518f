"""BIBSURF's ranking by the number of entities that are hit."""

from dataclasses import dataclass

import numpy as np

from graphsearch.index.arrays import Ints, distinct, distinct_pairs
from graphsearch.keyword.scoring.interface import Question, Ranking
from graphsearch.keyword.scoring.rows import matching_rows, rescored


@dataclass(frozen=True)
class EntityHitsRanker:
    """Counts the entities that hold a word on a result's matching branches."""

    def rank(self, question: Question) -> Ranking:
        rows = matching_rows(question)
        is_hit = np.zeros(len(question.entities), np.bool_)
        for term in question.terms:
            is_hit[term.entities] = True
        units, around = _surroundings(question, rows)
        hit = is_hit[around]
        counted, _ = distinct_pairs(units[hit], around[hit])
        counts = np.bincount(counted, minlength=len(is_hit))
        return rescored(rows, counts[rows.units], "entities hit")


def _surroundings(question: Question, rows: Ranking) -> tuple[Ints, Ints]:
    """Pairs of a unit and an entity that may count for it."""
    if question.display != "entity":
        members, counts = question.branches.members.gather(rows.branches)
        return np.repeat(rows.units, counts), members
    # Not every entity lies on a branch, so it counts itself and what it links to.
    units = distinct(rows.units)
    linked, counts = question.elements.outgoing.gather(units)
    return np.append(units, np.repeat(units, counts)), np.append(units, linked)
