"""Relevance feedback ("more like these") with Robertson and Sparck Jones's weights, as in Okapi.

A unit is a result at the level that is displayed: a work, an expression or a manifestation.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from graphsearch.analysis import stemming, tokenizer
from graphsearch.index.arrays import Ints, concat, distinct
from graphsearch.index.branches import BranchRole
from graphsearch.keyword import rankers
from graphsearch.keyword.postings.term_hits import Term
from graphsearch.keyword.query import parser
from graphsearch.keyword.query.context import QueryContext, without_stopwords
from graphsearch.keyword.scoring.interface import Ranker
from graphsearch.keyword.scoring.rows import display_level
from graphsearch.model.request import SearchRequest
from graphsearch.ontology.terms import GS, Kind
from graphsearch.ontology.user_model import Field
from graphsearch.search import lookup
from graphsearch.search.matching import MatchOutcome, match
from graphsearch.storage.snapshot import Snapshot

EXPANSION_TERMS = 16  # how many terms of the chosen (relevant) units are added to the query
MAX_CANDIDATES = 200
"""How many of the chosen units' commonest terms are weighed. Each costs a look-up."""

_MAX_EDITIONS = 3
"""How many editions of a chosen unit supply terms."""
_KINDS_WITH_TERMS = (Kind.WORK, Kind.MANIFESTATION, Kind.CONCEPT, Kind.PLACE)
_CLASS_NUMBERS = {GS.dewey: re.compile(r"[\d.]+"), GS.lcc: re.compile(r"[A-Z]+\d+(?:\.\d+)?")}


def match_with_feedback(
    snapshot: Snapshot, context: QueryContext, request: SearchRequest, ranker: Ranker
) -> MatchOutcome:
    """Rank what resembles the chosen units, leaving out both those and the rejected ones."""
    chosen = _unit_ids(snapshot, context, request.chosen)
    seen = distinct(concat([chosen, _unit_ids(snapshot, context, request.rejected)]))
    if len(chosen):
        outcome = _expand_query(snapshot, context, request.q, chosen, seen)
    else:
        outcome = match(context, request, ranker)
    is_seen = np.isin(outcome.ranking.units, seen)
    if context.display == "auto":
        is_seen |= np.isin(outcome.ranking.branches, context.index.branches.reach.gather(seen)[0])
    return replace(outcome, ranking=outcome.ranking.select(~is_seen))


def _expand_query(
    snapshot: Snapshot, context: QueryContext, query: str, chosen: Ints, seen: Ints
) -> MatchOutcome:
    """Rank by the query's terms, reweighted, and by the best terms of the chosen units."""
    typed = without_stopwords(context.interpret(context.parse(query)))
    stems = set(map(_stem_key, typed))
    candidates = [t for t in _candidates(snapshot, context, chosen) if _stem_key(t) not in stems]
    weights, _ = _weigh(typed, context, chosen, seen)
    new_weights, offers = _weigh(candidates, context, chosen, seen)
    best = sorted(offers, key=lambda term: -offers[term])[:EXPANSION_TERMS]
    weights |= {term: new_weights[term] for term in best}

    terms = list(weights)
    question = replace(
        context.question(terms, require_all=False),
        terms=[context.scorer.hits(term, pooled=True).reweighted(weights[term]) for term in terms],
        mentions=[],
        pairs=list,  # a function that returns no pairs
    )
    ranking = rankers.create_ranker("branch").rank(question)
    unknown = [term for term in typed if not len(context.scorer.hits(term).entities)]
    return MatchOutcome(ranking, "best", terms + unknown, terms + unknown, weights=weights)


def _weigh(
    terms: list[Term], context: QueryContext, chosen: Ints, seen: Ints
) -> tuple[dict[Term, float], dict[Term, float]]:
    """Return the relevance weights that are positive, and those terms' offer weights.

    The offer weight, which selects terms, is the relevance weight times the number of chosen units
    that have the term.
    """
    entities, display = context.index.entities, context.display
    documents = entities if display == "entity" else entities.ids_of_kind(display_level(display))
    doc_count = len(documents)
    weights, offers = {}, {}
    for term in terms:
        has_term = context.matching_units(term)
        doc_freq, chosen_freq = np.count_nonzero(has_term), np.count_nonzero(has_term[chosen])
        if doc_freq == np.count_nonzero(has_term[seen]):
            continue  # it would find nothing new
        rest_freq = doc_freq - chosen_freq
        chosen_odds = (chosen_freq + 0.5) / (len(chosen) - chosen_freq + 0.5)
        rest_odds = (rest_freq + 0.5) / (doc_count - len(chosen) - rest_freq + 0.5)
        if (weight := math.log(chosen_odds / rest_odds) * term.boost) > 0:
            weights[term], offers[term] = weight, weight * int(chosen_freq)
    return weights, offers


def _unit_ids(snapshot: Snapshot, context: QueryContext, ids: tuple[str, ...]) -> Ints:
    """Return the units of the displayed level that these IRIs or record numbers stand for."""
    named = np.array([entity for id in ids for entity in lookup.entity_ids(snapshot, id)], np.int32)
    if context.display == "entity":
        return distinct(named)
    branches = snapshot.index.branches
    return distinct(branches.paths[display_level(context.display)][branches.reach.gather(named)[0]])


def _candidates(snapshot: Snapshot, context: QueryContext, chosen: Ints) -> list[Term]:
    """Return a term for each stem of the chosen units, the most widely shared first."""
    frequencies: Counter[object] = Counter()
    terms: dict[object, Term] = {}
    for unit in chosen.tolist():
        own_terms = {_stem_key(term): term for term in _unit_terms(snapshot, unit)}
        frequencies.update(own_terms.keys())
        terms = own_terms | terms
    common = (terms[stem] for stem, _ in frequencies.most_common())
    useful = (t for t in common if not context.gosee.is_stop_or_weak(t.folded[0]))
    return [term for term in useful if len(term.text) > 1][:MAX_CANDIDATES]


def _unit_terms(snapshot: Snapshot, unit: int) -> Iterator[Term]:
    """Yield the terms in a unit's titles, subjects and class numbers."""
    entities, branches = snapshot.index.entities, snapshot.index.branches
    editions = branches.reach[unit][:_MAX_EDITIONS]

    def is_subject(entity: int) -> bool:
        roles = branches.roles[branches.reach.offsets[entity] :]
        positions = np.flatnonzero(np.isin(branches.reach[entity], editions))
        return BranchRole.SUBJECT in roles[positions]

    members, _ = branches.members.gather(editions)
    for entity in distinct(concat([np.array([unit]), members])).tolist():
        if entity == unit or entities.kind(entity) in _KINDS_WITH_TERMS or is_subject(entity):
            label = tokenizer.normalize(entities.labels[entity])
            yield from (Term(term.words) for term in parser.parse(label))
        if entities.kind(entity) == Kind.WORK:
            for scheme, pattern in _CLASS_NUMBERS.items():
                for number in snapshot.store.values(entities.iris[entity], scheme):
                    if prefix := pattern.match(number):
                        yield Term(tuple(tokenizer.tokenize(prefix[0])), Field.CLASS)


def _stem_key(term: Term) -> object:
    """Return a key that is equal for terms with the same field and the same stems."""
    return term.field, *(stemming.stem(word) or word for word in term.folded)
