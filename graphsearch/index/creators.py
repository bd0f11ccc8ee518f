"""Whose a work is, and which work an edition is of."""

import numpy as np

from graphsearch.index.arrays import Ints, Mask, Ragged, contains
from graphsearch.index.branches import Branches, BranchRole
from graphsearch.index.triple_table import TripleTable
from graphsearch.ontology.terms import FRBR

NOBODY = -1


def creators(branches: Branches) -> Ragged:
    """For each entity that is a work, the agents that created it."""
    reach = branches.reach
    seated = np.flatnonzero(branches.roles == BranchRole.CREATOR)
    agents = reach.offsets.searchsorted(seated, side="right") - 1
    return Ragged.from_pairs(branches.works[reach.values[seated]], agents, len(reach.offsets) - 1)


def chief_creators(of_works: Ragged, editions: Ints) -> Ints:
    """For each entity, the most published of its creators, or NOBODY."""
    works = np.repeat(np.arange(len(editions)), np.diff(of_works.offsets))
    rising = np.argsort(editions[of_works.values], kind="stable")
    chiefs = np.full(len(editions), NOBODY, np.int32)
    chiefs[works[rising]] = of_works.values[rising]
    return chiefs


def main_works(table: TripleTable, branches: Branches) -> Ints:
    """For each entity on a path, its work: an omnibus's own, not its parts. Else NOBODY."""
    works, expressions, manifestations = branches.paths
    main = np.full(len(table), NOBODY, np.int32)
    main[works] = main[expressions] = main[manifestations] = works
    whole = ~_are_parts(table, branches)
    main[manifestations[whole]] = works[whole]
    return main


def _are_parts(table: TripleTable, branches: Branches) -> Mask:
    """The branches whose manifestation also embodies a work that has theirs as a part."""
    works, _, manifestations = branches.paths
    wholes, counts = Ragged.from_pairs(*table.links(FRBR.part_of), len(table)).gather(works)
    editions = manifestations.astype(np.int64) << 32
    together = contains(np.sort(editions | works), np.repeat(editions, counts) | wholes)
    parts = np.zeros(len(works), np.bool_)
    parts[np.repeat(np.arange(len(works)), counts)[together]] = True
    return parts
