"""The spelling dictionary: finds the catalogue's words within a small edit distance of a word.

Each word has a signature, with a bit for every letter in it and another for each repeated letter.
An edit clears at most one bit and sets at most one, so comparing signatures rules out nearly all
words before any distance is computed.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from rapidfuzz.distance import OSA

from graphsearch.analysis import tokenizer
from graphsearch.index.arrays import Ints, StringArray, csr_offsets, run_starts
from graphsearch.keyword.postings.inverted_index import Postings

MIN_LENGTH, MAX_LENGTH = 3, 30
_MAX_LENGTH_FOR_ONE_EDIT = 5


class Neighbour(NamedTuple):
    """A spelling candidate. Sorting puts the closest first, and then the most frequent."""

    distance: int
    negated_count: int  # minus the number of its occurrences in the catalogue
    word: str


@dataclass(frozen=True)
class Lexicon:
    """The folded words without digits, shortest first, with their signatures and frequencies."""

    words: StringArray
    signatures: Ints
    counts: Ints
    length_offsets: Ints  # for each word length, the index at which such words begin

    @classmethod
    def build(cls, postings: Postings) -> Self:
        """Collect the correctable words of the inverted index."""
        counts: dict[str, int] = {}
        for word, count in zip(postings.words, np.diff(postings.offsets).tolist(), strict=True):
            if is_correctable(folded := tokenizer.fold(word)):
                counts[folded] = counts.get(folded, 0) + count
        words = sorted(counts, key=len)
        return cls(
            words=StringArray.of(words),
            signatures=_signatures(words),
            counts=np.array([counts[word] for word in words], np.int32),
            length_offsets=csr_offsets(np.array(list(map(len, words)), int), MAX_LENGTH + 3),
        )

    def neighbours(self, word: str) -> list[Neighbour]:
        """Return the words within one edit of a short word or two of a longer one, best first."""
        if not is_correctable(word):
            return []
        edits = 1 if len(word) <= _MAX_LENGTH_FOR_ONE_EDIT else 2
        start, stop = self.length_offsets[[len(word) - edits, len(word) + edits + 1]]
        signatures, signature = self.signatures[start:stop], _signatures([word])[0]
        close = np.flatnonzero(np.bitwise_count(signature & ~signatures) <= edits)
        close = close[np.bitwise_count(signatures[close] & ~signature) <= edits] + start
        neighbours = []
        for word_id in close.tolist():
            other = self.words[word_id]
            if (distance := OSA.distance(word, other, score_cutoff=edits)) <= edits:
                neighbours.append(Neighbour(distance, -int(self.counts[word_id]), other))
        return sorted(neighbours)


def is_correctable(folded: str) -> bool:
    """Return whether a folded word is all letters, and of a length worth correcting."""
    return MIN_LENGTH <= len(folded) <= MAX_LENGTH and folded.isalpha()


def _signatures(words: list[str]) -> Ints:
    codes = np.frombuffer("".join(words).encode("utf-32-le"), np.uint32) % 32
    word_ids = np.repeat(np.arange(len(words)), np.array(list(map(len, words)), int))
    pairs = np.sort(word_ids * 32 + codes)
    bits = np.uint64(1) << (pairs % 32 + 32 * ~run_starts(pairs)).astype(np.uint64)
    signatures = np.zeros(len(words), np.uint64)
    np.bitwise_or.at(signatures, pairs // 32, bits)
    return signatures
