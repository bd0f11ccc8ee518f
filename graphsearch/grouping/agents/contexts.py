"""Gathers from ``HeadingStats`` what the records that use a name heading have in them."""

from itertools import count

import numpy as np

from graphsearch.grouping.agents.comparisons import Context
from graphsearch.grouping.heading_stats import HeadingStats, hash_text
from graphsearch.index.arrays import Ints, Mask, run_starts, stable_argsort
from graphsearch.loaders.description import Heading, Name
from graphsearch.ontology.terms import Kind
from graphsearch.ontology.word_lists import COMMON_TITLE_WORDS

_MAX_RECORDS = 500  # of a heading with more, an evenly spaced sample is read
_MAX_ASSOCIATES = 20  # the many contributors to one anthology need not know each other
_COMMON_SHARE = 0.005
_MIN_COMMON_USES = 30
"""A subject is common if it has this many uses, and is in that share of the records."""


class Contexts:
    """Reads the context of a heading on demand, since most headings are compared with none."""

    def __init__(self, stats: HeadingStats) -> None:
        uses, words, publications = stats.uses, stats.words, stats.publications
        size = int(publications.serials.max(initial=0)) + 1
        max_uses = max(_MIN_COMMON_USES, _COMMON_SHARE * len(publications.serials))
        use_counts = np.bincount(uses.values)
        self._ids = dict(zip(stats.headings, count()))
        self._serials = uses.serials[stable_argsort(uses.values)]
        self._starts = np.append(0, use_counts.cumsum())

        persons = np.fromiter(map(_person_hash, stats.headings), np.int64)[uses.values]
        is_subject = (persons == 0) & (use_counts[uses.values] < max_uses)
        self._persons = _ByRecord(uses.serials, persons, persons != 0, size)
        self._subjects = _ByRecord(uses.serials, uses.values, is_subject, size)
        # A title counts by any word that is not generic, so "Selected poems" does not.
        is_specific = ~np.isin(words.values, [hash_text(word) for word in COMMON_TITLE_WORDS])
        self._titles = _ByRecord(words.serials, words.titles, is_specific, size)
        self._years, self._materials = np.zeros((2, size), np.int64)
        self._years[publications.serials] = publications.values
        self._materials[publications.serials] = publications.titles

    def of(self, names: list[Name]) -> Context:
        """Return the context of the records that use any of these headings."""
        ids = [self._ids[name] for name in names if name in self._ids]
        serials = [serial for heading_id in ids for serial in self._sample(heading_id)]
        context = Context(set(serials), set(), set(), set(), set(), [])
        for serial in context.records:
            context.titles.update(self._titles[serial])
            context.subjects.update(self._subjects[serial])
            context.materials.add(self._materials.item(serial))
            if len(persons := self._persons[serial]) <= _MAX_ASSOCIATES:
                context.associates.update(persons)
            if year := self._years.item(serial):
                context.years.append(year)
        context.associates.difference_update(map(_person_hash, names))
        context.subjects.difference_update(ids)
        context.years.sort()
        return context

    def _sample(self, heading_id: int) -> list[int]:
        start, stop = self._starts[heading_id : heading_id + 2].tolist()
        serials: list[int] = self._serials[
            start : stop : (stop - start) // _MAX_RECORDS + 1
        ].tolist()
        return serials


def _person_hash(heading: Heading) -> int:
    """Hash a person's surname and initial, which most variants of a heading share. Else 0."""
    if not isinstance(heading, Name) or heading.kind != Kind.PERSON:
        return 0
    surname, _, forenames = heading.name.lower().partition(", ")
    return hash_text(f"{surname} {forenames[:1]}")


class _ByRecord:
    """The selected values of a table by serial. The rows of one record must be adjacent."""

    def __init__(self, serials: Ints, values: Ints, selection: Mask, size: int) -> None:
        serials, self._values = serials[selection], values[selection]
        starts = np.flatnonzero(run_starts(serials))
        self._starts, self._stops = np.zeros((2, size), np.int32)
        self._starts[serials[starts]] = starts
        self._stops[serials[starts]] = np.append(starts[1:], len(serials))[: len(starts)]

    def __getitem__(self, serial: int) -> list[int]:
        values: list[int] = self._values[
            self._starts.item(serial) : self._stops.item(serial)
        ].tolist()
        return values
