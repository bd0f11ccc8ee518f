"""Pseudo-relevance feedback: results that share title words with the top results move up."""

from collections import defaultdict

import numpy as np

from graphsearch.analysis import stemming, tokenizer
from graphsearch.index.arrays import Floats, arg_smallest
from graphsearch.keyword.postings.term_hits import Term
from graphsearch.keyword.query.context import QueryContext
from graphsearch.keyword.scoring.interface import NO_BRANCH, Ranking
from graphsearch.keyword.scoring.rows import add_score, best_rows
from graphsearch.ontology.terms import Kind
from graphsearch.ontology.user_model import USER_MODEL

FEEDBACK_DOCS = 5  # how many top results are taken to be relevant
FEEDBACK_TERMS = 20  # how many of their title words are used
_MAX_TITLE_WORDS = 25


def rerank(context: QueryContext, ranking: Ranking) -> Ranking:
    """Raise each score by its similarity to the top results. No result is added or dropped."""
    if len(ranking.units) <= FEEDBACK_DOCS or (ranking.branches == NO_BRANCH).any():
        return ranking
    similarity: Floats = np.zeros(len(context.index.branches), np.float32)
    weights = _title_terms(context, ranking)
    for term in sorted(weights, key=lambda term: -weights[term])[:FEEDBACK_TERMS]:
        hits = context.scorer.hits(term, pooled=True).reweighted(weights[term])
        np.add.at(similarity, hits.branches, hits.branch_scores)
    similarity = similarity[ranking.branches]
    gain = USER_MODEL.feedback_weight * ranking.scores.max() / max(similarity.max(), 1e-9)
    return add_score(ranking, gain * similarity, "resemblance")


def _title_terms(context: QueryContext, ranking: Ranking) -> dict[Term, float]:
    """Weight the words of the top results' titles by their idf and by the results' scores."""
    index, gosee = context.index, context.gosee
    rows = best_rows(ranking.units, ranking.scores)
    rows = rows[arg_smallest(-ranking.scores[rows], FEEDBACK_DOCS)]
    weights: dict[Term, float] = defaultdict(float)
    by_stem: dict[str, Term] = {}
    for row in rows.tolist():
        manifestation = index.branches.paths[Kind.MANIFESTATION, ranking.branches[row]]
        tokens = tokenizer.folded_tokens(index.entities.labels[manifestation])
        words = [word for word in tokens if len(word) > 1 and not gosee.is_stop_or_weak(word)]
        terms = dict.fromkeys(
            by_stem.setdefault(stemming.stem(word) or word, Term((word,)))
            for word in words[:_MAX_TITLE_WORDS]
        )
        doc_weight = float(ranking.scores[row] / ranking.scores[rows[0]]) ** 2
        for term in terms:
            weights[term] += doc_weight * context.scorer.hits(term).weight / len(terms) ** 0.5
    return weights
