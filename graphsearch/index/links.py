"""The link graph: every entity's neighbours, with the edge costs that graph rankers use."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from graphsearch.index import arrays
from graphsearch.index.arrays import Floats, Ints, Mask, StringArray
from graphsearch.index.triple_table import TripleTable
from graphsearch.ontology import terms
from graphsearch.ontology.roles import FRBR_RESPONSIBILITY
from graphsearch.ontology.terms import GS, TYPE, Kind
from graphsearch.ontology.user_model import UserModel

DEFAULT_LENGTH = 1.0


@dataclass(frozen=True)
class LinkGraph:
    """A CSR adjacency list that stores each link twice, once from either end.

    A node's links are at ``offsets[node]:offsets[node + 1]`` in the other arrays, shortest first.
    As in BANKS, following a link against its direction costs its length times log2(1 + the
    in-degree of the node left), so that a hub does not bring everything close together.
    """

    offsets: Ints
    targets: Ints
    out_costs: Floats
    """The cost of going from the node to the target."""
    in_costs: Floats
    """The cost of coming from the target to the node."""
    lengths: Floats
    """The mean of the two costs, which is a symmetric distance."""
    properties: Ints  # positions in property_iris
    is_forward: Mask
    """Whether the node is the subject of the triple."""
    property_iris: StringArray

    @classmethod
    def build(cls, table: TripleTable, model: UserModel) -> Self:
        """Build the graph from the triples, with the link lengths of the user model."""
        hubs = (TYPE, GS.in_topic, GS.covers_place)  # these would bring everything close together
        # Only the first link between two entities is kept, so relators go before FRBRer's links.
        iris = [iri for iri in table.link_properties if iri not in hubs]
        iris.sort(key=lambda iri: (not terms.label(iri), iri in FRBR_RESPONSIBILITY.values()))
        subjects, objects = table.links(*iris)
        properties = np.repeat(np.arange(len(iris)), [len(table.links(iri)[0]) for iri in iris])
        lengths = np.array([model.link_lengths.get(iri, DEFAULT_LENGTH) for iri in iris])
        # In other vocabularies a language or a carrier is a node. Drop links to such hubs.
        is_unknown = np.array([not terms.label(iri) for iri in iris], np.bool_)[properties]
        from_branch = table.kinds[subjects] <= Kind.MANIFESTATION
        to_term = np.isin(table.kinds[objects], (Kind.TOPIC, Kind.ENTITY))
        kept = ~(is_unknown & from_branch & to_term)
        subjects, objects, properties = subjects[kept], objects[kept], properties[kept]
        return cls.from_edges(subjects, objects, properties, lengths[properties], iris, len(table))

    @classmethod
    def from_edges(
        cls,
        subjects: Ints,
        objects: Ints,
        properties: Ints,
        lengths: Floats,
        property_iris: list[str],
        node_count: int,
    ) -> Self:
        """Build the graph from directed links, without loops and with the first link of a pair."""
        pairs = np.minimum(subjects, objects).astype(np.int64) << 32 | np.maximum(subjects, objects)
        kept = np.argsort(pairs, kind="stable")
        kept = kept[arrays.run_starts(pairs[kept]) & (subjects != objects)[kept]]
        subjects, objects, along = subjects[kept], objects[kept], lengths[kept]
        against = along * np.log2(1 + np.bincount(objects)[objects])

        sources = arrays.concat([subjects, objects])
        mean = np.tile((along + against) / 2, 2).astype(np.float32)
        order = np.lexsort((mean, sources))
        return cls(
            offsets=arrays.csr_offsets(sources, node_count),
            targets=arrays.concat([objects, subjects])[order].astype(np.int32),
            out_costs=np.concatenate([along, against])[order].astype(np.float32),
            in_costs=np.concatenate([against, along])[order].astype(np.float32),
            lengths=mean[order],
            properties=np.tile(properties[kept], 2)[order].astype(np.int32),
            is_forward=order < len(subjects),
            property_iris=StringArray.of(property_iris),
        )

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def min_cost(self) -> float:
        """The lowest cost of following any link, in either direction."""
        return float(self.out_costs.min(initial=np.inf))

    def max_hops(self, cost: float) -> int:
        """Return the largest number of links that a path of this cost can have."""
        return int(min(cost / self.min_cost, len(self)))

    def lengths_between(self, nodes: Ints, others: Ints) -> Floats:
        """Return the length of the link between each pair, looked up at its lower-degree end."""
        swapped = self.degrees(nodes) > self.degrees(others)
        nodes, others = np.where(swapped, others, nodes), np.where(swapped, nodes, others)
        links, counts = arrays.row_positions(self.offsets, nodes)
        lengths: Floats = self.lengths[links[self.targets[links] == np.repeat(others, counts)]]
        return lengths

    def degrees(self, nodes: Ints) -> Ints:
        """Return the number of links of each node."""
        return self.offsets[nodes + 1] - self.offsets[nodes]

    def neighbours(self, node: int) -> Ints:
        """Return the nodes that are linked to a node, nearest first."""
        return self.targets[self.offsets[node] : self.offsets[node + 1]]

    def position(self, node: int, target: int) -> int | None:
        """Return the array position of the link from the node to the target, or None."""
        matches = np.flatnonzero(self.neighbours(node) == target)
        return int(self.offsets[node] + matches[0]) if len(matches) else None

    def triple(self, node: int, other: int) -> tuple[int, str, int]:
        """Return the link between two neighbours as (subject, property IRI, object)."""
        if len(self.neighbours(node)) > len(self.neighbours(other)):
            node, other = other, node
        position = self.position(node, other)
        assert position is not None
        iri = self.property_iris[self.properties[position]]
        return (node, iri, other) if self.is_forward[position] else (other, iri, node)
