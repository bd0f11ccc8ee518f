"""BM25 on flat records: what a search engine does that knows nothing of the graph."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from graphsearch.index.arrays import Floats, Ints, concat, distinct, row_positions
from graphsearch.keyword.graph.keyword_graph import distinct_terms
from graphsearch.keyword.postings.hits import Hits
from graphsearch.keyword.scoring.interface import Question, Ranking, Subgraph
from graphsearch.keyword.scoring.parameters import parameter
from graphsearch.keyword.scoring.rows import (
    along_branch,
    explain_branch,
    holders_among,
    rank_branches,
    rank_entities,
    sum_terms,
    word_parts,
)
from graphsearch.ontology.terms import Kind


@dataclass(frozen=True)
class Bm25Ranker:
    """Scores each edition's whole record as one flat document: the baseline."""

    k1: float = parameter(1.2, "how slowly a repeated word stops counting", 0, 100)
    b: float = parameter(0.75, "how much a record's length counts against it", 0, 1)

    def rank(self, question: Question) -> Ranking:
        terms = distinct_terms(question)
        collection = _Collection.of(question)
        scored = [self._scored(question, collection, term) for term in terms]
        documents, scores = sum_terms(scored, len(question.entities), question.require_all)

        def explain(unit: int, branch: int) -> Subgraph:
            if question.display == "entity":
                document, answer = unit, explain_branch(question, unit, branch)
            else:
                document = int(question.branches.paths[Kind.MANIFESTATION, branch])
                answer = _across_the_record(question, unit, branch, document)
            return replace(answer, parts=word_parts(terms, scored, document))

        if question.display == "entity":
            return replace(rank_entities(question, documents, scores), explain=explain)
        branches, counts = question.branches.reach.gather(documents)
        # Of the works in an omnibus, only those that have one of the words.
        holding = np.zeros(len(question.branches), np.bool_)
        holding[concat(term.branches for term in terms)] = True
        kept = holding[branches]
        ranking = rank_branches(question, branches[kept], np.repeat(scores, counts)[kept])
        return replace(ranking, explain=explain)

    def _scored(
        self, question: Question, collection: "_Collection", term: Hits
    ) -> tuple[Ints, Floats]:
        """The documents that hold the term, in ascending order, and what it gives to each."""
        if question.display == "entity":
            documents, counts = term.entities, question.counts(term)
        else:
            documents, counts = _records_holding(question, term)
        rarity = math.log(1 + (collection.size - len(documents) + 0.5) / (len(documents) + 0.5))
        relative = collection.lengths[documents] / collection.mean_length
        saturated = counts * (self.k1 + 1) / (counts + self.k1 * (1 - self.b + self.b * relative))
        return documents, (rarity * saturated).astype(np.float32)


class _Collection(NamedTuple):
    size: int
    lengths: Ints
    """By entity."""
    mean_length: float

    @classmethod
    def of(cls, question: Question) -> Self:
        size, lengths = len(question.entities), question.lengths.own
        if question.display != "entity":
            size = len(question.entities.of_kind(Kind.MANIFESTATION))
            lengths = question.lengths.records
        return cls(size, lengths, int(lengths.sum()) / max(size, 1))


def _records_holding(question: Question, term: Hits) -> tuple[Ints, Ints]:
    """The manifestations, and how often the term occurs in the record of each."""
    reach, records = question.branches.reach, question.branches.paths[Kind.MANIFESTATION]
    at, sizes = row_positions(reach.offsets, term.entities)
    counts = np.repeat(question.counts(term), sizes) * question.lengths.once[at]
    holding = distinct(records[term.branches])
    totals = np.empty(len(question.entities), counts.dtype)  # a rare word touches little of it
    totals[holding] = 0
    np.add.at(totals, records[reach.values[at]], counts)
    return holding, totals[holding]


def _across_the_record(question: Question, unit: int, branch: int, record: int) -> Subgraph:
    """A record of several works may have some of the words on its other branches."""
    answer, branches = explain_branch(question, unit, branch), question.branches
    others = branches.reach[record]
    members, counts = branches.members.gather(others)
    found = holders_among(question, members) if len(others) > 1 else {}
    if not (
        elsewhere := {word: node for word, node in found.items() if word not in answer.matches}
    ):
        return answer
    ways = {branch: [record, *answer.nodes]}
    for node in elsewhere.values():
        other = int(np.repeat(others, counts)[members == node][0])
        ways.setdefault(other, [record]).append(node)
    joined = [along_branch(question.links, branches.paths[:, b].tolist(), ways[b]) for b in ways]
    nodes = list(dict.fromkeys(node for way in joined for node in way.nodes))
    edges = list(dict.fromkeys(edge for way in joined for edge in way.edges))
    return Subgraph(nodes, edges, float(len(edges)), matches=answer.matches | elsewhere)
