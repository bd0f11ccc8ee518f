"""BM25 on flat records: the baseline of a search engine that knows nothing of the graph.

A document is a manifestation with the text of everything on its branches (the paths from works to
it). For ``display=entity``, a document is one entity's own text.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from graphsearch.index.arrays import Floats, Ints, concat, distinct, row_positions
from graphsearch.keyword.graph.keyword_graph import distinct_terms
from graphsearch.keyword.postings.term_hits import Hits
from graphsearch.keyword.postings.term_scorer import idf
from graphsearch.keyword.scoring import rows
from graphsearch.keyword.scoring.interface import Question, Ranking, Subgraph
from graphsearch.keyword.scoring.parameters import parameter
from graphsearch.ontology.terms import Kind


@dataclass(frozen=True)
class Bm25Ranker:
    """Scores each edition's whole record as one flat document: the baseline."""

    k1: float = parameter(1.2, "how slowly a repeated word stops counting", 0, 100)
    b: float = parameter(0.75, "how much a record's length counts against it", 0, 1)

    def rank(self, question: Question) -> Ranking:
        terms = distinct_terms(question)
        scored = list(self._score_terms(question, terms))
        documents, scores = rows.sum_terms(scored, len(question.entities), question.require_all)

        def explain(unit: int, branch: int) -> Subgraph:
            if question.display == "entity":
                document, answer = unit, rows.explain_branch(question, unit, branch)
            else:
                document = int(question.branches.paths[Kind.MANIFESTATION, branch])
                answer = _explain_record(question, unit, branch, document)
            return replace(answer, parts=rows.term_parts(terms, scored, document))

        if question.display == "entity":
            return replace(rows.rank_entities(question, documents, scores), explain=explain)
        branches, counts = question.branches.reach.gather(documents)
        # Of the works in an omnibus, keep only those that have one of the terms.
        has_term = np.zeros(len(question.branches), np.bool_)
        has_term[concat(term.branches for term in terms)] = True
        kept = has_term[branches]
        ranking = rows.rank_branches(question, branches[kept], np.repeat(scores, counts)[kept])
        return replace(ranking, explain=explain)

    def _score_terms(self, question: Question, terms: list[Hits]) -> Iterator[tuple[Ints, Floats]]:
        """Yield each term's documents in ascending order, with its BM25 score in each."""
        by_entity, entities = question.display == "entity", question.entities
        doc_count = len(entities if by_entity else entities.ids_of_kind(Kind.MANIFESTATION))
        lengths = question.lengths.own if by_entity else question.lengths.records
        mean_length = int(lengths.sum()) / max(doc_count, 1)
        for term in terms:
            if by_entity:
                docs, term_freqs = term.entities, question.counts(term)
            else:
                docs, term_freqs = _record_term_freqs(question, term)
            norms = self.k1 * (1 - self.b + self.b * (lengths[docs] / mean_length))
            saturated = term_freqs * (self.k1 + 1) / (term_freqs + norms)
            yield docs, (idf(len(docs), doc_count) * saturated).astype(np.float32)


def _record_term_freqs(question: Question, term: Hits) -> tuple[Ints, Ints]:
    """Return the manifestations whose record contains the term, and its frequency in each."""
    reach, records = question.branches.reach, question.branches.paths[Kind.MANIFESTATION]
    positions, sizes = row_positions(reach.offsets, term.entities)
    counts = np.repeat(question.counts(term), sizes) * question.lengths.is_first[positions]
    matches = distinct(records[term.branches])
    totals = np.empty(len(question.entities), counts.dtype)  # a rare word touches little of it
    totals[matches] = 0
    np.add.at(totals, records[reach.values[positions]], counts)
    return matches, totals[matches]


def _explain_record(question: Question, unit: int, branch: int, record: int) -> Subgraph:
    """Explain a match. A record of several works may have some terms on its other branches."""
    answer, branches = rows.explain_branch(question, unit, branch), question.branches
    others = branches.reach[record]
    members, counts = branches.members.gather(others)
    matches = rows.best_entities(question, members) if len(others) > 1 else {}
    elsewhere = {word: node for word, node in matches.items() if word not in answer.matches}
    if not elsewhere:
        return answer
    by_branch = {branch: [record, *answer.nodes]}
    for node in elsewhere.values():
        other = int(np.repeat(others, counts)[members == node][0])
        by_branch.setdefault(other, [record]).append(node)
    links, paths = question.links, branches.paths
    trees = [rows.branch_subgraph(links, paths[:, b].tolist(), by_branch[b]) for b in by_branch]
    nodes = list(dict.fromkeys(node for tree in trees for node in tree.nodes))
    edges = list(dict.fromkeys(edge for tree in trees for edge in tree.edges))
    return Subgraph(nodes, edges, float(len(edges)), matches=answer.matches | elsewhere)
