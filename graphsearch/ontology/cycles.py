"""Finds the cycles in a hierarchy, such as a thesaurus, that should have none."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeVar

Node = TypeVar("Node", int, str)


def strong_components(links: Iterable[tuple[Node, Node]]) -> dict[Node, Node]:
    """Map each node to the least node of its strongly connected component (Kosaraju)."""
    forward: dict[Node, list[Node]] = defaultdict(list)
    backward: dict[Node, list[Node]] = defaultdict(list)
    for start, end in links:
        forward[start].append(end)
        backward[end].append(start)
    seen: set[Node] = set()
    finished = [node for start in list(forward) for node in _depth_first(start, forward, seen)]
    seen.clear()
    representatives: dict[Node, Node] = {}
    for start in reversed(finished):
        if members := list(_depth_first(start, backward, seen)):
            representatives |= dict.fromkeys(members, min(members))
    return representatives


def _depth_first(start: Node, links: dict[Node, list[Node]], seen: set[Node]) -> Iterator[Node]:
    """Yield the unseen nodes in post-order. It is iterative, as a hierarchy may be very deep."""
    if start in seen:
        return
    seen.add(start)
    path = [(start, iter(links[start]))]
    while path:
        successor = next((node for node in path[-1][1] if node not in seen), None)
        if successor is None:
            yield path.pop()[0]
        else:
            seen.add(successor)
            path.append((successor, iter(links[successor])))
