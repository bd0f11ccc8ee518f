"""Looks a query term up in the inverted index, and scores its entities and branches with BM25F.

A branch is a path from a work to a manifestation, with its agents and subjects.
"""

import math
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from graphsearch.errors import RequestError
from graphsearch.index.arrays import Floats, Ints, concat, distinct
from graphsearch.index.branches import Branches, BranchRole
from graphsearch.index.entities import Entities
from graphsearch.index.lazy_jit import LazyJit
from graphsearch.keyword.postings import inverted_index
from graphsearch.keyword.postings.inverted_index import Occurrences, Postings
from graphsearch.keyword.postings.number_index import NumberHits
from graphsearch.keyword.postings.term_hits import Hits, Number, Term, Words
from graphsearch.keyword.postings.word_forms import EXACT, STEMMED, WordForms
from graphsearch.ontology.terms import Kind
from graphsearch.ontology.user_model import Field, UserModel

SYNONYM_FACTOR = 0.75
"""The score factor of a synonym, or of a compound that is written differently."""
NUMBER_WEIGHT = 3.0
"""The term frequency that a number adds to its manifestation: as much as a word of a title."""
MAX_READS, MAX_READS_PER_BRANCH = 10_000_000, 50
"""A request's budget of postings and branches to read. It grows with the catalogue."""


class TermPostings(NamedTuple):
    """A term's hits, with the statistics that are needed to score them again per branch."""

    hits: Hits
    term_freqs: Floats  # weighted, in the order of hits.entities
    factors: Floats  # of the closest word form, in the same order
    entity_rows: Ints  # positions in hits.entities, in the order of hits.branches
    branch_weights: Floats  # the entity's weight on the branch, in the same order


@dataclass
class TermScorer:
    """Scores the terms of one request. It caches its lookups and enforces the read budget."""

    postings: Postings
    forms: WordForms
    entities: Entities
    branches: Branches
    model: UserModel
    _postings_cache: dict[Term, TermPostings] = field(default_factory=dict)
    _term_cache: dict[Term, Occurrences] = field(default_factory=dict)
    _word_cache: dict[str, Occurrences] = field(default_factory=dict)
    _reads: int = 0

    def hits(self, term: Term, *, pooled: bool = False) -> Hits:
        """Return a term's hits. ``pooled`` scores each branch as one text, not by entity."""
        if term not in self._postings_cache:
            self._postings_cache[term] = self._term_postings(term, self.occurrences(term))
        return self._hits(self._postings_cache[term], pooled)

    def hits_per_term(self, terms: list[Term], *, pooled: bool) -> list[Hits]:
        """Return each term's hits. A repeated term counts against the read budget again."""
        hits = {term: self.hits(term, pooled=pooled) for term in dict.fromkeys(terms)}
        self._charge(sum(len(hits[term].branches) * (n - 1) for term, n in Counter(terms).items()))
        return [hits[term] for term in terms]

    def pair_hits(self, first: Term, second: Term, *, pooled: bool = False) -> Hits:
        """Return the hits where the second term closely follows the first."""
        window = len(first.words) + int(self.model.pair_slop) + 1
        before, after = self.occurrences(first), self.occurrences(second)
        matches = inverted_index.followed_by(before, after, window)
        return self._hits(self._term_postings(Term(first.words + second.words), matches), pooled)

    def surface_forms(self, term: Term) -> list[str]:
        """Return the indexed words that match the term: its spellings, inflections and synonyms."""
        words = self.postings.words
        synonyms = [other for other in term.equivalents if len(self._phrase(other))]
        queried = [*term.words, *(word for other in synonyms for word in other if len(word) > 1)]
        return sorted({words[i] for word in queried for i in self.forms.expand(word, words)})

    def _term_postings(self, term: Term, matches: Occurrences) -> TermPostings:
        matches = self._in_field(matches, term.field)
        passages, index, reach = self.postings.passages, self.branches, self.branches.reach
        entities, term_freqs, factors = _sum_by_entity(
            matches.passages, matches.factors, passages.entities, passages.weights
        )
        if term.number and term.number.hits:
            entities, term_freqs, factors = _add_number(
                entities, term_freqs, factors, term.number.hits
            )
        rows, branches, roles, weights = _expand_to_branches(
            entities, reach.offsets, reach.values, index.roles, index.weights, self._role_weights
        )
        self._charge(len(branches))
        if term.field in (Field.AUTHOR, Field.SUBJECT):
            # A person's name is an author on some branches and a subject on others.
            is_agent = self.entities.are_agents(entities)[rows]
            kept = ~is_agent | ((roles == BranchRole.SUBJECT) == (term.field == Field.SUBJECT))
            rows, branches, roles, weights = rows[kept], branches[kept], roles[kept], weights[kept]

        # The documents are works, so that many editions of one do not make a word common.
        doc_count = len(self.entities.ids_of_kind(Kind.WORK))
        doc_freq = int(count_units(branches, index.works, doc_count))
        weight = idf(doc_freq, doc_count) * term.boost
        scores = weight * _saturate(term_freqs, self.model.k1) * factors
        branch_scores = scores.take(rows) * weights
        text, boost = term.text, term.boost
        hits = Hits(text, entities, scores, branches, branch_scores, roles, weight, boost, doc_freq)
        return TermPostings(hits, term_freqs, factors, rows, weights)

    def _hits(self, postings: TermPostings, pooled: bool) -> Hits:
        """Return the hits. If ``pooled``, score each branch as one text, shared by its entities."""
        hits = postings.hits
        if not pooled:
            return hits
        term_freqs = postings.term_freqs.take(postings.entity_rows) * postings.branch_weights
        totals = np.zeros(len(self.branches), np.float32)
        np.add.at(totals, hits.branches, term_freqs)
        branch_freqs = totals.take(hits.branches)
        scores = hits.weight * _saturate(branch_freqs, self.model.pooled_k1)
        factors = postings.factors.take(postings.entity_rows)
        return replace(hits, branch_scores=scores * factors * term_freqs / branch_freqs)

    def occurrences(self, term: Term) -> Occurrences:
        """Return the positions at which a term or one of its equivalents occurs, in any field."""
        if term in self._term_cache:
            return self._term_cache[term]
        if term.window:
            matches = inverted_index.near([self._word(w) for w in set(term.words)], term.window)
        else:
            synonyms = [self._phrase(words).scaled(SYNONYM_FACTOR) for words in term.equivalents]
            matches = self._phrase(term.words)
            matches = matches[matches.factors > STEMMED] if term.is_quoted else matches
            matches = Occurrences.merge([matches, *synonyms])
        if term.number and term.is_number:
            matches = self._as_number(matches, term.number)
        return self._term_cache.setdefault(term, matches)

    def _as_number(self, matches: Occurrences, number: Number) -> Occurrences:
        """Keep the occurrences that count for a number, such as an ISBN in a note."""
        if number.prefix:
            return Occurrences.merge([])
        # A work's class number would bring in all its editions, beside the one that has the number.
        is_class = self.postings.passages.fields[matches.passages] == Field.CLASS
        return matches[~is_class] if number.hits else matches

    def _phrase(self, words: Words) -> Occurrences:
        postings = [self._word(word) for word in words]
        self._charge(min(map(len, postings)))
        return inverted_index.phrase(postings)

    def _charge(self, reads: int) -> None:
        """Count reads against the budget. Raises ``RequestError`` once it is exceeded."""
        self._reads += reads
        if self._reads > MAX_READS + MAX_READS_PER_BRANCH * len(self.branches):
            raise RequestError("q has too many common words to be searched: leave some out")

    def _word(self, word: str) -> Occurrences:
        if word not in self._word_cache:
            parts, stemmed = [], self.postings.passages.stemmed
            for term_id, factor in self.forms.expand(word, self.postings.words).items():
                part = self.postings.occurrences(term_id, factor)
                parts.append(part[stemmed[part.passages]] if factor == STEMMED else part)
            self._word_cache[word] = Occurrences.merge(parts)
        return self._word_cache[word]

    def _in_field(self, matches: Occurrences, field: Field | None) -> Occurrences:
        if field is None:
            return matches
        passages = self.postings.passages
        kept = passages.fields[matches.passages] == field
        if field == Field.SUBJECT:
            kept |= self.entities.are_agents(passages.entities[matches.passages])
        return matches[kept]

    @cached_property
    def _role_weights(self) -> Floats:
        model = self.model
        weights = np.full(len(BranchRole), model.contributor_weight, np.float32)
        weights[BranchRole.WORK] = model.work_weight
        weights[BranchRole.EXPRESSION] = model.expression_weight
        weights[BranchRole.MANIFESTATION] = model.manifestation_weight
        weights[BranchRole.CREATOR] = model.creator_weight
        weights[BranchRole.SUBJECT] = model.subject_weight
        return weights


def idf(doc_freq: int, doc_count: int) -> float:
    """Return BM25's inverse document frequency of a term in ``doc_freq`` of the documents."""
    return math.log(1 + (doc_count - doc_freq + 0.5) / (doc_freq + 0.5))


def _add_number(
    entities: Ints, term_freqs: Floats, factors: Floats, number: NumberHits
) -> tuple[Ints, Floats, Floats]:
    """Add a number's manifestations to the entities whose text has its words."""
    merged = distinct(concat([entities, number.manifestations]))
    merged_freqs, merged_factors = np.zeros((2, len(merged)), np.float32)
    in_text, by_number = merged.searchsorted(entities), merged.searchsorted(number.manifestations)
    merged_freqs[in_text], merged_factors[in_text] = term_freqs, factors
    merged_freqs[by_number] += NUMBER_WEIGHT
    merged_factors[by_number] = SYNONYM_FACTOR
    merged_factors[merged.searchsorted(number.owners)] = EXACT
    return merged, merged_freqs, merged_factors


def _saturate(term_freqs: Floats, k1: float) -> Floats:
    return (k1 + 1) * term_freqs / (term_freqs + k1)


@LazyJit
def _sum_by_entity(
    passages: Ints, factors: Floats, passage_entities: Ints, passage_weights: Floats
) -> tuple[Ints, Floats, Floats]:
    """Return the postings' entities, with each one's weighted term frequency and best factor."""
    entities = np.empty(len(passages), np.int32)
    term_freqs = np.zeros(len(passages), np.float32)
    best_factors = np.zeros(len(passages), np.float32)
    last = -1  # the postings are in order of entity
    for i, passage in enumerate(passages):
        if last < 0 or entities[last] != passage_entities[passage]:
            last += 1
            entities[last] = passage_entities[passage]
        term_freqs[last] += passage_weights[passage]
        best_factors[last] = max(best_factors[last], factors[i])
    return entities[: last + 1], term_freqs[: last + 1], best_factors[: last + 1]


@LazyJit
def _expand_to_branches(
    entities: Ints, offsets: Ints, reach: Ints, roles: Ints, weights: Floats, role_weights: Floats
) -> tuple[Ints, Ints, Ints, Floats]:
    """Return a row per entity and branch: position in ``entities``, branch, role and weight."""
    size = 0
    for entity in entities:
        size += offsets[entity + 1] - offsets[entity]
    entity_rows, branches = np.empty(size, np.int32), np.empty(size, np.int32)
    out_roles, out_weights = np.empty(size, np.uint8), np.empty(size, np.float32)
    row = 0
    for entity_row, entity in enumerate(entities):
        for i in range(offsets[entity], offsets[entity + 1]):
            entity_rows[row], branches[row], out_roles[row] = entity_row, reach[i], roles[i]
            out_weights[row] = weights[i] * role_weights[roles[i]]
            row += 1
    return entity_rows, branches, out_roles, out_weights


@LazyJit
def count_units(branches: Ints, units: Ints, entity_count: int) -> int:
    """Count the distinct units (results) of these branches, given the unit of every branch."""
    seen, count = np.zeros(entity_count, np.bool_), 0
    for branch in branches:
        count += not seen[units[branch]]
        seen[units[branch]] = True
    return count
