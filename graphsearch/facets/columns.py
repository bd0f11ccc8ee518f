"""The facets as index columns: which entity has which value."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, starmap
from typing import Self

import numpy as np

from graphsearch.analysis import tokenizer
from graphsearch.facets.taxonomy import Taxonomy
from graphsearch.index.arrays import (
    Ints,
    Lookup,
    Ragged,
    Strings,
    concat,
    distinct_pairs,
    run_starts,
)
from graphsearch.index.branches import Branches
from graphsearch.index.entities import Entities
from graphsearch.index.triple_table import TripleTable
from graphsearch.ontology.facets import FACETS, TOPIC, Facet
from graphsearch.ontology.values import value_label


@dataclass(frozen=True)
class FacetColumns:
    """Values are numbered across all facets: by facet, then label."""

    facet_names: Strings
    facet_offsets: Ints
    values: Strings
    labels: Strings
    label_words: Strings
    """Each label's folded words, with a space before every one."""
    numbers: Lookup
    """From ``facet:value`` to its number."""
    by_entity: Ragged
    by_branch: Ragged
    """The values of each branch's expression and manifestation, which counting reads in order."""
    by_value: Ragged
    """The branches that have each value."""
    totals: Ints
    """For each value, the works that have it on any branch."""
    taxonomy: Taxonomy
    """Its topics are the topic facet's values, in order. ``by_entity`` has only the top ones."""

    @classmethod
    def build(cls, table: TripleTable, entities: Entities, branches: Branches) -> Self:
        keys: list[str] = []
        values: list[str] = []
        labels: list[str] = []
        offsets, owners, numbers = [0], [], []
        taxonomy = Taxonomy.build(table, entities)
        for facet in FACETS.values():
            if facet == TOPIC:
                holders, held, labelled = _topic_column(taxonomy, table, entities)
                in_branch, topics = _by_branch(taxonomy.by_work, branches.works)
                topics += len(values)
            else:
                holders, held, labelled = _column(facet, table, entities)
            owners.append(holders)
            numbers.append(held + len(values))
            keys += [f"{facet.name}:{value}" for value in labelled]
            values += labelled
            labels += labelled.values()
            offsets.append(len(values))
        by_entity = Ragged.from_pairs(concat(owners), concat(numbers), len(table))
        on_work, *below = (_by_branch(by_entity, holders) for holders in branches.paths)
        on_branch, held_there = map(concat, zip(*below, strict=True))
        is_first = run_starts(branches.works)  # a work's own values count on one branch
        _, held_below = distinct_pairs(branches.works[on_branch], held_there)
        of_works = concat([on_work[1][is_first[on_work[0]]], held_below])
        return cls(
            facet_names=Strings.of(FACETS),
            facet_offsets=np.array(offsets),
            values=Strings.of(values),
            labels=Strings.of(labels),
            label_words=Strings.of(f" {tokenizer.normalize(label)}" for label in labels),
            numbers=Lookup.of(keys, range(len(keys))),
            by_entity=by_entity,
            by_branch=Ragged.from_pairs(on_branch, held_there, len(branches)),
            by_value=Ragged.from_pairs(
                concat([on_work[1], held_there, topics]),
                concat([on_work[0], on_branch, in_branch]),
                len(values),
            ),
            totals=np.bincount(of_works, minlength=len(values)).astype(np.int32),
            taxonomy=taxonomy,
        )

    def of_facet(self, facet: Facet) -> range:
        """The numbers of a facet's values; none if it was declared after the index was built."""
        return self._ranges.get(facet.name, range(0))

    @cached_property
    def _ranges(self) -> dict[str, range]:
        ranges = starmap(range, pairwise(self.facet_offsets.tolist()))
        return dict(zip(self.facet_names, ranges, strict=True))

    def branches_with(self, number: int) -> Ints:
        if number in (topics := self.of_facet(TOPIC)):
            number = topics[self.taxonomy.leaders[number - topics.start]]
        return self.by_value[number]

    def is_narrower(self, one: int, other: int) -> bool:
        topics = self.of_facet(TOPIC)
        are_topics = one in topics and other in topics
        return are_topics and self.taxonomy.is_within(one - topics.start, other - topics.start)

    def number(self, facet: Facet, value: str) -> int | None:
        found = self.numbers[f"{facet.name}:{value}"]
        return int(found[0]) if len(found) else None


def _by_branch(by_entity: Ragged, holders: Ints) -> tuple[Ints, Ints]:
    """Pairs of a branch and a value, given each branch's entity at one level."""
    values, counts = by_entity.gather(holders)
    return np.repeat(np.arange(len(holders), dtype=np.int32), counts), values


def _column(
    facet: Facet, table: TripleTable, entities: Entities
) -> tuple[Ints, Ints, dict[str, str]]:
    """The entities of the facet's level, the places of their values, and the values' labels."""
    linking, targets = table.links(*facet.path)
    stating, places, literals = table.distinct_literals(*facet.path)
    # Values by number: a literal's is its place, and the entities' follow.
    holders, held = concat([linking, stating]), concat([targets + len(literals), places])
    at_level = table.kinds[holders] == facet.level
    used, held = np.unique(held[at_level], return_inverse=True)
    values, labels = [], {}
    for number in used.tolist():
        entity = number - len(literals)
        values.append(value := literals[number] if entity < 0 else table.iris[entity])
        labels[value] = value_label(facet.name, value) if entity < 0 else entities.labels[entity]
    ordered = sorted(labels, key=lambda value: (tokenizer.normalize(labels[value]), value))
    numbering = {value: n for n, value in enumerate(ordered)}
    ranks = np.fromiter(map(numbering.__getitem__, values), np.int32)
    return holders[at_level], ranks[held], {value: labels[value] for value in ordered}


def _topic_column(
    taxonomy: Taxonomy, table: TripleTable, entities: Entities
) -> tuple[Ints, Ints, dict[str, str]]:
    offsets, topics = taxonomy.by_work.offsets, taxonomy.by_work.values
    works = np.repeat(np.arange(len(offsets) - 1, dtype=np.int32), np.diff(offsets))
    listed = taxonomy.tops[topics]
    labels = {table.iris[topic]: entities.labels[topic] for topic in taxonomy.entities.tolist()}
    return works[listed], topics[listed], labels
