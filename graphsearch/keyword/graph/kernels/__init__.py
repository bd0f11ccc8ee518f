"""The inner loops (kernels) of the graph rankers, compiled by Numba and cached on disk.

Numba notices a change only in a kernel's own file. After editing a function that another file
calls, delete the ``__pycache__`` of this folder, ``keyword/graph`` and ``keyword/rankers``.

Arrays with an entry for every node come from ``np.zeros``, whose pages are free until touched.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numba import njit
from numpy.typing import DTypeLike, NDArray

from graphsearch.index.arrays import Floats, Ints
from graphsearch.index.lazy_jit import jit
from graphsearch.keyword.graph.keyword_graph import KeywordGraph

F = TypeVar("F", bound=Callable[..., Any])

SCANS_PER_LINK = 16
"""Work is counted in links followed. Scanning past this many links, as at a hub, counts as one."""

# Callers allocate every array that a kernel uses, so reference counting (_nrt) can be off.
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "nogil": True,
    "error_model": "numpy",
    "forceinline": True,
    "no_cfunc_wrapper": True,
}


def kernel(function: F) -> F:
    """Compile a function that Python calls."""
    return cast(F, jit(function, **_OPTIONS))


def inlined(function: F) -> F:
    """Compile a function that only other compiled code calls."""
    return cast(F, njit(**_OPTIONS | {"no_cpython_wrapper": True})(function))


def read_only(array: NDArray[Any], dtype: DTypeLike) -> NDArray[Any]:
    """Return a read-only view, like a memory-mapped array, so Numba compiles one signature."""
    view = np.ascontiguousarray(array, dtype).view()
    view.flags.writeable = False
    return view


class CsrGraph(NamedTuple):
    """The link graph in compressed sparse row form, with the query terms that each node matches."""

    offsets: Ints  # node n's links are offsets[n]:offsets[n + 1] of the next three arrays
    targets: Ints
    out_costs: Floats  # the cost of going from the node to the target
    in_costs: Floats  # the cost of going from the target to the node
    term_masks: Ints
    """For each node, a bit mask of the query terms in its text."""
    term_count: int
    unit_costs: bool = False
    """If true, every link costs 1, whatever ``out_costs`` and ``in_costs`` say."""
    max_degree: int = 0
    """Unless this is 0, a node with more links is entered only if it matches a term."""

    @staticmethod
    def directed(graph: KeywordGraph) -> "CsrGraph":
        """Build a graph in which a link has a separate cost in each direction."""
        return CsrGraph(
            read_only(graph.links.offsets, np.int64),
            read_only(graph.links.targets, np.int32),
            read_only(graph.links.out_costs, np.float32),
            read_only(graph.links.in_costs, np.float32),
            read_only(graph.term_masks, np.uint8),
            graph.term_count,
        )

    @staticmethod
    def undirected(graph: KeywordGraph) -> "CsrGraph":
        """Build a graph with symmetric costs, in which each node's links are sorted by cost."""
        lengths = read_only(graph.links.lengths, np.float32)
        return CsrGraph.directed(graph)._replace(out_costs=lengths, in_costs=lengths)
