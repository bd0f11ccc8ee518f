"""The words of a question, as graph rankers see them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from graphsearch.index.arrays import Floats, Ints, arg_smallest
from graphsearch.index.links import LinkGraph
from graphsearch.keyword.postings.hits import Hits
from graphsearch.keyword.scoring.interface import Question

MAX_TERMS = 8
"""A node's words are the bits of one byte, and the work grows steeply with their number."""


def distinct_terms(question: Question) -> list[Hits]:
    """A repeated term counts once."""
    terms = {(term.text.casefold(), term.entities.tobytes()): term for term in question.terms}
    return list(terms.values())


def can_link(question: Question) -> bool:
    """Whether there is anything for a graph ranker to connect."""
    terms = distinct_terms(question)
    return 1 < len(terms) <= MAX_TERMS and all(len(term.entities) for term in terms)


@dataclass(frozen=True)
class KeywordGraph:
    """The link graph, and the nodes that hold each word. The rarest word comes first."""

    links: LinkGraph
    editions: Ints
    """For each node."""
    matches: list[Ints]
    """For each word, at least one node, in ascending order."""
    strengths: list[Floats]
    """Beside ``matches``: the node's text score as a part of the word's highest."""
    texts: list[str]
    """Each word as it was asked for."""

    @classmethod
    def of(cls, question: Question, terms: list[Hits]) -> Self:
        terms = sorted(terms, key=lambda term: (len(term.entities), term.text))
        return cls(
            links=question.links,
            editions=question.entities.editions,
            matches=[term.entities for term in terms],
            strengths=[term.scores / term.scores.max() for term in terms],
            texts=[term.text for term in terms],
        )

    @property
    def words(self) -> int:
        return len(self.matches)

    @cached_property
    def holds(self) -> Ints:
        """For each node, a bit for each word in its text."""
        holds = np.zeros(len(self.links), np.uint8)
        for word, nodes in enumerate(self.matches):
            holds[nodes] |= 1 << word
        return holds

    def prestige(self, nodes: Ints) -> Floats:
        """At least 1."""
        prestige: Floats = np.log2(self.editions[nodes] + 2.0)
        return prestige

    @cached_property
    def highest_prestige(self) -> float:
        return float(np.log2(self.editions.max() + 2.0))

    def strength(self, holders: Ints) -> Floats:
        """The mean strength of each row of nodes, which has one for each word."""
        columns = zip(self.matches, self.strengths, holders.T.astype(np.int32), strict=True)
        mean: Floats = np.mean([of[nodes.searchsorted(held)] for nodes, of, held in columns], 0)
        return mean

    def most_promising(self, word: int, count: int | None = None) -> Ints:
        """A word's nodes, by how many of the words they hold, then by strength and prestige."""
        nodes = self.matches[word]
        merit = self.strengths[word] * self.prestige(nodes)
        held = np.bitwise_count(self.holds[nodes])
        return nodes[arg_smallest(1 / (1 + merit) - held, count or len(nodes))]
