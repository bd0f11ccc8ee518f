"""The branches that answers lie on."""

from graphsearch.index.arrays import Ints, Mask
from graphsearch.keyword.graph.kernels import kernel, step

Rows = tuple[Ints, Ints]
"""The offsets and values of a ``Ragged``."""


@kernel
def place(reach: Rows, matching: Mask, cores: Rows, trees: Rows, anchors: Rows, held: Ints) -> None:
    """Write, for each branch, the first answer that it holds. Answers are counted from 1.

    An answer is held by the matching branches on which all of its core lies. If its core shares
    no branch, it is held by those of each anchor's branches on which most of its tree lies.
    """
    for answer in range(len(cores[0]) - 1):
        if not _place_core(reach, matching, cores, answer, held):
            for at in range(anchors[0][answer], anchors[0][answer + 1]):
                _place_at(reach, anchors[1][at], trees, answer, held)


@step
def _place_core(reach: Rows, matching: Mask, cores: Rows, answer: int, held: Ints) -> bool:
    """Whether the core's nodes share a branch."""
    (offsets, branches), first, last = reach, cores[0][answer], cores[0][answer + 1]
    rarest = cores[1][first]
    for at in range(first, last):
        node = cores[1][at]
        if offsets[node + 1] - offsets[node] < offsets[rarest + 1] - offsets[rarest]:
            rarest = node
    shared = False
    for at in range(offsets[rarest], offsets[rarest + 1]):
        branch = branches[at]
        is_free = matching[branch] and not held[branch]
        if (is_free or not shared) and _count_on(reach, cores, answer, branch) == last - first:
            shared = True
            if is_free:
                held[branch] = answer + 1
    return shared


@step
def _place_at(reach: Rows, anchor: int, trees: Rows, answer: int, held: Ints) -> None:
    offsets, branches = reach
    most = 0
    for at in range(offsets[anchor], offsets[anchor + 1]):
        most = max(most, _count_on(reach, trees, answer, branches[at]))
    for at in range(offsets[anchor], offsets[anchor + 1]):
        if not held[branches[at]] and _count_on(reach, trees, answer, branches[at]) == most:
            held[branches[at]] = answer + 1


@step
def _count_on(reach: Rows, nodes: Rows, answer: int, branch: int) -> int:
    """How many of an answer's nodes lie on the branch."""
    offsets, branches = reach
    count = 0
    for at in range(nodes[0][answer], nodes[0][answer + 1]):
        # By hand, since np.searchsorted is slow to compile.
        low, high = offsets[nodes[1][at]], offsets[nodes[1][at] + 1]
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if branches[middle] <= branch else (low, middle)
        count += low < high and branches[low] == branch
    return count
