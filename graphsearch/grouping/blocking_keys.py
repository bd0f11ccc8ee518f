"""Blocking keys, which say what records can affect each other's grouping.

Every rule that compares two records finds them by a key, such as a creator's title or an ISBN.
An update therefore regroups only the records that keys connect to the changed ones. A new rule
must add its key here, or ``tests/ingest/test_incremental.py`` finds that updates and rebuilds
differ. Records are identified by their serials, their ids in the description cache.
"""

from array import array
from typing import Self

import msgspec
import numpy as np
from xxhash import xxh3_64_intdigest

from graphsearch.grouping.model import Agent
from graphsearch.grouping.titles import Tokens
from graphsearch.grouping.works.candidates import WorkCandidate
from graphsearch.grouping.works.work_types import FILM, TEXT
from graphsearch.index.arrays import Ints, Mask, concat, concat_ranges, distinct

# A key's role, in its last two bits. A shared key connects all records that have it. A lookup
# connects only to its targets, or every work called "Poems" would be regrouped together.
_SHARED, _LOOKUP, _TARGET = 0, 2, 3


class BlockingKeys(msgspec.Struct, frozen=True):
    """An index from hashed keys to records, as two parallel arrays sorted by key."""

    keys: Ints
    serials: Ints

    def matching_serials(self, keys: Ints) -> Ints:
        """Return the records that any of these keys connects to."""
        wanted = distinct(keys ^ (keys >> 1 & 1))  # swaps _LOOKUP and _TARGET
        starts, stops = self.keys.searchsorted(wanted), self.keys.searchsorted(wanted, "right")
        return self.serials[concat_ranges(starts, stops - starts)]

    def mark_connected(self, marked: Mask, serials: Ints) -> bool:
        """Mark these records and all that keys connect to them. Return whether any mark is new."""
        count_before = np.count_nonzero(marked)
        while len(serials := serials[~marked[serials]]):
            frontier = np.zeros_like(marked)
            frontier[serials] = marked[serials] = True
            serials = self.matching_serials(self.keys[frontier[self.serials]])
        return bool(np.count_nonzero(marked) > count_before)

    def replace(self, marked: Mask, new: "BlockingKeys") -> Self:
        """Return a copy in which the keys of the marked records are replaced by ``new``."""
        unmarked = ~marked[self.serials]
        keys = concat([self.keys[unmarked], new.keys])
        order = np.argsort(keys, kind="stable")  # which merges two sorted runs in one pass
        return type(self)(keys[order], concat([self.serials[unmarked], new.serials])[order])


class KeyCollector:
    """Collects the blocking keys that the rules use while they run."""

    def __init__(self) -> None:
        self._keys, self._serials = array("q"), array("i")

    def build(self) -> BlockingKeys:
        """Return the index of all keys collected."""
        keys = np.asarray(self._keys)
        order = np.argsort(keys)
        return BlockingKeys(keys[order], np.asarray(self._serials)[order])

    def add_initial_keys(self, candidate: WorkCandidate) -> None:
        """Add the keys of a record's titles and identifiers, before any rule has changed them."""
        creator, description = candidate.scope.creator, candidate.description
        title_keys = [key for key in (candidate.own_key, candidate.original_key) if key]
        for main in {key.main for key in title_keys}:
            self.add_title(candidate, creator, main)
            for i in range(len(main) if creator else 0):  # any one word may have a typo
                if len(main[i]) > 2:
                    self.add_title(candidate, creator, (*main[:i], "*", *main[i + 1 :]))
        for key in title_keys:
            if key.part and candidate.by_person:
                self.add_title(candidate, creator, key.part)
        for number in description.record_numbers + description.work_identifiers:
            self.add_key(candidate, number)
        for citation in description.citations:
            for number in citation.record_numbers + citation.identifiers:
                self.add_key(candidate, number)

    def add_final_keys(self, candidate: WorkCandidate) -> None:
        """Add the keys by which citations find the title that the vote gave a record."""
        (creator, work_type), main = candidate.scope, candidate.title.main
        if creator and work_type == TEXT:
            self.add_key(candidate, f"by {creator.keys[0]}", _TARGET)
            for title in {main, candidate.own_key.main}:
                self.add_key(candidate, f"called {' '.join(title)}", _TARGET)
        elif work_type == FILM:
            self.add_title_lookup(candidate, main)

    def add_title(self, candidate: WorkCandidate, creator: Agent | None, title: Tokens) -> None:
        """Connect a record to all others that have or cite this creator and title."""
        self.add_key(candidate, f"{creator.keys[0] if creator else ''}/{''.join(title)}")

    def add_title_lookup(self, candidate: WorkCandidate, title: Tokens) -> None:
        """Connect a record to the texts of this title, whoever wrote them."""
        self.add_key(candidate, f"called {' '.join(title)}", _LOOKUP)

    def add_author_lookup(self, candidate: WorkCandidate, author: Agent) -> None:
        """Connect a record to all texts by this author."""
        self.add_key(candidate, f"by {author.keys[0]}", _LOOKUP)

    def add_key(self, candidate: WorkCandidate, key: str, role: int = _SHARED) -> int:
        """Connect a record to all others that have this key, and return the key's hash."""
        self._keys.append(hashed := xxh3_64_intdigest(key.encode()) >> 3 << 2 | role)
        self._serials.append(candidate.serial)
        return hashed
