"""What a search of the graph finds: weighted trees that hold all the words."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from graphsearch.index.arrays import Floats, Ints, Mask, Ragged, row_positions
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.scoring.interface import Subgraph
from graphsearch.keyword.scoring.rows import best_rows


@dataclass(frozen=True)
class Trees:
    """Rooted trees, one after another. The root comes first, and a parent before its children."""

    offsets: Ints
    nodes: Ints
    parents: Ints
    """Beside ``nodes``: the parent's place within the tree. A root is its own parent."""
    depths: Floats
    """Beside ``nodes``: the cost of the path from the root."""

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def roots(self) -> Ints:
        return self.nodes[self.offsets[:-1]]

    @cached_property
    def owners(self) -> Ints:
        """Beside ``nodes``: the number of the tree."""
        return np.repeat(np.arange(len(self)), np.diff(self.offsets))

    @cached_property
    def above(self) -> Ints:
        """Beside ``nodes``: the parent's position."""
        return self.parents + self.offsets[self.owners]

    @property
    def link_costs(self) -> Floats:
        """Beside ``nodes``: the cost of the link from the parent."""
        return self.depths - self.depths[self.above]

    def pairwise_distances(self, members: Ints, each: int, lengths: Floats) -> Floats:
        """For each tree, the sum of the distances along it between each two of its members.

        ``members`` are positions, ``each`` to a tree. ``lengths`` are of the links to the parents.
        """
        below = np.zeros(len(self.nodes))
        while len(members := members[self.above[members] != members]):
            np.add.at(below, members, 1)
            members = self.above[members]
        # A link lies between each member below it and each of the others.
        return np.add.reduceat(below * (each - below) * lengths, self.offsets[:-1])

    def take(self, trees: Ints) -> Self:
        at, sizes = row_positions(self.offsets, trees)
        offsets = np.append(0, np.cumsum(sizes))
        return type(self)(offsets, self.nodes[at], self.parents[at], self.depths[at])

    def nearest(self, eligible: Mask) -> Ints:
        """For each tree, the position of its eligible node nearest the root; else of the root."""
        return best_rows(self.owners, np.where(eligible, -self.depths, -np.inf))

    def holders(self, graph: KeywordGraph) -> Ints:
        """A row for each tree: the position of each word's node nearest the root."""
        holds = graph.holds[self.nodes]
        return np.stack([self.nearest(holds >> word & 1 > 0) for word in range(graph.words)], 1)

    def fingerprints(self) -> Ints:
        """Equal for trees of the same nodes, wherever they are rooted."""
        mixed = self.nodes.astype(np.uint64) + 1
        for _ in range(2):
            mixed *= 0x9E3779B97F4A7C15
            mixed ^= mixed >> 31
        return np.add.reduceat(mixed, self.offsets[:-1])

    def subgraph(self, tree: int, weight: float) -> Subgraph:
        span = slice(*self.offsets[tree : tree + 2])
        nodes, parents = self.nodes[span].tolist(), self.parents[span].tolist()
        edges = [(nodes[parent], node) for parent, node in zip(parents, nodes, strict=True)]
        return Subgraph(nodes, edges[1:], weight)


@dataclass(frozen=True)
class Answers:
    """The best first."""

    trees: Trees
    weights: Floats
    scores: Floats
    """Above 0."""
    exact: bool
    """False if there may be others."""
    visited: int
    """How many nodes the search reached."""
    parts: Mapping[str, Floats] = field(default_factory=dict)
    """What the scores are made of, by name."""
    cliques: Ints | None = None
    """A row for each answer, if it is a node for each word and its tree only joins them."""
    proven: bool = False
    """Whether the search came to its end, though it may have found more answers than it kept."""

    def subgraph(self, answer: int, graph: KeywordGraph) -> Subgraph:
        tree = self.trees.take(np.array([answer]))
        holders = (
            tree.nodes[tree.holders(graph)[0]] if self.cliques is None else self.cliques[answer]
        )
        return replace(
            tree.subgraph(0, float(self.weights[answer])),
            parts={name: float(values[answer]) for name, values in self.parts.items()},
            matches=dict(zip(graph.texts, holders.tolist(), strict=True)),
        )

    @property
    def cores(self) -> Ragged:
        """The nodes that each answer consists of."""
        if self.cliques is None:
            return Ragged(self.trees.offsets, self.trees.nodes)
        count, words = self.cliques.shape
        return Ragged(np.arange(count + 1) * words, self.cliques.ravel())
