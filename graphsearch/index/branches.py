"""Branches: the paths from a work through an expression to a manifestation."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Self

import numpy as np

from graphsearch.index.arrays import (
    Floats,
    Ints,
    Ragged,
    concat,
    distinct_pairs,
    offsets_of,
    run_starts,
)
from graphsearch.index.triple_table import TripleTable
from graphsearch.ontology.roles import ROLES_BY_IRI
from graphsearch.ontology.terms import FRBR, LEVELS, RESPONSIBILITIES, SUBJECT_LINKS, Kind


class BranchRole(IntEnum):
    """How an entity comes to lie on a branch."""

    WORK = 0
    EXPRESSION = 1
    MANIFESTATION = 2
    CREATOR = 3
    WORK_CONTRIBUTOR = 4
    EXPRESSION_CONTRIBUTOR = 5
    MANIFESTATION_CONTRIBUTOR = 6
    SUBJECT = 7


ROLE_LEVELS: Ints = np.array([0, 1, 2, 0, 0, 1, 2, 0])
"""The level at which each seat is attached."""


@dataclass(frozen=True)
class Branches:
    """Branches are numbered by work, then expression, then manifestation."""

    paths: Ints
    """Three rows, a level each; a column is a branch."""
    reach: Ragged
    """For each entity, the branches that it lies on."""
    roles: Ints
    """Beside ``reach.values``: the entity's closest seat on that branch."""
    shares: Floats
    """Beside ``reach.values``: below 1 for one subject among many."""
    members: Ragged
    """For each branch, the entities that lie on it."""

    @classmethod
    def build(cls, table: TripleTable) -> Self:
        paths = _paths(table)
        on_path: Ints = paths.ravel()
        numbers: Ints = np.tile(np.arange(paths.shape[1]), len(LEVELS))
        own = Ragged.from_pairs(on_path, numbers, len(table))
        parts: list[list[Any]] = [[on_path, numbers, table.kinds[on_path], np.ones(len(numbers))]]
        for holders, *columns in (_agents(table), _subjects(table)):
            held, counts = own.gather(holders)
            attached, *rest = (np.repeat(column, counts) for column in columns)
            parts.append([attached, held, *rest])

        entities, branches, seats, shares = map(np.concatenate, zip(*parts, strict=True))
        pairs = entities.astype(np.int64) << 32 | branches
        order = np.lexsort((seats, pairs))
        order = order[run_starts(pairs[order])]
        return cls(
            paths=paths,
            reach=Ragged(offsets_of(entities[order], len(table)), branches[order].astype(np.int32)),
            roles=seats[order].astype(np.uint8),
            shares=shares[order].astype(np.float32),
            members=Ragged.from_pairs(branches, entities, paths.shape[1]),
        )

    def __len__(self) -> int:
        return int(self.paths.shape[1])

    @property
    def works(self) -> Ints:
        works: Ints = self.paths[Kind.WORK]
        return works


def _paths(table: TripleTable) -> Ints:
    works, expressions = distinct_pairs(*table.links(FRBR.realized_through))
    embodied = Ragged.from_pairs(*table.links(FRBR.embodied_in), len(table))
    manifestations, counts = embodied.gather(expressions)
    paths = np.stack([np.repeat(works, counts), np.repeat(expressions, counts), manifestations])
    well_typed = (table.kinds[paths] == np.array(LEVELS)[:, None]).all(axis=0)
    return np.ascontiguousarray(paths[:, well_typed], np.int32)


def _agents(table: TripleTable) -> tuple[Ints, Ints, Ints, Floats]:
    holders, agents, seats = [], [], []
    for link in RESPONSIBILITIES:
        made, makers = table.links(link)
        level = table.kinds[made]
        role = ROLES_BY_IRI.get(link)
        creates = role.creates if role else True  # FRBRer's link from a work is "created by"
        seats.append(
            np.where(
                creates & (level == Kind.WORK),
                BranchRole.CREATOR,
                BranchRole.WORK_CONTRIBUTOR + level,
            )
        )
        holders.append(made)
        agents.append(makers)
    return concat(holders), concat(agents), concat(seats), np.ones(sum(map(len, seats)))


def _subjects(table: TripleTable) -> tuple[Ints, Ints, Ints, Floats]:
    works, subjects = distinct_pairs(*table.links(*SUBJECT_LINKS))
    # Or five headings that repeat a word would outweigh a title that is that word.
    shares = 1 / np.sqrt(np.bincount(works)[works])
    return works, subjects, np.full(len(works), BranchRole.SUBJECT), shares
