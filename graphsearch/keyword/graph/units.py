"""From the answers of a graph search to the units that are shown."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from graphsearch.index.arrays import Floats, Ints, Mask, Ragged, concat, contains
from graphsearch.keyword.graph.answers import Answers, Trees
from graphsearch.keyword.graph.kernels import placing, read_only
from graphsearch.keyword.graph.kernels.placing import Rows
from graphsearch.keyword.graph.keyword_graph import KeywordGraph, distinct_terms
from graphsearch.keyword.scoring.interface import Question, Ranking, Subgraph
from graphsearch.keyword.scoring.rows import along_branch, entity_rows, level_of
from graphsearch.ontology.terms import Kind

NO_ANSWER = -1
OTHER_BRANCH_SHARE = 0.5
"""Every branch of a unit matches. One that holds no answer gets this much of the unit's score."""


def rank_units(question: Question, graph: KeywordGraph, answers: Answers) -> Ranking:
    if question.display == "entity":
        return _roots(question, graph, answers)
    branches = question.branches
    anchors = _anchors(question, graph, answers.trees)
    held = place(answers, branches.reach, _holding_all(question), anchors)
    holding = np.flatnonzero(held != NO_ANSWER)
    holding = holding[np.argsort(held[holding], kind="stable")]
    units, firsts = np.unique(
        branches.paths[level_of(question.display)][holding], return_index=True
    )
    best_branches = holding[firsts]
    best = _break_ties(answers, held[best_branches], question.entities.editions[units])

    # Each row takes its score and its explanation from itself, or from its unit's best branch.
    rows, counts = branches.reach.gather(units)
    own = np.append(answers.scores, 0)[held[rows]]
    own /= np.repeat(answers.scores[held[best_branches]], counts)
    sources = np.where(own > OTHER_BRANCH_SHARE, rows, np.repeat(best_branches, counts))
    scores = np.repeat(best, counts) * np.maximum(own, OTHER_BRANCH_SHARE)
    row_units = np.repeat(units, counts)

    def explain(unit: int, branch: int) -> Subgraph:
        start = row_units.searchsorted(np.int32(unit))
        source = sources[start + branches.reach[unit].searchsorted(branch)]
        return _explain(question, graph, answers, int(held[source]), unit, int(source))

    return Ranking(row_units, rows, scores.astype(np.float32), explain)


def place(answers: Answers, reach: Ragged, matching: Mask, anchors: Ragged) -> Ints:
    """For each branch, the best answer that it holds, or NO_ANSWER."""
    trees = Ragged(answers.trees.offsets, answers.trees.nodes)
    held = np.zeros(len(matching), np.int32)
    placing.place(_rows(reach), matching, _rows(answers.cores), _rows(trees), _rows(anchors), held)
    return held - 1


def _rows(ragged: Ragged) -> Rows:
    return read_only(ragged.offsets, np.int64), read_only(ragged.values, np.int32)


def _roots(question: Question, graph: KeywordGraph, answers: Answers) -> Ranking:
    roots, best = np.unique(answers.trees.roots, return_index=True)
    scores = _break_ties(answers, best, question.entities.editions[roots]).astype(np.float32)

    def explain(unit: int, branch: int) -> Subgraph:
        answer = int(best[roots.searchsorted(unit)])
        return answers.subgraph(answer, graph)

    return entity_rows(question.branches, roots, scores, explain)


def _holding_all(question: Question) -> Mask:
    """Only a branch tells ``author:`` from ``subject:``, since one person can be both."""
    terms = [term for term in distinct_terms(question) if len(term.entities)]
    held = np.zeros(len(question.branches), np.uint8)
    for term in terms:
        held[term.branches] += 1
    holding: Mask = held == len(terms)
    return holding


def _anchors(question: Question, graph: KeywordGraph, trees: Trees) -> Ragged:
    """Each tree's work, expression or manifestation nearest the root, and those at its words.

    The root alone would not do. Between a film's director and the novel's translator, film and
    novel are about as good as roots, and the novel wins by its prestige.
    """
    on_path = question.entities.kinds[trees.nodes] <= Kind.MANIFESTATION
    holders = trees.holders(graph).ravel()
    at = concat([trees.nearest(on_path), np.where(on_path[holders], holders, trees.above[holders])])
    at = at[on_path[at]]
    return Ragged.from_pairs(trees.owners[at], trees.nodes[at], len(trees))


def _break_ties(answers: Answers, best: Ints, editions: Ints) -> Floats:
    """The scores of units, from their best answers: among equals, more editions come first."""
    scores = answers.scores[best]
    levels = np.unique(scores)
    # Never enough to pass a better answer.
    room = np.minimum(np.diff(levels, append=np.inf) / 2, levels / 100)
    merits, ranks = np.unique(editions + 1 / (2 + best), return_inverse=True)
    raised: Floats = scores + room[levels.searchsorted(scores)] * ranks / max(len(merits), 1)
    return raised


def _explain(
    question: Question, graph: KeywordGraph, answers: Answers, answer: int, unit: int, branch: int
) -> Subgraph:
    """A tree is shown as it is. A clique is joined to the unit, along the branch if it can be."""
    tree = answers.subgraph(answer, graph)
    if answers.cliques is None:
        return tree
    clique, path = answers.cliques[answer], question.branches.paths[:, branch].tolist()
    if contains(question.branches.members[branch], clique).all():
        joined = along_branch(question.links, path, [unit, *clique.tolist()])
        return replace(tree, nodes=joined.nodes, edges=joined.edges)
    end = path.index(unit)
    start = min(
        (i for i, node in enumerate(path) if node in tree.nodes), key=lambda i: abs(i - end)
    )
    way = path[start : end + 1] if start <= end else path[end : start + 1][::-1]
    return replace(tree, nodes=tree.nodes + way[1:], edges=tree.edges + list(pairwise(way)))
