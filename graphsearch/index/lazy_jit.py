"""Runs a loop as plain Python while that is fast enough, and compiles it with Numba after that.

Importing Numba takes most of a second, which one small search from the command line would never
earn back. The interpreted and the compiled loop share their source, and compute in the arrays' own
types, so their results are identical.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import perf_counter
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
R = TypeVar("R")

COMPILE_AT_LENGTH = 50_000
"""A first argument this long takes more time in Python than loading Numba does."""
COMPILE_AFTER_SECONDS = 1.0
"""The time that a loop may spend as Python, over all its calls."""

_eager = ContextVar("eager", default=False)


class LazyJit(Generic[P, R]):
    """Decorates a function to be compiled on demand. It must not modify its arguments."""

    def __init__(self, loop: Callable[P, R]) -> None:
        self.interpreted = loop
        self._compiled: Callable[..., R] | None = None
        self._seconds = 0.0

    def __call__(self, *arguments: P.args, **named: P.kwargs) -> R:
        arrays = list(map(_normalize_layout, arguments))
        if self._compiled:
            return self._compiled(*arrays)
        is_cheap = len(arrays[0]) < COMPILE_AT_LENGTH and self._seconds < COMPILE_AFTER_SECONDS
        if is_cheap and not _eager.get():
            start = perf_counter()
            result = self.interpreted(*arguments, **named)
            self._seconds += perf_counter() - start
            return result
        compiled = jit(self.interpreted, nogil=True)
        result = compiled(*arrays)
        self._compiled = compiled  # only now, so that no other thread waits for the compiler
        return result


def jit(loop: Callable[..., R], **options: Any) -> Callable[..., R]:
    """Compile a function with Numba, caching the machine code on disk if possible."""
    import numba

    compiled: Callable[..., R]
    try:
        compiled = numba.njit(cache=True, **options)(loop)
    except RuntimeError:  # no folder is writable, so each process compiles for itself
        compiled = numba.njit(**options)(loop)
    return compiled


@contextmanager
def eager_compilation() -> Iterator[None]:
    """Compile every ``LazyJit`` function that this thread calls inside the ``with`` block."""
    token = _eager.set(True)
    try:
        yield
    finally:
        _eager.reset(token)


def _normalize_layout(argument: Any) -> Any:
    """Make an array contiguous and read-only, because Numba compiles again for each variant."""
    if not isinstance(argument, np.ndarray):
        return argument
    view = np.ascontiguousarray(argument).view()
    view.flags.writeable = False
    return view
