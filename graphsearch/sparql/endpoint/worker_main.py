"""The worker process that runs users' queries. Its arguments are ``STORE MEMORY SIZE``.

It reads requests from standard input and answers each on standard output, both with ``marshal``.
It imports little, because a query waits while it starts. ``workers.py`` is the other end.
"""

import io
import marshal
import os
import sys
import threading
from contextlib import suppress
from queue import SimpleQueue

import pyoxigraph as ox

from graphsearch.sparql.endpoint import sandbox

STACK = 16 << 20
"""The same on every system, and so is the longest chain of operators that a query may have."""

Request = tuple[str, dict[str, str], str | None, str | None, list[str], list[str]]
"""The query; prefixes; media types for a table and for triples; default and named graphs."""
Reply = tuple[str, bytes]
"""``table`` or ``graph`` and the answer, or the name of a failure and what is known of it."""


class _TooLargeError(Exception):
    pass


class _BoundedOutput(io.BytesIO):
    def __init__(self, most: int) -> None:
        self._most = most

    def write(self, data: bytes) -> int:  # type: ignore[override]
        if self.tell() + len(data) > self._most:
            raise _TooLargeError
        return super().write(data)


def main(folder: str, memory: int, size: int) -> None:
    has_no_sockets = sandbox.forbid_sockets()
    store = ox.Store.read_only(folder)
    sandbox.limit_resources(memory)
    if not has_no_sockets:
        sandbox.forbid_descriptors()

    requests: SimpleQueue[Request] = SimpleQueue()
    threading.stack_size(STACK)
    threading.Thread(target=_serve, args=(store, requests, size), daemon=True).start()
    # Input ends when the parent does, however it dies. This thread notices, even during a query.
    with suppress(EOFError):
        while True:
            requests.put(marshal.load(sys.stdin.buffer))
    os._exit(0)


def _serve(store: ox.Store, requests: SimpleQueue[Request], size: int) -> None:
    try:
        while True:
            marshal.dump(_reply(store, requests.get(), size), sys.stdout.buffer)
            sys.stdout.buffer.flush()
    except BaseException as error:  # a panic in Rust is no Exception
        os.write(2, repr(error).encode())
    finally:
        os._exit(1)


def _reply(store: ox.Store, request: Request, size: int) -> Reply:
    try:
        return _answer(store, request, _BoundedOutput(size))
    except _TooLargeError:
        return "size", b""
    except SyntaxError as error:
        return "syntax", str(error).encode()
    except (OSError, RuntimeError, ValueError) as error:
        return "failure", str(error).encode()


def _answer(store: ox.Store, request: Request, output: _BoundedOutput) -> Reply:
    query, prefixes, table_type, graph_type, default_graphs, named_graphs = request
    if default_graphs or named_graphs:
        answer = store.query(
            query,
            prefixes=prefixes,
            default_graph=[ox.NamedNode(iri) for iri in default_graphs],
            named_graphs=[ox.NamedNode(iri) for iri in named_graphs],
        )
    else:
        answer = store.query(query, prefixes=prefixes)

    if isinstance(answer, ox.QueryTriples):
        if graph_type is None:
            return "format", b"graph"
        ox.serialize(answer, output, ox.RdfFormat.from_media_type(graph_type), prefixes=prefixes)
        return "graph", output.getvalue()
    if table_type is None:
        return "format", b"table"
    answer.serialize(output, ox.QueryResultsFormat.from_media_type(table_type))
    return "table", output.getvalue()


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
