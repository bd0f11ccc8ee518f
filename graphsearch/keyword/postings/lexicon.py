"""The catalogue's words that are spelled nearly like a given one.

Each word has a bit for every letter that it holds, and another for each that it holds twice. An
edit clears at most one bit and sets at most one, which rules out nearly all words at array speed.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from rapidfuzz.distance import OSA

from graphsearch.analysis import tokenizer
from graphsearch.index.arrays import Ints, Strings, offsets_of, run_starts
from graphsearch.keyword.postings.inverted_index import Postings

SHORTEST, LONGEST = 3, 30
_ONE_SLIP_UP_TO = 5


class Neighbour(NamedTuple):
    """Sorts the likeliest first."""

    distance: int
    rarity: int
    word: str


@dataclass(frozen=True)
class Lexicon:
    """Folded words without digits, the shortest first."""

    words: Strings
    letters: Ints
    counts: Ints
    length_offsets: Ints

    @classmethod
    def build(cls, postings: Postings) -> Self:
        counts: dict[str, int] = {}
        for word, count in zip(postings.words, np.diff(postings.offsets).tolist(), strict=True):
            if is_correctable(folded := tokenizer.fold(word)):
                counts[folded] = counts.get(folded, 0) + count
        words = sorted(counts, key=len)
        return cls(
            words=Strings.of(words),
            letters=_letters(words),
            counts=np.array([counts[word] for word in words], np.int32),
            length_offsets=offsets_of(np.array(list(map(len, words)), int), LONGEST + 3),
        )

    def near(self, word: str) -> list[Neighbour]:
        """Those one slip from a short word, or two from a longer; the word itself too."""
        if not is_correctable(word):
            return []
        slips = 1 if len(word) <= _ONE_SLIP_UP_TO else 2
        start, stop = self.length_offsets[[len(word) - slips, len(word) + slips + 1]]
        letters, own = self.letters[start:stop], _letters([word])[0]
        close = np.flatnonzero(np.bitwise_count(own & ~letters) <= slips)
        close = close[np.bitwise_count(letters[close] & ~own) <= slips] + start
        found = []
        for number in close.tolist():
            other = self.words[number]
            if (distance := OSA.distance(word, other, score_cutoff=slips)) <= slips:
                found.append(Neighbour(distance, -int(self.counts[number]), other))
        return sorted(found)


def is_correctable(folded: str) -> bool:
    return SHORTEST <= len(folded) <= LONGEST and folded.isalpha()


def _letters(words: list[str]) -> Ints:
    codes = np.frombuffer("".join(words).encode("utf-32-le"), np.uint32) % 32
    owners = np.repeat(np.arange(len(words)), np.array(list(map(len, words)), int))
    pairs = np.sort(owners * 32 + codes)
    bits = np.uint64(1) << (pairs % 32 + 32 * ~run_starts(pairs)).astype(np.uint64)
    letters = np.zeros(len(words), np.uint64)
    np.bitwise_or.at(letters, pairs // 32, bits)
    return letters
