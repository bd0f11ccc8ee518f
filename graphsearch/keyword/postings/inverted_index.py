"""Where every word occurs.

A passage is one literal of one entity: a title, a name, a note. Passages are numbered by entity,
and their words by position in one long text, with a gap after each passage. One list of
occurrences then serves words, phrases and fields alike.
"""

from array import array
from collections import defaultdict
from dataclasses import dataclass
from itertools import count
from typing import Self

import numpy as np

from graphsearch.analysis import tokenizer
from graphsearch.index.arrays import (
    EMPTY,
    Floats,
    Ints,
    Mask,
    Ragged,
    Strings,
    offsets_of,
    stable_argsort,
    unique_strings,
)
from graphsearch.index.triple_table import TripleTable
from graphsearch.ontology.user_model import Field, TextRule, UserModel


@dataclass(frozen=True)
class Occurrences:
    """Places in the text, in order of position."""

    positions: Ints
    passages: Ints
    factors: Floats
    """1 for the very word asked for; less for another form of it."""

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, chosen: Mask | Ints) -> "Occurrences":
        return Occurrences(self.positions[chosen], self.passages[chosen], self.factors[chosen])

    def scaled(self, factor: float) -> "Occurrences":
        return Occurrences(self.positions, self.passages, self.factors * np.float32(factor))

    @staticmethod
    def merge(parts: list["Occurrences"]) -> "Occurrences":
        """All of them; where two begin at one position, the earlier part's."""
        parts = [part for part in parts if len(part)]
        if len(parts) < 2:
            return parts[0] if parts else Occurrences(EMPTY, EMPTY, np.empty(0, np.float32))
        merged = Occurrences(
            np.concatenate([part.positions for part in parts]),
            np.concatenate([part.passages for part in parts]),
            np.concatenate([part.factors for part in parts]),
        )
        order = np.argsort(merged.positions, kind="stable")
        return merged[order[np.diff(merged.positions[order], prepend=-1) != 0]]


@dataclass(frozen=True)
class Passages:
    entities: Ints
    fields: Ints
    weights: Floats
    """What one occurrence counts for: the property's weight, less in a longer passage (BM25F)."""
    stemmed: Mask
    """Whether English endings may be ignored in it: not in names, nor in foreign titles."""


@dataclass(frozen=True)
class Postings:
    words: Strings
    """Sorted."""
    offsets: Ints
    positions: Ints
    passage_numbers: Ints
    passages: Passages

    @classmethod
    def build(cls, table: TripleTable, model: UserModel, foreign: Mask) -> Self:
        """``foreign`` marks the entities that are known only in other languages than English."""
        (owners, places, texts), counts = table.searched(list(model.text))
        words, tokens = _tokenized(texts)
        del texts
        rules, bounds = list(model.text.values()), np.cumsum(counts)[:-1]
        columns = zip(
            np.split(owners, bounds), np.split(tokens.lengths(places), bounds), rules, strict=True
        )
        weights = np.concatenate([_weights(*column, model) for column in columns])

        by_entity = stable_argsort(owners)
        stream, lengths = tokens.gather(places[by_entity])
        by_word = stable_argsort(stream)
        passage_numbers = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)[by_word]
        entities = owners[by_entity]
        in_field = np.repeat([rule.field for rule in rules], counts)[by_entity]
        return cls(
            words=Strings.of(words),
            offsets=offsets_of(stream, len(words)),
            positions=(by_word + passage_numbers).astype(np.int32),
            passage_numbers=passage_numbers,
            passages=Passages(
                entities=entities.astype(np.int32),
                fields=in_field.astype(np.uint8),
                stemmed=np.where(
                    in_field == Field.TITLE, ~foreign[entities], in_field != Field.AUTHOR
                ),
                weights=weights[by_entity].astype(np.float32),
            ),
        )

    def occurrences(self, word: int, factor: float = 1.0) -> Occurrences:
        stretch = slice(self.offsets[word], self.offsets[word + 1])
        positions = self.positions[stretch]
        factors = np.broadcast_to(np.float32(factor), len(positions))
        return Occurrences(positions, self.passage_numbers[stretch], factors)


def _tokenized(texts: list[str]) -> tuple[list[str], Ragged]:
    """All their words, sorted, and each text as the numbers of its words."""
    numbers: dict[str, int] = defaultdict(count().__next__)
    tokens, ends = array("i"), array("q", [0])
    for value in texts:
        tokens.extend(map(numbers.__getitem__, tokenizer.tokenize(value)))
        ends.append(len(tokens))
    words, renumber = unique_strings(list(numbers))
    return words, Ragged(np.asarray(ends), renumber[np.asarray(tokens)])


def _weights(owners: Ints, sizes: Ints, rule: TextRule, model: UserModel) -> Floats:
    """Of one property's passages."""
    if not len(owners):
        return np.empty(0)
    # Each name stands alone; twenty editions' summaries are one long text.
    length = sizes if rule.names else np.bincount(owners, sizes)[owners]
    relative = length / max(length.mean(), 1)
    weights: Floats = rule.weight / (1 + model.length_penalty * (relative - 1))
    return weights


def phrase(words: list[Occurrences]) -> Occurrences:
    """Where the words follow one another."""
    if len(words) == 1:
        return words[0]
    rarest = min(range(len(words)), key=lambda place: len(words[place]))
    found = words[rarest]
    for place, word in sorted(enumerate(words), key=lambda pair: len(pair[1])):
        if place != rarest and len(found):
            wanted = found.positions + np.int32(place - rarest)
            at = word.positions.searchsorted(wanted).clip(max=len(word) - 1)
            factors = np.minimum(found.factors, word.factors[at])
            found = Occurrences(found.positions, found.passages, factors)
            found = found[word.positions[at] == wanted]
    return Occurrences(found.positions - np.int32(rarest), found.passages, found.factors)


def near(words: list[Occurrences], window: int) -> Occurrences:
    """Where a stretch of one passage, at most ``window`` words long, holds all the words."""
    rarest = min(words, key=len)
    # A window begins at one of the words, close to an occurrence of the rarest.
    starts = Occurrences.merge([_before(word, rarest, window) for word in words if len(rarest)])
    for word in words:
        starts = _before(starts, word, window)
    return starts


def followed(first: Occurrences, second: Occurrences, window: int) -> Occurrences:
    """Where the second begins less than ``window`` words after the first does."""
    if not len(first):
        return first
    at = (first.positions.searchsorted(second.positions) - 1).clip(min=0)
    gap = second.positions - first.positions[at]
    return second[(gap > 0) & (gap < window) & (first.passages[at] == second.passages)]


def _before(candidates: Occurrences, word: Occurrences, window: int) -> Occurrences:
    """The candidates from which the word is reached within the window."""
    if not len(word):
        return word
    at = word.positions.searchsorted(candidates.positions).clip(max=len(word) - 1)
    gap = word.positions[at] - candidates.positions
    return candidates[(gap >= 0) & (gap < window) & (word.passages[at] == candidates.passages)]
