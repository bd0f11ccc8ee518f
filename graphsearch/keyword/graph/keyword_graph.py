"""The input of the graph rankers: the link graph, and the nodes that match each query term.

A node is an entity of the catalogue. A term is a word or phrase; the papers call it a keyword.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from graphsearch.index.arrays import Floats, Ints, arg_smallest
from graphsearch.index.links import LinkGraph
from graphsearch.keyword.postings.term_hits import Hits
from graphsearch.keyword.scoring.interface import Question

MAX_TERMS = 8
"""A node's terms are the bits of one byte, and the work grows steeply with their number."""


def distinct_terms(question: Question) -> list[Hits]:
    """Return the question's terms without repeats."""
    terms = {(term.text.casefold(), term.entities.tobytes()): term for term in question.terms}
    return list(terms.values())


def can_connect(question: Question) -> bool:
    """Return whether the question has 2 to MAX_TERMS distinct terms, all of which match a node."""
    terms = distinct_terms(question)
    return 1 < len(terms) <= MAX_TERMS and all(len(term.entities) for term in terms)


@dataclass(frozen=True)
class KeywordGraph:
    """The link graph, and the nodes that match each term. Terms are ordered rarest first."""

    links: LinkGraph
    edition_counts: Ints  # by node
    matches: list[Ints]
    """For each term, the nodes that match it: at least one, in ascending order."""
    text_scores: list[Floats]
    """The text score of each node in ``matches``, as a fraction of that term's highest."""
    texts: list[str]  # each term as it was typed

    @classmethod
    def from_question(cls, question: Question, terms: list[Hits]) -> Self:
        """Build the graph for some of a question's terms, each of which must match a node."""
        terms = sorted(terms, key=lambda term: (len(term.entities), term.text))
        return cls(
            links=question.links,
            edition_counts=question.entities.editions,
            matches=[term.entities for term in terms],
            text_scores=[term.scores / term.scores.max() for term in terms],
            texts=[term.text for term in terms],
        )

    @property
    def term_count(self) -> int:
        return len(self.matches)

    @cached_property
    def term_masks(self) -> Ints:
        """For each node, a bit mask of the terms in its text."""
        masks = np.zeros(len(self.links), np.uint8)
        for term, nodes in enumerate(self.matches):
            masks[nodes] |= 1 << term
        return masks

    def prestige(self, nodes: Ints) -> Floats:
        """Return the nodes' prestige, which is log2(2 + number of editions) and so at least 1."""
        prestige: Floats = np.log2(self.edition_counts[nodes] + 2.0)
        return prestige

    @cached_property
    def highest_prestige(self) -> float:
        return float(np.log2(self.edition_counts.max() + 2.0))

    def mean_text_score(self, nodes: Ints) -> Floats:
        """Return the mean text score of each row of ``nodes``, which has a column for each term."""
        columns = zip(self.matches, self.text_scores, nodes.T.astype(np.int32), strict=True)
        mean: Floats = np.mean([scores[ids.searchsorted(col)] for ids, scores, col in columns], 0)
        return mean

    def best_seeds(self, term: int, count: int | None = None) -> Ints:
        """Return a term's nodes, best first: by terms matched, then by text score and prestige."""
        nodes = self.matches[term]
        quality = self.text_scores[term] * self.prestige(nodes)
        terms_matched = np.bitwise_count(self.term_masks[nodes])
        return nodes[arg_smallest(1 / (1 + quality) - terms_matched, count or len(nodes))]
