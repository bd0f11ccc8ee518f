"""The positional inverted index, and phrase and proximity matching on it.

A passage is one literal of one entity, such as a title, a name or a note. Passages are numbered in
order of entity. Token positions run through all passages as one long text, with a gap after each
passage, so one postings list per word serves word, phrase and field queries alike.
"""

from array import array
from collections import defaultdict
from dataclasses import dataclass
from itertools import count
from typing import Self

import numpy as np

from graphsearch.analysis import tokenizer
from graphsearch.index import arrays
from graphsearch.index.arrays import EMPTY, Floats, Ints, Mask, Ragged, StringArray
from graphsearch.index.triple_table import TripleTable
from graphsearch.ontology.user_model import Field, TextRule, UserModel


@dataclass(frozen=True)
class Occurrences:
    """A postings list: the positions at which a word or phrase occurs, ascending."""

    positions: Ints
    passages: Ints  # the id of the passage that each position lies in
    factors: Floats
    """The score factor of each occurrence: 1 for the exact word, less for another form of it."""

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, chosen: Mask | Ints) -> "Occurrences":
        return Occurrences(self.positions[chosen], self.passages[chosen], self.factors[chosen])

    def scaled(self, factor: float) -> "Occurrences":
        """Return the same occurrences with their factors multiplied by ``factor``."""
        return Occurrences(self.positions, self.passages, self.factors * np.float32(factor))

    @staticmethod
    def merge(parts: list["Occurrences"]) -> "Occurrences":
        """Return the union of postings lists. At a shared position the earlier list wins."""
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
    """The attributes of every passage, indexed by passage id."""

    entities: Ints  # the entity whose literal the passage is
    fields: Ints  # the search Field, such as title or author
    weights: Floats
    """The frequency that one occurrence adds: the property's weight, length-normalized (BM25F)."""
    stemmed: Mask
    """Whether a match by English stem counts here. It does not in names or non-English titles."""


@dataclass(frozen=True)
class Postings:
    """The sorted vocabulary, and each word's postings at ``offsets[term_id]`` (CSR)."""

    words: StringArray
    offsets: Ints
    positions: Ints
    passage_ids: Ints  # the passage of each of positions
    passages: Passages

    @classmethod
    def build(cls, table: TripleTable, model: UserModel, non_english: Mask) -> Self:
        """Index the model's text properties. Titles of ``non_english`` entities are not stemmed."""
        (subjects, text_ids, texts), counts = table.searchable_literals(list(model.text))
        words, tokens = _tokenize_all(texts)
        del texts
        rules, bounds = list(model.text.values()), np.cumsum(counts)[:-1]
        sizes = np.split(tokens.lengths(text_ids), bounds)
        by_property = zip(np.split(subjects, bounds), sizes, rules, strict=True)
        weights = np.concatenate([_passage_weights(*column, model.b) for column in by_property])

        by_entity = arrays.stable_argsort(subjects)
        term_ids, lengths = tokens.gather(text_ids[by_entity])
        by_term = arrays.stable_argsort(term_ids)
        passage_ids = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)[by_term]
        entities = subjects[by_entity].astype(np.int32)
        fields = np.repeat([rule.field for rule in rules], counts)[by_entity].astype(np.uint8)
        stemmed = np.where(fields == Field.TITLE, ~non_english[entities], fields != Field.AUTHOR)
        return cls(
            words=StringArray.of(words),
            offsets=arrays.csr_offsets(term_ids, len(words)),
            positions=(by_term + passage_ids).astype(np.int32),  # a gap after each passage
            passage_ids=passage_ids,
            passages=Passages(entities, fields, weights[by_entity].astype(np.float32), stemmed),
        )

    def occurrences(self, term_id: int, factor: float = 1.0) -> Occurrences:
        """Return the postings list of one word, with the same factor for every occurrence."""
        span = slice(self.offsets[term_id], self.offsets[term_id + 1])
        positions = self.positions[span]
        factors = np.broadcast_to(np.float32(factor), len(positions))
        return Occurrences(positions, self.passage_ids[span], factors)


def _tokenize_all(texts: list[str]) -> tuple[list[str], Ragged]:
    """Return the sorted vocabulary of the texts, and each text as a row of term ids."""
    vocabulary: dict[str, int] = defaultdict(count().__next__)
    tokens, ends = array("i"), array("q", [0])
    for text in texts:
        tokens.extend(map(vocabulary.__getitem__, tokenizer.tokenize(text)))
        ends.append(len(tokens))
    words, sorted_ids = arrays.unique_strings(list(vocabulary))
    return words, Ragged(np.asarray(ends), sorted_ids[np.asarray(tokens)])


def _passage_weights(subjects: Ints, sizes: Ints, rule: TextRule, b: float) -> Floats:
    """Return the length-normalized weight of each passage of one property."""
    if not len(subjects):
        return np.empty(0)
    # Each name has its own length, but twenty editions' summaries count as one long text.
    length = sizes if rule.is_name else np.bincount(subjects, sizes)[subjects]
    weights: Floats = rule.weight / (1 + b * (length / max(length.mean(), 1) - 1))
    return weights


def phrase(words: list[Occurrences]) -> Occurrences:
    """Return the start of each phrase in which the words occur in order and adjacent."""
    if len(words) == 1:
        return words[0]
    rarest = min(range(len(words)), key=lambda offset: len(words[offset]))
    matches = words[rarest]
    for offset, word in sorted(enumerate(words), key=lambda pair: len(pair[1])):
        if offset != rarest and len(matches):
            expected = matches.positions + np.int32(offset - rarest)
            nearest = word.positions.searchsorted(expected).clip(max=len(word) - 1)
            factors = np.minimum(matches.factors, word.factors[nearest])
            matches = Occurrences(matches.positions, matches.passages, factors)
            matches = matches[word.positions[nearest] == expected]
    return Occurrences(matches.positions - np.int32(rarest), matches.passages, matches.factors)


def near(words: list[Occurrences], window: int) -> Occurrences:
    """Return the start of each window of ``window`` tokens in a passage that has all the words."""
    rarest = min(words, key=len)
    # A window begins at one of the words, close to an occurrence of the rarest.
    starts = Occurrences.merge([_in_window(word, rarest, window) for word in words if len(rarest)])
    for word in words:
        starts = _in_window(starts, word, window)
    return starts


def followed_by(first: Occurrences, second: Occurrences, window: int) -> Occurrences:
    """Return the occurrences of ``second`` that start under ``window`` tokens after ``first``."""
    if not len(first):
        return first
    previous = (first.positions.searchsorted(second.positions) - 1).clip(min=0)
    gap = second.positions - first.positions[previous]
    return second[(gap > 0) & (gap < window) & (first.passages[previous] == second.passages)]


def _in_window(candidates: Occurrences, word: Occurrences, window: int) -> Occurrences:
    """Keep the candidates that have the word within the window that they start."""
    if not len(word):
        return word
    nearest = word.positions.searchsorted(candidates.positions).clip(max=len(word) - 1)
    gap = word.positions[nearest] - candidates.positions
    return candidates[(gap >= 0) & (gap < window) & (word.passages[nearest] == candidates.passages)]
