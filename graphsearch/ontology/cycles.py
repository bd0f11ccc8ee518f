"""Finding the cycles of a hierarchy that should have none."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeVar

Node = TypeVar("Node", int, str)


def leaders(links: Iterable[tuple[Node, Node]]) -> dict[Node, Node]:
    """For each node, the least of those that it both reaches and is reached by (Kosaraju)."""
    forward: dict[Node, list[Node]] = defaultdict(list)
    backward: dict[Node, list[Node]] = defaultdict(list)
    for start, end in links:
        forward[start].append(end)
        backward[end].append(start)
    seen: set[Node] = set()
    finished = [node for start in list(forward) for node in _depth_first(start, forward, seen)]
    seen.clear()
    found: dict[Node, Node] = {}
    for start in reversed(finished):
        if members := list(_depth_first(start, backward, seen)):
            found |= dict.fromkeys(members, min(members))
    return found


def _depth_first(start: Node, links: dict[Node, list[Node]], seen: set[Node]) -> Iterator[Node]:
    """The nodes not yet seen, each after all that it leads to. Too deep, maybe, to recurse."""
    if start in seen:
        return
    seen.add(start)
    path = [(start, iter(links[start]))]
    while path:
        following = next((node for node in path[-1][1] if node not in seen), None)
        if following is None:
            yield path.pop()[0]
        else:
            seen.add(following)
            path.append((following, iter(links[following])))
