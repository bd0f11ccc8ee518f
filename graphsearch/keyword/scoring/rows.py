"""Builds a ``Ranking`` and its explanations from scored branches or entities.

A row of a ranking is a unit (an entity shown as one result), one of its branches (a path from a
work to a manifestation), and a score.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from graphsearch.index.arrays import Floats, Ints, Mask, contains, stable_argsort
from graphsearch.index.branches import Branches
from graphsearch.index.lazy_jit import LazyJit
from graphsearch.index.links import LinkGraph
from graphsearch.keyword.postings.term_hits import Hits
from graphsearch.keyword.scoring.interface import NO_BRANCH, Question, Ranking, Subgraph
from graphsearch.model.request import Display
from graphsearch.ontology.terms import Kind

Explain = Callable[[int, int], Subgraph | None]
Parts = Mapping[str, Floats]
Scored = tuple[Ints, Floats]
"""Branch ids or entity ids, and the score of each."""


def display_level(display: Display) -> Kind:
    """Return the FRBR level that a display shows. For ``auto`` and ``entity`` it is the work."""
    return Kind.WORK if display in ("auto", "entity") else Kind[display.upper()]


def branch_rows(
    units: Ints, branches: Ints, scores: Floats, explain: Explain, *, exact: bool = True
) -> Ranking:
    """Build a ranking from distinct rows that are in ascending order of branch."""
    if (units[1:] < units[:-1]).any():
        order = stable_argsort(units)
        units, branches, scores = units[order], branches[order], scores[order]
    return Ranking(units, branches, scores, explain, exact)


def entity_rows(
    branches: Branches, entities: Ints, scores: Floats, explain: Explain, *, exact: bool = True
) -> Ranking:
    """Build a ranking from ascending entity ids, with a row for each branch of each entity."""
    reached, counts = branches.reach.gather(entities)
    row_counts = np.maximum(counts, 1)
    column = np.full(int(row_counts.sum()), NO_BRANCH, np.int32)
    column[np.repeat(counts > 0, row_counts)] = reached
    units, scores = np.repeat(entities, row_counts), np.repeat(scores, row_counts)
    return Ranking(units, column, scores, explain, exact)


def best_rows(groups: Ints, scores: Floats, among: Mask | None = None) -> Ints:
    """Return the first highest-scoring row of each run of equal ``groups``, within ``among``."""
    among = np.ones(len(groups), np.bool_) if among is None else among
    return _best_rows(np.asarray(groups, np.int32), np.asarray(scores, np.float32), among)


@LazyJit
def _best_rows(groups: Ints, scores: Floats, among: Mask) -> Ints:
    best, last = np.empty(len(groups), np.int64), -1
    for row, group in enumerate(groups):
        if not among[row]:
            continue
        if last < 0 or groups[best[last]] != group:
            last += 1
            best[last] = row
        elif scores[row] > scores[best[last]]:
            best[last] = row
    return best[: last + 1]


def branch_subgraph(links: LinkGraph, path: list[int], entities: list[int]) -> Subgraph:
    """Return the smallest subtree of a branch that connects entities on it, weighed in edges."""
    edges, levels = [], []
    for entity in dict.fromkeys(entities):
        on_path = entity
        if entity not in path:
            on_path = next(node for node in path if links.position(node, entity) is not None)
            edges.append((on_path, entity))
        levels.append(path.index(on_path))
    path_part = path[min(levels) : max(levels) + 1]
    nodes = path_part + [entity for _, entity in edges]
    edges = list(pairwise(path_part)) + edges
    return Subgraph(nodes, edges, float(len(edges)))


def sum_terms(terms: list[Scored], size: int, require_all: bool) -> Scored:
    """Sum the terms' scores by id, and return the ids that match all terms or any, ascending."""
    is_match, totals = np.zeros(size, np.bool_), np.zeros(size, np.float32)
    if not require_all or len(terms) == 1:
        for ids, scores in terms:
            is_match[ids] = True
            np.add.at(totals, ids, scores)
    else:
        # Only the ids that match the rarest term need to be summed.
        is_match[min((ids for ids, _ in terms), key=len)] = True
        term_counts = np.zeros(size, np.int16)
        for ids, scores in terms:
            rows = np.flatnonzero(is_match.take(ids))
            term_counts[ids.take(rows)] += 1  # once per term, even if an id is repeated
            np.add.at(totals, ids.take(rows), scores.take(rows))
        is_match = term_counts == len(terms)
    matches = np.flatnonzero(is_match)
    return matches, totals.take(matches)


def sum_text_scores(question: Question, *, by_entity: bool) -> Scored:
    """Return the entities or the branches that match the query, with their summed text scores."""
    if by_entity:
        terms = [(term.entities, term.scores) for term in question.terms]
        return sum_terms(terms, len(question.entities), question.require_all)
    terms = [(term.branches, term.branch_scores) for term in question.terms]
    return sum_terms(terms, len(question.branches), question.require_all)


def explain_branch(question: Question, unit: int, branch: int) -> Subgraph:
    """Return the part of a branch that connects the unit to the best entity for each term."""
    if question.display == "entity" or branch == NO_BRANCH:
        return Subgraph([unit], [], 0.0, {}, best_entities(question, np.array([unit], np.int32)))
    matches = best_entities(question, question.branches.members[branch])
    path = question.branches.paths[:, branch].tolist()
    return replace(
        branch_subgraph(question.links, path, [unit, *matches.values()]), matches=matches
    )


def best_entities(question: Question, entities: Ints) -> dict[str, int]:
    """Map the text of each term to the one of these entities in which it scores highest."""
    return {
        term.text: int(matches[term.scores[term.entities.searchsorted(matches)].argmax()])
        for term in question.terms
        if len(matches := entities[contains(term.entities, entities)])
    }


def term_parts(terms: list[Hits], scored: list[Scored], doc: int) -> dict[str, float]:
    """Return each term's score in one document, given each term's ascending ids and scores."""
    parts: dict[str, float] = defaultdict(float)
    for term, (docs, scores) in zip(terms, scored, strict=True):
        i = docs.searchsorted(docs.dtype.type(doc))
        if i < len(docs) and docs[i] == doc:
            parts[f"word {term.text}"] += float(scores[i])
    return dict(parts)


def rank_branches(
    question: Question, branches: Ints, scores: Floats, parts: Parts | None = None
) -> Ranking:
    """Rank the units of the displayed level, each by its best branch. No branch may repeat.

    ``scores``, which must not be negative, and each array of ``parts`` follow ``branches``.
    """
    branches, scores, parts = _sort_by_id(branches, scores, parts)
    units = question.branches.paths[display_level(question.display)][branches]
    return branch_rows(units, branches, scores, explainer(question, branches, parts))


def rank_entities(
    question: Question, entities: Ints, scores: Floats, parts: Parts | None = None
) -> Ranking:
    """Rank the entities themselves, for ``display=entity``. See ``rank_branches``."""
    entities, scores, parts = _sort_by_id(entities, scores, parts)
    explain = explainer(replace(question, display="entity"), entities, parts)
    return entity_rows(question.branches, entities, scores, explain)


def _sort_by_id(ids: Ints, scores: Floats, parts: Parts | None) -> tuple[Ints, Floats, Parts]:
    order = stable_argsort(np.asarray(ids))
    parts = {name: np.asarray(part)[order] for name, part in (parts or {}).items()}
    return np.asarray(ids)[order], np.asarray(scores, np.float32)[order], parts


def explainer(question: Question, ids: Ints, parts: Parts) -> Explain:
    """Return an ``explain`` function, given ascending branch or entity ids and their parts."""

    def explain(unit: int, branch: int) -> Subgraph:
        i = ids.searchsorted(ids.dtype.type(unit if question.display == "entity" else branch))
        components = {name: float(values[i]) for name, values in parts.items()}
        return replace(explain_branch(question, unit, branch), parts=components)

    return explain


def rank_by_text(question: Question) -> Ranking:
    """Rank the matches by their text scores alone."""
    by_entity = question.display == "entity"
    rank = rank_entities if by_entity else rank_branches
    return rank(question, *sum_text_scores(question, by_entity=by_entity))


def replace_scores(ranking: Ranking, scores: Floats | Ints, part: str) -> Ranking:
    """Return the same rows with new scores, which explanations show under the name ``part``."""
    return _explain_part(replace(ranking, scores=scores.astype(np.float32)), part, scores)


def add_score(ranking: Ranking, gains: Floats, part: str) -> Ranking:
    """Return the same rows with ``gains`` added, shown in explanations under the name ``part``."""
    return _explain_part(replace(ranking, scores=ranking.scores + gains), part, gains)


def _explain_part(ranking: Ranking, name: str, values: Floats | Ints) -> Ranking:
    def explain(unit: int, branch: int) -> Subgraph | None:
        answer = ranking.explain(unit, branch)
        start, stop = ranking.units.searchsorted(np.array([unit, unit + 1], ranking.units.dtype))
        value = float(values[start + ranking.branches[start:stop].searchsorted(branch)])
        return replace(answer, parts=answer.parts | {name: value}) if answer and value else answer

    return replace(ranking, explain=explain)
