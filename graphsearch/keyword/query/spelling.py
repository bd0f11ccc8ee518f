"""Spelling correction from the catalogue's own words, chosen to fit the rest of the query.

A beam search respells the unknown terms. It prefers few edits, many matches and whole titles.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from graphsearch.index.arrays import Ints, concat, distinct
from graphsearch.keyword.postings.lexicon import MIN_LENGTH, is_correctable
from graphsearch.keyword.postings.term_hits import Term, Words
from graphsearch.keyword.query.context import QueryContext, without_stopwords, word_count

MAX_UNKNOWN_TERMS = 4
"""A query with more unknown words is not misspelt, but about something else."""
MAX_TERMS = 12
MAX_WORDS = 24
"""This limit also counts stop words and the words within phrases."""
MAX_SUGGESTIONS = 5
_MAX_CANDIDATES = 12
_BEAM_WIDTH = 3
_EDIT_COST, _TITLE_GAIN = 4.0, 6.0
"""A correction scores log2 of its matches, less this per edit, plus this for a whole title."""


class _Correction(NamedTuple):
    terms: list[Term]
    edits: int
    matches: Ints | None
    """The ids (see ``_matches``) that match all terms checked so far; None before the first."""


class SpellChecker:
    """Suggests spellings for one term, and corrects whole queries."""

    def __init__(self, context: QueryContext) -> None:
        self._context, self._index = context, context.index

    def suggestions(self, term: Term) -> list[str]:
        """Return other spellings of a term, the likeliest first."""
        return [" ".join(words) for words, _ in self._candidates(term)[:MAX_SUGGESTIONS]]

    def correct(self, terms: list[Term]) -> list[Term] | None:
        """Return the terms with some respelled, or None if there is no likely correction."""
        if len(without_stopwords(terms)) > MAX_TERMS or word_count(terms) > MAX_WORDS:
            return None
        unknown = [i for i, term in enumerate(terms) if not self._has_hits(term)]
        if not unknown:
            return self._correct_real_word(terms)
        if len(unknown) > MAX_UNKNOWN_TERMS:
            return None
        known = [term for term in without_stopwords(terms) if self._has_hits(term)]
        beam = [_Correction(terms, 0, self._matching_all(known))]
        for i in unknown:
            extended = [new for correction in beam for new in self._extend(correction, i)]
            beam = sorted(extended, key=self._score, reverse=True)[:_BEAM_WIDTH] or beam
        return beam[0].terms if beam[0].edits else None

    def _correct_real_word(self, terms: list[Term]) -> list[Term] | None:
        """Correct a typo that makes another word ("lord of the files"), if that gives a title."""
        corrections = [
            _Correction(respelled, 1, self._matching_all(without_stopwords(respelled)))
            for i, term in enumerate(terms)
            if self._others_match(terms, term)
            for words, edits in self._candidates(term)
            if edits == 1 and self._is_in_mention(respelled := _respell(terms, i, words), i)
        ]
        matching = [c for c in corrections if c.matches is not None and len(c.matches)]
        return max(matching, key=self._score).terms if matching else None

    def _others_match(self, terms: list[Term], term: Term) -> bool:
        """Return whether the other terms occur together. If not, respelling this cannot help."""
        matches = self._matching_all([t for t in without_stopwords(terms) if t is not term])
        return matches is None or bool(len(matches))

    def _is_in_mention(self, terms: list[Term], i: int) -> bool:
        """Return whether term ``i`` is part of a title or name of several words."""
        mentions = self._context.mentions(terms)
        return any(m.start <= i < m.stop and m.stop - m.start > 1 for m in mentions)

    def _score(self, correction: _Correction) -> float:
        """Score a correction: any match beats none, and a whole title beats loose words."""
        terms, edits, matches = correction
        count = 0 if matches is None else len(matches)
        score = math.log2(count + 0.01) - _EDIT_COST * edits
        if not count:
            return score - 100
        longest = max((m.stop - m.start for m in self._context.mentions(terms)), default=0)
        return score + _TITLE_GAIN * longest / len(terms)

    def _extend(self, correction: _Correction, i: int) -> Iterator[_Correction]:
        """Yield the correction with term ``i`` respelled in each way that has hits."""
        for words, edits in self._candidates(correction.terms[i]):
            terms = _respell(correction.terms, i, words)
            if self._has_hits(terms[i]):
                matches = self._intersect(correction.matches, terms[i])
                yield _Correction(terms, correction.edits + edits, matches)

    def _candidates(self, term: Term) -> list[tuple[Words, int]]:
        """Return other spellings of the term with their edit distances, the likeliest first."""
        if term.is_number:
            return []
        candidates: list[tuple[Words, int]] = []
        words, index = term.folded, self._index
        for i, word in enumerate(words[:MAX_TERMS]):
            if len(words) == 1 or not index.forms.expand(word, index.postings.words):
                neighbours = index.lexicon.neighbours(word)
                near = [((n.word,), n.distance) for n in neighbours if n.distance]
                for other, edits in sorted([*near, *self._splits(word)], key=lambda pair: pair[1]):
                    candidates.append(((*words[:i], *other, *words[i + 1 :]), edits))
        return candidates[:_MAX_CANDIDATES]

    def _splits(self, word: str) -> Iterator[tuple[Words, int]]:
        """Yield the ways to split a word into two that occur in the catalogue as a phrase."""
        for cut in range(MIN_LENGTH - 1, len(word) - 1) if is_correctable(word) else ():
            halves = word[:cut], word[cut:]
            are_words = all(self._index.postings.words.find(half) is not None for half in halves)
            if are_words and len(self._context.scorer.occurrences(Term(halves))):
                yield halves, 1

    def _has_hits(self, term: Term) -> bool:
        return bool(len(self._context.scorer.hits(term).entities))

    def _matches(self, term: Term) -> Ints:
        """Return ids for what the term matches: work-to-manifestation paths, and agents on none."""
        hits, branches = self._context.scorer.hits(term), self._index.branches
        if self._context.display == "entity":
            return hits.entities
        agents = hits.entities[self._index.entities.are_agents(hits.entities)]
        alone = agents[branches.reach.lengths(agents) == 0]
        return concat([hits.branches, alone + len(branches)])

    def _matching_all(self, terms: list[Term]) -> Ints | None:
        return reduce(self._intersect, terms, None)

    def _intersect(self, matches: Ints | None, term: Term) -> Ints:
        own = self._matches(term)
        return distinct(own) if matches is None else matches[np.isin(matches, own, kind="table")]


def _respell(terms: list[Term], i: int, words: Words) -> list[Term]:
    return [
        *terms[:i],
        replace(terms[i], words=words, equivalents=(), number=None),
        *terms[i + 1 :],
    ]
