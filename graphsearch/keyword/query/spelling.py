"""Spelling correction from the catalogue's own words, by what fits the rest of the query."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from graphsearch.index.arrays import Ints, Mask, concat, distinct
from graphsearch.keyword.postings.hits import Term, Words
from graphsearch.keyword.postings.lexicon import SHORTEST, is_correctable
from graphsearch.keyword.query.context import QueryContext, without_stopwords, word_count

MAX_SLIPS = 4
"""A query with more unknown words is not misspelt, but about something else."""
MAX_TERMS = 12
MAX_WORDS = 24
"""With the stop words, and those within phrases."""
MAX_SUGGESTIONS = 5
_CANDIDATES = 12
_BEAM = 3
_SLIP_COST, _TITLE_GAIN = 4.0, 6.0
"""In doublings of the number of branches that a correction finds."""


@dataclass(frozen=True)
class _Guess:
    terms: list[Term]
    slips: int
    holders: Ints | None
    """What holds all the terms looked at so far; None before the first."""

    @property
    def merit(self) -> float:
        return (
            math.log2(0.01 if self.holders is None else len(self.holders) + 0.01)
            - _SLIP_COST * self.slips
        )


class SpellChecker:
    def __init__(self, context: QueryContext) -> None:
        self._context, self._index = context, context.index

    def suggestions(self, term: Term) -> list[str]:
        spellings = (" ".join(words) for words, _ in self._candidates(term))
        return list(spellings)[:MAX_SUGGESTIONS]

    def corrected(self, terms: list[Term]) -> list[Term] | None:
        """As many terms, some respelled; None if nothing likely is found."""
        if len(without_stopwords(terms)) > MAX_TERMS or word_count(terms) > MAX_WORDS:
            return None
        unknown = [at for at, term in enumerate(terms) if not self._is_found(term)]
        if not unknown:
            return self._with_wrong_word_mended(terms)
        if len(unknown) > MAX_SLIPS:
            return None
        known = [term for term in without_stopwords(terms) if self._is_found(term)]
        guesses = [_Guess(terms, 0, self._holding(known))]
        for at in unknown:
            further = [better for guess in guesses for better in self._respelled(guess, at)]
            guesses = sorted(further, key=lambda guess: -self._merit(guess))[:_BEAM] or guesses
        return guesses[0].terms if guesses[0].slips else None

    def _with_wrong_word_mended(self, terms: list[Term]) -> list[Term] | None:
        """A slip that makes another word, as in "lord of the files", shows only in a title."""
        guesses = [
            _Guess(respelled, 1, self._holding(without_stopwords(respelled)))
            for at, term in enumerate(terms)
            if self._others_fit(terms, term)
            for words, slips in self._candidates(term)
            if slips == 1 and self._names(respelled := _with(terms, at, words), at)
        ]
        fitting = [guess for guess in guesses if guess.holders is not None and len(guess.holders)]
        return max(fitting, key=self._merit).terms if fitting else None

    def _others_fit(self, terms: list[Term], term: Term) -> bool:
        """If they are not found together, no spelling of this one can help."""
        holders = self._holding([other for other in without_stopwords(terms) if other is not term])
        return holders is None or bool(len(holders))

    def _names(self, terms: list[Term], at: int) -> bool:
        """Whether the term is part of a title or name of several words."""
        return any(
            m.start <= at < m.stop and m.stop - m.start > 1 for m in self._context.mentions(terms)
        )

    def _merit(self, guess: _Guess) -> float:
        """What fits at all beats what does not; and a whole title beats loose words."""
        if guess.holders is None or not len(guess.holders):
            return guess.merit - 100
        longest = max((m.stop - m.start for m in self._context.mentions(guess.terms)), default=0)
        return guess.merit + _TITLE_GAIN * longest / len(guess.terms)

    def _respelled(self, guess: _Guess, at: int) -> Iterator[_Guess]:
        for words, slips in self._candidates(guess.terms[at]):
            terms = _with(guess.terms, at, words)
            if self._is_found(terms[at]):
                yield _Guess(terms, guess.slips + slips, self._narrowed(guess.holders, terms[at]))

    def _candidates(self, term: Term) -> list[tuple[Words, int]]:
        """Other spellings of the term, the likeliest first, and the slips that lead to each."""
        found: list[tuple[Words, int]] = []
        words = term.folded
        for at, word in enumerate(words[:MAX_TERMS]):
            if len(words) == 1 or not self._is_known(word):
                others: list[tuple[Words, int]] = [
                    ((n.word,), n.distance) for n in self._index.lexicon.near(word) if n.distance
                ]
                others = sorted([*others, *self._in_two(word)], key=lambda other: other[1])
                found += [((*words[:at], *other, *words[at + 1 :]), n) for other, n in others]
        return found[:_CANDIDATES]

    def _in_two(self, word: str) -> Iterator[tuple[Words, int]]:
        """Where a space was left out between words that do follow each other."""
        for cut in range(SHORTEST - 1, len(word) - 1) if is_correctable(word) else ():
            halves = word[:cut], word[cut:]
            is_spelled = all(self._index.postings.words.find(half) is not None for half in halves)
            if is_spelled and len(self._context.scorer.occurrences(Term(halves))):
                yield halves, 1

    def _is_known(self, word: str) -> bool:
        return bool(self._index.forms.of(word, self._index.postings.words))

    def _is_found(self, term: Term) -> bool:
        return bool(len(self._context.scorer.hits(term).entities))

    def _holders(self, term: Term) -> Ints:
        """Branches and, numbered after them, the agents on none, who are results by themselves."""
        hits, branches = self._context.scorer.hits(term), self._index.branches
        if self._context.display == "entity":
            return hits.entities
        agents = hits.entities[self._index.entities.are_agents(hits.entities)]
        alone = agents[branches.reach.lengths(agents) == 0]
        return concat([hits.branches, alone + len(branches)])

    def _holding(self, terms: list[Term]) -> Ints | None:
        holders = None
        for term in terms:
            holders = self._narrowed(holders, term)
        return holders

    def _narrowed(self, holders: Ints | None, term: Term) -> Ints:
        own = self._holders(term)
        if holders is None:
            return distinct(own)
        held: Mask = np.isin(holders, own, kind="table")
        return holders[held]


def _with(terms: list[Term], at: int, words: Words) -> list[Term]:
    return [*terms[:at], replace(terms[at], words=words, equivalents=()), *terms[at + 1 :]]
