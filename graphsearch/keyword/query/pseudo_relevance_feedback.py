"""Blind feedback: results that resemble the best ones move up. None is added or dropped."""

from collections import defaultdict

import numpy as np

from graphsearch.analysis import stemming, tokenizer
from graphsearch.index.arrays import Floats, arg_smallest
from graphsearch.keyword.postings.hits import Term
from graphsearch.keyword.query.context import QueryContext
from graphsearch.keyword.scoring.interface import Ranking
from graphsearch.keyword.scoring.rows import best_rows, raised
from graphsearch.ontology.terms import Kind
from graphsearch.ontology.user_model import USER_MODEL

EXAMPLES = 5
TERMS = 20
_TITLE_WORDS = 25


def reordered(context: QueryContext, ranking: Ranking) -> Ranking:
    if len(ranking.units) <= EXAMPLES or (ranking.branches < 0).any():
        return ranking
    likeness: Floats = np.zeros(len(context.index.branches), np.float32)
    weights = _title_terms(context, ranking)
    for term in sorted(weights, key=lambda term: -weights[term])[:TERMS]:
        hits = context.scorer.hits(term, pooled=True).reweighted(weights[term])
        np.add.at(likeness, hits.branches, hits.branch_scores)
    likeness = likeness[ranking.branches]
    gain = USER_MODEL.resemblance_share * ranking.scores.max() / max(likeness.max(), 1e-9)
    return raised(ranking, gain * likeness, "resemblance")


def _title_terms(context: QueryContext, ranking: Ranking) -> dict[Term, float]:
    """The words of the best results' titles, weighed by their rarity and the results' scores."""
    index, gosee = context.index, context.gosee
    rows = best_rows(ranking.units, ranking.scores)
    rows = rows[arg_smallest(-ranking.scores[rows], EXAMPLES)]
    weights: dict[Term, float] = defaultdict(float)
    by_stem: dict[str, Term] = {}
    for row in rows.tolist():
        title = index.entities.labels[
            index.branches.paths[Kind.MANIFESTATION, ranking.branches[row]]
        ]
        words = [
            w for w in tokenizer.folded_tokens(title) if len(w) > 1 and not gosee.is_unhelpful(w)
        ]
        terms = dict.fromkeys(
            by_stem.setdefault(stemming.stem(word) or word, Term((word,)))
            for word in words[:_TITLE_WORDS]
        )
        trust = float(ranking.scores[row] / ranking.scores[rows[0]]) ** 2
        for term in terms:
            weights[term] += trust * context.scorer.hits(term).weight / len(terms) ** 0.5
    return weights
