"""A language model over subgraphs of triples (Elbassuoni and Blanco 2011)."""

from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

import numpy as np

from graphsearch.index.arrays import Floats, Ints, arg_smallest, concat, contains, distinct
from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.budget import Budget, trees_of
from graphsearch.keyword.graph.keyword_graph import KeywordGraph, distinct_terms
from graphsearch.keyword.graph.linking import rank_by_answers
from graphsearch.keyword.graph.triple_joins import Joiner, Joins
from graphsearch.keyword.postings.hits import Hits
from graphsearch.keyword.scoring.interface import Question, Ranking, Subgraph
from graphsearch.keyword.scoring.parameters import parameter

SAMPLE = 50_000
"""Links. The properties that a commoner word goes with are estimated from so many."""


@dataclass(frozen=True)
class LanguageModelRanker:
    """Joins the triples that hold the words, and asks how likely they are to give the query."""

    links_across_branches: ClassVar[bool] = True

    answers: int = parameter(500, "subgraphs kept", 1, 5_000)
    beta: float = parameter(0.9, "how much it counts that a word suits a triple's property", 0, 1)
    smoothing: float = parameter(1.0, "Dirichlet's prior, in mean document lengths", 0.001, 1_000)
    triples: int = parameter(4, "the most links in a subgraph", 1, 8)
    hub: int = parameter(1_000, "the most links of a node that joins two triples", 1, 1_000_000)
    budget: int = parameter(300_000, "links read", 1, 1_000_000)

    def rank(self, question: Question) -> Ranking:
        ranking = rank_by_answers(question, partial(self.search, question))

        def explain(unit: int, branch: int) -> Subgraph | None:
            answer = ranking.explain(unit, branch)
            return answer and _without_missing_words(question, answer)

        return replace(ranking, explain=explain)

    def search(self, question: Question, graph: KeywordGraph) -> Answers:
        budget = Budget(self.budget)
        seeds = graph.most_promising(0) if question.require_all else _any_word(graph)
        found = Joiner(graph, budget, self.triples, self.hub).maximal(seeds)
        if question.require_all:
            found = [trees[trees.held == 2**graph.words - 1] for trees in found]

        triples = _Triples(question, self.smoothing, self.beta)
        terms = [term for term in distinct_terms(question) if len(term.entities)]
        gains = np.array([triples.gains(term, found) for term in terms])
        scores = np.exp(gains.mean(axis=0))
        best = arg_smallest(-scores, self.answers)
        sizes = np.repeat(np.arange(len(found)), list(map(len, found)))[best]
        rows = concat(np.arange(len(trees)) for trees in found)[best]
        trees = trees_of([found[s].parents_of(row) for s, row in zip(sizes, rows, strict=True)])
        parts = {f"word {term.text}": gain[best] for term, gain in zip(terms, gains, strict=True)}
        exact = budget.sufficed and len(best) == len(scores)
        return Answers(
            trees,
            sizes.astype(float),
            scores[best],
            exact,
            budget.visited,
            parts,
            proven=budget.sufficed,
        )


def _any_word(graph: KeywordGraph) -> Ints:
    """The nodes of all words: those with the most of them first, and then with the rarest."""
    nodes = distinct(concat(graph.matches))
    holds = graph.holds[nodes]
    return nodes[np.lexsort((holds & -holds, ~np.bitwise_count(holds)))]


def _without_missing_words(question: Question, answer: Subgraph) -> Subgraph:
    """A maximal subgraph need not hold every word."""
    matches = {
        term.text: node
        for term in question.terms
        if (node := answer.matches.get(term.text)) is not None
        and contains(term.entities, np.array([node], np.int32))[0]
    }
    return replace(answer, matches=matches)


class _Triples:
    """The documents: each link with the text of both its ends, and each entity's text alone.

    The latter stand for its triples with literals, and have a property of their own, the last.
    """

    def __init__(self, question: Question, smoothing: float, beta: float) -> None:
        self._question, self._links, self._beta = question, question.links, beta
        self._lengths = question.lengths.own
        self._by_property = np.append(question.lengths.relations, self._lengths.sum())
        count = len(self._links.targets) // 2 + len(self._links)
        self._prior = smoothing * self._by_property.sum() / count

    def gains(self, term: Hits, found: list[Joins]) -> Floats:
        """For each subgraph, log(P(word | subgraph) / P(word | collection))."""
        counts = np.zeros(len(self._links), np.float32)
        counts[term.entities] = self._question.counts(term)
        by_property = self._occurrences(term.entities, counts)
        background = by_property.sum() / self._by_property.sum()
        suits = self._smoothed(by_property, self._by_property, background)
        suits[self._by_property == 0] = 0  # declared, but not in use
        factors = self._beta * suits / suits.sum() + 1 - self._beta

        likelihoods = []
        for trees in found:
            held, lengths = counts[trees.nodes], self._lengths[trees.nodes]
            properties = np.full(held.shape, -1)
            if held.shape[1] > 1:
                held, lengths = _at_both_ends(held, trees), _at_both_ends(lengths, trees)
                properties = self._links.properties[trees.links[:, 1:]]
            in_triples = self._smoothed(held, lengths, background) * factors[properties]
            likelihoods.append(in_triples.mean(axis=1))
        gains: Floats = np.log(np.concatenate(likelihoods) / background)
        return gains

    def _smoothed(self, counts: Floats, lengths: Floats | Ints, background: float) -> Floats:
        smoothed: Floats = (counts + self._prior * background) / (lengths + self._prior)
        return smoothed

    def _occurrences(self, holders: Ints, counts: Floats) -> Floats:
        """How often the word occurs in all the triples of each property."""
        links, degrees = self._links, self._links.degrees(holders)
        ends, total = np.cumsum(degrees), int(degrees.sum())
        read = np.linspace(0, total - 1, min(total, SAMPLE)).round().astype(np.int64)
        places = ends.searchsorted(read, side="right")
        properties = links.properties[links.offsets[holders[places] + 1] - ends[places] + read]
        linked = np.bincount(properties, counts[holders[places]], len(links.property_iris))
        return np.append(linked * total / max(len(read), 1), counts[holders].sum())


def _at_both_ends(values: np.ndarray, trees: Joins) -> np.ndarray:
    summed: np.ndarray = values[:, 1:] + np.take_along_axis(values, trees.parents[:, 1:], axis=1)
    return summed
