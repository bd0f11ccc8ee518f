"""Branches, which are what a search matches and scores.

A branch is one path from a work through an expression to a manifestation. The entities that lie on
it are those three, their agents, and the work's subjects.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Self

import numpy as np

from graphsearch.index import arrays
from graphsearch.index.arrays import Floats, Ints, Mask, Ragged
from graphsearch.index.triple_table import TripleTable
from graphsearch.ontology.roles import ROLES_BY_IRI
from graphsearch.ontology.terms import FRBR, LEVELS, RESPONSIBILITIES, SUBJECT_LINKS, Kind

NO_ENTITY = -1


class BranchRole(IntEnum):
    """The role of an entity on a branch. A lower value is a closer relationship."""

    WORK = 0
    EXPRESSION = 1
    MANIFESTATION = 2
    CREATOR = 3
    WORK_CONTRIBUTOR = 4
    EXPRESSION_CONTRIBUTOR = 5
    MANIFESTATION_CONTRIBUTOR = 6
    SUBJECT = 7


ROLE_LEVELS: Ints = np.array([0, 1, 2, 0, 0, 1, 2, 0])
"""For each ``BranchRole``, the level (work, expression, manifestation) that it is attached to."""


@dataclass(frozen=True)
class Branches:
    """All branches. Their ids run in order of work, then expression, then manifestation."""

    paths: Ints
    """``paths[:, branch]`` is the branch's work, expression and manifestation."""
    reach: Ragged
    """For each entity, the branches that it lies on."""
    roles: Ints
    """The entity's closest ``BranchRole`` on each branch, in the order of ``reach.values``."""
    weights: Floats
    """The entity's weight on each branch, in the same order: below 1 for one subject among many."""
    members: Ragged
    """For each branch, the entities that lie on it."""

    @classmethod
    def build(cls, table: TripleTable) -> Self:
        """Find every branch in the triples, and the entities that lie on it."""
        paths = _paths(table)
        on_path: Ints = paths.ravel()
        ids: Ints = np.tile(np.arange(paths.shape[1]), len(LEVELS))
        paths_through = Ragged.from_pairs(on_path, ids, len(table))
        parts: list[list[Any]] = [[on_path, ids, table.kinds[on_path], np.ones(len(ids))]]
        for anchors, *columns in (_agent_links(table), _subject_links(table)):
            anchor_branches, counts = paths_through.gather(anchors)
            attached, *rest = (np.repeat(column, counts) for column in columns)
            parts.append([attached, anchor_branches, *rest])

        entities, branches, roles, weights = map(np.concatenate, zip(*parts, strict=True))
        pairs = entities.astype(np.int64) << 32 | branches
        order = np.lexsort((roles, pairs))
        order = order[arrays.run_starts(pairs[order])]
        offsets = arrays.csr_offsets(entities[order], len(table))
        return cls(
            paths=paths,
            reach=Ragged(offsets, branches[order].astype(np.int32)),
            roles=roles[order].astype(np.uint8),
            weights=weights[order].astype(np.float32),
            members=Ragged.from_pairs(branches, entities, paths.shape[1]),
        )

    def __len__(self) -> int:
        return int(self.paths.shape[1])

    @property
    def works(self) -> Ints:
        """The work of each branch."""
        works: Ints = self.paths[Kind.WORK]
        return works


def _paths(table: TripleTable) -> Ints:
    works, expressions = arrays.distinct_pairs(*table.links(FRBR.realized_through))
    embodied = Ragged.from_pairs(*table.links(FRBR.embodied_in), len(table))
    manifestations, counts = embodied.gather(expressions)
    paths = np.stack([np.repeat(works, counts), np.repeat(expressions, counts), manifestations])
    well_typed = (table.kinds[paths] == np.array(LEVELS)[:, None]).all(axis=0)
    return np.ascontiguousarray(paths[:, well_typed], np.int32)


def _agent_links(table: TripleTable) -> tuple[Ints, Ints, Ints, Floats]:
    """Return a row per responsibility: the entity on the path, the agent, its role and weight."""
    columns = []
    for link in RESPONSIBILITIES:
        anchors, agents = table.links(link)
        level, relator = table.kinds[anchors], ROLES_BY_IRI.get(link)
        creates = relator.creates if relator else True  # FRBRer's link from a work is "created by"
        is_creator = creates & (level == Kind.WORK)
        roles = np.where(is_creator, BranchRole.CREATOR, BranchRole.WORK_CONTRIBUTOR + level)
        columns.append((anchors, agents, roles))
    anchors, agents, roles = map(arrays.concat, zip(*columns, strict=True))
    return anchors, agents, roles, np.ones(len(roles))


def _subject_links(table: TripleTable) -> tuple[Ints, Ints, Ints, Floats]:
    works, subjects = arrays.distinct_pairs(*table.links(*SUBJECT_LINKS))
    # Otherwise five headings that repeat a word would outweigh a title that is that word.
    weights = 1 / np.sqrt(np.bincount(works)[works])
    return works, subjects, np.full(len(works), BranchRole.SUBJECT), weights


def work_creators(branches: Branches) -> Ragged:
    """Return the agents that created each work, in rows by entity id."""
    reach, is_creator = branches.reach, branches.roles == BranchRole.CREATOR
    works, agents = branches.works[reach.values[is_creator]], reach.row_ids()[is_creator]
    return Ragged.from_pairs(works, agents, len(reach.offsets) - 1)


def chief_creators(by_work: Ragged, editions: Ints) -> Ints:
    """Return each work's creator with the most editions, or ``NO_ENTITY``, by entity id."""
    ascending = np.argsort(editions[by_work.values], kind="stable")
    chiefs = np.full(len(editions), NO_ENTITY, np.int32)
    chiefs[by_work.row_ids()[ascending]] = by_work.values[ascending]  # the last write wins
    return chiefs


def main_works(table: TripleTable, branches: Branches) -> Ints:
    """Return the work of each work, expression and manifestation; ``NO_ENTITY`` for the rest.

    For an omnibus this is the omnibus's own work, not one of its parts.
    """
    works, expressions, manifestations = branches.paths
    main = np.full(len(table), NO_ENTITY, np.int32)
    main[works] = main[expressions] = main[manifestations] = works
    is_whole = ~_are_parts(table, branches)
    main[manifestations[is_whole]] = works[is_whole]
    return main


def _are_parts(table: TripleTable, branches: Branches) -> Mask:
    """Mark the branches whose manifestation also embodies a work that contains the branch's."""
    works, _, manifestations = branches.paths
    wholes, counts = Ragged.from_pairs(*table.links(FRBR.part_of), len(table)).gather(works)
    editions = manifestations.astype(np.int64) << 32
    together = arrays.contains(np.sort(editions | works), np.repeat(editions, counts) | wholes)
    parts = np.zeros(len(works), np.bool_)
    parts[np.repeat(np.arange(len(works)), counts)[together]] = True
    return parts
