"""Catalogue-wide statistics for grouping: which records use each heading and each title word.

They are stored as arrays, so that an update can recount them without reading the other records.
Records are identified by their serials, their ids in the description cache.
"""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, count
from typing import Self

import msgspec
import numpy as np
from xxhash import xxh3_64_intdigest

from graphsearch.grouping.titles import is_generic, title_tokens
from graphsearch.grouping.works.features import Features
from graphsearch.index.arrays import Ints, Mask, concat, contains, run_starts, stable_argsort
from graphsearch.loaders.description import GroupingFields, Heading, Name
from graphsearch.ontology.terms import Kind

FeatureRow = tuple[int, GroupingFields, Features]
"""A record as grouping reads it: its serial, description and features."""


class Occurrences(msgspec.Struct, frozen=True):
    """A table in three parallel arrays. Each row is one use of a heading or word in a record."""

    serials: Ints
    values: Ints  # a heading's id or a word's hash
    titles: Ints  # the hash of the title that it occurs with, or 0

    @classmethod
    def from_flat(cls, triplets: "array[int]") -> Self:
        """Build the table from a flat array of serial, value, title, serial, value, title..."""
        serials, values, titles = np.asarray(triplets).reshape(-1, 3).T
        return cls(serials.astype(np.int32), values.copy(), titles.copy())

    def select(self, selection: Mask | Ints) -> Self:
        """Return the rows that a mask or an array of positions selects."""
        return type(self)(self.serials[selection], self.values[selection], self.titles[selection])

    def __add__(self, other: Self) -> Self:
        columns = zip(msgspec.structs.astuple(self), msgspec.structs.astuple(other), strict=True)
        return type(self)(*map(concat, columns))


class HeadingStats(msgspec.Struct, frozen=True):
    """The uses of every heading and title word. A heading id is a position in ``headings``."""

    headings: list[Heading]  # the most used first; ties are in order of first record
    uses: Occurrences  # the id of each heading in a record
    creators: Occurrences  # the heading id of a personal main entry, with its non-generic titles
    words: Occurrences  # the hash of each word in a title, with that title
    publications: Occurrences  # each record's year or 0, with the hash of its work type as title

    @classmethod
    def empty(cls) -> Self:
        """Return the statistics of an empty catalogue."""
        return cls([], *[Occurrences.from_flat(array("q"))] * 4)

    def updated(self, new: Iterable[FeatureRow], serials: Ints) -> Self:
        """Return the statistics with ``new`` records added, and only those in ``serials`` kept."""
        heading_ids: dict[Heading, int] = defaultdict(count(len(self.headings)).__next__)
        heading_ids.update(zip(self.headings, count()))
        added = _collect_occurrences(new, heading_ids)
        ranks = np.full(int(concat([serials, self.publications.serials]).max(initial=0)) + 1, -1)
        ranks[serials] = np.arange(len(serials))

        def in_record_order(rows: Occurrences) -> Occurrences:
            rows = rows.select(ranks[rows.serials] >= 0)
            return rows.select(stable_argsort(ranks[rows.serials]))

        tables = self.uses, self.creators, self.words, self.publications
        uses, creators, words, publications = (
            in_record_order(old + more) for old, more in zip(tables, added, strict=True)
        )
        used, first, counts = np.unique(uses.values, return_index=True, return_counts=True)
        ranked = used[np.lexsort((first, -counts))]
        new_ids, headings = np.empty(len(heading_ids), np.int32), list(heading_ids)
        new_ids[ranked] = np.arange(len(ranked))
        return type(self)(
            [headings[heading_id] for heading_id in ranked.tolist()],
            msgspec.structs.replace(uses, values=new_ids[uses.values]),
            msgspec.structs.replace(creators, values=new_ids[creators.values]),
            words,
            publications,
        )

    def name_counts(self) -> dict[Name, int]:
        """Return the number of uses of each name heading, the most used first."""
        counted = zip(self.headings, np.bincount(self.uses.values).tolist(), strict=True)
        return {heading: uses for heading, uses in counted if isinstance(heading, Name)}

    def creators_by_title(self) -> Iterator[list[Name]]:
        """For each title that has several persons as main entry, yield them in record order."""
        titles, persons = self.creators.titles, self.creators.values
        order = np.lexsort((persons, titles))
        firsts = order[run_starts(titles[order]) | run_starts(persons[order])]
        starts = np.flatnonzero(run_starts(titles[firsts]))
        bounds = np.stack([starts, np.append(starts[1:], len(firsts))[: len(starts)]], axis=1)
        shared = bounds[bounds[:, 1] - bounds[:, 0] > 1].tolist()
        for rows in sorted(sorted(firsts[start:stop].tolist()) for start, stop in shared):
            headings = map(self.headings.__getitem__, persons[rows].tolist())
            yield [name for name in headings if isinstance(name, Name)]

    def rare_words(self) -> Ints:
        """Return the sorted hashes of the words that occur in only one title."""
        order = np.argsort(self.words.values)
        words, titles = self.words.values[order], self.words.titles[order]
        is_in_another_title = ~run_starts(words) & run_starts(titles)
        words, common = words[run_starts(words)], words[is_in_another_title]
        return words[~contains(common, words)]


def word_test(hashes: Ints) -> Callable[[str], bool]:
    """Return a function that says whether a word is in a sorted array of hashes."""
    return lambda word: bool(contains(hashes, np.array([hash_text(word)]))[0])


def hash_text(text: str) -> int:
    """Return a 63-bit hash that is the same in every process."""
    return xxh3_64_intdigest(text.encode()) >> 1


def _collect_occurrences(
    records: Iterable[FeatureRow], heading_ids: dict[Heading, int]
) -> Iterator[Occurrences]:
    uses, creators, words, publications = (array("q") for _ in range(4))
    for serial, description, features in records:
        publications.extend((serial, description.year or 0, hash_text(features.work_type)))
        for heading in description.headings():
            uses.extend((serial, heading_ids[heading], 0))
        if description.creator and description.creator.kind == Kind.PERSON:
            for source in (description.title, *(o.title for o in description.original_titles[:1])):
                if not is_generic(key := title_tokens(source.main)):
                    title = hash_text(" ".join(key))
                    creators.extend((serial, heading_ids[description.creator], title))
        for main in {key.main for key in (features.own_key, features.original_key) if key}:
            title = hash_text(" ".join(main))
            words.extend(chain.from_iterable([(serial, hash_text(word), title) for word in main]))
    return map(Occurrences.from_flat, (uses, creators, words, publications))
