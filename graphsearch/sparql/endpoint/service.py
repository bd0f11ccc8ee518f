"""A user's SPARQL query, step by step: guard it, wait for a turn, search, run it in a worker."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from threading import Lock, Semaphore
from weakref import WeakKeyDictionary

from graphsearch.errors import BusyError
from graphsearch.model.limits import Limits
from graphsearch.model.sparql import Dataset, Formats, QueryAnswer
from graphsearch.search.sparql_search import Solutions, solutions
from graphsearch.sparql.endpoint.guard import guard
from graphsearch.sparql.endpoint.search_clause import SearchClause
from graphsearch.sparql.endpoint.worker import Worker, out_of_time
from graphsearch.storage.snapshot import Snapshot


class Endpoint:
    """Safe to share between threads, of which it holds at most ``running + waiting``."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._admitted = Semaphore(limits.running + limits.waiting)
        self._running = Semaphore(limits.running)
        # When the catalogue moves to a new generation, the old one's workers go with its snapshot.
        self._idle: WeakKeyDictionary[Snapshot, list[Worker]] = WeakKeyDictionary()
        self._idle_lock = Lock()

    def answer(
        self, snapshot: Snapshot, query: str, formats: Formats, dataset: Dataset | None = None
    ) -> QueryAnswer:
        with self._turn():
            deadline = time.monotonic() + self._limits.seconds
            guarded = guard(query, self._limits)
            found = self._search(snapshot, guarded.searches, deadline)
            text = guarded.text([search.rows for search in found])
            with self._worker(snapshot) as worker:
                answer = worker.run(text, formats, dataset or Dataset(), self._time_left(deadline))
        return replace(answer, exact=all(search.exact for search in found))

    def select(self, snapshot: Snapshot, query: str) -> list[list[str]]:
        """The values in each solution of a query whose variables are all bound."""
        answer = json.loads(self.answer(snapshot, query, Formats.named("json")).content)
        names, rows = answer["head"]["vars"], answer["results"]["bindings"]
        return [[row[name]["value"] for name in names] for row in rows]

    def _search(
        self, snapshot: Snapshot, clauses: list[SearchClause], deadline: float
    ) -> list[Solutions]:
        found: list[Solutions] = []
        for clause in clauses:
            self._time_left(deadline)
            spent = sum(len(search.rows) for search in found)
            found.append(solutions(snapshot, clause, self._limits, spent))
        return found

    def _time_left(self, deadline: float) -> float:
        if (seconds := deadline - time.monotonic()) <= 0:
            raise out_of_time(self._limits)
        return seconds

    @contextmanager
    def _turn(self) -> Iterator[None]:
        with _place(self._admitted, 0), _place(self._running, self._limits.seconds):
            yield

    @contextmanager
    def _worker(self, snapshot: Snapshot) -> Iterator[Worker]:
        with self._idle_lock:
            idle = self._idle.setdefault(snapshot, [])
            idle[:] = [worker for worker in idle if worker.is_usable]
            rested = idle.pop() if idle else None
        worker = rested or Worker(snapshot.generation.store, self._limits)
        try:
            yield worker
        finally:
            if worker.is_usable:
                with self._idle_lock:
                    idle.append(worker)
            else:
                worker.close()


@contextmanager
def _place(places: Semaphore, patience: float) -> Iterator[None]:
    if not places.acquire(timeout=patience):
        raise BusyError("too many SPARQL queries are running: try again shortly")
    try:
        yield
    finally:
        places.release()
