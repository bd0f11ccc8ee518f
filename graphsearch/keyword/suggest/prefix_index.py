"""The prefix index that autocompletion reads.

An entry is one title or name of a work, an agent or a subject. Entry ids run from the most editions
to the fewest, so the best entries of any set are its lowest ids, and need no scoring. Keys are
sorted, so the entries of all keys with one prefix are one slice of an array.
"""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, groupby
from operator import ne
from typing import NamedTuple, Self

import numpy as np

from graphsearch.analysis import stemming, tokenizer
from graphsearch.index.arrays import Ints, Ragged, StringArray, StringMultiMap
from graphsearch.index.branches import (
    NO_ENTITY,
    Branches,
    chief_creators,
    main_works,
    work_creators,
)
from graphsearch.index.entities import Entities
from graphsearch.index.triple_table import TripleTable
from graphsearch.ontology.terms import FRBR, GS, Kind
from graphsearch.ontology.word_lists import ARTICLES

KEY_LENGTH = 48
"""A key is cut to this many characters. Beyond that, the words tell the entries apart."""

_KINDS = (Kind.WORK, Kind.PERSON, Kind.CORPORATE_BODY, Kind.CONCEPT, Kind.PLACE)
_TITLES = (FRBR.manifestation_title, GS.variant_title, FRBR.expression_title)

_spelling_keys = lru_cache(maxsize=1 << 17)(stemming.spelling_variants)


class Entries(NamedTuple):
    """The suggestible titles and names as parallel columns: entity id, text and edition count."""

    entities: Ints
    texts: list[str]
    editions: Ints


def collect_entries(table: TripleTable, entities: Entities, works: Ints) -> Entries:
    """Return all entries, most editions first. A variant title counts only its own editions."""
    editions = entities.editions
    named = np.flatnonzero(np.isin(entities.kinds, _KINDS) & (editions > 0))
    labels = dict(zip(named.tolist(), entities.labels.take(named), strict=True))
    edition_counts = dict(zip(labels.items(), editions[named].tolist(), strict=True))
    agents, variants = table.literals(GS.variant_name)
    for agent, variant in zip(agents.tolist(), variants, strict=True):
        if editions[agent]:
            edition_counts.setdefault((agent, variant), int(editions[agent]))
    for title_property in _TITLES:
        subjects, titles = table.literals(title_property)
        for key, size in Counter(zip(works[subjects].tolist(), titles, strict=True)).items():
            if key[0] != NO_ENTITY:
                edition_counts.setdefault(key, size)

    ids, texts = [entity for entity, _ in edition_counts], [name for _, name in edition_counts]
    counts = np.fromiter(edition_counts.values(), np.int32)
    is_variant = np.fromiter(map(ne, texts, map(labels.get, ids)), np.bool_)
    order = np.lexsort((np.fromiter(map(len, texts), np.int32), is_variant, -counts))
    texts = [texts[entry] for entry in order.tolist()]
    return Entries(np.array(ids, np.int32)[order], texts, counts[order])


def initials_variants(words: list[str]) -> list[list[str]]:
    """Return the words, and also with initials run together if that differs: U.S.A. as usa."""
    if list(map(len, words)).count(1) < 2:
        return [words]
    joined: list[str] = []
    # Scripts without case have no initials.
    for are_initials, run in groupby(words, lambda word: len(word) == 1 and word.islower()):
        letters = list(run)
        joined += ["".join(letters)] if are_initials else letters
    return [words] if joined == words else [words, joined]


def without_article(words: list[str]) -> list[str]:
    """Drop a leading article, unless it is the only word."""
    return words[1:] if len(words) > 1 and tokenizer.fold(words[0]) in ARTICLES else words


def whole_keys(words: list[str]) -> list[str]:
    """Return the keys of a whole title or name: one for each way of folding its spelling."""
    plain = " ".join(words)
    if plain.isascii() and "'" not in plain:
        return [plain[:KEY_LENGTH]]
    spelled = list(map(_spelling_keys, words))
    return [
        " ".join(keys[min(i, len(keys) - 1)] for keys in spelled)[:KEY_LENGTH]
        for i in range(max(map(len, spelled)))
    ]


def word_orders(name: str, words: list[str], *, personal: bool) -> Iterator[list[str]]:
    """Yield the word orders in which a reader may start to type a title or name."""
    yield words
    surname, comma, forenames = name.partition(",")
    if personal and comma:
        family = tokenizer.tokenize(surname)
        yield from (family, tokenizer.tokenize(forenames.partition(",")[0]) + family)
    elif (rest := without_article(words)) is not words:
        yield rest


@dataclass(frozen=True)
class PrefixIndex:
    """Columns indexed by entry id, and the lookups from keys to entry ids."""

    entities: Ints
    texts: StringArray
    editions: Ints
    creators: Ints  # a work's chief creator, shown beside the suggestion
    dates: StringArray  # a person's dates, shown beside the suggestion
    by_name: StringMultiMap
    """Maps a whole title or name to its entries."""
    by_word: StringMultiMap
    """Maps a folded word to the entries that contain it."""
    by_creator_word: Ragged
    """For each key of ``by_word``, the entries of works whose creator's name contains it."""

    @classmethod
    def build(cls, table: TripleTable, entities: Entities, branches: Branches) -> Self:
        """Collect the titles and names from the triples, and index them."""
        entries = collect_entries(table, entities, main_works(table, branches))
        ids, by_work = entries.entities, work_creators(branches)
        persons, person_dates = table.literals(FRBR.person_dates)
        dates = dict(zip(persons.tolist(), person_dates, strict=True))
        by_name, by_word = _index_entries(entries, entities.ids_of_kind(Kind.PERSON))
        return cls(
            entities=ids,
            texts=StringArray.of(entries.texts),
            editions=entries.editions,
            creators=chief_creators(by_work, entities.editions)[ids],
            dates=StringArray.of(dates.get(entity, "") for entity in ids.tolist()),
            by_name=by_name,
            by_word=by_word,
            by_creator_word=_index_creator_words(by_word, ids, by_work, len(entities)),
        )


def _index_entries(entries: Entries, persons: range) -> tuple[StringMultiMap, StringMultiMap]:
    """Build the ``by_name`` and ``by_word`` lookups of a ``PrefixIndex``."""
    word_ids: dict[str, int] = defaultdict(count().__next__)
    tokens, ends = array("i"), array("q", [0])
    name_keys, key_entries = list[str](), array("i")
    named = zip(entries.entities.tolist(), entries.texts, strict=True)
    for entry, (entity, name) in enumerate(named):
        for order in word_orders(name, tokenizer.tokenize(name), personal=entity in persons):
            for variant in initials_variants(order):
                tokens.extend(map(word_ids.__getitem__, variant))
                name_keys += (keys := whole_keys(variant))
                key_entries.extend([entry] * len(keys))
        ends.append(len(tokens))
    token_entries = np.repeat(np.arange(len(entries.texts), dtype=np.int32), np.diff(ends))
    word_entries = Ragged.from_pairs(np.asarray(tokens), token_entries, len(word_ids))

    spellings = [(key, i) for w, i in word_ids.items() for key in stemming.spelling_variants(w)]
    folded = StringMultiMap.from_pairs(spellings)
    entry_ids, counts = word_entries.gather(folded.rows.values)
    rows = np.repeat(folded.rows.row_ids(), counts)
    by_word = StringMultiMap(folded.keys, Ragged.from_pairs(rows, entry_ids, len(folded.keys)))
    return StringMultiMap.of(name_keys, np.asarray(key_entries)), by_word


def _index_creator_words(words: StringMultiMap, ids: Ints, by_work: Ragged, size: int) -> Ragged:
    entity_words = Ragged.from_pairs(ids[words.rows.values], words.rows.row_ids(), size)
    agents, counts = by_work.gather(ids)
    entries = np.repeat(np.arange(len(ids), dtype=np.int32), counts)
    keys, counts = entity_words.gather(agents)
    return Ragged.from_pairs(keys, np.repeat(entries, counts), len(words.keys))
