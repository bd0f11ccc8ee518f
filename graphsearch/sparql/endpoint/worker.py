"""Running a query in a process that can be killed, since Oxigraph cannot be interrupted.

This is the parent's end. ``worker_main.py`` is the process itself.
"""

import marshal
import os
import re
import signal
import subprocess
import sys
import weakref
from contextlib import suppress
from pathlib import Path
from threading import Event, Timer

from graphsearch.errors import CatalogError, FormatError, GraphsearchError, LimitError, RequestError
from graphsearch.model.limits import Limits
from graphsearch.model.sparql import Dataset, Formats, QueryAnswer
from graphsearch.ontology.reader import PREFIXES
from graphsearch.ontology.serialization import RDF_FORMATS, RESULT_FORMATS
from graphsearch.sparql.endpoint.tokens import not_a_query

_MB = 1 << 20
_OUT_OF_MEMORY = ("memory allocation", "bad_alloc", "MemoryError")  # Rust, C++ and Python
_FORMAT_NAMES = {"table": RESULT_FORMATS.keys(), "graph": RDF_FORMATS.keys()}
_MAIN = "graphsearch.sparql.endpoint.worker_main"
_PATH = re.compile(r"""'/[^']*'|"/[^"]*"|(?<![\w:/<])/[^\s:]+""")  # file paths, but not IRIs


class Worker:
    """A process that runs one query at a time on one store. It ends when this object does."""

    def __init__(self, store: Path, base_iri: str, limits: Limits) -> None:
        self._limits, self._parent, self._timed_out = limits, os.getpid(), Event()
        self._store = str(store.absolute())
        arguments = [self._store, base_iri, limits.memory_mb * _MB, limits.result_mb * _MB]
        path = os.pathsep.join([str(Path(__file__).parents[3]), *map(str, sys.path)])
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-SP", "-m", _MAIN, *map(str, arguments)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": path},
                process_group=0,  # Ctrl+C is the parent's to handle
            )
        except OSError as error:
            raise CatalogError(f"cannot start a process for the query: {error.strerror}") from None
        self.close = weakref.finalize(self, _kill, self._process, self._parent)

    @property
    def is_usable(self) -> bool:
        """Whether the process is alive and can take another query."""
        is_ours = self._parent == os.getpid()  # not so after a fork
        return is_ours and not self._timed_out.is_set() and self._process.poll() is None

    def run(self, query: str, formats: Formats, dataset: Dataset, seconds: float) -> QueryAnswer:
        """Run a guarded query. After an error, ``is_usable`` says whether the process survived."""
        table = formats.table and RESULT_FORMATS[formats.table].media_type
        graph = formats.graph and RDF_FORMATS[formats.graph].media_type
        request = query, PREFIXES, table, graph, list(dataset.default), list(dataset.named)
        outcome, content = self._exchange(marshal.dumps(request), seconds)
        if format := {"table": formats.table, "graph": formats.graph}.get(outcome):
            return QueryAnswer(content, format)
        raise self._reply_error(outcome, content.decode())

    def _exchange(self, request: bytes, seconds: float) -> tuple[str, bytes]:
        requests, replies = self._process.stdin, self._process.stdout
        assert requests and replies
        timer = Timer(seconds, self._time_out)
        timer.start()
        try:
            requests.write(request)
            requests.flush()
            reply: tuple[str, bytes] = marshal.load(replies)
            return reply
        except (EOFError, BrokenPipeError):
            raise self._exit_error() from None
        except BaseException:  # interrupted, and its reply must not answer the next query
            self.close()
            raise
        finally:
            timer.cancel()

    def _time_out(self) -> None:
        self._timed_out.set()
        self._process.kill()

    def _reply_error(self, outcome: str, detail: str) -> GraphsearchError:
        match outcome:
            case "size":
                return LimitError(
                    f"the answer is larger than {self._limits.result_mb} MB, so none of it is "
                    "given: ask for it in parts, with LIMIT and OFFSET"
                )
            case "format":
                names = ", ".join(_FORMAT_NAMES[detail])
                return FormatError(f"this query's format is one of: {names}")
            case "syntax":
                return not_a_query(" ".join(detail.split())[:300])
            case _:
                return RequestError(f"the query failed: {self._without_paths(detail)}")

    def _exit_error(self) -> GraphsearchError:
        assert self._process.stderr
        stderr = self._process.stderr.read().decode(errors="replace").strip()
        status = self._process.wait()
        if self._timed_out.is_set():
            return timeout_error(self._limits)
        if any(sign in stderr for sign in _OUT_OF_MEMORY):
            return LimitError(f"the query needs more than {self._limits.memory_mb:,} MB of memory")
        if -status in (signal.SIGSEGV, signal.SIGBUS):
            return LimitError(
                "the query overflowed the stack: it nests too deeply, or chains too many "
                "operators, path steps, patterns or list members"
            )
        cause = self._without_paths(stderr.rpartition("\n")[2]) or f"status {status}"
        if "PanicException" in stderr:
            return RequestError(f"the query failed: {cause}")
        return CatalogError(f"the query's process ended: {cause}")

    def _without_paths(self, message: str) -> str:
        """Make an error's text fit for a client. The store's path may contain spaces."""
        return _PATH.sub("<path>", message.replace(self._store, "/store"))[:300]


def timeout_error(limits: Limits) -> LimitError:
    """Return the error for a query that has run out of time."""
    return LimitError(f"the query was stopped at the time limit of {limits.seconds:g} s")


def _kill(process: subprocess.Popen[bytes], parent: int) -> None:
    if parent == os.getpid():
        with suppress(BrokenPipeError), process:  # closes the pipes, and waits
            process.kill()
