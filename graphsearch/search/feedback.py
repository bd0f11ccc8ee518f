"""More like these: relevance feedback by Robertson and Sparck Jones's weights, as in Okapi."""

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
from graphsearch.keyword.postings.hits import Term
from graphsearch.keyword.query import parser
from graphsearch.keyword.query.context import QueryContext, without_stopwords
from graphsearch.keyword.scoring.interface import Ranking
from graphsearch.keyword.scoring.rows import level_of
from graphsearch.model.request import SearchRequest
from graphsearch.ontology.terms import GS, Kind
from graphsearch.ontology.user_model import Field
from graphsearch.search import lookup
from graphsearch.search.matching import MatchOutcome, match
from graphsearch.storage.snapshot import Snapshot

NEW_TERMS = 16
MAX_CANDIDATES = 200
"""The terms that most of the chosen units share; each costs a look-up."""

_TITLED = (Kind.WORK, Kind.MANIFESTATION, Kind.CONCEPT, Kind.PLACE)
_EDITIONS = 3
"""The branches of one unit whose titles are read."""
_CLASS = {GS.dewey: re.compile(r"[\d.]+"), GS.lcc: re.compile(r"[A-Z]+\d+(?:\.\d+)?")}


def similar(snapshot: Snapshot, context: QueryContext, request: SearchRequest) -> MatchOutcome:
    """What is like the chosen units, without them and without the rejected ones."""
    chosen, rejected = (
        _units(snapshot, context, ids) for ids in (request.chosen, request.rejected)
    )
    seen = concat([chosen, rejected])
    outcome = (
        _expanded(snapshot, context, request.q, chosen, seen)
        if len(chosen)
        else match(context, request)
    )
    return replace(outcome, ranking=_without(seen, outcome.ranking, context))


def _expanded(
    snapshot: Snapshot, context: QueryContext, typed: str, chosen: Ints, seen: Ints
) -> MatchOutcome:
    """The query's own terms weighed anew, and the best of those that the chosen units hold."""
    weigher = _Weigher(context, chosen, seen)
    asked = without_stopwords(context.interpret(parser.parse(typed)))
    weights = {term: weight for term in asked if (weight := weigher.weight(term)) > 0}

    taken = {_root(term) for term in asked}
    offered = [term for term in _candidates(snapshot, context, chosen) if _root(term) not in taken]
    new = {term: weight for term in offered if (weight := weigher.weight(term)) > 0}
    best = sorted(new, key=lambda term: -weigher.offer(term))[:NEW_TERMS]
    weights |= {term: new[term] for term in best}

    terms = list(weights)
    question = replace(
        context.question(terms, require_all=False),
        terms=[context.scorer.hits(term, pooled=True).reweighted(weights[term]) for term in terms],
        mentions=[],
        pairs=list,
    )
    ranking = rankers.ranker("branch").rank(question)
    unknown = [term for term in asked if not len(context.scorer.hits(term).entities)]
    return MatchOutcome(ranking, "best", terms + unknown, terms + unknown, weights=weights)


def _without(seen: Ints, ranking: Ranking, context: QueryContext) -> Ranking:
    is_seen = np.isin(ranking.units, seen)
    if context.display == "auto":
        branches, _ = context.index.branches.reach.gather(seen)
        is_seen |= np.isin(ranking.branches, branches)
    return ranking.only(~is_seen)


class _Weigher:
    def __init__(self, context: QueryContext, chosen: Ints, seen: Ints) -> None:
        self._context, self._chosen, self._seen = context, chosen, distinct(seen)
        entities = context.index.entities
        by_entity = context.display == "entity"
        self._total = len(entities if by_entity else entities.of_kind(level_of(context.display)))
        self._sharing: dict[Term, int] = {}
        self._weights: dict[Term, float] = {}

    def weight(self, term: Term) -> float:
        """0 for a term that would find nothing new."""
        holding = self._context.units_holding(term)
        n, r = np.count_nonzero(holding), np.count_nonzero(holding[self._chosen])
        if n == np.count_nonzero(holding[self._seen]):
            return 0.0
        among_chosen = (r + 0.5) / (len(self._chosen) - r + 0.5)
        among_rest = (n - r + 0.5) / (self._total - n - len(self._chosen) + r + 0.5)
        self._sharing[term] = int(r)
        self._weights[term] = math.log(among_chosen / among_rest) * term.boost
        return self._weights[term]

    def offer(self, term: Term) -> float:
        """Robertson's offer weight: a rare word of one chosen unit is no better for being rare."""
        return self._weights[term] * self._sharing[term]


def _units(snapshot: Snapshot, context: QueryContext, ids: tuple[str, ...]) -> Ints:
    """The units of the displayed level that these IRIs or record numbers stand for."""
    index = snapshot.index
    named = np.array([entity for id in ids for entity in lookup.named_by(snapshot, id)], np.int32)
    if context.display == "entity":
        return distinct(named)
    branches, _ = index.branches.reach.gather(named)
    return distinct(index.branches.paths[level_of(context.display)][branches])


def _candidates(snapshot: Snapshot, context: QueryContext, chosen: Ints) -> list[Term]:
    """One term for each stem in the titles, subjects and class numbers."""
    sharing: Counter[object] = Counter()
    terms: dict[object, Term] = {}
    for unit in chosen.tolist():
        own = {_root(term): term for term in _terms_of(snapshot, unit)}
        sharing.update(own.keys())
        terms = own | terms
    common = (terms[root] for root, _ in sharing.most_common())
    useful = [t for t in common if not context.gosee.is_unhelpful(t.folded[0]) and len(t.text) > 1]
    return useful[:MAX_CANDIDATES]


def _terms_of(snapshot: Snapshot, unit: int) -> Iterator[Term]:
    entities, branches = snapshot.index.entities, snapshot.index.branches
    own = branches.reach[unit][:_EDITIONS]
    for entity in distinct(concat([np.array([unit]), branches.members.gather(own)[0]])).tolist():
        is_subject = entities.kind(entity) not in _TITLED and _is_subject(snapshot, entity, own)
        if entity == unit or entities.kind(entity) in _TITLED or is_subject:
            yield from (
                Term(term.words)
                for term in parser.parse(tokenizer.normalize(entities.labels[entity]))
            )
        if entities.kind(entity) == Kind.WORK:
            for scheme, pattern in _CLASS.items():
                for number in snapshot.store.values(entities.iris[entity], scheme):
                    if found := pattern.match(number):
                        yield Term(tuple(tokenizer.tokenize(found[0])), Field.CLASS)


def _is_subject(snapshot: Snapshot, entity: int, own: Ints) -> bool:
    branches = snapshot.index.branches
    seats = branches.roles[branches.reach.offsets[entity] :]
    return bool(
        (seats[np.flatnonzero(np.isin(branches.reach[entity], own))] == BranchRole.SUBJECT).any()
    )


def _root(term: Term) -> object:
    return term.field, *(stemming.stem(word) or word for word in term.folded)
