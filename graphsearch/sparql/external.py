"""An external SPARQL 1.1 store: publishing the catalogue's graph to it, and reading it from there.

Each state of a catalogue becomes a named graph of its own, so that no request sees two states.
Once a graph is complete, it is listed with its date in one more graph, the register.
"""

import json
import time
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime
from http import HTTPStatus
from http.client import HTTPException
from itertools import islice
from typing import Any
from urllib import request
from urllib.error import HTTPError
from urllib.parse import urlencode

import pyoxigraph as ox

from graphsearch.errors import CatalogError, RequestError, UnpublishedError
from graphsearch.sparql.store import Rows, Store, parse_rows

QUERY_TIMEOUT_SECONDS, PUBLISH_TIMEOUT_SECONDS = 30, 600
BATCH_SIZE = 50_000
"""The triples sent in one request. Virtuoso takes no more than 10 MB at once."""
GRAPHS_KEPT = 2
"""The new graph, and the one that servers read until they move to it."""

_ISSUED = "http://purl.org/dc/terms/issued"
_REGISTER = "published"
_TRUNCATION_HEADERS = ("X-SPARQL-MaxRows", "X-SQL-State")  # Virtuoso's signs of a partial answer
_TURTLE = ox.RdfFormat.TURTLE


class ExternalStore(Store):
    """One named graph of an external store, read by the SPARQL Protocol."""

    def __init__(self, url: str, graph: str) -> None:
        self._url, self._name, self._graph = url, _public_name(url), graph

    def quads(
        self, subject: str | None = None, predicate: str | None = None, target: str | None = None
    ) -> Iterator[ox.Quad]:
        given = {"s": subject, "p": predicate, "o": target}
        nodes = {name: ox.NamedNode(iri) for name, iri in given.items() if iri}
        pattern = " ".join(str(nodes.get(name, f"?{name}")) for name in given)
        for row in self._query(f"SELECT * {{ {pattern} }}", _parse_bindings, QUERY_TIMEOUT_SECONDS):
            terms: list[Any] = [nodes.get(name) or _term(row[name]) for name in given]
            yield ox.Quad(*terms)

    def select(self, query: str, seconds: float = QUERY_TIMEOUT_SECONDS) -> Rows:
        return self._query(query, parse_rows, seconds)

    def _query(self, query: str, parse: Callable[[bytes], list[Any]], seconds: float) -> list[Any]:
        from SPARQLWrapper import JSON, POST, SPARQLWrapper  # late: it brings in rdflib
        from SPARQLWrapper.SPARQLExceptions import SPARQLWrapperException

        deadline, content = time.monotonic() + seconds, bytearray()
        client: Any = SPARQLWrapper(self._url, returnFormat=JSON, defaultGraph=self._graph)
        client.setMethod(POST)
        client.setOnlyConneg(True)
        client.setQuery(query)
        client.timeout = seconds  # setTimeout() would round down, perhaps to "no time-out"
        try:
            with client.query().response as response:
                if any(name in response.headers for name in _TRUNCATION_HEADERS):
                    raise CatalogError(f"{self._name} cut an answer short: raise its limits")
                while chunk := response.read1():  # the socket's time-out applies to each read
                    if time.monotonic() > deadline:
                        raise TimeoutError("timed out")
                    content += chunk
            return parse(bytes(content))
        except (OSError, HTTPException, SPARQLWrapperException, ValueError, KeyError) as error:
            cause = _cause(error)
            raise CatalogError(f"the store at {self._name} did not answer: {cause}") from None


def open_published(url: str, base: str, digest: str) -> ExternalStore:
    """Open the graph of the catalogue state with this digest, or raise ``UnpublishedError``."""
    graph = _graph_iri(base, digest)
    if not ExternalStore(url, _graph_iri(base, _REGISTER)).values(graph, _ISSUED):
        raise UnpublishedError(
            f"the catalogue as it is now is not in {_public_name(url)}: run `graphsearch publish`"
        )
    return ExternalStore(url, graph)


class Publisher:
    """Sends graphs to an external store by the SPARQL 1.1 Graph Store HTTP Protocol."""

    def __init__(self, url: str, user: str = "", password: str = "") -> None:
        self._url, self._name = url, _public_name(url)
        passwords = request.HTTPPasswordMgrWithDefaultRealm()
        if user:
            passwords.add_password(None, url.partition("?")[0], user, password)
        handlers = (request.HTTPDigestAuthHandler, request.HTTPBasicAuthHandler)
        self._opener = request.build_opener(*(handler(passwords) for handler in handlers))

    def publish(
        self, quads: Iterable[ox.Quad], base: str, digest: str, advance: Callable[[int], None]
    ) -> str:
        """Send and register a graph, delete outdated ones, and return the graph's IRI."""
        graph, register = _graph_iri(base, digest), _graph_iri(base, _REGISTER)
        dates = self._publication_dates(register)
        if graph not in dates:
            self._send("DELETE", graph)  # what an interrupted attempt left
            remaining = (quad.triple for quad in quads)
            while batch := list(islice(remaining, BATCH_SIZE)):
                self._send("POST", graph, batch)
                advance(len(batch))
        dates[graph] = datetime.now(UTC).isoformat()
        newest = sorted(dates, key=dates.__getitem__, reverse=True)
        self._send("POST", register, [_entry(graph, dates[graph])])
        if outdated := newest[GRAPHS_KEPT:]:
            self._send("PUT", register, [_entry(iri, dates[iri]) for iri in newest[:GRAPHS_KEPT]])
        for iri in outdated:
            self._send("DELETE", iri)
        return graph

    def _publication_dates(self, register: str) -> dict[str, str]:
        try:
            entries: list[Any] = list(ox.parse(self._send("GET", register), _TURTLE))
        except SyntaxError:
            raise CatalogError(f"{self._name} does not answer as a graph store does") from None
        return dict(sorted((entry.subject.value, entry.object.value) for entry in entries))

    def _send(self, method: str, graph: str, triples: list[ox.Triple] | None = None) -> bytes:
        """Make one request about a graph. A graph that does not exist counts as empty."""
        url = f"{self._url}{'&' if '?' in self._url else '?'}{urlencode({'graph': graph})}"
        body = triples and ox.serialize(triples, format=_TURTLE)
        # Virtuoso refuses a change whose answer is to be Turtle.
        headers = {"Accept" if method == "GET" else "Content-Type": _TURTLE.media_type}
        try:
            message = request.Request(url, body or None, headers, method=method)
            with self._opener.open(message, timeout=PUBLISH_TIMEOUT_SECONDS) as response:
                return bytes(response.read())
        except (OSError, HTTPException, ValueError) as error:
            if not body and isinstance(error, HTTPError) and error.code == HTTPStatus.NOT_FOUND:
                return b""
            cause = _cause(error)
            raise CatalogError(f"cannot publish to {self._name}: {method}: {cause}") from None


def _public_name(url: str) -> str:
    """Check a store's URL, and return it for messages: without any part that may be a secret."""
    if not url.lower().startswith(("http://", "https://")) or "@" in url.split("/")[2]:
        raise RequestError("a store's address begins with http:// or https://, without a user name")
    scheme, _, rest = url.partition("?")[0].partition("#")[0].partition("//")
    return f"{scheme}//{rest.rpartition('@')[2]}"  # a password with a slash passes the check


def _cause(error: Exception) -> str:
    """Describe a failed request. The messages of HTTP errors may quote the URL, so are omitted."""
    if isinstance(error, HTTPError):
        return f"HTTP status {error.code}"
    return type(error).__name__ if isinstance(error, HTTPException) else str(error).split("\n")[0]


def _graph_iri(base: str, name: str) -> str:
    return f"{base}graph/{name}"


def _entry(graph: str, date: str) -> ox.Triple:
    return ox.Triple(ox.NamedNode(graph), ox.NamedNode(_ISSUED), ox.Literal(date))


def _parse_bindings(content: bytes) -> list[Any]:
    return list(json.loads(content)["results"]["bindings"])


def _term(value: dict[str, str]) -> ox.NamedNode | ox.Literal:
    if value["type"] == "uri":
        return ox.NamedNode(value["value"])
    datatype = ox.NamedNode(value["datatype"]) if "datatype" in value else None
    return ox.Literal(value["value"], datatype=datatype, language=value.get("xml:lang"))
