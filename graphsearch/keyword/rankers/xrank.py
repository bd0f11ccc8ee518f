"""XRANK (Guo 2003): the most specific elements that contain all the words."""

from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from graphsearch.index.arrays import Floats, Ints, Mask, arg_smallest, concat, distinct
from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.budget import Budget, trees_of
from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.graph.linking import rank_by_answers
from graphsearch.keyword.scoring.element_rank import CONTAINERS, are_nested
from graphsearch.keyword.scoring.interface import Question, Ranking
from graphsearch.keyword.scoring.parameters import parameter
from graphsearch.ontology.terms import Kind

_INNER = (Kind.ITEM, Kind.MANIFESTATION, Kind.EXPRESSION)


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
        budget = Budget(self.budget)
        candidates = _containing(question, graph.matches[0], budget)
        nesting = _Nesting(question, graph, candidates, budget, self.decay)
        found = np.flatnonzero((nesting.ranks > 0).all(axis=0))
        scores = nesting.ranks[:, found].sum(axis=0)
        order = arg_smallest(-scores, self.answers)
        best = found[order]
        trees = trees_of([nesting.tree(place) for place in best.tolist()])
        parts = {f"word {text}": nesting.ranks[word, best] for word, text in enumerate(graph.texts)}
        exact = budget.sufficed and len(best) == len(found)
        weights = np.diff(trees.offsets) - 1.0
        return Answers(
            trees, weights, scores[order], exact, budget.visited, parts, proven=budget.sufficed
        )


def _containing(question: Question, holders: Ints, budget: Budget) -> Ints:
    """The elements that contain the rarest word, those around its highest ranked nodes first."""
    links, kinds = question.links, question.entities.kinds
    found = budget.take(holders[np.argsort(-question.elements.ranks[holders], kind="stable")], 0.1)
    _, at = budget.read(links.offsets, links.targets, found, 0.2)
    found = _firsts(concat([found, links.targets[at[~links.forward[at]]]]))
    for kind in _INNER:
        inner = found[kinds[found] == kind]
        places, at = budget.read(links.offsets, links.targets, inner, 0.2)
        outer = links.targets[at]
        is_container = ~links.forward[at] & are_nested(kinds, outer, inner[places])
        found = _firsts(concat([found, outer[is_container]]))
    return found


def _firsts(nodes: Ints) -> Ints:
    """Once each, in their order."""
    return nodes[np.sort(np.unique(nodes, return_index=True)[1])]


class _Nesting:
    """Some elements with all that is inside them, and each word's best occurrence in each.

    What an element refers to is a leaf inside it, as the author is in a record. An occurrence
    does not count outside an element that contains all the words.
    """

    def __init__(
        self, question: Question, graph: KeywordGraph, outer: Ints, budget: Budget, decay: float
    ) -> None:
        self._graph, self._decay, self._own = graph, decay, question.elements.ranks
        kinds = question.entities.kinds
        self._nodes, sources, targets = _inside(question, outer, budget)
        self._held = graph.holds[self._nodes]
        self.ranks = self._own_ranks(self._nodes)
        """A row for each word, a column for each element."""
        self._next = np.tile(self._nodes, (graph.words, 1))
        """Beside ``ranks``: the node on the way to that occurrence; at its end, the element."""
        self._goes_on = np.zeros(self.ranks.shape, np.bool_)

        nested = are_nested(kinds, sources, targets)
        referring = ~nested & (graph.holds[targets] > 0)
        leaves = targets[referring]
        self._lift(sources[referring], leaves, graph.holds[leaves], self._own_ranks(leaves), False)
        for kind in reversed(CONTAINERS):
            step = nested & (kinds[sources] == kind)
            inner = self._nodes.searchsorted(targets[step])
            self._lift(sources[step], targets[step], self._held[inner], self.ranks[:, inner], True)

    def tree(self, place: int) -> dict[int, int]:
        """The element, and the way from it to each word."""
        root = int(self._nodes[place])
        parents = {root: root}
        for word in range(self._graph.words):
            way, at = [root, int(self._next[word, place])], place
            while self._goes_on[word, at]:
                at = self._nodes.searchsorted(self._next[word, at])
                way.append(int(self._next[word, at]))
            joined = max(step for step, node in enumerate(way) if node in parents)
            for parent, node in zip(way[joined:], way[joined + 1 :], strict=False):
                parents.setdefault(node, parent)
        return parents

    def _own_ranks(self, nodes: Ints) -> Floats:
        holding: Mask = self._graph.holds[nodes] >> np.arange(self._graph.words)[:, None] & 1 > 0
        return np.where(holding, self._own[nodes], 0.0)

    def _lift(self, outer: Ints, inner: Ints, held: Ints, ranks: Floats, goes_on: bool) -> None:
        """Pass the words of inner nodes, and their decayed ranks, to the elements around them."""
        places = self._nodes.searchsorted(outer)
        np.bitwise_or.at(self._held, places, held)
        ranks = ranks * self._decay * (held != 2**self._graph.words - 1)
        for word, offered in enumerate(ranks):
            better = np.flatnonzero(offered > self.ranks[word, places])
            np.maximum.at(self.ranks[word], places[better], offered[better])
            best = better[offered[better] == self.ranks[word, places[better]]]
            self._next[word, places[best]] = inner[best]
            self._goes_on[word, places[best]] = goes_on


def _inside(question: Question, elements: Ints, budget: Budget) -> tuple[Ints, Ints, Ints]:
    """The elements and all that they contain, in ascending order, and the links from them."""
    outgoing, kinds = question.elements.outgoing, question.entities.kinds
    sources, targets = [], []
    for kind in (*CONTAINERS, None):
        chosen = kinds[elements] == kind if kind is not None else kinds[elements] > CONTAINERS[-1]
        nodes = elements[chosen]
        places, at = budget.read(outgoing.offsets, outgoing.values, nodes, 0.6)
        sources.append(nodes[places])
        targets.append(outgoing.values[at])
        inner = targets[-1][are_nested(kinds, sources[-1], targets[-1])]
        elements = _firsts(concat([elements, inner]))
    return distinct(elements), concat(sources), concat(targets)
