"""All of a catalogue's triples in memory, grouped by property, with entities as integer ids.

Every part of the index is built from this table, whichever loader made the triples.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphsearch.index import arrays
from graphsearch.index.arrays import EMPTY, Ints
from graphsearch.index.triple_batch import TermDictionary, TripleBatch, term_array
from graphsearch.ontology import topics
from graphsearch.ontology.terms import KINDS, PREF_LABEL, TYPE, Kind

Objects = NDArray[np.object_]
Column = tuple[Ints, Ints]
"""The subjects and the objects of some triples, as parallel arrays."""
_NO_TRIPLES: Column = EMPTY, EMPTY


class Literals(NamedTuple):
    """Literal triples with each text stored once, because a title recurs in every edition."""

    subjects: Ints
    text_ids: Ints  # positions in texts
    texts: list[str]


class TripleTable:
    """The triples by property. An entity is any subject; ids run in order of kind, then IRI.

    Each property's triples are sorted by subject, so the order of the batches does not matter.
    """

    def __init__(self, batches: Iterable[TripleBatch]) -> None:
        iris, self._texts, links, literals = _merge_batches(list(batches))
        is_subject = np.zeros(len(iris), np.bool_)
        for subjects, _ in (*links.values(), *literals.values()):
            is_subject[subjects] = True
        kinds = _kinds(iris, links.get(TYPE, _NO_TRIPLES))
        order = np.flatnonzero(is_subject)
        order = order[arrays.argsort_strings(iris[order].tolist())]
        order = order[np.argsort(kinds[order], kind="stable")]
        entity_ids = np.full(len(iris), -1, np.int32)
        entity_ids[order] = np.arange(len(order))

        self.iris: list[str] = iris[order].tolist()
        self.kinds: Ints = kinds[order]
        self._literals = {p: _sort_by_subject(entity_ids[s], o) for p, (s, o) in literals.items()}
        self._links = {}
        for predicate, (subjects, objects) in links.items():
            if (inside := is_subject[objects]).any():  # links to the outside are left out
                ends = entity_ids[subjects[inside]], entity_ids[objects[inside]]
                self._links[predicate] = _sort_by_subject(*ends)
        self.link_properties = sorted(self._links)

    def __len__(self) -> int:
        return len(self.iris)

    def links(self, *properties: str) -> Column:
        """Return the subjects and objects of the links with these properties."""
        return _concat_columns(self._links.get(p, _NO_TRIPLES) for p in properties)

    def literals(self, *properties: str) -> tuple[Ints, list[str]]:
        """Return the subjects and texts of the literals with these properties."""
        subjects, text_ids = _concat_columns(self._literals.get(p, _NO_TRIPLES) for p in properties)
        return subjects, self._texts[text_ids].tolist()

    def distinct_literals(self, *properties: str) -> Literals:
        """Return the literals with these properties, each distinct text once."""
        return self._deduplicate(self._literals.get(p, _NO_TRIPLES) for p in properties)

    def searchable_literals(self, properties: list[str]) -> tuple[Literals, list[int]]:
        """Return the literals for the inverted index, and how many each property has."""
        columns = list(map(self._searchable, properties))
        return self._deduplicate(columns), [len(subjects) for subjects, _ in columns]

    def _searchable(self, property: str) -> Column:
        """Return a property's literals, except topic labels that only repeat a subject heading."""
        subjects, text_ids = self._literals.get(property, _NO_TRIPLES)
        if property != PREF_LABEL:
            return subjects, text_ids
        iris = map(self.iris.__getitem__, subjects.tolist())
        is_repeat = np.fromiter(map(topics.is_below_area, iris), np.bool_)
        return subjects[~is_repeat], text_ids[~is_repeat]

    def _deduplicate(self, columns: Iterable[Column]) -> Literals:
        subjects, text_ids = _concat_columns(columns)
        used, new_ids = arrays.distinct(text_ids), np.empty(len(self._texts), np.int32)
        new_ids[used] = np.arange(len(used))
        return Literals(subjects, new_ids[text_ids], self._texts[used].tolist())


def _merge_batches(
    batches: list[TripleBatch],
) -> tuple[Objects, Objects, dict[str, Column], dict[str, Column]]:
    """Return the distinct IRIs and texts, and the links and the literals by property."""
    iris, iri_ids = _merge_dictionaries([batch.iris for batch in batches])
    texts, text_ids = _merge_dictionaries([batch.texts for batch in batches])
    parts: dict[tuple[str, bool], list[Column]] = defaultdict(list)
    while batches:
        batch, global_ids = batches.pop(0), term_array(iri_ids.pop(0), text_ids.pop(0))
        # Group by (property, is a link): the batch's columns would split values by language.
        keys = [(iri, suffix is None) for iri, suffix in batch.columns]
        key_ids = {key: key_id for key_id, key in enumerate(keys)}
        column_keys = np.array([key_ids[key] for key in keys], np.min_scalar_type(len(keys)))
        row_keys = column_keys[batch.column_ids]
        order = np.argsort(row_keys, kind="stable")  # for such small numbers, a radix sort
        for rows in np.split(order, np.flatnonzero(arrays.run_starts(row_keys[order])))[1:]:
            column = global_ids[batch.subjects[rows]], global_ids[batch.objects[rows]]
            parts[keys[row_keys[rows[0]]]].append(column)
    links = {iri: _concat_columns(part) for (iri, is_link), part in parts.items() if is_link}
    literals = {iri: _concat_columns(part) for (iri, is_link), part in parts.items() if not is_link}
    return iris, texts, links, literals


def _merge_dictionaries(terms: list[TermDictionary]) -> tuple[Objects, list[Ints]]:
    """Return the distinct strings in order of arrival, and each dictionary's ids among them."""
    hashes = arrays.concat(part.hashes for part in terms)
    order = np.argsort(hashes)
    starts = arrays.run_starts(hashes[order])
    firsts = np.minimum.reduceat(order, np.flatnonzero(starts))
    is_first, ids = np.zeros(len(order), np.bool_), np.empty(len(order), np.int32)
    is_first[firsts] = True
    ids[order] = (np.cumsum(is_first) - 1)[firsts][np.cumsum(starts) - 1]
    bounds = np.cumsum(list(map(len, terms)), dtype=int)
    masks = np.split(is_first, bounds)
    new = (part.strings()[mask] for part, mask in zip(terms, masks, strict=False))
    return np.concatenate([np.empty(0, object), *new]), np.split(ids, bounds)


def _concat_columns(columns: Iterable[Column]) -> Column:
    subjects, objects = zip(_NO_TRIPLES, *columns, strict=True)
    return np.concatenate(subjects), np.concatenate(objects)


def _sort_by_subject(subjects: Ints, objects: Ints) -> Column:
    order = arrays.stable_argsort(subjects)
    return subjects[order], objects[order]


def _kinds(iris: Objects, types: Column) -> Ints:
    """Return each IRI's ``Kind``, given the ``rdf:type`` triples. Of several, the lowest wins."""
    kinds = np.full(len(iris), Kind.ENTITY, np.int8)
    classes = {iris[iri_id]: iri_id for iri_id in arrays.distinct(types[1]).tolist()}
    for iri, kind in sorted(KINDS.items(), key=lambda item: -item[1]):
        kinds[types[0][types[1] == classes.get(iri, -1)]] = kind
    return kinds
