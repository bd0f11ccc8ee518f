"""A union-find structure with cannot-link labels, and two small helpers that group values."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from typing import Generic, TypeVar

T = TypeVar("T")
H = TypeVar("H", bound=Hashable)


def group_by(items: Iterable[T], key: Callable[[T], H]) -> dict[H, list[T]]:
    """Return the items in a list for each key. Unlike ``itertools.groupby``, any order will do."""
    groups: dict[H, list[T]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def by_frequency(items: list[H]) -> list[H]:
    """Return the distinct items, the most frequent first."""
    # Most lists have one item, and a Counter is slow to create.
    return items if len(items) < 2 else [item for item, _ in Counter(items).most_common()]


class UnionFind(Generic[H]):
    """Disjoint sets of items. Each item starts in a set of its own.

    Labels are cannot-link constraints: sets with different non-empty labels are never united.
    """

    def __init__(self, labels: dict[H, str] | None = None) -> None:
        self._parents: dict[H, H] = {}
        self._labels = {item: label for item, label in (labels or {}).items() if label}

    def find(self, item: H) -> H:
        """Return the root of the item's set."""
        root = item
        while root in self._parents:
            root = self._parents[root]
        while item in self._parents:
            self._parents[item], item = root, self._parents[item]
        return root

    def union(self, first: H, second: H) -> None:
        """Unite two sets, unless their labels differ. The root of ``first`` stays the root."""
        first, second = self.find(first), self.find(second)
        if first != second:
            label = self._labels.get(second)
            if not label or self._labels.setdefault(first, label) == label:
                self._parents[second] = first
