"""Loops that run as Python while that is quick enough, and compiled by Numba from then on.

Importing Numba takes most of a second, which one small search from the command line would never
earn back. Both tiers run the same source, and do their sums in the arrays' own types, so they give
the same bits.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import perf_counter
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
R = TypeVar("R")

LARGE = 50_000
"""Elements in the first argument. So many take longer in Python than loading Numba does."""
PATIENCE = 1.0
"""Seconds that a loop may spend as Python, over all its calls."""

_eager = ContextVar("eager", default=False)


class LazyJit(Generic[P, R]):
    """Decorates a function of arrays, which it may not change."""

    def __init__(self, loop: Callable[P, R]) -> None:
        self.interpreted = loop
        self._compiled: Callable[..., R] | None = None
        self._spent = 0.0

    def __call__(self, *arguments: P.args, **named: P.kwargs) -> R:
        arrays = list(map(_uniform, arguments))
        if self._compiled:
            return self._compiled(*arrays)
        if len(arrays[0]) < LARGE and self._spent < PATIENCE and not _eager.get():
            start = perf_counter()
            result = self.interpreted(*arguments, **named)
            self._spent += perf_counter() - start
            return result
        compiled = jit(self.interpreted, nogil=True)
        result = compiled(*arrays)
        self._compiled = compiled  # only now, so that no other thread waits for the compiler
        return result


def jit(loop: Callable[..., R], **options: Any) -> Callable[..., R]:
    """Compiled by Numba, and cached on disk where that can be."""
    import numba

    compiled: Callable[..., R]
    try:
        compiled = numba.njit(cache=True, **options)(loop)
    except RuntimeError:  # no folder is writable, so each process compiles for itself
        compiled = numba.njit(**options)(loop)
    return compiled


@contextmanager
def compiling() -> Iterator[None]:
    """Compile every loop that this thread calls meanwhile."""
    token = _eager.set(True)
    try:
        yield
    finally:
        _eager.reset(token)


def _uniform(argument: Any) -> Any:
    """Numba compiles anew for each layout of an array, and for read-only ones."""
    if not isinstance(argument, np.ndarray):
        return argument
    view = np.ascontiguousarray(argument).view()
    view.flags.writeable = False
    return view
