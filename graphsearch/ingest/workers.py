"""Runs a load's tasks in threads, in one process for each core, or on a Dask cluster."""

import gc
import os
import signal
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from graphsearch.errors import CatalogError, RequestError

T = TypeVar("T")
R = TypeVar("R")

MIN_RECORDS_FOR_PROCESSES = 10_000
"""With fewer records than this, starting processes costs more time than it saves."""
MAX_PROCESSES = 8  # more would only wait for the process that hands out the tasks
CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Workers:
    """An executor, and the number of tasks that it runs at once."""

    executor: Executor
    count: int

    def map(self, task: Callable[[T], R], inputs: Iterable[T]) -> Iterator[R]:
        """Yield the results in order, reading ahead only enough inputs to keep the workers busy."""
        pending: deque[Future[R]] = deque()
        for item in inputs:
            pending.append(self.executor.submit(task, item))
            if len(pending) > 2 * self.count:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


@contextmanager
def local(record_count: int) -> Iterator[Workers]:
    """Start workers on this machine: processes for many records, and threads for few."""
    if record_count < MIN_RECORDS_FOR_PROCESSES:
        with ThreadPoolExecutor(2) as threads:  # the RDF store, Oxigraph, releases the GIL
            yield Workers(threads, 1)
        return
    # loky neither forks, which Oxigraph's threads forbid, nor imports the caller's script again.
    import loky

    count = min(loky.cpu_count(), MAX_PROCESSES)
    pool = loky.ProcessPoolExecutor(count, initializer=_init_worker, initargs=(os.getpid(),))
    # loky replaces a worker that has grown, which suits us: it gives the memory back.
    warnings.filterwarnings("ignore", "A worker (was restarted|stopped)", module="loky")
    try:
        yield Workers(pool, count)
    except BrokenExecutor:
        raise CatalogError(
            "a worker process was killed, perhaps for lack of memory; the catalogue is unchanged"
        ) from None
    finally:
        pool.shutdown(kill_workers=True)


@contextmanager
def cluster(address: str) -> Iterator[Workers]:
    """Connect to a Dask cluster. It needs this version of graphsearch, but no shared disk."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise RequestError("a scheduler needs Dask: install the extra “dask”") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RequestError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
            yield Workers(client.get_executor(pure=False), sum(client.nthreads().values()))
        except (KilledWorker, TimeoutError, ImportError) as error:
            raise CatalogError(f"the cluster failed; the catalogue is unchanged: {error}") from None


def _init_worker(parent_pid: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C, and ends us
    gc.set_threshold(200_000)  # the work makes many objects and hardly a cycle
    threading.Thread(target=_exit_with_parent, args=(parent_pid,), daemon=True).start()


def _exit_with_parent(parent_pid: int) -> None:
    while os.getppid() == parent_pid:
        time.sleep(0.2)
    os._exit(1)
