"""The process that runs SPARQL queries. Arguments: ``STORE BASE_IRI MEMORY_BYTES ANSWER_BYTES``.

It reads requests from standard input and answers each on standard output, both with ``marshal``.
It imports little, because a query waits while it starts. ``worker.py`` is the other end.
"""

import io
import marshal
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import SimpleQueue
from typing import Any

import pyoxigraph as ox

from graphsearch.sparql.endpoint import sandbox

STACK_SIZE = 16 << 20
"""A fixed size, so that the longest possible chain of operators is the same on every system."""

Request = tuple[str, dict[str, str], str | None, str | None, list[str], list[str]]
"""The query; prefixes; media types for a table and for triples; default and named graphs."""
Reply = tuple[str, bytes]
"""``table`` or ``graph`` and the answer, or the kind of failure and its details."""


class _TooLargeError(Exception):
    pass


class _BoundedOutput(io.BytesIO):
    def __init__(self, max_size: int) -> None:
        self._max_size = max_size

    def write(self, data: bytes) -> int:  # type: ignore[override]
        if self.tell() + len(data) > self._max_size:
            raise _TooLargeError
        return super().write(data)


def main(folder: str, base_iri: str, memory: int, max_size: int) -> None:
    """Open the store, enter the sandbox, and answer requests until the input ends."""
    has_no_sockets = sandbox.forbid_sockets()
    store = ox.Store.read_only(folder)
    sandbox.limit_resources(memory)
    if not has_no_sockets:
        sandbox.forbid_descriptors()

    requests: SimpleQueue[Request] = SimpleQueue()
    threading.stack_size(STACK_SIZE)
    answer = partial(_answer, store, base_iri, max_size)
    threading.Thread(target=_serve, args=(requests, answer), daemon=True).start()
    # Input ends when the parent does, however it dies. This thread notices, even during a query.
    with suppress(EOFError):
        while True:
            requests.put(marshal.load(sys.stdin.buffer))
    os._exit(0)


def _serve(requests: SimpleQueue[Request], answer: Callable[[Request], Reply]) -> None:
    try:
        while True:
            try:
                reply = answer(requests.get())
            except _TooLargeError:
                reply = "size", b""
            except SyntaxError as error:
                reply = "syntax", str(error).encode()
            except (OSError, RuntimeError, ValueError) as error:
                reply = "failure", str(error).encode()
            marshal.dump(reply, sys.stdout.buffer)
            sys.stdout.buffer.flush()
    except BaseException as error:  # a panic in Rust is no Exception
        os.write(2, repr(error).encode())
    finally:
        os._exit(1)


def _answer(store: ox.Store, base_iri: str, max_size: int, request: Request) -> Reply:
    query, prefixes, table_type, graph_type, default_graphs, named_graphs = request
    run = partial(store.query, query, base_iri=base_iri, prefixes=prefixes)
    default: list[Any] = [ox.NamedNode(iri) for iri in default_graphs]
    named: list[Any] = [ox.NamedNode(iri) for iri in named_graphs]
    answer = run(default_graph=default, named_graphs=named) if default or named else run()
    output = _BoundedOutput(max_size)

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
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
