"""The loops over all of a term's occurrences: to its entities, and on to their branches."""

import numpy as np

from graphsearch.index.arrays import Floats, Ints
from graphsearch.index.lazy_jit import LazyJit


@LazyJit
def by_entity(
    passages: Ints, factors: Floats, owners: Ints, weights: Floats
) -> tuple[Ints, Floats, Floats]:
    """The entities, their weighted numbers of occurrences, and their closest form's factor."""
    entities = np.empty(len(passages), np.int32)
    frequencies = np.zeros(len(passages), np.float32)
    closeness = np.zeros(len(passages), np.float32)
    last = -1
    for at, passage in enumerate(passages):
        if last < 0 or entities[last] != owners[passage]:
            last += 1
            entities[last] = owners[passage]
        frequencies[last] += weights[passage]
        closeness[last] = max(closeness[last], factors[at])
    return entities[: last + 1], frequencies[: last + 1], closeness[: last + 1]


@LazyJit
def by_branch(
    entities: Ints, offsets: Ints, reach: Ints, seats: Ints, shares: Floats, seat_shares: Floats
) -> tuple[Ints, Ints, Ints, Floats]:
    """For each entity on each of its branches: its place in the list, branch, seat and share."""
    size = 0
    for entity in entities:
        size += offsets[entity + 1] - offsets[entity]
    holders, branches = np.empty(size, np.int32), np.empty(size, np.int32)
    seated, given = np.empty(size, np.uint8), np.empty(size, np.float32)
    row = 0
    for holder, entity in enumerate(entities):
        for at in range(offsets[entity], offsets[entity + 1]):
            holders[row], branches[row], seated[row] = holder, reach[at], seats[at]
            given[row] = shares[at] * seat_shares[seats[at]]
            row += 1
    return holders, branches, seated, given


@LazyJit
def unit_count(branches: Ints, units: Ints, entity_count: int) -> int:
    """How many different units these branches have, given the unit of every branch."""
    seen, count = np.zeros(entity_count, np.bool_), 0
    for branch in branches:
        count += not seen[units[branch]]
        seen[units[branch]] = True
    return count
