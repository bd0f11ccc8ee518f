"""The forms of a word that the catalogue holds: itself, its other spellings and its endings."""

from dataclasses import dataclass
from typing import Self

from graphsearch.analysis import stemming as spellings
from graphsearch.index.arrays import Lookup, Strings

# What an occurrence counts for, by how it differs from the query.
EXACT, FOLDED, STEMMED = 1.0, 0.8, 0.7


@dataclass(frozen=True)
class WordForms:
    spellings: Lookup
    """From a plain spelling to the words that are written otherwise."""
    stems: Lookup

    @classmethod
    def build(cls, words: Strings) -> Self:
        spelled, stemmed = [], []
        for number, word in enumerate(words):
            keys = spellings.keys(word)
            spelled += [(key, number) for key in keys if key != word]
            if stem := spellings.stem(keys[0]):
                stemmed.append((stem, number))
        return cls(Lookup.of_pairs(spelled), Lookup.of_pairs(stemmed))

    def of(self, word: str, words: Strings) -> dict[int, float]:
        """The numbers of the word's forms, and what each counts for."""
        keys = spellings.keys(word)
        stem = spellings.stem(keys[0])
        forms = dict.fromkeys(self.stems[stem].tolist() if stem else (), STEMMED)
        for key in keys:
            forms |= dict.fromkeys(self.spellings[key].tolist(), FOLDED)
        for spelling in {*keys, word}:
            if (number := words.find(spelling)) is not None:
                forms[number] = EXACT if spelling == word else FOLDED
        return forms
