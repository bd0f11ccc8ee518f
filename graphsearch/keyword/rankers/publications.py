"""Ranks a result by its number of manifestations, as the BIBSURF search system does."""

from dataclasses import dataclass

import numpy as np

from graphsearch.index.arrays import distinct_pairs
from graphsearch.keyword.scoring.interface import Question, Ranking
from graphsearch.keyword.scoring.parameters import parameter
from graphsearch.keyword.scoring.rows import rank_by_text, replace_scores
from graphsearch.ontology.terms import Kind


@dataclass(frozen=True)
class PublicationsRanker:
    """Puts the result with the most editions first."""

    matching: bool = parameter(False, "count only the editions on matching branches")

    def rank(self, question: Question) -> Ranking:
        rows, counts = rank_by_text(question), question.entities.editions
        if self.matching and question.display != "entity":
            editions = question.branches.paths[Kind.MANIFESTATION][rows.branches]
            counts = np.bincount(distinct_pairs(rows.units, editions)[0])
        return replace_scores(rows, counts[rows.units], "editions")
