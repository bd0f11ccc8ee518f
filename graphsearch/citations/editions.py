"""Which edition is cited for a work or an expression."""

import numpy as np

from graphsearch.index.entities import NO_YEAR
from graphsearch.ontology.terms import FRBR, Kind
from graphsearch.storage.snapshot import Snapshot


def branch_to_cite(snapshot: Snapshot, unit: int) -> int:
    """The newest edition of the most published version. For a manifestation, its main work.

    An edition of the work alone comes before an omnibus, and a text before its reading aloud.
    """
    entities, branches = snapshot.index.entities, snapshot.index.branches
    own = branches.reach[unit]
    if entities.kind(unit) == Kind.MANIFESTATION:
        return int(next((branch for branch in own if not is_part(snapshot, branch)), own[0]))

    _, versions, editions = branches.paths[:, own]
    is_shared = branches.reach.lengths(editions) > 1
    newest_first = -(entities.years[editions] % NO_YEAR)
    keys = (
        newest_first,
        versions,
        entities.years[versions],
        -entities.editions[versions],
        is_shared,
    )
    order = np.lexsort(keys)
    texts = (at for at in order if not is_shared[at] and not _is_spoken(snapshot, versions[at]))
    return int(own[next(texts, order[0])])


def is_part(snapshot: Snapshot, branch: int) -> bool:
    """Whether the branch's work is only one of those that its edition contains."""
    iris, branches = snapshot.index.entities.iris, snapshot.index.branches
    work, _, edition = branches.paths[:, branch]
    wholes = snapshot.store.values(iris[work], FRBR.part_of)
    return any(iris[other] in wholes for other in branches.works[branches.reach[edition]])


def _is_spoken(snapshot: Snapshot, expression: int) -> bool:
    iri = snapshot.index.entities.iris[expression]
    return "spoken word" in snapshot.store.values(iri, FRBR.content_type)
