"""Sets that can be joined (union-find), and sorting things into groups."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from typing import Generic, TypeVar

T = TypeVar("T")
H = TypeVar("H", bound=Hashable)


def grouped(things: Iterable[T], key: Callable[[T], H]) -> dict[H, list[T]]:
    groups: dict[H, list[T]] = {}
    for thing in things:
        groups.setdefault(key(thing), []).append(thing)
    return groups


def commonest_first(things: list[H]) -> list[H]:
    """Each once. Most lists have one thing, and a Counter is slow to make."""
    return things if len(things) < 2 else [thing for thing, _ in Counter(things).most_common()]


class Partition(Generic[H]):
    """Everything begins in a set of its own. Sets with different labels refuse to be joined."""

    def __init__(self, labels: dict[H, str] | None = None) -> None:
        self._parents: dict[H, H] = {}
        self._labels = {thing: label for thing, label in (labels or {}).items() if label}

    def find(self, thing: H) -> H:
        root = thing
        while root in self._parents:
            root = self._parents[root]
        while thing in self._parents:
            self._parents[thing], thing = root, self._parents[thing]
        return root

    def join(self, kept: H, other: H) -> bool:
        """Whether the two are now in one set. The root of ``kept`` stays the root."""
        kept, other = self.find(kept), self.find(other)
        if kept != other:
            label = self._labels.get(other)
            if label and self._labels.setdefault(kept, label) != label:
                return False
            self._parents[other] = kept
        return True
