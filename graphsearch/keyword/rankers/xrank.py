"""The ``xrank`` ranker: the most specific elements that contain all query terms (Guo 2003).

XRANK searches nested XML elements. Here a work contains its expressions, they their manifestations,
and those their items. ``scoring/element_rank.py`` computes their ElemRank.
"""

from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from graphsearch.index.arrays import Floats, Ints, arg_smallest, concat, distinct
from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.budget import LinkBudget, build_trees
from graphsearch.keyword.graph.graph_ranker import rank_by_answers
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.scoring.element_rank import CONTAINERS, are_nested
from graphsearch.keyword.scoring.interface import Question, Ranking
from graphsearch.keyword.scoring.parameters import parameter
from graphsearch.ontology.terms import Kind

_CONTAINED_KINDS = (Kind.ITEM, Kind.MANIFESTATION, Kind.EXPRESSION)


@dataclass(frozen=True)
class XRankRanker:
    """Finds the innermost entities that contain all the words, ranked as by PageRank."""

    links_across_branches: ClassVar[bool] = True

    answers: int = parameter(500, "elements kept", 1, 5_000)
    decay: float = parameter(0.5, "what is left of a rank one level further out", 0.01, 1)
    budget: int = parameter(400_000, "links read", 1, 2_000_000)

    def rank(self, question: Question) -> Ranking:
        return rank_by_answers(question, partial(self.search, question))

    def search(self, question: Question, graph: KeywordGraph) -> Answers:
        budget = LinkBudget(self.budget)
        candidates = _ancestors(question, graph.matches[0], budget)
        elements = _ElementScores(question, graph, candidates, budget, self.decay)
        found = np.flatnonzero((elements.ranks > 0).all(axis=0))
        scores = elements.ranks[:, found].sum(axis=0)
        order = arg_smallest(-scores, self.answers)
        best = found[order]
        trees = build_trees([elements.tree(index) for index in best.tolist()])
        parts = {f"word {text}": elements.ranks[i, best] for i, text in enumerate(graph.texts)}
        exact = budget.sufficed and len(best) == len(found)
        weights = np.diff(trees.offsets) - 1.0
        scores, complete = scores[order], budget.sufficed
        return Answers(trees, weights, scores, exact, budget.visited, parts, complete=complete)


def _ancestors(question: Question, matches: Ints, budget: LinkBudget) -> Ints:
    """Return the elements that contain the matching nodes, those of high ElemRank first."""
    links, kinds = question.links, question.entities.kinds
    found = budget.take(matches[np.argsort(-question.elements.ranks[matches], kind="stable")], 0.1)
    _, read = budget.read(links.offsets, links.targets, found, 0.2)
    found = _unique_in_order(concat([found, links.targets[read[~links.is_forward[read]]]]))
    for kind in _CONTAINED_KINDS:
        inner = found[kinds[found] == kind]
        indexes, read = budget.read(links.offsets, links.targets, inner, 0.2)
        outer = links.targets[read]
        is_container = ~links.is_forward[read] & are_nested(kinds, outer, inner[indexes])
        found = _unique_in_order(concat([found, outer[is_container]]))
    return found


def _unique_in_order(nodes: Ints) -> Ints:
    return nodes[np.sort(np.unique(nodes, return_index=True)[1])]


class _ElementScores:
    """The rank of each term's best occurrence in some elements and all their descendants.

    An entity that an element refers to counts as a leaf inside it, as an author does in a record.
    An occurrence inside an element that contains all terms does not count further out.
    """

    def __init__(
        self, question: Question, graph: KeywordGraph, outer: Ints, budget: LinkBudget, decay: float
    ) -> None:
        self._graph, self._decay, self._elem_ranks = graph, decay, question.elements.ranks
        kinds = question.entities.kinds
        self._nodes, sources, targets = _descendants(question, outer, budget)
        self._masks = graph.term_masks[self._nodes]
        self.ranks = self._own_ranks(self._nodes)
        """A row for each term, and a column for each element."""
        self._next_node = np.tile(self._nodes, (graph.term_count, 1))
        """For each cell of ``ranks``, the next node towards the occurrence, or the element."""
        self._continues = np.zeros(self.ranks.shape, np.bool_)  # whether the path goes on

        nested = are_nested(kinds, sources, targets)
        referring = ~nested & (graph.term_masks[targets] > 0)
        leaves = targets[referring]
        masks, ranks = graph.term_masks[leaves], self._own_ranks(leaves)
        self._propagate(sources[referring], leaves, masks, ranks, continues=False)
        for kind in reversed(CONTAINERS):
            level = nested & (kinds[sources] == kind)
            inner = self._nodes.searchsorted(targets[level])
            masks, ranks = self._masks[inner], self.ranks[:, inner]
            self._propagate(sources[level], targets[level], masks, ranks, continues=True)

    def tree(self, index: int) -> dict[int, int]:
        """Return an element's answer tree as ``{node: parent}``: its path to each term."""
        root = int(self._nodes[index])
        parents = {root: root}
        for term in range(self._graph.term_count):
            path, current = [root, int(self._next_node[term, index])], index
            while self._continues[term, current]:
                current = self._nodes.searchsorted(self._next_node[term, current])
                path.append(int(self._next_node[term, current]))
            joined = max(step for step, node in enumerate(path) if node in parents)
            for parent, node in zip(path[joined:], path[joined + 1 :], strict=False):
                parents.setdefault(node, parent)
        return parents

    def _own_ranks(self, nodes: Ints) -> Floats:
        terms = np.arange(self._graph.term_count)[:, None]
        return np.where(self._graph.term_masks[nodes] >> terms & 1, self._elem_ranks[nodes], 0.0)

    def _propagate(
        self, outer: Ints, inner: Ints, masks: Ints, ranks: Floats, continues: bool
    ) -> None:
        """Pass the terms and decayed ranks of inner nodes to the elements that contain them."""
        indexes = self._nodes.searchsorted(outer)
        np.bitwise_or.at(self._masks, indexes, masks)
        ranks = ranks * self._decay * (masks != 2**self._graph.term_count - 1)
        for term, term_ranks in enumerate(ranks):
            better = np.flatnonzero(term_ranks > self.ranks[term, indexes])
            np.maximum.at(self.ranks[term], indexes[better], term_ranks[better])
            best = better[term_ranks[better] == self.ranks[term, indexes[better]]]
            self._next_node[term, indexes[best]] = inner[best]
            self._continues[term, indexes[best]] = continues


def _descendants(question: Question, elements: Ints, budget: LinkBudget) -> tuple[Ints, Ints, Ints]:
    """Return the elements and their descendants, sorted, and their links' sources and targets."""
    outgoing, kinds = question.elements.outgoing, question.entities.kinds
    sources, targets = [], []
    for kind in (*CONTAINERS, None):
        chosen = kinds[elements] == kind if kind is not None else kinds[elements] > CONTAINERS[-1]
        nodes = elements[chosen]
        indexes, read = budget.read(outgoing.offsets, outgoing.values, nodes, 0.6)
        sources.append(nodes[indexes])
        targets.append(outgoing.values[read])
        inner = targets[-1][are_nested(kinds, sources[-1], targets[-1])]
        elements = _unique_in_order(concat([elements, inner]))
    return distinct(elements), concat(sources), concat(targets)
