"""The hierarchy of topics (subject areas) and the works in each, as arrays of the index."""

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
    """The topic hierarchy. A topic's id is its position in filing order.

    A topic may have several parents. The members of a cycle are broader than each other, so they
    have the same works. One of them, the leader, stands for all, which removes the cycle.
    """

    entities: Ints
    """The entity id of each topic."""
    leaders: Ints  # each topic's leader, which is itself unless it lies on a cycle
    parents: Ragged
    children: Ragged  # only those that have works
    roots: Ints  # the topics that have works and no parent
    tops: Mask
    """Marks the top-level topics, which the facet lists. An unplaced heading is only a root."""
    by_work: Ragged
    """The topics of each work, with all their ancestors."""
    sizes: Ints
    """The number of works in each topic."""

    @classmethod
    def build(cls, table: TripleTable, entities: Entities) -> Self:
        """Build the hierarchy from the ``gs:inTopic`` and ``skos:broader`` triples."""
        works, topics = table.links(GS.in_topic)
        is_work = table.kinds[works] == Kind.WORK
        works, topics = works[is_work], topics[is_work]
        narrow, broad = table.links(BROADER)
        nodes = distinct(concat([topics, narrow, broad]))
        nodes = nodes[np.argsort(entities.filing_ranks[nodes])]
        ids = np.zeros(len(table), np.int32)
        ids[nodes] = np.arange(len(nodes))
        tops = np.isin(nodes, table.literals(GS.is_top)[0])
        links, work_count = (ids[narrow], ids[broad]), len(entities.ids_of_kind(Kind.WORK))
        return cls.from_pairs(nodes, tops, links, (works, ids[topics]), work_count)

    @classmethod
    def from_pairs(
        cls, entities: Ints, tops: Mask, broader: Pairs, topics: Pairs, work_count: int
    ) -> Self:
        """Build the hierarchy from (topic, broader topic) pairs and (work, topic) pairs."""
        size = len(entities)
        leaders = _leaders(broader, tops)
        narrow, broad = (leaders[ends] for ends in broader)
        narrow, broad = narrow[narrow != broad], broad[narrow != broad]
        parents = Ragged.from_pairs(narrow, broad, size)
        ancestors, counts = _with_ancestors(parents, size).gather(leaders[topics[1]])
        by_work = Ragged.from_pairs(np.repeat(topics[0], counts), ancestors, work_count)
        sizes = np.bincount(by_work.values, minlength=size).astype(np.int32)
        occupied = sizes[narrow] > 0
        return cls(
            entities=entities,
            leaders=leaders,
            parents=parents,
            children=Ragged.from_pairs(broad[occupied], narrow[occupied], size),
            roots=np.flatnonzero((np.diff(parents.offsets) == 0) & (sizes > 0)),
            tops=tops,
            by_work=by_work,
            sizes=sizes,
        )

    def __len__(self) -> int:
        return len(self.entities)

    def ancestors(self, topic: int) -> set[int]:
        """Return the leaders of all the topics that are broader than this one."""
        ancestors: set[int] = set()
        stack = [int(self.leaders[topic])]
        while stack:
            new = set(self.parents[stack.pop()].tolist()) - ancestors
            ancestors |= new
            stack += new
        return ancestors

    def count(self, units: Ints, branches: Ints, rows: Mask, works: Ints) -> tuple[Ints, int]:
        """Return the number of units (results) in each topic, and the number of units in all.

        Each unit is paired with a branch (a work-to-manifestation path). ``rows`` marks the pairs
        that count, and ``works`` has each branch's work.
        """
        # Looked up before the loop, whose jumps would wait for each cache miss in turn.
        counted = rows & (branches >= 0)
        row_works = np.full(len(units), -1, np.int32)
        row_works[counted] = works.take(branches[counted])
        units, by_work = units.astype(np.int32, copy=False), self.by_work
        return _count_units(units, row_works, rows, by_work.offsets, by_work.values, len(self))


def _leaders(broader: Pairs, tops: Mask) -> Ints:
    """Return the topic that stands for each topic's cycle: a top-level one, if there is any."""
    leaders = np.arange(len(tops), dtype=np.int32)
    narrow, broad = broader
    has_children = np.isin(narrow, broad)  # most topics are leaves, which lie on no cycle
    edges = zip(narrow[has_children].tolist(), broad[has_children].tolist(), strict=True)
    leader_of = cycles.strong_components(edges)
    leaders[list(leader_of)] = list(leader_of.values())
    preferred = np.arange(len(tops), dtype=np.int32)
    preferred[leaders[tops]] = np.flatnonzero(tops)
    return preferred[leaders]


def _with_ancestors(parents: Ragged, size: int) -> Ragged:
    """Return the transitive closure of ``parents``: each topic with all its ancestors."""
    topics: Ints = np.arange(size, dtype=np.int32)
    steps = [(topics, topics)]
    while len(steps[-1][0]):
        ancestors, counts = parents.gather(steps[-1][1])
        steps.append(distinct_pairs(np.repeat(steps[-1][0], counts), ancestors))
    topics, ancestors = map(concat, zip(*steps, strict=True))
    return Ragged.from_pairs(topics, ancestors, size)


@LazyJit
def _count_units(
    units: Ints, works: Ints, rows: Mask, offsets: Ints, topics: Ints, size: int
) -> tuple[Ints, int]:
    # Nearly every unit has one work. These are counted by work, so that the topics are read once
    # and in order. A unit with several works must not be counted twice for a topic that they share.
    counts, last_unit = np.zeros(size, np.int32), np.zeros(size, np.int32)
    single_works, single_count = np.empty(len(units), np.int32), 0
    total, start, work_seen, is_result, has_several = 0, 0, -1, False, False
    for row, unit in enumerate(units):
        is_result |= rows[row]
        if works[row] >= 0:
            has_several |= work_seen >= 0 and works[row] != work_seen
            work_seen = works[row]
        if row + 1 < len(units) and units[row + 1] == unit:
            continue
        if has_several:
            for work in works[start : row + 1]:
                if work >= 0:
                    for at in range(offsets[work], offsets[work + 1]):
                        counts[topics[at]] += last_unit[topics[at]] != unit + 1
                        last_unit[topics[at]] = unit + 1
        elif work_seen >= 0:
            single_works[single_count] = work_seen
            single_count += 1
        total += int(is_result)
        start, work_seen, is_result, has_several = row + 1, -1, False, False
    units_per_work = np.zeros(len(offsets) - 1, np.int32)
    for work in single_works[:single_count]:
        units_per_work[work] += 1
    for work_id in np.flatnonzero(units_per_work):
        for at in range(offsets[work_id], offsets[work_id + 1]):
            counts[topics[at]] += units_per_work[work_id]
    return counts, total
