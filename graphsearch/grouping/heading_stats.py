"""Which records use each heading and title word: all that grouping needs to know of them all.

It is kept as arrays, so that an update can count anew without reading the other records.
"""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, count
from typing import Self

import msgspec
import numpy as np
from xxhash import xxh3_64_intdigest

from graphsearch.grouping.features import Analysis
from graphsearch.grouping.titles import is_common, title_words
from graphsearch.index.arrays import Ints, Mask, concat, contains, run_starts, stable_argsort
from graphsearch.loaders.description import Evidence, Heading, Name
from graphsearch.ontology.terms import Kind


class Rows(msgspec.Struct, frozen=True):
    """Records by their serials, each beside something that it has and, in some tables, a title."""

    serials: Ints
    values: Ints
    titles: Ints

    @classmethod
    def of(cls, triplets: "array[int]") -> Self:
        serials, values, titles = np.asarray(triplets).reshape(-1, 3).T
        return cls(serials.astype(np.int32), values.copy(), titles.copy())

    def where(self, chosen: Mask | Ints) -> Self:
        return type(self)(self.serials[chosen], self.values[chosen], self.titles[chosen])

    def __add__(self, other: Self) -> Self:
        columns = zip(msgspec.structs.astuple(self), msgspec.structs.astuple(other), strict=True)
        return type(self)(*map(concat, columns))


class HeadingStats(msgspec.Struct, frozen=True):
    headings: list[Heading]
    """The most used first; of those used equally, the one in the first record."""
    uses: Rows
    """The values are places in ``headings``."""
    creators: Rows
    """Likewise: the persons who head each telling title."""
    words: Rows
    """The values are hashes of the title's words."""

    @classmethod
    def empty(cls) -> Self:
        return cls([], *[Rows.of(array("q"))] * 3)

    def updated(self, new: Iterable[tuple[int, Evidence, Analysis]], serials: Ints) -> Self:
        """With the new records, and without those that are not among the ``serials``."""
        numbers: dict[Heading, int] = defaultdict(count(len(self.headings)).__next__)
        numbers.update(zip(self.headings, count()))
        added = _rows(new, numbers)
        places = np.full(int(concat([serials, self.words.serials]).max(initial=0)) + 1, -1)
        places[serials] = np.arange(len(serials))

        def in_order(rows: Rows) -> Rows:
            rows = rows.where(places[rows.serials] >= 0)
            return rows.where(stable_argsort(places[rows.serials]))

        uses, creators, words = (
            in_order(old + more)
            for old, more in zip((self.uses, self.creators, self.words), added, strict=True)
        )
        used, first, counts = np.unique(uses.values, return_index=True, return_counts=True)
        ranked = used[np.lexsort((first, -counts))]
        renumber, known = np.empty(len(numbers), np.int32), list(numbers)
        renumber[ranked] = np.arange(len(ranked))
        return type(self)(
            [known[number] for number in ranked.tolist()],
            msgspec.structs.replace(uses, values=renumber[uses.values]),
            msgspec.structs.replace(creators, values=renumber[creators.values]),
            words,
        )

    def names(self) -> dict[Name, int]:
        """How often each is used."""
        counted = zip(self.headings, np.bincount(self.uses.values).tolist(), strict=True)
        return {heading: uses for heading, uses in counted if isinstance(heading, Name)}

    def of_one_title(self) -> Iterator[list[Name]]:
        """The persons who head one title, where there are several; all in order of record."""
        titles, persons = self.creators.titles, self.creators.values
        order = np.lexsort((persons, titles))
        firsts = order[run_starts(titles[order]) | run_starts(persons[order])]
        starts = np.flatnonzero(run_starts(titles[firsts]))
        bounds = np.stack([starts, np.append(starts[1:], len(firsts))[: len(starts)]], axis=1)
        shared = bounds[bounds[:, 1] - bounds[:, 0] > 1].tolist()
        for rows in sorted(sorted(firsts[start:stop].tolist()) for start, stop in shared):
            found = map(self.headings.__getitem__, persons[rows].tolist())
            yield [name for name in found if isinstance(name, Name)]

    def rare_words(self) -> Ints:
        """The hashes of those that only one title has, sorted."""
        order = np.argsort(self.words.values)
        words, titles = self.words.values[order], self.words.titles[order]
        has_another = ~run_starts(words) & run_starts(titles)
        words, common = words[run_starts(words)], words[has_another]
        return words[~contains(common, words)]


def among(hashes: Ints) -> Callable[[str], bool]:
    return lambda word: bool(contains(hashes, np.array([hashed(word)]))[0])


def hashed(text: str) -> int:
    return xxh3_64_intdigest(text.encode()) >> 1


def _rows(
    records: Iterable[tuple[int, Evidence, Analysis]], numbers: dict[Heading, int]
) -> Iterator[Rows]:
    uses, creators, words = array("q"), array("q"), array("q")
    for serial, description, analysis in records:
        for heading in description.headings():
            uses.extend((serial, numbers[heading], 0))
        if description.creator and description.creator.kind == Kind.PERSON:
            for named in (description.title, *(o.title for o in description.originals[:1])):
                if not is_common(key := title_words(named.main)):
                    creators.extend((serial, numbers[description.creator], hashed(" ".join(key))))
        for main in {key.main for key in (analysis.own, analysis.original) if key}:
            title = hashed(" ".join(main))
            words.extend(chain.from_iterable([(serial, hashed(word), title) for word in main]))
    return map(Rows.of, (uses, creators, words))
