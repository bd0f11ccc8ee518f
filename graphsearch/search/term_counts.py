"""What the reader is told of each term."""

from graphsearch.keyword.postings import term_scorer
from graphsearch.keyword.postings.hits import Term
from graphsearch.keyword.query import parser
from graphsearch.keyword.query.context import QueryContext, without_stopwords
from graphsearch.keyword.query.spelling import SpellChecker
from graphsearch.keyword.scoring.rows import level_of
from graphsearch.model import TermCount
from graphsearch.ontology.terms import Kind
from graphsearch.search.matching import MatchOutcome

MAX_WITH_SUGGESTIONS = 10


def corrected_query(outcome: MatchOutcome) -> str | None:
    return parser.written(outcome.searched) if outcome.searched != outcome.typed else None


def term_counts(context: QueryContext, outcome: MatchOutcome) -> list[TermCount]:
    used = set(outcome.searched if outcome.stop_words else without_stopwords(outcome.searched))
    counts: dict[Term, TermCount] = {}
    missing = 0
    for typed, searched in zip(outcome.typed, outcome.searched, strict=True):
        if typed in counts:
            continue
        count = _count(context, typed)
        missing += not count
        is_helped = not count and missing <= MAX_WITH_SUGGESTIONS
        weight = outcome.weights.get(searched) or context.scorer.hits(searched).weight
        counts[typed] = TermCount(
            text=typed.text,
            count=count,
            suggestions=SpellChecker(context).suggestions(typed) if is_helped else [],
            correction=searched.text if searched != typed else None,
            ignored=searched not in used,
            weight=round(weight, 4) if searched in used else 0,
            forms=context.scorer.surface_forms(searched) if searched in used else [],
        )
    return list(counts.values())


def _count(context: QueryContext, term: Term) -> int:
    """How many units the term finds by itself."""
    hits, index = context.scorer.hits(term), context.index
    if context.display == "entity":
        return len(hits.entities)
    if level_of(context.display) == Kind.WORK:
        return hits.work_count
    units = index.branches.paths[level_of(context.display)]
    return int(term_scorer.unit_count(hits.branches, units, len(index.entities)))
