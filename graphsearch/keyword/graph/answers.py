"""The output of a graph search: weighted answer trees, each of which connects the query terms."""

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
    """Rooted trees stored end to end. A tree begins with its root; parents precede children.

    Tree ``i`` is ``nodes[offsets[i]:offsets[i + 1]]``. A "position" is an index into ``nodes``.
    """

    offsets: Ints
    nodes: Ints
    parents: Ints
    """For each position, the parent's index within the same tree. A root is its own parent."""
    depths: Floats
    """For each position, the cost of the path from the root."""

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def roots(self) -> Ints:
        return self.nodes[self.offsets[:-1]]

    @cached_property
    def tree_ids(self) -> Ints:
        """For each position, the index of its tree."""
        return np.repeat(np.arange(len(self)), np.diff(self.offsets))

    @cached_property
    def parent_positions(self) -> Ints:
        """For each position, the position of its parent."""
        return self.parents + self.offsets[self.tree_ids]

    @property
    def link_costs(self) -> Floats:
        """For each position, the cost of the link from its parent."""
        return self.depths - self.depths[self.parent_positions]

    def pairwise_distances(self, members: Ints, per_tree: int, lengths: Floats) -> Floats:
        """Return, for each tree, the summed distance along it between every two of its members.

        ``members`` has ``per_tree`` positions for each tree. ``lengths`` gives, for each position,
        the length of the link to its parent.
        """
        below = np.zeros(len(self.nodes))
        while len(members := members[self.parent_positions[members] != members]):
            np.add.at(below, members, 1)
            members = self.parent_positions[members]
        # A link is on the path from each member below it to each of the other members.
        return np.add.reduceat(below * (per_tree - below) * lengths, self.offsets[:-1])

    def take(self, trees: Ints) -> Self:
        """Return the trees with these indexes."""
        kept, sizes = row_positions(self.offsets, trees)
        offsets = np.append(0, np.cumsum(sizes))
        return type(self)(offsets, self.nodes[kept], self.parents[kept], self.depths[kept])

    def nearest(self, eligible: Mask) -> Ints:
        """Return each tree's eligible position nearest the root, or the root's if it has none."""
        return best_rows(self.tree_ids, np.where(eligible, -self.depths, -np.inf))

    def term_positions(self, graph: KeywordGraph) -> Ints:
        """Return, for each tree and term, the position of the matching node nearest the root."""
        masks, terms = graph.term_masks[self.nodes], range(graph.term_count)
        return np.stack([self.nearest(masks >> term & 1 > 0) for term in terms], 1)

    def fingerprints(self) -> Ints:
        """Return a hash of each tree's set of nodes, which does not depend on the root."""
        hashes = self.nodes.astype(np.uint64) + 1
        for _ in range(2):  # multiply and xor-shift, to mix the bits of each id
            hashes *= 0x9E3779B97F4A7C15
            hashes ^= hashes >> 31
        return np.add.reduceat(hashes, self.offsets[:-1])

    def subgraph(self, tree: int, weight: float) -> Subgraph:
        """Return one tree as lists of nodes and edges."""
        span = slice(*self.offsets[tree : tree + 2])
        nodes, parents = self.nodes[span].tolist(), self.parents[span].tolist()
        edges = [(nodes[parent], node) for parent, node in zip(parents, nodes, strict=True)]
        return Subgraph(nodes, edges[1:], weight)


@dataclass(frozen=True)
class Answers:
    """The answers that a graph search found, best first."""

    trees: Trees
    weights: Floats  # each answer's size or cost, by the ranker's own measure
    scores: Floats  # all above 0; higher is better
    exact: bool  # False if there may be other answers
    visited: int  # how many nodes the search reached
    parts: Mapping[str, Floats] = field(default_factory=dict)
    """The named components of the scores."""
    cliques: Ints | None = None
    """For the r-clique rankers, each answer's node for each term, which its tree connects."""
    complete: bool = False
    """Whether no limit stopped the search, though it may have found more answers than it kept."""

    def subgraph(self, answer: int, graph: KeywordGraph) -> Subgraph:
        """Return one answer as the explanation of a result."""
        tree = self.trees.take(np.array([answer]))
        if self.cliques is None:
            matched = tree.nodes[tree.term_positions(graph)[0]]
        else:
            matched = self.cliques[answer]
        return replace(
            tree.subgraph(0, float(self.weights[answer])),
            parts={name: float(values[answer]) for name, values in self.parts.items()},
            matches=dict(zip(graph.texts, matched.tolist(), strict=True)),
        )

    @property
    def members(self) -> Ragged:
        """The nodes of each answer: those of its clique if it has one, else those of its tree."""
        if self.cliques is None:
            return Ragged(self.trees.offsets, self.trees.nodes)
        count, term_count = self.cliques.shape
        return Ragged(np.arange(count + 1) * term_count, self.cliques.ravel())
