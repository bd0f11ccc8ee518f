"""The topics that works are in, and their hierarchy, as arrays."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from graphsearch.index.arrays import Ints, Mask, Ragged, concat, distinct, distinct_pairs
from graphsearch.index.entities import Entities
from graphsearch.index.lazy_jit import LazyJit
from graphsearch.index.triple_table import TripleTable
from graphsearch.ontology import cycles
from graphsearch.ontology.terms import GS, Kind
from graphsearch.ontology.topics import BROADER

Pairs = tuple[Ints, Ints]


@dataclass(frozen=True)
class Taxonomy:
    """Topics are numbered in filing order.

    A topic may have several parents. The members of a cycle are broader than each other, so they
    hold the same works: one of them, the leader, stands for all, and the hierarchy has no cycle.
    """

    entities: Ints
    leaders: Ints
    parents: Ragged
    children: Ragged
    roots: Ints
    tops: Mask
    """Those that the facet lists. A heading that could not be placed is a root, but no top."""
    by_work: Ragged
    """The topics that a work is in, and all above them."""
    sizes: Ints
    """The number of works in each topic."""

    @classmethod
    def build(cls, table: TripleTable, entities: Entities) -> Self:
        works, filed = table.links(GS.in_topic)
        is_held = table.kinds[works] == Kind.WORK
        works, filed = works[is_held], filed[is_held]
        lower, upper = table.links(BROADER)
        nodes = distinct(concat([filed, lower, upper]))
        nodes = nodes[np.argsort(entities.filing_ranks[nodes])]
        numbers = np.zeros(len(table), np.int32)
        numbers[nodes] = np.arange(len(nodes))
        tops = np.isin(nodes, table.literals(GS.is_top)[0])
        links, work_count = (numbers[lower], numbers[upper]), len(entities.of_kind(Kind.WORK))
        return cls.of(nodes, tops, links, (works, numbers[filed]), work_count)

    @classmethod
    def of(cls, entities: Ints, tops: Mask, broader: Pairs, filed: Pairs, work_count: int) -> Self:
        """From pairs of a topic and a broader one, and of a work and a topic."""
        size = len(entities)
        leaders = _leaders(broader, tops)
        lower, upper = (leaders[ends] for ends in broader)
        lower, upper = lower[lower != upper], upper[lower != upper]
        parents = Ragged.from_pairs(lower, upper, size)
        above, counts = _with_ancestors(parents, size).gather(leaders[filed[1]])
        by_work = Ragged.from_pairs(np.repeat(filed[0], counts), above, work_count)
        sizes = np.bincount(by_work.values, minlength=size).astype(np.int32)
        occupied = sizes[lower] > 0
        return cls(
            entities=entities,
            leaders=leaders,
            parents=parents,
            children=Ragged.from_pairs(upper[occupied], lower[occupied], size),
            roots=np.flatnonzero((np.diff(parents.offsets) == 0) & (sizes > 0)),
            tops=tops,
            by_work=by_work,
            sizes=sizes,
        )

    def __len__(self) -> int:
        return len(self.entities)

    def ancestors(self, topic: int) -> set[int]:
        """The leaders of all that is broader."""
        found: set[int] = set()
        waiting = [int(self.leaders[topic])]
        while waiting:
            new = set(self.parents[waiting.pop()].tolist()) - found
            found |= new
            waiting += new
        return found

    def is_within(self, topic: int, broader: int) -> bool:
        return int(self.leaders[broader]) in self.ancestors(topic)

    def count(self, units: Ints, branches: Ints, rows: Mask, works: Ints) -> tuple[Ints, int]:
        """For each topic the units that have it on one of the rows; and the number of units."""
        # Looked up apart from the loop, whose branches would wait for each cache miss in turn.
        counted = rows & (branches >= 0)
        on_rows = np.full(len(units), -1, np.int32)
        on_rows[counted] = works.take(branches[counted])
        return _count(
            units.astype(np.int32, copy=False),
            on_rows,
            rows,
            self.by_work.offsets,
            self.by_work.values,
            len(self),
        )


def _leaders(broader: Pairs, tops: Mask) -> Ints:
    leaders = np.arange(len(tops), dtype=np.int32)
    lower, upper = broader
    inner = np.isin(lower, upper)  # most topics are leaves, which lie on no cycle
    found = cycles.leaders(zip(lower[inner].tolist(), upper[inner].tolist(), strict=True))
    leaders[list(found)] = list(found.values())
    preferred = np.arange(len(tops), dtype=np.int32)
    preferred[leaders[tops]] = np.flatnonzero(tops)
    return preferred[leaders]


def _with_ancestors(parents: Ragged, size: int) -> Ragged:
    topics: Ints = np.arange(size, dtype=np.int32)
    steps = [(topics, topics)]
    while len(steps[-1][0]):
        above, counts = parents.gather(steps[-1][1])
        steps.append(distinct_pairs(np.repeat(steps[-1][0], counts), above))
    return Ragged.from_pairs(
        concat(step[0] for step in steps), concat(step[1] for step in steps), size
    )


@LazyJit
def _count(
    units: Ints, works: Ints, rows: Mask, offsets: Ints, topics: Ints, size: int
) -> tuple[Ints, int]:
    # Nearly every unit has one work. Those are tallied by work, so that the topics are read once
    # and in order. A unit with several works must not be counted twice for a topic that they share.
    counts, last_unit = np.zeros(size, np.int32), np.zeros(size, np.int32)
    sole, sole_count = np.empty(len(units), np.int32), 0
    total, start, first, is_result, has_several = 0, 0, -1, False, False
    for row, unit in enumerate(units):
        is_result |= rows[row]
        if works[row] >= 0:
            has_several |= first >= 0 and works[row] != first
            first = works[row]
        if row + 1 < len(units) and units[row + 1] == unit:
            continue
        if has_several:
            for work in works[start : row + 1]:
                if work >= 0:
                    for at in range(offsets[work], offsets[work + 1]):
                        counts[topics[at]] += last_unit[topics[at]] != unit + 1
                        last_unit[topics[at]] = unit + 1
        elif first >= 0:
            sole[sole_count] = first
            sole_count += 1
        total += int(is_result)
        start, first, is_result, has_several = row + 1, -1, False, False
    alone = np.zeros(len(offsets) - 1, np.int32)
    for work in sole[:sole_count]:
        alone[work] += 1
    for number in np.flatnonzero(alone):
        for at in range(offsets[number], offsets[number + 1]):
            counts[topics[at]] += alone[number]
    return counts, total
