"""Blocks, scores and clusters the records of one work into manifestations."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import combinations
from typing import Any

from graphsearch.grouping import corrections
from graphsearch.grouping.linkage.clustering import Constraints, Link, cluster, conflict
from graphsearch.grouping.linkage.model import Model, load_model
from graphsearch.grouping.manifestations.comparisons import VETOES, compare
from graphsearch.grouping.manifestations.editions import Edition
from graphsearch.grouping.model import Manifestation
from graphsearch.grouping.union_find import UnionFind, group_by
from graphsearch.grouping.works.candidates import Candidates, Clusters, WorkCandidate
from graphsearch.loaders.description import GroupingFields
from graphsearch.loaders.record import RecordKey

_WINDOW = 12
"""In a large block, a record is compared only with this many neighbours in each sort order."""
_SORT_ORDERS: tuple[Callable[[Edition], Any], ...] = (
    lambda e: (e.candidate.description.types.formats, e.pages, e.publishers, e.year or 0),
    lambda e: (e.candidate.description.types.formats, e.publishers, e.candidate.own_whole, e.pages),
)


class Overrides:
    """The records that the cataloguer has joined as one edition, or kept apart."""

    def __init__(self, lines: Sequence[tuple[bool, Candidates]] = ()) -> None:
        """Each line says whether its records are to be joined, and names them."""
        self.must_link: UnionFind[WorkCandidate] = UnionFind()
        self.cannot_link: dict[WorkCandidate, Constraints] = {}
        for records in (records for is_merge, records in lines if is_merge):
            for other in records[1:]:
                self.must_link.union(records[0], other)
        for line, (is_merge, records) in enumerate(lines):
            for position, root in enumerate(() if is_merge else map(self.must_link.find, records)):
                self.cannot_link.setdefault(root, {})[f"line {line}"] = frozenset([position])


def find_manifestations(
    candidates: Candidates, clusters: Clusters, manual_corrections: list[corrections.Correction]
) -> dict[RecordKey, Manifestation]:
    """Merge the records of each work by the fitted model and the cataloguer's corrections."""
    lines = [correction for correction in manual_corrections if correction.kind == "editions"]
    named, _ = corrections.find_records(lines, candidates)
    overrides = Overrides([(line.is_merge, named[line.line]) for line in lines])
    return merge_records((c.members for c in clusters), load_model("manifestation"), overrides)


def merge_records(
    works: Iterable[Candidates], model: Model, overrides: Overrides
) -> dict[RecordKey, Manifestation]:
    """Return the manifestation of each record that shares one with other records of its work."""
    merged: dict[RecordKey, Manifestation] = {}
    for candidates in works:
        for twins in _cluster(candidates, model, overrides) if len(candidates) > 1 else ():
            if len(twins) > 1:
                records = sorted((c.description for c in twins), key=_fullest_first)
                manifestation = Manifestation(min(r.key for r in records), records)
                merged.update((record.key, manifestation) for record in records)
    return merged


def _cluster(candidates: Candidates, model: Model, overrides: Overrides) -> list[Candidates]:
    """Divide a work's records into editions. Of joined records, the fullest stands for all."""
    ordered = sorted(candidates, key=lambda c: _fullest_first(c.description))
    joined = group_by(ordered, overrides.must_link.find)
    groups = list(joined.values())
    editions = [Edition.of(group[0]) for group in groups]
    constraints = [
        edition.constraints() | overrides.cannot_link.get(root, {})
        for edition, root in zip(editions, joined, strict=True)
    ]
    links, vetoed = [], []
    for i, j in candidate_pairs(editions):
        if not conflict(constraints[i], constraints[j]):
            levels = compare(editions[i], editions[j])
            if not VETOES.isdisjoint(levels):
                vetoed.append((i, j))
            elif (weight := model.score(levels)) > 0:
                links.append(Link(weight, i, j))
    linked = {position for link in links for position in (link.first, link.second)}
    for i, j in filter(linked.issuperset, vetoed):
        for position in (i, j):
            constraints[position][f"pair {i} {j}"] = frozenset([position])

    def score(i: int, j: int) -> float:
        return model.score(compare(editions[i], editions[j]))

    clusters, _ = cluster(range(len(editions)), links, score, constraints.__getitem__)
    return [[c for position in positions for c in groups[position]] for positions in clusters]


def candidate_pairs(editions: Sequence[Edition]) -> set[tuple[int, int]]:
    """Return the positions of the pairs to compare: in a large work, those that share a key."""
    if len(editions) <= _WINDOW:
        return set(combinations(range(len(editions)), 2))
    blocks: dict[Hashable, list[int]] = {}
    for position, edition in enumerate(editions):
        for key in _blocking_keys(edition):
            blocks.setdefault(key, []).append(position)
    pairs: set[tuple[int, int]] = set()
    for block in blocks.values():
        if len(block) <= 2 * _WINDOW:
            pairs.update(combinations(block, 2))
            continue
        for order in _SORT_ORDERS:
            ordered = [i for _, i in sorted((order(editions[i]), i) for i in block)]
            for start, i in enumerate(ordered, 1):
                pairs.update((min(i, j), max(i, j)) for j in ordered[start : start + _WINDOW])
    return pairs


def _blocking_keys(edition: Edition) -> Iterator[Hashable]:
    yield from (("year", year) for year in edition.years or [0])
    if edition.pages or edition.pieces > 1:  # by which an undated record meets a dated one
        yield "extent", edition.pages, edition.pieces > 1
    yield from edition.candidate.numbers


def _fullest_first(record: GroupingFields) -> tuple[int, int, RecordKey]:
    """Order records by the elements of a description that they have, and then by their entries."""
    imprint = (record.year, record.publisher, record.place, record.extent, record.edition)
    elements = (*imprint, record.creator, record.responsibility, record.title.subtitle)
    entries = len(record.credits) + len(record.subjects) + len(record.citations)
    return -sum(map(bool, elements)), -entries, record.key
