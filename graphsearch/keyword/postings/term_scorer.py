"""Looking a term up, and scoring the entities and branches that hold it."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from graphsearch.errors import RequestError
from graphsearch.index.arrays import Floats, Ints
from graphsearch.index.branches import Branches, BranchRole
from graphsearch.index.entities import Entities
from graphsearch.keyword.postings import accumulators
from graphsearch.keyword.postings.hits import Hits, Term, Words
from graphsearch.keyword.postings.inverted_index import (
    Occurrences,
    Postings,
    followed,
    near,
    phrase,
)
from graphsearch.keyword.postings.word_forms import STEMMED, WordForms
from graphsearch.ontology.terms import Kind
from graphsearch.ontology.user_model import Field, UserModel

EQUIVALENT = 0.75
"""What a synonym, or a compound written otherwise, counts for."""
MAX_READS, MAX_READS_A_BRANCH = 10_000_000, 50
"""The occurrences and branches that one request may go through. It grows with the catalogue."""


class TermPostings(NamedTuple):
    hits: Hits
    frequencies: Floats
    """Beside ``hits.entities``, as is ``closeness``."""
    closeness: Floats
    holders: Ints
    """Beside ``hits.branches``, as is ``shares``: the entity's place in ``hits.entities``."""
    shares: Floats


@dataclass
class TermScorer:
    """Remembers what it has looked up. Make one for a request."""

    postings: Postings
    forms: WordForms
    entities: Entities
    branches: Branches
    model: UserModel
    _found: dict[Term, TermPostings] = field(default_factory=dict)
    _terms: dict[Term, Occurrences] = field(default_factory=dict)
    _words: dict[str, Occurrences] = field(default_factory=dict)
    _reads: int = 0

    def hits(self, term: Term, *, pooled: bool = False) -> Hits:
        """If ``pooled``, a branch is scored as one text, and its entities share that score."""
        if term not in self._found:
            self._found[term] = self._placed(term, self.occurrences(term))
        return self._scored(self._found[term], pooled)

    def hits_of_each(self, terms: list[Term], *, pooled: bool) -> list[Hits]:
        """A repeated term is scored once, but a ranker goes through it each time."""
        hits = {term: self.hits(term, pooled=pooled) for term in dict.fromkeys(terms)}
        self._spend(sum(len(hits[term].branches) * (n - 1) for term, n in Counter(terms).items()))
        return [hits[term] for term in terms]

    def neighbouring(self, one: Term, following: Term, *, pooled: bool = False) -> Hits:
        """Where the second term closely follows the first."""
        window = len(one.words) + int(self.model.pair_gap) + 1
        found = followed(self.occurrences(one), self.occurrences(following), window)
        return self._scored(self._placed(Term(one.words + following.words), found), pooled)

    def surface_forms(self, term: Term) -> list[str]:
        """The words that count as the term."""
        words = self.postings.words
        phrases = [term.words, *(p for p in term.equivalents if len(self._phrase(p)))]
        asked = [
            word for phrase in phrases for word in phrase if len(word) > 1 or phrase == term.words
        ]
        return sorted({words[number] for word in asked for number in self.forms.of(word, words)})

    def _placed(self, term: Term, found: Occurrences) -> TermPostings:
        found, passages, index = (
            self._within(found, term.field),
            self.postings.passages,
            self.branches,
        )
        entities, frequencies, closeness = accumulators.by_entity(
            found.passages, found.factors, passages.entities, passages.weights
        )
        rows = accumulators.by_branch(
            entities,
            index.reach.offsets,
            index.reach.values,
            index.roles,
            index.shares,
            self._seat_shares(),
        )
        holders, branches, seats, shares = rows
        self._spend(len(branches))
        if term.field in (Field.AUTHOR, Field.SUBJECT):
            # A person's name is an author on some branches and a subject on others.
            is_agent = self.entities.are_agents(entities)[holders]
            kept = ~is_agent | ((seats == BranchRole.SUBJECT) == (term.field == Field.SUBJECT))
            holders, branches, seats, shares = (
                holders[kept],
                branches[kept],
                seats[kept],
                shares[kept],
            )

        works = len(self.entities.of_kind(Kind.WORK))
        holding = int(accumulators.unit_count(branches, index.works, works))
        weight = _inverse_frequency(holding, works) * term.boost
        scores = weight * _saturated(frequencies, self.model.saturation) * closeness
        given = scores.take(holders) * shares
        hits = Hits(
            term.text, entities, scores, branches, given, seats, weight, term.boost, holding
        )
        return TermPostings(hits, frequencies, closeness, holders, shares)

    def _scored(self, placed: TermPostings, pooled: bool) -> Hits:
        hits = placed.hits
        if not pooled:
            return hits
        frequencies = placed.frequencies.take(placed.holders) * placed.shares
        totals = np.zeros(len(self.branches), np.float32)
        np.add.at(totals, hits.branches, frequencies)
        together = totals.take(hits.branches)
        whole = hits.weight * _saturated(together, self.model.pooled_saturation)
        closeness = placed.closeness.take(placed.holders)
        return replace(hits, branch_scores=whole * closeness * frequencies / together)

    def occurrences(self, term: Term) -> Occurrences:
        if term not in self._terms:
            self._terms[term] = self._occurrences(term)
        return self._terms[term]

    def _occurrences(self, term: Term) -> Occurrences:
        if term.window:
            return near([self._word(word) for word in set(term.words)], term.window)
        others = [self._phrase(words).scaled(EQUIVALENT) for words in term.equivalents]
        found = self._phrase(term.words)
        return Occurrences.merge(
            [found[found.factors > STEMMED] if term.is_quoted else found, *others]
        )

    def _phrase(self, words: Words) -> Occurrences:
        each = [self._word(word) for word in words]
        self._spend(min(map(len, each)))
        return phrase(each)

    def _spend(self, reads: int) -> None:
        self._reads += reads
        if self._reads > MAX_READS + MAX_READS_A_BRANCH * len(self.branches):
            raise RequestError("q has too many common words to be searched: leave some out")

    def _word(self, word: str) -> Occurrences:
        if word not in self._words:
            parts = []
            for number, factor in self.forms.of(word, self.postings.words).items():
                part = self.postings.occurrences(number, factor)
                parts.append(
                    part[self.postings.passages.stemmed[part.passages]]
                    if factor == STEMMED
                    else part
                )
            self._words[word] = Occurrences.merge(parts)
        return self._words[word]

    def _within(self, found: Occurrences, field: Field | None) -> Occurrences:
        if field is None:
            return found
        passages = self.postings.passages
        kept = passages.fields[found.passages] == field
        if field == Field.SUBJECT:
            kept |= self.entities.are_agents(passages.entities[found.passages])
        return found[kept]

    def _seat_shares(self) -> Floats:
        model = self.model
        shares = {
            BranchRole.WORK: model.work_share,
            BranchRole.EXPRESSION: model.expression_share,
            BranchRole.MANIFESTATION: model.manifestation_share,
            BranchRole.CREATOR: model.creator_share,
            BranchRole.SUBJECT: model.subject_share,
        }
        return np.array(
            [shares.get(seat, model.contributor_share) for seat in BranchRole], np.float32
        )


def _inverse_frequency(holding: int, works: int) -> float:
    """BM25's, counted in works: many editions do not make a word common."""
    return math.log(1 + (works - holding + 0.5) / (holding + 0.5))


def _saturated(frequencies: Floats, k1: float) -> Floats:
    return (k1 + 1) * frequencies / (frequencies + k1)
