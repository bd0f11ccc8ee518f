"""The SPARQL endpoint, which runs queries within the limits on time, memory and concurrency.

A user's query waits for a turn, passes the guard, has its text searches answered, and then runs
in a worker process.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from threading import Lock, Semaphore
from typing import NamedTuple
from weakref import WeakKeyDictionary

from graphsearch.errors import BusyError, CatalogError, LimitError
from graphsearch.model.limits import Limits
from graphsearch.model.sparql import Dataset, Formats, QueryAnswer
from graphsearch.sparql.endpoint.guard import guard
from graphsearch.sparql.endpoint.search_clause import SearchClause
from graphsearch.sparql.endpoint.worker import Worker, timeout_error
from graphsearch.sparql.external import ExternalStore
from graphsearch.sparql.store import Rows, Store, parse_rows


class SearchRows(NamedTuple):
    """The answer to a ``gs:search`` clause, as the rows of a VALUES block."""

    rows: list[str]
    exact: bool
    """False if the ranker stopped early at its search limit, so results may be missing."""


class QueryTarget(NamedTuple):
    """One state of a catalogue, as the endpoint sees it."""

    store: Store
    """The store that the catalogue reads. Idle workers end when it is garbage collected."""
    path: Path
    """The folder of the embedded store, which the workers open."""
    base_iri: str
    search: Callable[[SearchClause, int], SearchRows | None]
    """Answers a text search, or returns None if it has more than the given number of rows."""


class Endpoint:
    """Runs queries for many threads. Any beyond ``running + waiting`` gets a ``BusyError``."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._admitted = Semaphore(limits.running + limits.waiting)
        self._running = Semaphore(limits.running)
        self._idle: WeakKeyDictionary[Store, list[Worker]] = WeakKeyDictionary()
        self._idle_lock = Lock()

    def answer(
        self, target: QueryTarget, query: str, formats: Formats, dataset: Dataset | None = None
    ) -> QueryAnswer:
        """Run an untrusted query on the embedded store."""
        with self._turn() as deadline:
            guarded = guard(query, self._limits, target.base_iri)
            searches = list(self._run_searches(target, guarded.searches, deadline))
            text = guarded.text([search.rows for search in searches])
            with self._worker(target) as worker:
                answer = worker.run(text, formats, dataset or Dataset(), self._time_left(deadline))
        return replace(answer, exact=all(search.exact for search in searches))

    def select(self, target: QueryTarget, query: str) -> Rows:
        """Run a SELECT query as ``answer`` does, and return its rows."""
        return parse_rows(self.answer(target, query, Formats.named("json")).content)

    def select_all(self, target: QueryTarget, queries: Iterable[str]) -> list[Rows]:
        """Run our own SELECT queries on the target's store, in one turn and by one deadline.

        They skip the guard, whose limit on length is meant for what people write.
        """
        with self._turn() as deadline:
            return [self._select_trusted(target, query, deadline) for query in queries]

    def _select_trusted(self, target: QueryTarget, query: str, deadline: float) -> Rows:
        seconds = self._time_left(deadline)
        if isinstance(target.store, ExternalStore):
            try:
                return target.store.select(query, seconds)
            except CatalogError:
                self._time_left(deadline)  # past the deadline, the cause is our limit
                raise
        with self._worker(target) as worker:
            return parse_rows(worker.run(query, Formats.named("json"), Dataset(), seconds).content)

    def _run_searches(
        self, target: QueryTarget, clauses: list[SearchClause], deadline: float
    ) -> Iterator[SearchRows]:
        rows_left = limit = self._limits.search_rows
        for clause in clauses:
            self._time_left(deadline)
            if (search := target.search(clause, rows_left)) is None:
                advice = "add a word, or a gs:limit"
                raise LimitError(f"gs:search gives more than {limit:,} rows: {advice}")
            rows_left -= len(search.rows)
            yield search

    def _time_left(self, deadline: float) -> float:
        if (seconds := deadline - time.monotonic()) <= 0:
            raise timeout_error(self._limits)
        return seconds

    @contextmanager
    def _turn(self) -> Iterator[float]:
        """Wait for a place among the running queries, and yield the deadline."""
        with _acquire(self._admitted, 0), _acquire(self._running, self._limits.seconds):
            yield time.monotonic() + self._limits.seconds

    @contextmanager
    def _worker(self, target: QueryTarget) -> Iterator[Worker]:
        with self._idle_lock:
            idle = self._idle.setdefault(target.store, [])
            idle[:] = [worker for worker in idle if worker.is_usable]
            reused = idle.pop() if idle else None
        worker = reused or Worker(target.path, target.base_iri, self._limits)
        try:
            yield worker
        finally:
            if worker.is_usable:
                with self._idle_lock:
                    idle.append(worker)
            else:
                worker.close()


@contextmanager
def _acquire(semaphore: Semaphore, timeout: float) -> Iterator[None]:
    if not semaphore.acquire(timeout=timeout):
        raise BusyError("too many SPARQL queries are running: try again shortly")
    try:
        yield
    finally:
        semaphore.release()
