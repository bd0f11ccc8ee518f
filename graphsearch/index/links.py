"""The link graph: every entity's neighbours, with the lengths that graph rankers use."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from graphsearch.index.arrays import (
    Floats,
    Ints,
    Mask,
    Strings,
    concat,
    offsets_of,
    row_positions,
    run_starts,
)
from graphsearch.index.triple_table import TripleTable
from graphsearch.ontology import terms
from graphsearch.ontology.roles import FRBR_RESPONSIBILITY
from graphsearch.ontology.terms import GS, TYPE, Kind
from graphsearch.ontology.user_model import UserModel

DEFAULT_LENGTH = 1.0


@dataclass(frozen=True)
class LinkGraph:
    """Each pair of linked entities, once from either end.

    A node's links lie at ``offsets[node]:offsets[node + 1]`` in the other arrays, shortest
    first. Following a link against its direction costs its length times log2(1 + the in-degree
    of the node left), so that a hub does not make everything near to everything (BANKS).
    """

    offsets: Ints
    targets: Ints
    outward: Floats
    """The cost of going from the node to the target."""
    inward: Floats
    """The cost of coming from the target to the node."""
    lengths: Floats
    """The mean of the two costs: a distance that is the same both ways."""
    properties: Ints
    forward: Mask
    """Whether the node is the subject of the triple."""
    property_iris: Strings

    @classmethod
    def build(cls, table: TripleTable, model: UserModel) -> Self:
        # Of several links between two entities the first is kept: a relator before FRBRer's own.
        iris = [iri for iri in table.link_properties if iri not in (TYPE, GS.in_topic)]
        iris.sort(key=lambda iri: (not terms.label(iri), iri in FRBR_RESPONSIBILITY.values()))
        subjects, objects = table.links(*iris)
        properties = np.repeat(np.arange(len(iris)), [len(table.links(iri)[0]) for iri in iris])
        lengths = np.array([model.link_lengths.get(iri, DEFAULT_LENGTH) for iri in iris])
        # In other vocabularies a language or a carrier is a node, which would join all to all.
        is_foreign = np.array([not terms.label(iri) for iri in iris], np.bool_)[properties]
        from_branch = table.kinds[subjects] <= Kind.MANIFESTATION
        kept = ~(
            is_foreign & from_branch & np.isin(table.kinds[objects], (Kind.TOPIC, Kind.ENTITY))
        )
        subjects, objects, properties = subjects[kept], objects[kept], properties[kept]
        return cls.between(subjects, objects, properties, lengths[properties], iris, len(table))

    @classmethod
    def between(
        cls,
        subjects: Ints,
        objects: Ints,
        properties: Ints,
        lengths: Floats,
        property_iris: list[str],
        node_count: int,
    ) -> Self:
        """From directed links. Loops are dropped, and all but the first link of a pair."""
        pairs = np.minimum(subjects, objects).astype(np.int64) << 32 | np.maximum(subjects, objects)
        kept = np.argsort(pairs, kind="stable")
        kept = kept[run_starts(pairs[kept]) & (subjects != objects)[kept]]
        subjects, objects, along = subjects[kept], objects[kept], lengths[kept]
        against = along * np.log2(1 + np.bincount(objects)[objects])

        sources = concat([subjects, objects])
        mean = np.tile((along + against) / 2, 2).astype(np.float32)
        order = np.lexsort((mean, sources))
        return cls(
            offsets=offsets_of(sources, node_count),
            targets=concat([objects, subjects])[order].astype(np.int32),
            outward=np.concatenate([along, against])[order].astype(np.float32),
            inward=np.concatenate([against, along])[order].astype(np.float32),
            lengths=mean[order],
            properties=np.tile(properties[kept], 2)[order].astype(np.int32),
            forward=order < len(subjects),
            property_iris=Strings.of(property_iris),
        )

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def cheapest(self) -> float:
        """The least that following a link costs, in either direction."""
        return float(self.outward.min(initial=np.inf))

    def most_within(self, cost: float) -> int:
        """The most links that a path of this cost can have."""
        return int(min(cost / self.cheapest, len(self)))

    def lengths_between(self, ones: Ints, others: Ints) -> Floats:
        """Of the links between neighbours, each looked up at the end that has fewer."""
        swapped = self.degrees(ones) > self.degrees(others)
        ones, others = np.where(swapped, others, ones), np.where(swapped, ones, others)
        at, counts = row_positions(self.offsets, ones)
        lengths: Floats = self.lengths[at[self.targets[at] == np.repeat(others, counts)]]
        return lengths

    def degrees(self, nodes: Ints) -> Ints:
        return self.offsets[nodes + 1] - self.offsets[nodes]

    def neighbours(self, node: int) -> Ints:
        return self.targets[self.offsets[node] : self.offsets[node + 1]]

    def position(self, node: int, target: int) -> int | None:
        """Where the link from the node to the target lies, if there is one."""
        found = np.flatnonzero(self.neighbours(node) == target)
        return int(self.offsets[node] + found[0]) if len(found) else None

    def triple(self, one: int, other: int) -> tuple[int, str, int]:
        """The link between two neighbours, as the graph states it."""
        if len(self.neighbours(one)) > len(self.neighbours(other)):
            one, other = other, one
        position = self.position(one, other)
        assert position is not None
        iri = self.property_iris[self.properties[position]]
        return (one, iri, other) if self.forward[position] else (other, iri, one)
