"""The works in class-number order, a shelf for each scheme."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import Self

import numpy as np

from graphsearch.browse.shelf.call_numbers import SCHEMES, Scheme
from graphsearch.index.arrays import Ints, Strings
from graphsearch.index.branches import (
    NO_ENTITY,
    Branches,
    chief_creators,
    main_works,
    work_creators,
)
from graphsearch.index.entities import Entities
from graphsearch.index.triple_table import TripleTable

UNSHELVED = -1


@dataclass(frozen=True)
class Shelf:
    """Each work has one place. Those with one number stand by creator, then title."""

    works: Ints
    numbers: Strings
    places: Ints
    """For each entity, the place of its work, or UNSHELVED."""

    @classmethod
    def build(cls, table: TripleTable, scheme: Scheme, filing: Ints, main_works: Ints) -> Self:
        owners, values = table.literals(scheme.property)
        numbers = dict(zip(main_works[owners].tolist(), values, strict=True))
        ranks = filing.tolist()
        shelved = sorted(
            (key, ranks[work], work)
            for work, number in numbers.items()
            if work != NO_ENTITY and (key := scheme.key(number))
        )
        works = np.array([work for *_, work in shelved], np.int32)
        places = np.full(len(table), UNSHELVED, np.int32)
        places[works] = np.arange(len(works))
        places = np.where(main_works == NO_ENTITY, UNSHELVED, places[main_works])
        return cls(works, Strings.of(numbers[work] for *_, work in shelved), places)

    def __len__(self) -> int:
        return len(self.works)

    def place_for(self, key: str, scheme: Scheme) -> int:
        """Where the first work with a number stands, or would stand."""
        return bisect_left(self.numbers, key, key=lambda number: scheme.key(number) or "")


@dataclass(frozen=True)
class Shelves:
    dewey: Shelf
    lcc: Shelf

    @classmethod
    def build(cls, table: TripleTable, entities: Entities, branches: Branches) -> Self:
        works, filing = main_works(table, branches), _filing(entities, branches)
        return cls(**{n: Shelf.build(table, s, filing, works) for n, s in SCHEMES.items()})

    def __getitem__(self, scheme: str) -> Shelf:
        shelf: Shelf = getattr(self, scheme)
        return shelf

    def numbers_of(self, entity: int) -> dict[str, str]:
        """The entity's number in each scheme that it has one in, the longest shelf first."""
        return {
            name: self[name].numbers[place]
            for name in sorted(SCHEMES, key=lambda name: -len(self[name]))
            if (place := int(self[name].places[entity])) != UNSHELVED
        }


def _filing(entities: Entities, branches: Branches) -> Ints:
    """A work without a creator files among the creators by its title, as in a library."""
    creators = chief_creators(work_creators(branches), entities.editions)
    titles = entities.filing_ranks.astype(np.int64)
    return np.where(creators == NO_ENTITY, titles, titles[creators]) << 32 | titles
