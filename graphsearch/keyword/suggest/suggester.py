"""Works, agents and subjects for what a reader has typed so far."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from graphsearch.analysis import stemming, tokenizer
from graphsearch.errors import RequestError
from graphsearch.index.arrays import EMPTY, Ints, Lookup, Mask, Ragged, concat, contains
from graphsearch.index.creators import NOBODY
from graphsearch.index.entities import Entities
from graphsearch.keyword.suggest.entries import KEY_LENGTH, readings, whole_keys, without_article
from graphsearch.keyword.suggest.prefix_index import Suggestions
from graphsearch.model import Suggestion
from graphsearch.model.browsing import MAX_SUGGEST_LENGTH, MAX_SUGGESTIONS
from graphsearch.ontology.terms import Kind

CANDIDATES = 500
"""The most published entries that are weighed, for each way of matching."""

# What an entry's editions are multiplied by, for each way in which it can match.
WHOLE = 1e9
BEGINNING = 8.0
BEGINNING_BUT_FOR_ARTICLE = 2.0
WORDS = 1.0
WORDS_WITH_CREATOR = 0.5

_SEARCH_COST = 16
"""About how many entries can be marked in the time of one binary search."""
_LAST_CHARACTER = "\U0010ffff"


@dataclass(frozen=True)
class Suggester:
    index: Suggestions
    entities: Entities

    def suggest(self, typed: str, limit: int) -> list[Suggestion]:
        if len(typed) > MAX_SUGGEST_LENGTH:
            raise RequestError(f"q: at most {MAX_SUGGEST_LENGTH} characters can be completed")
        if not 1 <= limit <= MAX_SUGGESTIONS:
            raise RequestError(f"limit must be from 1 to {MAX_SUGGESTIONS}")
        words = [word for word in tokenizer.tokenize(typed) if tokenizer.fold(word)]
        shown: dict[tuple[str, ...], Suggestion] = {}
        for entry in self._best_entries(words) if words else ():
            one = self._suggestion(entry)
            shown.setdefault(
                (one["type"], tokenizer.normalize(one["label"]), tokenizer.normalize(one["note"])),
                one,
            )
            if len(shown) == limit:
                break
        return list(shown.values())

    def _best_entries(self, words: list[str]) -> list[int]:
        """The best entry of each entity, in order."""
        ways = [(factor, _lowest(found)) for factor, found in self._matches(words)]
        entries = concat(found for _, found in ways)
        scores = np.concatenate([factor * self.index.editions[found] for factor, found in ways])
        entries = entries[np.lexsort((entries, -scores))]
        _, firsts = np.unique(self.index.entities[entries], return_index=True)
        best: list[int] = entries[np.sort(firsts)].tolist()
        return best

    def _matches(self, words: list[str]) -> Iterator[tuple[float, Ints]]:
        for reading in readings(words):
            needed = without_article(reading)
            own, with_creator = self._holding(needed)
            yield WORDS, own[:CANDIDATES]
            yield WORDS_WITH_CREATOR, with_creator[:CANDIDATES]
            for key in whole_keys(reading):
                yield BEGINNING, self._begun(key, own)
                if len(key) < KEY_LENGTH:
                    yield WHOLE, self.index.wholes[key]
            for key in whole_keys(needed) if needed is not reading else ():
                yield BEGINNING_BUT_FOR_ARTICLE, self._begun(key, own)

    def _begun(self, key: str, holding: Ints) -> Ints:
        """A key that was cut says nothing of the later words, so they are checked."""
        wholes = self.index.wholes
        begun = _values(wholes.rows, _stretch(wholes, key, as_prefix=True))
        return begun if len(key) < KEY_LENGTH else begun[contains(holding, begun)]

    def _holding(self, words: list[str]) -> tuple[Ints, Ints]:
        """The entries that have all the words, the last as a prefix: alone, and with a creator."""
        own, credited = self.index.words.rows, self.index.credited
        wanted = [
            [_stretch(self.index.words, key, as_prefix) for key in stemming.keys(word)]
            for word, as_prefix in {words[-1]: True, **dict.fromkeys(words[:-1], False)}.items()
        ]
        if len(wanted) == 1:
            return np.flatnonzero(self._marked(wanted[0], own)), EMPTY
        wanted.sort(key=lambda word: sum(len(_values(r, s)) for r in (own, credited) for s in word))
        entries = np.flatnonzero(self._marked(wanted[0], own, credited)).astype(np.int32)
        alone = np.ones(len(entries), np.bool_)
        for word in wanted:
            has_it = self._having(entries, word, own)
            kept = has_it | self._having(entries, word, credited)
            entries, alone = entries[kept], (alone & has_it)[kept]
        return entries[alone], entries

    def _having(self, entries: Ints, word: list[range], rows: Ragged) -> Mask:
        """A few entries are looked for in a common word's row, which saves reading all of it."""
        first = _values(rows, word[0])
        if len(word) == len(word[0]) == 1 and len(first) > _SEARCH_COST * len(entries):
            return contains(first, entries)
        return self._marked(word, rows)[entries]

    def _marked(self, word: list[range], *tables: Ragged) -> Mask:
        marked = np.zeros(len(self.index.entities), np.bool_)
        for rows, stretch in product(tables, word):
            marked[_values(rows, stretch)] = True
        return marked

    def _suggestion(self, entry: int) -> Suggestion:
        """The label is the title or name that matched. The note has the usual one, if another."""
        index, entities = self.index, self.entities
        entity, label = int(index.entities[entry]), index.texts[entry]
        node = entities.node(entity)
        notes = (
            [node["label"]]
            if tokenizer.normalize(node["label"]) != tokenizer.normalize(label)
            else []
        )
        if (creator := int(index.creators[entry])) != NOBODY:
            notes.append(entities.labels[creator])
        elif entities.kind(entity) == Kind.WORK:
            notes.append(str(entities.year(entity) or ""))
        note = " · ".join(filter(None, [*notes, index.dates[entry]]))
        return Suggestion(id=node["id"], type=node["type"], label=label, note=note)


def _stretch(lookup: Lookup, key: str, as_prefix: bool) -> range:
    """The rows of a key, or of all the keys that begin with it."""
    start = bisect_left(lookup.keys, key)
    after = key + (_LAST_CHARACTER if as_prefix else "\0")
    return range(start, bisect_left(lookup.keys, after, start))


def _values(rows: Ragged, stretch: range) -> Ints:
    return rows.values[rows.offsets[stretch.start] : rows.offsets[stretch.stop]]


def _lowest(entries: Ints) -> Ints:
    if len(entries) <= CANDIDATES:
        return entries
    return np.partition(entries, CANDIDATES)[:CANDIDATES]
