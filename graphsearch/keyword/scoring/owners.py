"""Puts the manifestations that a query's numbers lead to first, whatever the ranker."""

import math
from enum import IntEnum

import numpy as np

from graphsearch.index.arrays import Ints, Mask, concat, contains, distinct
from graphsearch.keyword.postings.term_hits import Term
from graphsearch.keyword.scoring.interface import Question, Ranking
from graphsearch.keyword.scoring.rows import add_score


class _Tier(IntEnum):
    WORDS = 0  # the row only contains the number's words
    SECONDARY = 1  # it has the number as cancelled, or as another edition's
    OWNER = 2
    NAMED = 3  # the query is its title or its agent's name, as 1984 is


def owners_first(question: Question, terms: list[Term], ranking: Ranking) -> Ranking:
    """Sort the rows into tiers by how they have the terms' numbers, keeping each tier's order.

    Among other words, a span that is only possibly a number changes no tier.
    """
    stated = {term.number for term in terms}
    numbers = [n for n in stated if n and n.hits and (n.is_certain or len(stated) == 1)]
    if not numbers or not len(ranking.units):
        return ranking
    names = [m.entities for m in question.mentions if m.stop - m.start == len(question.terms)]
    tiers = np.full(len(ranking.units), _Tier.WORDS, np.float32)
    for tier, entities in (
        (_Tier.SECONDARY, [number.hits.manifestations for number in numbers]),
        (_Tier.OWNER, [number.hits.owners for number in numbers]),
        (_Tier.NAMED, names if len(stated) == 1 else []),
    ):
        tiers[_rows_of(question, ranking, distinct(concat(entities)))] = tier
    step = math.floor(ranking.scores.max()) + 1
    return add_score(ranking, (tiers - tiers.min()) * np.float32(step), "number")


def _rows_of(question: Question, ranking: Ranking, entities: Ints) -> Mask:
    """Mark the rows whose unit is one of the entities, or whose branch has one."""
    is_unit = contains(entities, ranking.units)
    if question.display == "entity":
        return is_unit
    branches, _ = question.branches.reach.gather(entities)
    return is_unit | contains(distinct(branches), ranking.branches)
