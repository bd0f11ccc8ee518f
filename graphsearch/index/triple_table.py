"""A stream of triples, gathered by property with its entities numbered.

Every part of the index is built from this table, whichever loader made the triples.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphsearch.index.arrays import (
    EMPTY,
    Ints,
    argsort_strings,
    concat,
    distinct,
    run_starts,
    stable_argsort,
)
from graphsearch.index.triple_batch import TermDictionary, TripleBatch, joined
from graphsearch.ontology import topics
from graphsearch.ontology.terms import KINDS, PREF_LABEL, TYPE, Kind

Objects = NDArray[np.object_]
Column = tuple[Ints, Ints]
"""Subjects, and their objects."""


class Literals(NamedTuple):
    """A title recurs at every level and in every edition, and is worked on once."""

    owners: Ints
    places: Ints
    """Beside ``owners``: where the value is in ``texts``."""
    texts: list[str]


class TripleTable:
    """An entity is whatever is the subject of a triple. They are numbered by kind, then IRI.

    Each property's triples are in order of subject, so the order of the pieces plays no part.
    """

    def __init__(self, pieces: Iterable[TripleBatch]) -> None:
        iris, self._texts, links, literals = _gathered(list(pieces))
        is_subject = np.zeros(len(iris), np.bool_)
        for subjects, _ in (*links.values(), *literals.values()):
            is_subject[subjects] = True
        kinds = _kinds(iris, links.get(TYPE, (EMPTY, EMPTY)))
        order = np.flatnonzero(is_subject)
        order = order[argsort_strings(iris[order].tolist())]
        order = order[np.argsort(kinds[order], kind="stable")]
        renumber = np.full(len(iris), -1, np.int32)
        renumber[order] = np.arange(len(order))

        self.iris: list[str] = iris[order].tolist()
        self.kinds: Ints = kinds[order]
        self._literals = {p: _by_subject(renumber[s], o) for p, (s, o) in literals.items()}
        self._links = {}
        for predicate, (subjects, objects) in links.items():
            if (inside := is_subject[objects]).any():  # links to the outside are left out
                ends = renumber[subjects[inside]], renumber[objects[inside]]
                self._links[predicate] = _by_subject(*ends)

    def __len__(self) -> int:
        return len(self.iris)

    @property
    def link_properties(self) -> list[str]:
        return sorted(self._links)

    def links(self, *properties: str) -> Column:
        """The subjects and objects of these properties."""
        return _joined(self._links[p] for p in properties if p in self._links)

    def literals(self, *properties: str) -> tuple[Ints, list[str]]:
        """The subjects and values of these properties."""
        owners, codes = _joined(self._literals[p] for p in properties if p in self._literals)
        return owners, self._texts[codes].tolist()

    def distinct_literals(self, *properties: str) -> Literals:
        """The same, with each text once."""
        return self._once(*_joined(self._literals[p] for p in properties if p in self._literals))

    def searched(self, properties: list[str]) -> tuple[Literals, list[int]]:
        """The literals to be searched, and how many each of the properties has."""
        columns = list(map(self._searched, properties))
        return self._once(*_joined(columns)), [len(owners) for owners, _ in columns]

    def _searched(self, property: str) -> Column:
        """Topics that are made of headings would only repeat them."""
        owners, codes = self._literals.get(property, (EMPTY, EMPTY))
        if property != PREF_LABEL:
            return owners, codes
        iris = map(self.iris.__getitem__, owners.tolist())
        repeats = np.fromiter(map(topics.is_below_area, iris), np.bool_)
        return owners[~repeats], codes[~repeats]

    def _once(self, owners: Ints, codes: Ints) -> Literals:
        used, places = distinct(codes), np.empty(len(self._texts), np.int32)
        places[used] = np.arange(len(used))
        return Literals(owners, places[codes], self._texts[used].tolist())


def _gathered(
    pieces: list[TripleBatch],
) -> tuple[Objects, Objects, dict[str, Column], dict[str, Column]]:
    """The distinct IRIs and texts; and by property, the links and the literals among them."""
    iris, iri_numbers = _numbered([piece.iris for piece in pieces])
    texts, text_numbers = _numbered([piece.texts for piece in pieces])
    parts: dict[tuple[str, bool], list[Column]] = defaultdict(list)
    while pieces:
        piece, overall = pieces.pop(0), joined(iri_numbers.pop(0), text_numbers.pop(0))
        # Not by the piece's own columns, which would part one entity's values by language.
        keys = [(link, mark is None) for link, mark in piece.columns]
        places = {key: place for place, key in enumerate(keys)}
        parts_of = np.array([places[key] for key in keys], np.min_scalar_type(len(keys)))
        in_part = parts_of[piece.in_column]
        order = np.argsort(in_part, kind="stable")  # for such small numbers, a radix sort
        for rows in np.split(order, np.flatnonzero(run_starts(in_part[order])))[1:]:
            column = overall[piece.subjects[rows]], overall[piece.objects[rows]]
            parts[keys[in_part[rows[0]]]].append(column)
    links = {link: _joined(found) for (link, to_iris), found in parts.items() if to_iris}
    literals = {link: _joined(found) for (link, to_iris), found in parts.items() if not to_iris}
    return iris, texts, links, literals


def _numbered(terms: list[TermDictionary]) -> tuple[Objects, list[Ints]]:
    """The distinct strings in order of arrival, and each piece's as places among them."""
    hashes = concat(some.hashes for some in terms)
    order = np.argsort(hashes)
    starts = run_starts(hashes[order])
    firsts = np.minimum.reduceat(order, np.flatnonzero(starts))
    is_first, places = np.zeros(len(order), np.bool_), np.empty(len(order), np.int32)
    is_first[firsts] = True
    places[order] = (np.cumsum(is_first) - 1)[firsts][np.cumsum(starts) - 1]
    bounds = np.cumsum(list(map(len, terms)), dtype=int)
    new = (
        some.strings()[mask] for some, mask in zip(terms, np.split(is_first, bounds), strict=False)
    )
    return np.concatenate([np.empty(0, object), *new]), np.split(places, bounds)


def _joined(columns: Iterable[Column]) -> Column:
    found = list(columns)
    return concat(subjects for subjects, _ in found), concat(objects for _, objects in found)


def _by_subject(subjects: Ints, objects: Ints) -> Column:
    order = stable_argsort(subjects)
    return subjects[order], objects[order]


def _kinds(iris: Objects, typed: Column) -> Ints:
    kinds = np.full(len(iris), Kind.ENTITY, np.int8)
    classes = {iris[number]: number for number in distinct(typed[1]).tolist()}
    for iri, kind in sorted(KINDS.items(), key=lambda item: -item[1]):
        kinds[typed[0][typed[1] == classes.get(iri, -1)]] = kind
    return kinds
