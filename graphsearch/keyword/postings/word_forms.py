"""Expands a query word to its indexed forms: itself, its other spellings and its inflections."""

from dataclasses import dataclass
from typing import Self

from graphsearch.analysis import stemming
from graphsearch.index.arrays import StringArray, StringMultiMap

# The score factor of an occurrence, by how it differs from the query word.
EXACT, FOLDED, STEMMED = 1.0, 0.8, 0.7


@dataclass(frozen=True)
class WordForms:
    """Maps folded spellings and stems to term ids, so that the index can keep words as written."""

    spellings: StringMultiMap
    stems: StringMultiMap

    @classmethod
    def build(cls, words: StringArray) -> Self:
        """Fold and stem every word of the vocabulary."""
        spelled, stemmed = [], []
        for term_id, word in enumerate(words):
            keys = stemming.spelling_variants(word)
            spelled += [(key, term_id) for key in keys if key != word]
            if stem := stemming.stem(keys[0]):
                stemmed.append((stem, term_id))
        return cls(StringMultiMap.from_pairs(spelled), StringMultiMap.from_pairs(stemmed))

    def expand(self, word: str, words: StringArray) -> dict[int, float]:
        """Return the term id and score factor of each form of a word in the vocabulary."""
        keys = stemming.spelling_variants(word)
        stem = stemming.stem(keys[0])
        forms = dict.fromkeys(self.stems[stem].tolist() if stem else (), STEMMED)
        for key in keys:
            forms |= dict.fromkeys(self.spellings[key].tolist(), FOLDED)
        for spelling in {*keys, word}:
            if (term_id := words.find(spelling)) is not None:
                forms[term_id] = EXACT if spelling == word else FOLDED
        return forms
