"""Choosing between the two ways of counting by what they have cost this process so far."""

from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import Literal

Method = Literal["sparql", "index"]

_SMALL = 4
"""Up to this many rows, both methods are tried."""


class CountingCosts:
    """The least time that each method has taken, for each doubling of the number of rows.

    SPARQL's cost grows far faster with the rows than the index's. So it is tried on small results,
    and on each larger size only after it has won at the size before.
    """

    def __init__(self, *, tries_sparql: bool = True) -> None:
        self._tries_sparql = tries_sparql
        self._seconds: dict[tuple[Method, int], float] = {}

    def cheaper(self, rows: int) -> Method:
        size = _size(rows)
        if ("index", size) not in self._seconds or not self._tries_sparql:
            return "index"
        if ("sparql", size) not in self._seconds:
            return "sparql" if size == 0 or self._sparql_wins(size - 1) else "index"
        return "sparql" if self._sparql_wins(size) else "index"

    def record(self, method: Method, rows: int, seconds: float) -> None:
        key = (method, _size(rows))
        self._seconds[key] = min(seconds, self._seconds.get(key, seconds))

    @contextmanager
    def timing(self, method: Method, rows: int) -> Iterator[None]:
        start = perf_counter()
        yield
        self.record(method, rows, perf_counter() - start)

    def _sparql_wins(self, size: int) -> bool:
        never = float("inf")
        return self._seconds.get(("sparql", size), never) < self._seconds.get(("index", size), 0)


def _size(rows: int) -> int:
    return (max(rows - 1, 0) // _SMALL).bit_length()
