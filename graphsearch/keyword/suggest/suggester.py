"""Autocompletion: the works, agents and subjects that match what a reader has typed so far."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from graphsearch.analysis import stemming, tokenizer
from graphsearch.errors import RequestError
from graphsearch.index.arrays import EMPTY, Ints, Mask, Ragged, StringMultiMap, concat, contains
from graphsearch.index.branches import NO_ENTITY
from graphsearch.index.entities import Entities
from graphsearch.keyword.suggest import prefix_index
from graphsearch.keyword.suggest.prefix_index import KEY_LENGTH, PrefixIndex
from graphsearch.model import Suggestion
from graphsearch.model.browsing import MAX_SUGGEST_LENGTH, MAX_SUGGESTIONS
from graphsearch.ontology.terms import Kind

MAX_CANDIDATES = 500
"""The entries scored per kind of match: those with the lowest ids, which have the most editions."""

# An entry scores its number of editions times the boost for the kind of match.
EXACT_BOOST = 1e9
PREFIX_BOOST = 8.0
PREFIX_WITHOUT_ARTICLE_BOOST = 2.0
WORDS_BOOST = 1.0
WITH_CREATOR_BOOST = 0.5

_SEARCH_COST = 16
"""About how many entries can be set in a mask in the time of one binary search."""
_LAST_CHARACTER = "\U0010ffff"


@dataclass(frozen=True)
class Suggester:
    """Completes partial queries from the prefix index, whose entries are titles and names."""

    index: PrefixIndex
    entities: Entities

    def suggest(self, typed: str, limit: int) -> list[Suggestion]:
        """Return the best completions, leaving out any that would look like an earlier one."""
        if len(typed) > MAX_SUGGEST_LENGTH:
            raise RequestError(f"q: at most {MAX_SUGGEST_LENGTH} characters can be completed")
        if not 1 <= limit <= MAX_SUGGESTIONS:
            raise RequestError(f"limit must be from 1 to {MAX_SUGGESTIONS}")
        words = [word for word in tokenizer.tokenize(typed) if tokenizer.fold(word)]
        shown: dict[tuple[str, ...], Suggestion] = {}
        for entry in self._best_entries(words) if words else ():
            suggestion = self._suggestion(entry)
            texts = map(tokenizer.normalize, (suggestion["label"], suggestion["note"]))
            shown.setdefault((suggestion["type"], *texts), suggestion)
            if len(shown) == limit:
                break
        return list(shown.values())

    def _best_entries(self, words: list[str]) -> list[int]:
        """Return the best entry of each matching entity, highest score first."""
        matches = [(boost, _most_published(ids)) for boost, ids in self._matches(words)]
        entries = concat(ids for _, ids in matches)
        scores = np.concatenate([boost * self.index.editions[ids] for boost, ids in matches])
        entries = entries[np.lexsort((entries, -scores))]
        _, firsts = np.unique(self.index.entities[entries], return_index=True)
        best: list[int] = entries[np.sort(firsts)].tolist()
        return best

    def _matches(self, words: list[str]) -> Iterator[tuple[float, Ints]]:
        """Yield the boost and the matching entries for each kind of match."""
        for variant in prefix_index.initials_variants(words):
            required = prefix_index.without_article(variant)
            own, with_creator = self._with_all_words(required)
            yield WORDS_BOOST, own[:MAX_CANDIDATES]
            yield WITH_CREATOR_BOOST, with_creator[:MAX_CANDIDATES]
            for key in prefix_index.whole_keys(variant):
                yield PREFIX_BOOST, self._starting_with(key, own)
                if len(key) < KEY_LENGTH:
                    yield EXACT_BOOST, self.index.by_name[key]
            for key in prefix_index.whole_keys(required) if required is not variant else ():
                yield PREFIX_WITHOUT_ARTICLE_BOOST, self._starting_with(key, own)

    def _starting_with(self, key: str, with_words: Ints) -> Ints:
        """Return the entries with this prefix. A truncated key also requires ``with_words``."""
        by_name = self.index.by_name
        entries = _values(by_name.rows, _key_range(by_name, key, as_prefix=True))
        return entries if len(key) < KEY_LENGTH else entries[contains(with_words, entries)]

    def _with_all_words(self, words: list[str]) -> tuple[Ints, Ints]:
        """Return the entries with all the words: in their text, and in their text or creator."""
        own, creator = self.index.by_word.rows, self.index.by_creator_word
        by_word = self.index.by_word
        is_prefix = {words[-1]: True} | dict.fromkeys(words[:-1], False)  # only the last
        word_ranges = [
            [_key_range(by_word, key, as_prefix) for key in stemming.spelling_variants(word)]
            for word, as_prefix in is_prefix.items()
        ]
        if len(word_ranges) == 1:
            return np.flatnonzero(self._entry_mask(word_ranges[0], own)), EMPTY
        word_ranges.sort(key=lambda w: sum(len(_values(r, s)) for r in (own, creator) for s in w))
        entries = np.flatnonzero(self._entry_mask(word_ranges[0], own, creator)).astype(np.int32)
        text_only = np.ones(len(entries), np.bool_)
        for word in word_ranges:
            in_text = self._contain_word(entries, word, own)
            kept = in_text | self._contain_word(entries, word, creator)
            entries, text_only = entries[kept], (text_only & in_text)[kept]
        return entries[text_only], entries

    def _contain_word(self, entries: Ints, word: list[range], rows: Ragged) -> Mask:
        """Mark the entries that contain a word, given as the key range of each spelling."""
        first = _values(rows, word[0])
        if len(word) == len(word[0]) == 1 and len(first) > _SEARCH_COST * len(entries):
            return contains(first, entries)
        return self._entry_mask(word, rows)[entries]

    def _entry_mask(self, word: list[range], *tables: Ragged) -> Mask:
        mask = np.zeros(len(self.index.entities), np.bool_)
        for rows, key_range in product(tables, word):
            mask[_values(rows, key_range)] = True
        return mask

    def _suggestion(self, entry: int) -> Suggestion:
        """Describe an entry. The label is the text that matched; the note adds the main label."""
        index, entities = self.index, self.entities
        entity, label = int(index.entities[entry]), index.texts[entry]
        node = entities.node(entity)
        is_variant = tokenizer.normalize(node["label"]) != tokenizer.normalize(label)
        notes = [node["label"]] if is_variant else []
        if (creator := int(index.creators[entry])) != NO_ENTITY:
            notes.append(entities.labels[creator])
        elif entities.kind(entity) == Kind.WORK:
            notes.append(str(entities.year(entity) or ""))
        note = " · ".join(filter(None, [*notes, index.dates[entry]]))
        return Suggestion(id=node["id"], type=node["type"], label=label, note=note)


def _key_range(lookup: StringMultiMap, key: str, as_prefix: bool) -> range:
    """Return the rows of a key, or of all the keys that begin with it."""
    start = bisect_left(lookup.keys, key)
    after = key + (_LAST_CHARACTER if as_prefix else "\0")
    return range(start, bisect_left(lookup.keys, after, start))


def _values(rows: Ragged, key_range: range) -> Ints:
    return rows.values[rows.offsets[key_range.start] : rows.offsets[key_range.stop]]


def _most_published(entries: Ints) -> Ints:
    if len(entries) <= MAX_CANDIDATES:
        return entries
    return np.partition(entries, MAX_CANDIDATES)[:MAX_CANDIDATES]
