"""Turn the answer trees of a graph search into a ranking of units.

A unit is what one result shows: a work, an expression or a manifestation. A branch is one path from
a work through an expression to a manifestation, with their agents and subjects. Each answer is
assigned to branches, and a unit scores what its best branch does. An answer's anchors are the
works, expressions or manifestations of its tree that are nearest its root and its terms.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from graphsearch.index.arrays import Floats, Ints, Mask, Ragged, concat, contains
from graphsearch.keyword.graph.answers import Answers, Trees
from graphsearch.keyword.graph.kernels import inlined, kernel, read_only
from graphsearch.keyword.graph.keyword_graph import KeywordGraph, distinct_terms
from graphsearch.keyword.scoring.interface import Question, Ranking, Subgraph
from graphsearch.keyword.scoring.rows import branch_subgraph, display_level, entity_rows
from graphsearch.ontology.terms import Kind

NO_ANSWER = -1
OTHER_BRANCH_SHARE = 0.5
"""Every branch of a ranked unit matches. One without an answer gets this share of the score."""

Rows = tuple[Ints, Ints]
"""The offsets and values of a ``Ragged``, as kernels take them."""


def rank_units(question: Question, graph: KeywordGraph, answers: Answers) -> Ranking:
    """Rank the units that the answers lie on, or the answers' roots if entities are displayed."""
    if question.display == "entity":
        return _rank_roots(question, graph, answers)
    branches = question.branches
    anchors = _anchors(question, graph, answers.trees)
    assigned = best_answer_by_branch(answers, branches.reach, _matching_branches(question), anchors)
    answered = np.flatnonzero(assigned != NO_ANSWER)
    answered = answered[np.argsort(assigned[answered], kind="stable")]
    unit_of = branches.paths[display_level(question.display)]
    units, firsts = np.unique(unit_of[answered], return_index=True)
    best_branches = answered[firsts]
    best = _break_ties(answers, assigned[best_branches], question.entities.editions[units])

    # A unit's branch keeps its own answer if that is good enough, else borrows the best branch's.
    rows, counts = branches.reach.gather(units)
    ratios = np.append(answers.scores, 0)[assigned[rows]]
    ratios /= np.repeat(answers.scores[assigned[best_branches]], counts)
    sources = np.where(ratios > OTHER_BRANCH_SHARE, rows, np.repeat(best_branches, counts))
    scores = np.repeat(best, counts) * np.maximum(ratios, OTHER_BRANCH_SHARE)
    row_units = np.repeat(units, counts)

    def explain(unit: int, branch: int) -> Subgraph:
        start = row_units.searchsorted(np.int32(unit))
        source = sources[start + branches.reach[unit].searchsorted(branch)]
        return _explain(question, graph, answers, int(assigned[source]), unit, int(source))

    return Ranking(row_units, rows, scores.astype(np.float32), explain)


def best_answer_by_branch(answers: Answers, index: Ragged, matching: Mask, anchors: Ragged) -> Ints:
    """Return each branch's best answer, or NO_ANSWER. ``index`` lists each node's branches.

    An answer belongs to the matching branches that contain all its members. If no branch contains
    them all, it belongs to those branches of each anchor that contain most of its tree.
    """
    trees = Ragged(answers.trees.offsets, answers.trees.nodes)
    assigned = np.zeros(len(matching), np.int32)
    rows = _rows(answers.members), _rows(trees), _rows(anchors)
    _assign_branches(_rows(index), matching, *rows, assigned)
    return assigned - 1


def _rows(ragged: Ragged) -> Rows:
    return read_only(ragged.offsets, np.int64), read_only(ragged.values, np.int32)


def _rank_roots(question: Question, graph: KeywordGraph, answers: Answers) -> Ranking:
    roots, best = np.unique(answers.trees.roots, return_index=True)
    scores = _break_ties(answers, best, question.entities.editions[roots]).astype(np.float32)

    def explain(unit: int, branch: int) -> Subgraph:
        return answers.subgraph(int(best[roots.searchsorted(unit)]), graph)

    return entity_rows(question.branches, roots, scores, explain)


def _matching_branches(question: Question) -> Mask:
    """Mark the branches that match every term, which is where field prefixes are enforced."""
    terms = [term for term in distinct_terms(question) if len(term.entities)]
    counts = np.zeros(len(question.branches), np.uint8)
    for term in terms:
        counts[term.branches] += 1
    matching: Mask = counts == len(terms)
    return matching


def _anchors(question: Question, graph: KeywordGraph, trees: Trees) -> Ragged:
    """Return each tree's works, expressions or manifestations nearest its root and its terms.

    The root alone is not enough. Between a film's director and the novel's translator, the film and
    the novel are about equally good roots, and the novel would always win by its prestige.
    """
    is_frbr_level = question.entities.kinds[trees.nodes] <= Kind.MANIFESTATION
    matched = trees.term_positions(graph).ravel()
    at_terms = np.where(is_frbr_level[matched], matched, trees.parent_positions[matched])
    positions = concat([trees.nearest(is_frbr_level), at_terms])
    positions = positions[is_frbr_level[positions]]
    return Ragged.from_pairs(trees.tree_ids[positions], trees.nodes[positions], len(trees))


def _break_ties(answers: Answers, best: Ints, edition_counts: Ints) -> Floats:
    """Return the units' scores, raised slightly so that among equals more editions come first."""
    scores = answers.scores[best]
    distinct = np.unique(scores)
    # The bonus is never enough to overtake a better answer.
    max_bonus = np.minimum(np.diff(distinct, append=np.inf) / 2, distinct / 100)
    keys, ranks = np.unique(edition_counts + 1 / (2 + best), return_inverse=True)
    raised: Floats = scores + max_bonus[distinct.searchsorted(scores)] * ranks / max(len(keys), 1)
    return raised


def _explain(
    question: Question, graph: KeywordGraph, answers: Answers, answer: int, unit: int, branch: int
) -> Subgraph:
    """Return an answer's tree. A clique is joined to the unit, along the branch if possible."""
    tree = answers.subgraph(answer, graph)
    if answers.cliques is None:
        return tree
    clique, path = answers.cliques[answer], question.branches.paths[:, branch].tolist()
    if contains(question.branches.members[branch], clique).all():
        joined = branch_subgraph(question.links, path, [unit, *clique.tolist()])
        return replace(tree, nodes=joined.nodes, edges=joined.edges)
    end = path.index(unit)
    in_tree = (i for i, node in enumerate(path) if node in tree.nodes)
    start = min(in_tree, key=lambda i: abs(i - end))
    steps = path[start : end + 1] if start <= end else path[end : start + 1][::-1]
    return replace(tree, nodes=tree.nodes + steps[1:], edges=tree.edges + list(pairwise(steps)))


@kernel
def _assign_branches(
    index: Rows, matching: Mask, members: Rows, trees: Rows, anchors: Rows, assigned: Ints
) -> None:
    """Write each branch's best answer into ``assigned``, counting answers from 1."""
    for answer in range(len(members[0]) - 1):
        if not _assign_shared(index, matching, members, answer, assigned):
            for i in range(anchors[0][answer], anchors[0][answer + 1]):
                _assign_by_anchor(index, anchors[1][i], trees, answer, assigned)


@inlined
def _assign_shared(index: Rows, matching: Mask, members: Rows, answer: int, assigned: Ints) -> bool:
    """Assign an answer to the branches that contain all its members. Return whether any does."""
    (offsets, branches), first, last = index, members[0][answer], members[0][answer + 1]
    rarest = members[1][first]
    for i in range(first, last):
        node = members[1][i]
        if offsets[node + 1] - offsets[node] < offsets[rarest + 1] - offsets[rarest]:
            rarest = node
    shared = False
    for i in range(offsets[rarest], offsets[rarest + 1]):
        branch = branches[i]
        is_free = matching[branch] and not assigned[branch]
        if (is_free or not shared) and _count_on(index, members, answer, branch) == last - first:
            shared = True
            if is_free:
                assigned[branch] = answer + 1
    return shared


@inlined
def _assign_by_anchor(index: Rows, anchor: int, trees: Rows, answer: int, assigned: Ints) -> None:
    """Assign an answer to the anchor's free branches that contain the most of its tree."""
    offsets, branches = index
    best_count = 0
    for i in range(offsets[anchor], offsets[anchor + 1]):
        best_count = max(best_count, _count_on(index, trees, answer, branches[i]))
    for i in range(offsets[anchor], offsets[anchor + 1]):
        branch = branches[i]
        if not assigned[branch] and _count_on(index, trees, answer, branch) == best_count:
            assigned[branch] = answer + 1


@inlined
def _count_on(index: Rows, nodes: Rows, answer: int, branch: int) -> int:
    """Return how many of an answer's nodes lie on the branch."""
    offsets, branches = index
    count = 0
    for i in range(nodes[0][answer], nodes[0][answer + 1]):
        # By hand, since np.searchsorted is slow to compile.
        low, high = offsets[nodes[1][i]], offsets[nodes[1][i] + 1]
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if branches[middle] <= branch else (low, middle)
        count += low < high and branches[low] == branch
    return count
