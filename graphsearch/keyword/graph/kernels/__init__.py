"""The inner loops of the graph rankers, compiled by Numba and cached on disk.

Numba notices a change only in a kernel's own file. After editing a function that another file
calls, delete this folder's ``__pycache__``.

An array with a place for each node of the graph is made by ``np.zeros``, which costs nothing
until a page of it is touched.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numba import njit
from numpy.typing import DTypeLike, NDArray

from graphsearch.index.arrays import Floats, Ints
from graphsearch.index.lazy_jit import jit
from graphsearch.index.links import LinkGraph

F = TypeVar("F", bound=Callable[..., Any])

LINKS_SKIMMED = 16
"""Work is counted in links followed. Passing over this many, as at a hub, takes as long as one."""

# Kernels make no arrays or lists: they are handed room. So no references need to be counted.
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "nogil": True,
    "error_model": "numpy",
    "forceinline": True,
    "no_cfunc_wrapper": True,
}


def kernel(function: F) -> F:
    """A compiled function that Python calls."""
    return cast(F, jit(function, **_OPTIONS))


def step(function: F) -> F:
    """A part of a kernel, which only compiled code can call."""
    return cast(F, njit(**_OPTIONS | {"no_cpython_wrapper": True})(function))


def read_only(array: NDArray[Any], dtype: DTypeLike) -> NDArray[Any]:
    """Numba compiles once for each type of array, and a mapped array's type is read-only."""
    view = np.ascontiguousarray(array, dtype).view()
    view.flags.writeable = False
    return view


class Graph(NamedTuple):
    """``Links`` as a method sees them, and the words at each node."""

    offsets: Ints
    targets: Ints
    outward: Floats
    inward: Floats
    holds: Ints
    """For each node, a bit for each word in its text."""
    words: int
    unit: bool = False
    """Whether every link costs 1 instead."""

    @staticmethod
    def directed(links: LinkGraph, holds: Ints, words: int) -> "Graph":
        return Graph(
            read_only(links.offsets, np.int64),
            read_only(links.targets, np.int32),
            read_only(links.outward, np.float32),
            read_only(links.inward, np.float32),
            read_only(holds, np.uint8),
            words,
        )

    @staticmethod
    def undirected(links: LinkGraph, holds: Ints, words: int) -> "Graph":
        """A link costs its length both ways, so each node's links lie cheapest first."""
        lengths = read_only(links.lengths, np.float32)
        return Graph.directed(links, holds, words)._replace(outward=lengths, inward=lengths)
