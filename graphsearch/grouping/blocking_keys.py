"""Which records had a say in each other's grouping, so that an update can leave the rest alone.

Every rule that looks from one record to another does so by a key: a title of one creator, a
number. Records that share no key cannot affect each other. A new rule must note its key here;
``tests/build/test_regrouping.py`` fails if an update then differs from a rebuild.
"""

from array import array
from collections.abc import Iterable
from typing import Self

import msgspec
import numpy as np
from xxhash import xxh3_64_intdigest

from graphsearch.grouping.candidates import WorkCandidate
from graphsearch.grouping.model import Agent
from graphsearch.grouping.titles import Words
from graphsearch.grouping.work_types import FILM, TEXT
from graphsearch.index.arrays import Ints, Mask, concat, concat_ranges, distinct
from graphsearch.loaders.description import Name
from graphsearch.ontology.terms import Kind

# The last two bits of a key. Those that share meet each other. Those that ask meet only those that
# offer, or all that is called "Poems" would be regrouped together.
_SHARES, _ASKS, _OFFERS = 0, 2, 3


class BlockingKeys(msgspec.Struct, frozen=True):
    keys: Ints
    """Sorted."""
    serials: Ints

    def meeting(self, keys: Ints) -> Ints:
        """The records that any of these keys meets."""
        wanted = distinct(keys ^ (keys >> 1 & 1))
        starts, stops = self.keys.searchsorted(wanted), self.keys.searchsorted(wanted, "right")
        return self.serials[concat_ranges(starts, stops - starts)]

    def spread(self, marked: Mask, arrivals: Ints) -> bool:
        """Mark these records and all that they reach. Returns whether any was not yet marked."""
        before = np.count_nonzero(marked)
        while len(arrivals := arrivals[~marked[arrivals]]):
            latest = np.zeros_like(marked)
            latest[arrivals] = marked[arrivals] = True
            arrivals = self.meeting(self.keys[latest[self.serials]])
        return bool(np.count_nonzero(marked) > before)

    def replaced(self, marked: Mask, new: "BlockingKeys") -> Self:
        kept = ~marked[self.serials]
        keys, serials = (
            concat([self.keys[kept], new.keys]),
            concat([self.serials[kept], new.serials]),
        )
        order = np.argsort(keys, kind="stable")  # which merges two sorted runs in one pass
        return type(self)(keys[order], serials[order])


class Notes:
    """The keys that grouping uses, as it goes."""

    def __init__(self) -> None:
        self._keys, self._serials = array("q"), array("i")

    def contacts(self) -> BlockingKeys:
        keys = np.asarray(self._keys)
        order = np.argsort(keys)
        return BlockingKeys(keys[order], np.asarray(self._serials)[order])

    def as_claimed(self, claim: WorkCandidate) -> None:
        """Before any rule has changed the claim."""
        creator, description = claim.scope.creator, claim.description
        for main in {key.main for key in (claim.own, claim.original) if key}:
            self.title(claim, creator, main)
            for at in range(len(main) if creator else 0):  # a slip in one word
                if len(main[at]) > 2:
                    self.title(claim, creator, (*main[:at], "*", *main[at + 1 :]))
        for key in (claim.own, claim.original):
            if key and key.part and claim.by_person:
                self.title(claim, creator, key.part)
        self._numbers(claim, description.numbers + description.work_identifiers)
        for citation in claim.citations:
            self._numbers(claim, citation.numbers + citation.identifiers)

    def as_filed(self, claim: WorkCandidate, agents: dict[Name, Agent]) -> None:
        """Once it has its title, which may be another record's."""
        (creator, genus), main = claim.scope, claim.title.main
        for credit in claim.description.credits:
            if credit.agent.kind == Kind.PERSON and agents[credit.agent] is not creator:
                self.title(claim, agents[credit.agent], main)
        if creator and genus == TEXT:
            self._note(claim, f"by {creator.keys[0]}", _OFFERS)
            for title in {main, claim.own.main}:
                self._note(claim, f"called {' '.join(title)}", _OFFERS)
        elif genus == FILM:
            self.texts_called(claim, main)

    def title(self, claim: WorkCandidate, creator: Agent | None, title: Words) -> None:
        self._note(claim, f"{creator.keys[0] if creator else ''}/{''.join(title)}")

    def texts_called(self, claim: WorkCandidate, title: Words) -> None:
        self._note(claim, f"called {' '.join(title)}", _ASKS)

    def texts_by(self, claim: WorkCandidate, author: Agent) -> None:
        self._note(claim, f"by {author.keys[0]}", _ASKS)

    def _numbers(self, claim: WorkCandidate, numbers: Iterable[str]) -> None:
        for number in numbers:
            self._note(claim, number)

    def _note(self, claim: WorkCandidate, key: str, role: int = _SHARES) -> None:
        self._keys.append(xxh3_64_intdigest(key.encode()) >> 3 << 2 | role)
        self._serials.append(claim.serial)
