"""Joining the triples that match the words into maximal subgraphs, many at a time."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from graphsearch.index.arrays import Ints, Mask, concat
from graphsearch.keyword.graph.budget import Budget
from graphsearch.keyword.graph.keyword_graph import KeywordGraph

_SHARE = 0.4
"""Of the remaining budget, for one step."""


@dataclass(frozen=True)
class Joins:
    """Trees of one size, a row each. A column is a node, with the link that it was joined by."""

    nodes: Ints
    parents: Ints
    """The column of the link's other end."""
    links: Ints
    """The link's position in ``Links``. The first node has none."""
    sets: Ints
    """The words of the link's two ends, as bits; 0 for the first node."""
    held: Ints
    """One for each tree: the words of all its nodes."""
    bases: Ints
    """One for each tree: the number of the last whole tree that it grew from."""

    def __len__(self) -> int:
        return len(self.held)

    def __getitem__(self, rows: Ints | Mask) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def parents_of(self, row: int) -> dict[int, int]:
        nodes = self.nodes[row]
        return dict(zip(nodes.tolist(), nodes[self.parents[row]].tolist(), strict=True))


@dataclass(frozen=True)
class Joiner:
    """Grows trees of links in which each link has a word at an end, and no two the same words.

    A tree is whole when its last link has brought a new word. One that is not goes on from that
    link, which is then a bridge. A tree is maximal if no word can be brought to it in this way.
    """

    graph: KeywordGraph
    budget: Budget
    triples: int
    hub: int

    def maximal(self, seeds: Ints) -> list[Joins]:
        """The maximal trees around these nodes that have no needless leaf, by size."""
        seeds = self.budget.take(seeds, _SHARE / 4)
        zeros = np.zeros((len(seeds), 1), np.uint8)
        held, numbers = self.graph.holds[seeds], np.arange(len(seeds))
        whole = Joins(seeds[:, None], zeros, zeros.astype(np.int64), zeros, held, numbers)
        found, bridging, outgrown = [whole], whole[numbers[:0]], []
        for _ in range(self.triples):
            whole, bridging = self._grown(whole, bridging)
            outgrown.append(whole.bases)
            whole = _distinct(whole)
            whole.bases[:] = sum(map(len, found)) + np.arange(len(whole))
            found.append(whole)
        is_maximal = np.ones(sum(map(len, found)), np.bool_)
        is_maximal[concat(outgrown)] = False
        found = [trees[is_maximal[trees.bases]] for trees in found]
        return [trees[self._are_minimal(trees)] for trees in found]

    def _grown(self, whole: Joins, bridging: Joins) -> tuple[Joins, Joins]:
        """Each with one link more: those that it makes whole, and the others."""
        links, holds = self.graph.links, self.graph.holds
        whole = whole[whole.held != 2**self.graph.words - 1]
        trees, size = _stacked(whole, bridging), whole.nodes.shape[1]
        can_grow = (links.degrees(trees.nodes) <= self.hub) | (size == 1)  # a hub is only an end
        can_grow[len(whole) :, :-1] = False
        rows, columns = np.nonzero(can_grow)
        # If the budget runs out, it is on the trees that hold the fewest words.
        order = np.argsort(~np.bitwise_count(trees.held[rows]), kind="stable")
        rows, columns = rows[order], columns[order]
        ends = trees.nodes[rows, columns]
        places, at = self.budget.read(links.offsets, links.targets, ends, _SHARE)

        rows, nodes = rows[places], links.targets[at]
        sets = holds[ends[places]] | holds[nodes]
        fits = np.flatnonzero((trees.sets[rows] != sets[:, None]).all(axis=1))
        fits = fits[(trees.nodes[rows[fits]] != nodes[fits, None]).all(axis=1)]
        old, sets = trees[rows[fits]], sets[fits]
        grown = Joins(
            nodes=np.column_stack([old.nodes, nodes[fits]]),
            parents=np.column_stack([old.parents, columns[places[fits]].astype(np.uint8)]),
            links=np.column_stack([old.links, at[fits]]),
            sets=np.column_stack([old.sets, sets]),
            held=old.held | sets,
            bases=old.bases,
        )
        is_whole = grown.held != old.held
        return grown[is_whole], grown[~is_whole & (size < self.triples)]

    def _are_minimal(self, trees: Joins) -> Mask:
        """Whether each node at an end of the tree has a word that no other has."""
        holds = self.graph.holds[trees.nodes]
        minimal = np.ones(len(trees), np.bool_)
        for column in range(holds.shape[1]):
            neighbours = (trees.parents[:, 1:] == column).sum(axis=1) + (column > 0)
            others = np.bitwise_or.reduce(np.delete(holds, column, axis=1), axis=1)
            minimal &= (neighbours != 1) | (others != trees.held)
        return minimal


def _stacked(upper: Joins, lower: Joins) -> Joins:
    names = [field.name for field in fields(Joins)]
    return Joins(*(np.concatenate([getattr(upper, n), getattr(lower, n)]) for n in names))


def _distinct(trees: Joins) -> Joins:
    """A tree is reached once for each order of its links. They keep their order."""
    others = np.take_along_axis(trees.nodes, trees.parents, axis=1)
    pairs = np.minimum(trees.nodes, others).astype(np.int64) << 32 | np.maximum(trees.nodes, others)
    keys = np.sort(pairs[:, 1:], axis=1)
    order = np.lexsort(keys.T)
    is_first = np.ones(len(trees), np.bool_)
    is_first[order[1:]] = (keys[order[1:]] != keys[order[:-1]]).any(axis=1)
    return trees[is_first]
