"""Agglomerative clustering of scored pairs under cannot-link constraints.

Links are taken strongest first, and ties in the order of the items, so the result depends only on
the items. A link joins two clusters only if no constraint forbids it and the clusters as wholes
also match. So one record that resembles two works joins one of them, and cannot chain them.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")

Constraints = dict[str, frozenset[Hashable]]
"""Values by kind, such as {"director": {...}}. Two clusters that both have values of a kind, and
share none of them, cannot be linked."""

_SAMPLE_SIZE = 3  # the members of each cluster that are compared to see whether the clusters match
_SCORE_LIMIT = 6.0  # so that no single pair outvotes all the others in that comparison


class Link(NamedTuple):
    """A scored pair of items, given by their positions. A positive score says "the same"."""

    score: float
    first: int
    second: int


class Clustering(NamedTuple):
    """The clusters as lists of positions, and the links that made them, strongest first."""

    clusters: list[list[int]]
    joins: list[Link]


def cluster(
    items: Sequence[T],
    links: Iterable[Link],
    score: Callable[[T, T], float],
    constraints: Callable[[T], Constraints],
) -> Clustering:
    """Cluster the items by those links that are positive. ``score`` must agree with the links'."""
    forest, joins = _Forest(items, score, constraints), []
    for link in sorted((link for link in links if link.score > 0), key=_strongest_first):
        if forest.join(link):
            joins.append(link)
    clusters: dict[int, list[int]] = {}
    for position in range(len(items)):
        clusters.setdefault(forest.root_of[position], []).append(position)
    return Clustering(list(clusters.values()), joins)


def conflict(one: Constraints, other: Constraints) -> str:
    """Return the first kind of constraint that forbids a link, or ""."""
    for kind, values in one.items():
        if kind in other and values.isdisjoint(other[kind]):
            return kind
    return ""


def _strongest_first(link: Link) -> tuple[float, int, int]:
    return -link.score, link.first, link.second


class _Forest(Generic[T]):
    """The clusters so far. Each is known by its root, the position of one of its members."""

    def __init__(
        self,
        items: Sequence[T],
        score: Callable[[T, T], float],
        constraints: Callable[[T], Constraints],
    ) -> None:
        self._items, self._score, self._constraints_of_item = items, score, constraints
        self.root_of = list(range(len(items)))
        self._members: dict[int, list[int]] = {}
        self._constraints: dict[int, Constraints] = {}
        self._refused: set[tuple[int, int, int]] = set()

    def join(self, link: Link) -> bool:
        """Join the clusters at a link's ends if they may be joined, and return whether it did."""
        roots = self.root_of[link.first], self.root_of[link.second]
        if roots[0] == roots[1]:
            return False
        members = {root: self._members.get(root) or [root] for root in roots}
        large, small = sorted(roots, key=lambda root: -len(members[root]))
        # A refusal is reconsidered only when the smaller cluster has grown.
        if (attempt := (large, small, len(members[small]))) in self._refused:
            return False
        kept, added = self._constraints_of(large), self._constraints_of(small)
        if conflict(kept, added) or not self._match(members[large], members[small], link.score):
            self._refused.add(attempt)
            return False
        for position in members[small]:
            self.root_of[position] = large
        members[large] += members[small]
        self._members[large] = members[large]
        self._members.pop(small, None)
        for kind, values in self._constraints.pop(small).items():
            kept[kind] = kept.get(kind, values) & values
        return True

    def _constraints_of(self, root: int) -> Constraints:
        if root not in self._constraints:
            self._constraints[root] = dict(self._constraints_of_item(self._items[root]))
        return self._constraints[root]

    def _match(self, large: list[int], small: list[int], link_score: float) -> bool:
        """Return whether two clusters match on average: average linkage, on a sample of each."""
        if len(large) == 1:
            return True
        items = self._items
        scores = [self._score(items[a], items[b]) for a in _sample(large) for b in _sample(small)]
        mean = sum(max(-_SCORE_LIMIT, min(score, _SCORE_LIMIT)) for score in scores) / len(scores)
        # A lone record can only misplace itself, so its own best link counts as much as the rest.
        return mean + (min(link_score, _SCORE_LIMIT) / 2 if len(small) == 1 else 0) > 0


def _sample(members: list[int]) -> list[int]:
    """Return a few members, evenly spaced in the order in which they joined."""
    if len(members) <= _SAMPLE_SIZE:
        return members
    return [members[(2 * i + 1) * len(members) // (2 * _SAMPLE_SIZE)] for i in range(_SAMPLE_SIZE)]
