"""What suggestions are made from.

An entry is one title or name of a work, an agent or a subject. Entries are numbered from the most
published down, so the best of any set are its lowest numbers, and nothing is scored to find them.
Keys are sorted, so the entries of all keys with one prefix are one slice of an array.
"""

from array import array
from collections import defaultdict
from dataclasses import dataclass
from itertools import count
from typing import Self

import numpy as np

from graphsearch.analysis import stemming, tokenizer
from graphsearch.index import creators as ownership
from graphsearch.index.arrays import Ints, Lookup, Ragged, Strings
from graphsearch.index.branches import Branches
from graphsearch.index.entities import Entities
from graphsearch.index.triple_table import TripleTable
from graphsearch.keyword.suggest.entries import Entries, beginnings, names, readings, whole_keys
from graphsearch.ontology.terms import FRBR, Kind


@dataclass(frozen=True)
class Suggestions:
    entities: Ints
    texts: Strings
    editions: Ints
    creators: Ints
    """A work's chief creator, for its note."""
    dates: Strings
    """A person's, for theirs."""
    wholes: Lookup
    """From a whole title or name to its entries."""
    words: Lookup
    """From a plain spelling of a word to the entries that have it."""
    credited: Ragged
    """Beside ``words.rows``: the entries of works whose creator's name has the word."""

    @classmethod
    def build(cls, table: TripleTable, entities: Entities, branches: Branches) -> Self:
        entries = names(table, entities, ownership.main_works(table, branches))
        owners = entries.entities
        creators = ownership.creators(branches)
        persons, their_dates = table.literals(FRBR.person_dates)
        dates = dict(zip(persons.tolist(), their_dates, strict=True))
        wholes, words = _keys(entries, entities.of_kind(Kind.PERSON))
        return cls(
            entities=owners,
            texts=Strings.of(entries.texts),
            editions=entries.editions,
            creators=ownership.chief_creators(creators, entities.editions)[owners],
            dates=Strings.of(dates.get(owner, "") for owner in owners.tolist()),
            wholes=wholes,
            words=words,
            credited=_credited(words, owners, creators, len(entities)),
        )


def _keys(entries: Entries, persons: range) -> tuple[Lookup, Lookup]:
    numbers: dict[str, int] = defaultdict(count().__next__)
    tokens, ends = array("i"), array("q", [0])
    wholes, bearers = list[str](), array("i")
    named = zip(entries.entities.tolist(), entries.texts, strict=True)
    for number, (entity, name) in enumerate(named):
        for order in beginnings(name, tokenizer.tokenize(name), personal=entity in persons):
            for reading in readings(order):
                tokens.extend(map(numbers.__getitem__, reading))
                wholes += (keys := whole_keys(reading))
                bearers.extend([number] * len(keys))
        ends.append(len(tokens))
    holders = np.repeat(np.arange(len(entries.texts), dtype=np.int32), np.diff(ends))
    by_word = Ragged.from_pairs(np.asarray(tokens), holders, len(numbers))

    spelled = Lookup.of_pairs([(key, n) for w, n in numbers.items() for key in stemming.keys(w)])
    found, counts = by_word.gather(spelled.rows.values)
    rows = np.repeat(_row_numbers(spelled.rows), counts)
    words = Lookup(spelled.keys, Ragged.from_pairs(rows, found, len(spelled.keys)))
    return Lookup.of(wholes, np.asarray(bearers)), words


def _credited(words: Lookup, owners: Ints, creators: Ragged, entity_count: int) -> Ragged:
    words_of = Ragged.from_pairs(owners[words.rows.values], _row_numbers(words.rows), entity_count)
    agents, counts = creators.gather(owners)
    entries = np.repeat(np.arange(len(owners), dtype=np.int32), counts)
    keys, counts = words_of.gather(agents)
    return Ragged.from_pairs(keys, np.repeat(entries, counts), len(words.keys))


def _row_numbers(rows: Ragged) -> Ints:
    """Beside each value, its row."""
    return np.repeat(np.arange(len(rows.offsets) - 1, dtype=np.int32), np.diff(rows.offsets))
