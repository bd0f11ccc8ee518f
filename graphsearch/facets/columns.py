"""The facet columns of the index, which record the facet values of each entity and branch.

A branch is one path from a work through an expression to a manifestation.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, starmap
from typing import Self

import numpy as np

from graphsearch.analysis import tokenizer
from graphsearch.facets.spans import spanned_values
from graphsearch.facets.taxonomy import Taxonomy
from graphsearch.index.arrays import (
    Ints,
    Ragged,
    StringArray,
    StringMultiMap,
    concat,
    distinct_pairs,
    run_starts,
)
from graphsearch.index.branches import Branches
from graphsearch.index.entities import Entities
from graphsearch.index.triple_table import TripleTable
from graphsearch.ontology.facets import FACETS, TOPIC, Facet
from graphsearch.ontology.values import value_label

_Column = tuple[Ints, Ints, dict[str, str]]
"""One facet's data: entity ids, the position of each one's value, and the labels by value."""


@dataclass(frozen=True)
class FacetColumns:
    """The values of all facets. A value id is a position in ``values``: by facet, then by label."""

    facet_names: StringArray
    facet_offsets: Ints  # each facet's first value id, then the number of values
    values: StringArray  # as written in a filter: a code, a literal or an IRI
    labels: StringArray
    label_words: StringArray
    """Each label's folded tokens, with a space before every one."""
    ids_by_key: StringMultiMap
    """The value id of each ``facet:value``."""
    by_entity: Ragged
    """The value ids of each entity. Of a work's topics, only the top-level ones are included."""
    by_branch: Ragged
    """The value ids of each branch's expression and manifestation, so counting reads in order."""
    by_value: Ragged
    """The branches that have each value."""
    totals: Ints
    """The number of works that have each value on any branch."""
    spanned: Ints
    """The ids of the values that lie in some entity's span, such as the years of a serial."""
    taxonomy: Taxonomy
    """The hierarchy of the topic facet's values, which it numbers in the same order."""

    @classmethod
    def build(cls, table: TripleTable, entities: Entities, branches: Branches) -> Self:
        """Build the columns of every declared facet from the catalogue's triples."""
        keys: list[str] = []
        values: list[str] = []
        labels: list[str] = []
        offsets, entity_ids, value_ids, spanned = [0], [], [], []
        taxonomy = Taxonomy.build(table, entities)
        for facet in FACETS.values():
            if facet == TOPIC:
                owners, positions, label_of = _topic_column(taxonomy, table, entities)
                topic_branches, topic_ids = _by_branch(taxonomy.by_work, branches.works)
                topic_ids += len(values)
            else:
                owners, positions, label_of, in_spans = _column(facet, table, entities)
                spanned.append(in_spans + len(values))
            entity_ids.append(owners)
            value_ids.append(positions + len(values))
            keys += [f"{facet.name}:{value}" for value in label_of]
            values += label_of
            labels += label_of.values()
            offsets.append(len(values))
        by_entity = Ragged.from_pairs(concat(entity_ids), concat(value_ids), len(table))
        (work_branches, work_values), *lower = (_by_branch(by_entity, p) for p in branches.paths)
        lower_branches, lower_values = map(concat, zip(*lower, strict=True))
        is_first = run_starts(branches.works)  # a work's own values count on one branch only
        _, distinct_lower = distinct_pairs(branches.works[lower_branches], lower_values)
        once_per_work = concat([work_values[is_first[work_branches]], distinct_lower])
        return cls(
            facet_names=StringArray.of(FACETS),
            facet_offsets=np.array(offsets),
            values=StringArray.of(values),
            labels=StringArray.of(labels),
            label_words=StringArray.of(f" {tokenizer.normalize(label)}" for label in labels),
            ids_by_key=StringMultiMap.of(keys, range(len(keys))),
            by_entity=by_entity,
            by_branch=Ragged.from_pairs(lower_branches, lower_values, len(branches)),
            by_value=Ragged.from_pairs(
                concat([work_values, lower_values, topic_ids]),
                concat([work_branches, lower_branches, topic_branches]),
                len(values),
            ),
            totals=np.bincount(once_per_work, minlength=len(values)).astype(np.int32),
            spanned=concat(spanned),
            taxonomy=taxonomy,
        )

    def value_ids(self, facet: Facet) -> range:
        """Return a facet's value ids; none if it was declared after the index was built."""
        return self._ranges.get(facet.name, range(0))

    @cached_property
    def _ranges(self) -> dict[str, range]:
        ranges = starmap(range, pairwise(self.facet_offsets.tolist()))
        return dict(zip(self.facet_names, ranges, strict=True))

    def value_id(self, facet: Facet, value: str) -> int | None:
        """Return the id of a facet's value, or None if the catalogue does not have it."""
        ids = self.ids_by_key[f"{facet.name}:{value}"]
        return int(ids[0]) if len(ids) else None

    def values_labelled(self, facet: Facet, label: str) -> list[str]:
        """Return the facet's values with this label, ignoring case, accents and punctuation."""
        ids, key = self.value_ids(facet), f" {tokenizer.normalize(label)}".encode()
        offsets = self.label_words.offsets[ids.start : ids.stop + 1]
        positions = np.flatnonzero(np.diff(offsets) == len(key))
        for step, byte in enumerate(key if len(positions) else b""):
            positions = positions[self.label_words.data[offsets[positions] + step] == byte]
        return self.values.take(positions + ids.start) if key.strip() else []

    def branches_with(self, value_id: int) -> Ints:
        """Return the branches that have a value or, for a topic, any narrower topic."""
        if value_id in (topics := self.value_ids(TOPIC)):
            value_id = topics[self.taxonomy.leaders[value_id - topics.start]]
        return self.by_value[value_id]

    def spanned_numbers(self, value_ids: Sequence[int] | Ints) -> list[int]:
        """Return, in order, those of these values that lie in some entity's span."""
        return sorted(map(int, self.values.take(self.spanned[np.isin(self.spanned, value_ids)])))

    def is_narrower(self, topic_id: int, broader_id: int) -> bool:
        """Return whether one topic lies below another. Both are given by their value ids."""
        first, taxonomy = self.value_ids(TOPIC).start, self.taxonomy
        return int(taxonomy.leaders[broader_id - first]) in taxonomy.ancestors(topic_id - first)


def _by_branch(by_entity: Ragged, entity_of_branch: Ints) -> tuple[Ints, Ints]:
    """Return pairs of a branch and a value, given each branch's entity at one level."""
    values, counts = by_entity.gather(entity_of_branch)
    return np.repeat(np.arange(len(entity_of_branch), dtype=np.int32), counts), values


def _column(
    facet: Facet, table: TripleTable, entities: Entities
) -> tuple[Ints, Ints, dict[str, str], Ints]:
    """Return the parts of a facet's ``_Column``, and the positions of the values in spans."""
    link_owners, targets = table.links(*facet.path)
    literal_owners, literal_codes, literals = table.distinct_literals(*facet.path)
    span_owners, numbers = spanned_values(facet, table, literals)
    spanned, span_codes = np.unique(numbers, return_inverse=True)
    literal_owners = concat([literal_owners, span_owners])
    literal_codes = concat([literal_codes, span_codes + len(literals)])
    literals = [*literals, *map(str, spanned.tolist())]
    # One code for either kind of value: the literals come first, and the entity ids follow.
    owners = concat([link_owners, literal_owners])
    at_level = table.kinds[owners] == facet.level
    codes = concat([targets + len(literals), literal_codes])[at_level]
    used_codes, positions = np.unique(codes, return_inverse=True)
    values, labels = [], {}
    for code in used_codes.tolist():
        entity = code - len(literals)
        values.append(value := literals[code] if entity < 0 else table.iris[entity])
        labels[value] = value_label(facet.name, value) if entity < 0 else entities.labels[entity]
    ordered = sorted(labels, key=lambda value: (tokenizer.normalize(labels[value]), value))
    rank_of = {value: rank for rank, value in enumerate(ordered)}
    ranks = np.fromiter(map(rank_of.__getitem__, values), np.int32)
    in_spans = np.array([rank_of[str(number)] for number in spanned.tolist()], np.int32)
    return owners[at_level], ranks[positions], {value: labels[value] for value in ordered}, in_spans


def _topic_column(taxonomy: Taxonomy, table: TripleTable, entities: Entities) -> _Column:
    works, topics = taxonomy.by_work.row_ids(), taxonomy.by_work.values
    is_top = taxonomy.tops[topics]
    labels = {table.iris[topic]: entities.labels[topic] for topic in taxonomy.entities.tolist()}
    return works[is_top], topics[is_top], labels
