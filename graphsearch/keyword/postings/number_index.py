"""The number index: from an ISBN, a barcode, a call number and so on to its manifestations.

``ontology/identifiers.ttl`` lists the properties that it holds. An item's numbers lead to its
manifestation, because items lie on no branch.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from graphsearch.analysis import identifiers
from graphsearch.analysis.identifiers import Scheme
from graphsearch.index import arrays
from graphsearch.index.arrays import EMPTY, Ints, Mask, StringMultiMap
from graphsearch.index.triple_table import Literals, TripleTable
from graphsearch.ontology.reader import ONTOLOGY
from graphsearch.ontology.terms import FRBR, GS, Kind

_SCHEMES = {
    term: Scheme(ONTOLOGY.value(term, "gs:numberScheme"))
    for term in ONTOLOGY.subjects_with("gs:numberScheme")
}
_NEVER_LABELLED = (GS.record, FRBR.item_identifier)  # record "doi7" is not a DOI


@dataclass(frozen=True)
class NumberHits:
    """The manifestations that a number leads to, as ascending entity ids."""

    manifestations: Ints
    owners: Ints
    """Those that have it as their own number, and not as cancelled or as another edition's."""

    def __bool__(self) -> bool:
        return bool(len(self.manifestations))


NO_HITS = NumberHits(EMPTY, EMPTY)


@dataclass(frozen=True)
class NumberIndex:
    """Numbers as sorted hashes, at 13 bytes each. Only call numbers keep their text."""

    hashes: Ints  # of a scheme and a key
    manifestations: Ints  # in the order of hashes
    is_own: Mask  # in the same order
    call_numbers: StringMultiMap

    @classmethod
    def build(cls, table: TripleTable) -> Self:
        """Index the numbers of every manifestation and item."""
        hashes, manifestations, is_own = [], [], []
        for predicate in _SCHEMES:
            subjects, text_ids, texts = _numbers(table, predicate)
            is_secondary = ONTOLOGY.flag(predicate, "gs:isSecondary")
            keys = [_keys(predicate, text) for text in texts]
            offsets = np.cumsum([0, *map(len, keys)])
            positions, counts = arrays.row_positions(offsets, text_ids)
            hashes.append(arrays.hash_strings(key for row in keys for key in row)[positions])
            manifestations.append(np.repeat(subjects, counts))
            is_own.append(np.full(len(positions), not is_secondary))
        all_hashes = np.concatenate(hashes)
        order = np.argsort(all_hashes, kind="stable")

        shelved = [term for term, scheme in _SCHEMES.items() if scheme == Scheme.CALL_NUMBER]
        subjects, text_ids, texts = _numbers(table, *shelved)
        shelf_keys = list(map(identifiers.call_number_key, texts))
        return cls(
            hashes=all_hashes[order],
            manifestations=np.concatenate(manifestations)[order],
            is_own=np.concatenate(is_own)[order],
            call_numbers=StringMultiMap.of(shelf_keys, subjects, text_ids),
        )

    def find(self, number: str, schemes: Iterable[Scheme]) -> NumberHits:
        """Return the manifestations that have a number in any of these schemes."""
        hashes = arrays.hash_strings(_key(scheme, number) for scheme in schemes)
        starts, stops = self.hashes.searchsorted(hashes), self.hashes.searchsorted(hashes, "right")
        rows = arrays.concat_ranges(starts, stops - starts)
        found = self.manifestations[rows]
        return NumberHits(arrays.distinct(found), arrays.distinct(found[self.is_own[rows]]))

    def find_run(self, beginning: str, *, whole_elements: bool) -> NumberHits:
        """Return the manifestations whose call number has this beginning. Exact ones are owners.

        With ``whole_elements``, no digit may follow a last digit: QA76 finds QA76.9, but not QA761.
        """
        if not (key := identifiers.call_number_key(beginning)):
            return NO_HITS
        last = key + chr(0x10FFFF)
        gap = (key + "0", key + ":") if whole_elements and key[-1].isdigit() else (last, last)
        keys, rows = self.call_numbers.keys, self.call_numbers.rows
        a, b, c, d = (rows.offsets[bisect_left(keys, bound)] for bound in (key, *gap, last))
        run = arrays.distinct(arrays.concat([rows.values[a:b], rows.values[c:d]]))
        return NumberHits(run, self.call_numbers[key])


def _numbers(table: TripleTable, *properties: str) -> Literals:
    """Return the properties' values by manifestation, with those of each manifestation's items."""
    subjects, text_ids, texts = table.distinct_literals(*properties)
    holders = np.arange(len(table), dtype=np.int32)
    manifestations, items = table.links(FRBR.exemplified_by)
    holders[items] = manifestations
    subjects = holders[subjects]
    kept = table.kinds[subjects] == Kind.MANIFESTATION
    return Literals(subjects[kept], text_ids[kept], texts)


def _keys(predicate: str, text: str) -> tuple[str, ...]:
    scheme = _SCHEMES[predicate]
    if text.isalnum():  # most numbers, for which a load should spend no more time
        return (_key(scheme, text),)
    return tuple({_key(*spelling) for spelling in _spellings(predicate, scheme, text)})


def _spellings(predicate: str, scheme: Scheme, text: str) -> Iterator[tuple[Scheme, str]]:
    """Yield a number as it is stated, and without what a reader is likely to leave out."""
    yield scheme, text
    if scheme == Scheme.PLAIN and predicate not in _NEVER_LABELLED:
        labelled, number = identifiers.split_label(identifiers.without_qualifier(text))
        yield labelled or scheme, identifiers.without_source(number)
    elif predicate == GS.document_number:
        yield scheme, identifiers.without_qualifier(text)


def _key(scheme: Scheme, number: str) -> str:
    return f"{scheme} {identifiers.key(scheme, number)}"
