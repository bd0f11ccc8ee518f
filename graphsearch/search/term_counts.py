"""What the reader is told of each term."""

from graphsearch.keyword.postings import accumulators
from graphsearch.keyword.query import parser
from graphsearch.keyword.query.context import Asker, telling
from graphsearch.keyword.query.parser import Term
from graphsearch.keyword.query.spelling import Corrector
from graphsearch.keyword.scoring.rows import level_of
from graphsearch.model import TermCount
from graphsearch.ontology.terms import Kind
from graphsearch.search.matching import Outcome

MAX_WITH_SUGGESTIONS = 10


def corrected_query(outcome: Outcome) -> str | None:
    return parser.written(outcome.searched) if outcome.searched != outcome.typed else None


def term_counts(asker: Asker, outcome: Outcome) -> list[TermCount]:
    used = set(outcome.searched if outcome.stop_words else telling(outcome.searched))
    counts: dict[Term, TermCount] = {}
    missing = 0
    for typed, searched in zip(outcome.typed, outcome.searched, strict=True):
        if typed in counts:
            continue
        count = _count(asker, typed)
        missing += not count
        is_helped = not count and missing <= MAX_WITH_SUGGESTIONS
        weight = outcome.weights.get(searched) or asker.finder.hits(searched).weight
        counts[typed] = TermCount(
            text=typed.text,
            count=count,
            suggestions=Corrector(asker).suggestions(typed) if is_helped else [],
            correction=searched.text if searched != typed else None,
            ignored=searched not in used,
            weight=round(weight, 4) if searched in used else 0,
            forms=asker.finder.surface_forms(searched) if searched in used else [],
        )
    return list(counts.values())


def _count(asker: Asker, term: Term) -> int:
    """How many units the term finds by itself."""
    hits, index = asker.finder.hits(term), asker.index
    if asker.display == "entity":
        return len(hits.entities)
    if level_of(asker.display) == Kind.WORK:
        return hits.work_count
    units = index.branches.paths[level_of(asker.display)]
    return int(accumulators.unit_count(hits.branches, units, len(index.entities)))
