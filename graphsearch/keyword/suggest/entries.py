"""The titles and names that can be suggested, and the keys under which they are found."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from operator import ne
from typing import NamedTuple

import numpy as np

from graphsearch.analysis import stemming, tokenizer
from graphsearch.index.arrays import Ints
from graphsearch.index.creators import NOBODY
from graphsearch.index.entities import Entities
from graphsearch.index.triple_table import TripleTable
from graphsearch.ontology.terms import FRBR, GS, Kind
from graphsearch.ontology.word_lists import ARTICLES

KEY_LENGTH = 48
"""Characters kept of a whole name. By then its words have told it from the others."""

_KINDS = (Kind.WORK, Kind.PERSON, Kind.CORPORATE_BODY, Kind.CONCEPT, Kind.PLACE)
_TITLES = (FRBR.manifestation_title, GS.variant_title, FRBR.expression_title)

_spellings = lru_cache(maxsize=1 << 17)(stemming.keys)


class Entries(NamedTuple):
    """Side by side."""

    entities: Ints
    texts: list[str]
    editions: Ints


def names(table: TripleTable, entities: Entities, main_works: Ints) -> Entries:
    """The most published first. A work's other titles count only the editions that bear them."""
    editions = entities.editions
    named = np.flatnonzero(np.isin(entities.kinds, _KINDS) & (editions > 0))
    labels = dict(zip(named.tolist(), entities.labels.at(named), strict=True))
    found = dict(zip(labels.items(), editions[named].tolist(), strict=True))
    agents, variants = table.literals(GS.variant_name)
    for agent, variant in zip(agents.tolist(), variants, strict=True):
        if editions[agent]:
            found.setdefault((agent, variant), int(editions[agent]))
    for kind_of_title in _TITLES:
        owners, titles = table.literals(kind_of_title)
        for key, count in Counter(zip(main_works[owners].tolist(), titles, strict=True)).items():
            if key[0] != NOBODY:
                found.setdefault(key, count)

    bearers, texts = [entity for entity, _ in found], [name for _, name in found]
    counts = np.fromiter(found.values(), np.int32)
    is_variant = np.fromiter(map(ne, texts, map(labels.get, bearers)), np.bool_)
    order = np.lexsort((np.fromiter(map(len, texts), np.int32), is_variant, -counts))
    texts = [texts[entry] for entry in order.tolist()]
    return Entries(np.array(bearers, np.int32)[order], texts, counts[order])


def readings(words: list[str]) -> list[list[str]]:
    """The words as they stand and, if that differs, with initials run together: U.S.A. as usa."""
    if list(map(len, words)).count(1) < 2:
        return [words]
    joined: list[str] = []
    for are_initials, run in groupby(words, _is_initial):
        letters = list(run)
        joined += ["".join(letters)] if are_initials else letters
    return [words] if joined == words else [words, joined]


def without_article(words: list[str]) -> list[str]:
    return words[1:] if len(words) > 1 and tokenizer.fold(words[0]) in ARTICLES else words


def whole_keys(words: list[str]) -> list[str]:
    """The words as one string, for each way of spelling them."""
    plain = " ".join(words)
    if plain.isascii() and "'" not in plain:
        return [plain[:KEY_LENGTH]]
    spelled = list(map(_spellings, words))
    return [
        " ".join(keys[min(way, len(keys) - 1)] for keys in spelled)[:KEY_LENGTH]
        for way in range(max(map(len, spelled)))
    ]


def beginnings(name: str, words: list[str], *, personal: bool) -> Iterator[list[str]]:
    """The orders in which a reader may type a name from its start."""
    yield words
    surname, comma, forenames = name.partition(",")
    if personal and comma:
        family = tokenizer.tokenize(surname)
        yield from (family, tokenizer.tokenize(forenames.partition(",")[0]) + family)
    elif (rest := without_article(words)) is not words:
        yield rest


def _is_initial(word: str) -> bool:
    return len(word) == 1 and word.islower()  # scripts without case have no initials
