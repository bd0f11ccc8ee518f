"""The ``lm`` ranker: a language model over subgraphs of triples (Elbassuoni and Blanco 2011).

Triples that match query terms are joined into trees, which are ranked by query likelihood.
"""

from dataclasses import dataclass, fields, replace
from functools import partial
from typing import ClassVar, Self

import numpy as np

from graphsearch.index.arrays import Floats, Ints, Mask, arg_smallest, concat, contains, distinct
from graphsearch.keyword.graph.answers import Answers
from graphsearch.keyword.graph.budget import LinkBudget, build_trees
from graphsearch.keyword.graph.graph_ranker import rank_by_answers
from graphsearch.keyword.graph.keyword_graph import KeywordGraph, distinct_terms
from graphsearch.keyword.postings.term_hits import Hits
from graphsearch.keyword.scoring.interface import Question, Ranking, Subgraph
from graphsearch.keyword.scoring.parameters import parameter

SAMPLE_SIZE = 50_000
"""For a term with more links than this, P(property | term) is estimated from a sample."""
_STEP_SHARE = 0.4
"""The share of the remaining budget that one step of joining may spend."""


@dataclass(frozen=True)
class TripleTrees:
    """Trees of equal size, one row each. A column is a node, with the link that attached it."""

    nodes: Ints
    parents: Ints
    """The column of the link's other end."""
    links: Ints
    """The link's position in the ``LinkGraph``. The first node has none."""
    link_masks: Ints
    """A bit mask of the terms at the link's two ends; 0 for the first node."""
    masks: Ints
    """For each tree, a bit mask of the terms of all its nodes."""
    origin_ids: Ints
    """For each tree, the id of the last closed tree (see ``TripleJoiner``) that it grew from."""

    def __len__(self) -> int:
        return len(self.masks)

    def __getitem__(self, rows: Ints | Mask) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def parents_of(self, row: int) -> dict[int, int]:
        """Return one tree as a ``{node: parent}`` map."""
        nodes = self.nodes[row]
        return dict(zip(nodes.tolist(), nodes[self.parents[row]].tolist(), strict=True))


@dataclass(frozen=True)
class TripleJoiner:
    """Grows trees in which every link has a term at an end, and no two links the same terms.

    A tree is closed if its last link added a new term. Otherwise that link is a bridge, and the
    tree may grow only from its end. A tree is maximal if no term can be added in this way.
    """

    graph: KeywordGraph
    budget: LinkBudget
    triples: int  # the most links in a tree
    hub: int  # a node with more links than this is a hub

    def maximal_trees(self, seeds: Ints) -> list[TripleTrees]:
        """Return the maximal trees around the seeds that have no redundant leaf, by size."""
        seeds = self.budget.take(seeds, _STEP_SHARE / 4)
        zeros = np.zeros((len(seeds), 1), np.uint8)
        masks, ids = self.graph.term_masks[seeds], np.arange(len(seeds))
        closed = TripleTrees(seeds[:, None], zeros, zeros.astype(np.int64), zeros, masks, ids)
        by_size, bridges, extended = [closed], closed[ids[:0]], []
        for _ in range(self.triples):
            closed, bridges = self._extend(closed, bridges)
            extended.append(closed.origin_ids)
            closed = _drop_duplicates(closed)
            closed.origin_ids[:] = sum(map(len, by_size)) + np.arange(len(closed))
            by_size.append(closed)
        is_maximal = np.ones(sum(map(len, by_size)), np.bool_)
        is_maximal[concat(extended)] = False
        by_size = [trees[is_maximal[trees.origin_ids]] for trees in by_size]
        return [trees[self._are_minimal(trees)] for trees in by_size]

    def _extend(self, closed: TripleTrees, bridges: TripleTrees) -> tuple[TripleTrees, TripleTrees]:
        """Add one link to each tree in every way. Return the closed trees, and the others."""
        links, node_masks = self.graph.links, self.graph.term_masks
        closed = closed[closed.masks != 2**self.graph.term_count - 1]
        trees, size = _concat_trees(closed, bridges), closed.nodes.shape[1]
        # A hub can only be a leaf, unless it is the seed.
        can_grow = (links.degrees(trees.nodes) <= self.hub) | (size == 1)
        can_grow[len(closed) :, :-1] = False
        rows, columns = np.nonzero(can_grow)
        # Grow the trees with the most terms first, in case the budget runs out.
        order = np.argsort(~np.bitwise_count(trees.masks[rows]), kind="stable")
        rows, columns = rows[order], columns[order]
        ends = trees.nodes[rows, columns]
        sources, positions = self.budget.read(links.offsets, links.targets, ends, _STEP_SHARE)

        rows, nodes = rows[sources], links.targets[positions]
        link_masks = node_masks[ends[sources]] | node_masks[nodes]
        valid = np.flatnonzero((trees.link_masks[rows] != link_masks[:, None]).all(axis=1))
        valid = valid[(trees.nodes[rows[valid]] != nodes[valid, None]).all(axis=1)]
        old, link_masks = trees[rows[valid]], link_masks[valid]
        grown = TripleTrees(
            nodes=np.column_stack([old.nodes, nodes[valid]]),
            parents=np.column_stack([old.parents, columns[sources[valid]].astype(np.uint8)]),
            links=np.column_stack([old.links, positions[valid]]),
            link_masks=np.column_stack([old.link_masks, link_masks]),
            masks=old.masks | link_masks,
            origin_ids=old.origin_ids,
        )
        is_closed = grown.masks != old.masks
        return grown[is_closed], grown[~is_closed & (size < self.triples)]

    def _are_minimal(self, trees: TripleTrees) -> Mask:
        """Mark the trees in which every leaf has a term that no other node has."""
        node_masks = self.graph.term_masks[trees.nodes]
        minimal = np.ones(len(trees), np.bool_)
        for column in range(node_masks.shape[1]):
            neighbours = (trees.parents[:, 1:] == column).sum(axis=1) + (column > 0)
            others = np.bitwise_or.reduce(np.delete(node_masks, column, axis=1), axis=1)
            minimal &= (neighbours != 1) | (others != trees.masks)
        return minimal


def _concat_trees(first: TripleTrees, second: TripleTrees) -> TripleTrees:
    names = [field.name for field in fields(TripleTrees)]
    return TripleTrees(*(np.concatenate([getattr(first, n), getattr(second, n)]) for n in names))


def _drop_duplicates(trees: TripleTrees) -> TripleTrees:
    """Keep the first copy of each tree, which is reached once for each order of its links."""
    others = np.take_along_axis(trees.nodes, trees.parents, axis=1)
    pairs = np.minimum(trees.nodes, others).astype(np.int64) << 32 | np.maximum(trees.nodes, others)
    keys = np.sort(pairs[:, 1:], axis=1)
    order = np.lexsort(keys.T)
    is_first = np.ones(len(trees), np.bool_)
    is_first[order[1:]] = (keys[order[1:]] != keys[order[:-1]]).any(axis=1)
    return trees[is_first]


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
            return answer and _without_missing_terms(question, answer)

        return replace(ranking, explain=explain)

    def search(self, question: Question, graph: KeywordGraph) -> Answers:
        budget = LinkBudget(self.budget)
        seeds = graph.best_seeds(0) if question.require_all else _seeds_of_all_terms(graph)
        by_size = TripleJoiner(graph, budget, self.triples, self.hub).maximal_trees(seeds)
        if question.require_all:
            by_size = [trees[trees.masks == 2**graph.term_count - 1] for trees in by_size]

        triples = _TripleModel(question, self.smoothing, self.beta)
        terms = [term for term in distinct_terms(question) if len(term.entities)]
        log_ratios = np.array([triples.log_ratios(term, by_size) for term in terms])
        scores = np.exp(log_ratios.mean(axis=0))
        best = arg_smallest(-scores, self.answers)
        sizes = np.repeat(np.arange(len(by_size)), list(map(len, by_size)))[best]
        rows = concat(np.arange(len(trees)) for trees in by_size)[best]
        trees = build_trees([by_size[n].parents_of(i) for n, i in zip(sizes, rows, strict=True)])
        parts = {f"word {term.text}": log_ratios[i, best] for i, term in enumerate(terms)}
        exact = budget.sufficed and len(best) == len(scores)
        weights, complete = sizes.astype(float), budget.sufficed
        return Answers(trees, weights, scores[best], exact, budget.visited, parts, None, complete)


def _seeds_of_all_terms(graph: KeywordGraph) -> Ints:
    """Return all matching nodes: first those with the most terms, then those with the rarest."""
    nodes = distinct(concat(graph.matches))
    masks = graph.term_masks[nodes]
    return nodes[np.lexsort((masks & -masks, ~np.bitwise_count(masks)))]


def _without_missing_terms(question: Question, answer: Subgraph) -> Subgraph:
    """Drop the terms that a subgraph lacks from its ``matches``; a maximal one may lack some."""
    matches = {
        term.text: node
        for term in question.terms
        if (node := answer.matches.get(term.text)) is not None
        and contains(term.entities, np.array([node], np.int32))[0]
    }
    return replace(answer, matches=matches)


class _TripleModel:
    """Language models with Dirichlet smoothing, in which each triple is a document.

    A link's document is the text of both its ends. An entity's own text is one more document, which
    stands for its triples with literals and counts under an extra, last property.
    """

    def __init__(self, question: Question, smoothing: float, beta: float) -> None:
        self._question, self._links, self._beta = question, question.links, beta
        self._lengths = question.lengths.own
        self._by_property = np.append(question.lengths.relations, self._lengths.sum())
        count = len(self._links.targets) // 2 + len(self._links)
        self._prior = smoothing * self._by_property.sum() / count

    def log_ratios(self, term: Hits, by_size: list[TripleTrees]) -> Floats:
        """Return log(P(term | subgraph) / P(term | collection)) for each subgraph."""
        counts = np.zeros(len(self._links), np.float32)
        counts[term.entities] = self._question.counts(term)
        by_property = self._occurrences(term.entities, counts)
        background = by_property.sum() / self._by_property.sum()
        affinity = self._smoothed(by_property, self._by_property, background)
        affinity[self._by_property == 0] = 0  # declared, but not in use
        factors = self._beta * affinity / affinity.sum() + 1 - self._beta

        likelihoods = []
        for trees in by_size:
            term_freqs, lengths = counts[trees.nodes], self._lengths[trees.nodes]
            properties = np.full(term_freqs.shape, -1)
            if term_freqs.shape[1] > 1:
                term_freqs = _sum_link_ends(term_freqs, trees)
                lengths = _sum_link_ends(lengths, trees)
                properties = self._links.properties[trees.links[:, 1:]]
            in_triples = self._smoothed(term_freqs, lengths, background) * factors[properties]
            likelihoods.append(in_triples.mean(axis=1))
        log_ratios: Floats = np.log(np.concatenate(likelihoods) / background)
        return log_ratios

    def _smoothed(self, counts: Floats, lengths: Floats | Ints, background: float) -> Floats:
        smoothed: Floats = (counts + self._prior * background) / (lengths + self._prior)
        return smoothed

    def _occurrences(self, nodes: Ints, counts: Floats) -> Floats:
        """Return how often the term occurs in all the triples of each property."""
        links, degrees = self._links, self._links.degrees(nodes)
        ends, total = np.cumsum(degrees), int(degrees.sum())
        sample = np.linspace(0, total - 1, min(total, SAMPLE_SIZE)).round().astype(np.int64)
        sources = ends.searchsorted(sample, side="right")
        properties = links.properties[links.offsets[nodes[sources] + 1] - ends[sources] + sample]
        linked = np.bincount(properties, counts[nodes[sources]], len(links.property_iris))
        return np.append(linked * total / max(len(sample), 1), counts[nodes].sum())


def _sum_link_ends(values: np.ndarray, trees: TripleTrees) -> np.ndarray:
    summed: np.ndarray = values[:, 1:] + np.take_along_axis(values, trees.parents[:, 1:], axis=1)
    return summed
