"""From scored branches or entities to the rows of a ranking."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from graphsearch.index.arrays import Floats, Ints, Mask, contains, stable_argsort
from graphsearch.index.branches import Branches
from graphsearch.index.lazy_jit import LazyJit
from graphsearch.index.links import LinkGraph
from graphsearch.keyword.postings.hits import Hits
from graphsearch.keyword.scoring.interface import NO_BRANCH, Question, Ranking, Subgraph
from graphsearch.model.request import Display
from graphsearch.ontology.terms import Kind

Explain = Callable[[int, int], Subgraph | None]
Parts = Mapping[str, Floats]


def level_of(display: Display) -> Kind:
    """The level of a display that is one; else that of works."""
    return Kind.WORK if display in ("auto", "entity") else Kind[display.upper()]


def branch_rows(
    units: Ints, branches: Ints, scores: Floats, explain: Explain, *, exact: bool = True
) -> Ranking:
    """A ranking from rows in ascending order of branch, no pair of unit and branch twice."""
    if (units[1:] < units[:-1]).any():
        order = stable_argsort(units)
        units, branches, scores = units[order], branches[order], scores[order]
    return Ranking(units, branches, scores, explain, exact)


def entity_rows(
    branches: Branches, entities: Ints, scores: Floats, explain: Explain, *, exact: bool = True
) -> Ranking:
    """A ranking of entities, given in ascending order, each with all the branches it lies on."""
    reached, counts = branches.reach.gather(entities)
    row_counts = np.maximum(counts, 1)
    column = np.full(int(row_counts.sum()), NO_BRANCH, np.int32)
    column[np.repeat(counts > 0, row_counts)] = reached
    units, scores = np.repeat(entities, row_counts), np.repeat(scores, row_counts)
    return Ranking(units, column, scores, explain, exact)


def best_rows(groups: Ints, scores: Floats, among: Mask | None = None) -> Ints:
    """For each run of equal numbers in ``groups``, the first row that has its highest score."""
    among = np.ones(len(groups), np.bool_) if among is None else among
    return _best_rows(
        groups.astype(np.int32, copy=False), scores.astype(np.float32, copy=False), among
    )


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


def along_branch(links: LinkGraph, path: list[int], holders: list[int]) -> Subgraph:
    """The least part of a branch that joins entities which lie on it. Its weight counts edges."""
    edges = []
    joined = []
    for holder in dict.fromkeys(holders):
        if holder not in path:
            anchor = next(node for node in path if links.position(node, holder) is not None)
            edges.append((anchor, holder))
            holder = anchor
        joined.append(path.index(holder))
    spine = path[min(joined) : max(joined) + 1]
    nodes = spine + [holder for _, holder in edges]
    edges = list(pairwise(spine)) + edges
    return Subgraph(nodes, edges, float(len(edges)))


def sum_terms(
    terms: list[tuple[Ints, Floats]], size: int, require_all: bool
) -> tuple[Ints, Floats]:
    """Add up the terms' scores by branch or entity; keep those that hold enough of the terms."""
    chosen, totals = np.zeros(size, np.bool_), np.zeros(size, np.float32)
    if not require_all or len(terms) == 1:
        for holders, scores in terms:
            chosen[holders] = True
            np.add.at(totals, holders, scores)
    else:
        # What lacks the rarest term need not be added up for the others.
        chosen[min((holders for holders, _ in terms), key=len)] = True
        held = np.zeros(size, np.int16)
        for holders, scores in terms:
            rows = np.flatnonzero(chosen.take(holders))
            held[holders.take(rows)] += 1  # once for a term, however often a holder is repeated
            np.add.at(totals, holders.take(rows), scores.take(rows))
        chosen = held == len(terms)
    found = np.flatnonzero(chosen)
    return found, totals.take(found)


def explain_branch(question: Question, unit: int, branch: int) -> Subgraph:
    if question.display == "entity" or branch == NO_BRANCH:
        return Subgraph(
            [unit], [], 0.0, matches=holders_among(question, np.array([unit], np.int32))
        )
    matches = holders_among(question, question.branches.members[branch])
    path = question.branches.paths[:, branch].tolist()
    return replace(along_branch(question.links, path, [unit, *matches.values()]), matches=matches)


def holders_among(question: Question, entities: Ints) -> dict[str, int]:
    """For the text of each term that any of the entities holds, the one that scores most."""
    return {
        term.text: int(holding[term.scores[term.entities.searchsorted(holding)].argmax()])
        for term in question.terms
        if len(holding := entities[contains(term.entities, entities)])
    }


def word_parts(
    terms: list[Hits], scored: list[tuple[Ints, Floats]], holder: int
) -> dict[str, float]:
    """What each term gives to one holder, from its holders in ascending order and their scores."""
    parts: dict[str, float] = defaultdict(float)
    for term, (holders, scores) in zip(terms, scored, strict=True):
        at = holders.searchsorted(holders.dtype.type(holder))
        if at < len(holders) and holders[at] == holder:
            parts[f"word {term.text}"] += float(scores[at])
    return dict(parts)


def rank_branches(
    question: Question, branches: Ints, scores: Floats, parts: Parts | None = None
) -> Ranking:
    """Results of the level asked for, each as good as its best branch. No branch may repeat.

    ``scores``, which are not negative, and each array of ``parts`` run beside ``branches``.
    """
    order = stable_argsort(np.asarray(branches))
    found, scores = np.asarray(branches)[order], np.asarray(scores, np.float32)[order]
    units = question.branches.paths[level_of(question.display)][found]
    explain = explaining(
        question, found, {n: np.asarray(p)[order] for n, p in (parts or {}).items()}
    )
    return branch_rows(units, found, scores, explain)


def rank_entities(
    question: Question, entities: Ints, scores: Floats, parts: Parts | None = None
) -> Ranking:
    """The entities themselves as results, for ``display=entity``. Else as ``rank_branches``."""
    order = stable_argsort(np.asarray(entities))
    found, scores = np.asarray(entities)[order], np.asarray(scores, np.float32)[order]
    ordered = {name: np.asarray(part)[order] for name, part in (parts or {}).items()}
    explain = explaining(replace(question, display="entity"), found, ordered)
    return entity_rows(question.branches, found, scores, explain)


def explaining(question: Question, found: Ints, parts: Parts) -> Explain:
    """``parts`` run beside the branches found, or the entities, which are in ascending order."""

    def explain(unit: int, branch: int) -> Subgraph:
        at = found.searchsorted(found.dtype.type(unit if question.display == "entity" else branch))
        figures = {name: float(values[at]) for name, values in parts.items()}
        return replace(explain_branch(question, unit, branch), parts=figures)

    return explain


def matching_rows(question: Question) -> Ranking:
    """What holds the words, scored by their text alone."""
    if question.display == "entity":
        own = [(term.entities, term.scores) for term in question.terms]
        return rank_entities(
            question, *sum_terms(own, len(question.entities), question.require_all)
        )
    given = [(term.branches, term.branch_scores) for term in question.terms]
    return rank_branches(question, *sum_terms(given, len(question.branches), question.require_all))


def rescored(ranking: Ranking, scores: Floats | Ints, part: str) -> Ranking:
    """The same rows with other scores, which have this one part."""
    return _with_part(replace(ranking, scores=scores.astype(np.float32)), part, scores)


def raised(ranking: Ranking, gains: Floats, part: str) -> Ranking:
    """The same rows with one more part in their scores."""
    return _with_part(replace(ranking, scores=ranking.scores + gains), part, gains)


def _with_part(ranking: Ranking, name: str, values: Floats | Ints) -> Ranking:
    def explain(unit: int, branch: int) -> Subgraph | None:
        answer = ranking.explain(unit, branch)
        start, stop = ranking.units.searchsorted(np.array([unit, unit + 1], ranking.units.dtype))
        value = float(values[start + ranking.branches[start:stop].searchsorted(branch)])
        return replace(answer, parts=answer.parts | {name: value}) if answer and value else answer

    return replace(ranking, explain=explain)
