"""Copies the default graph of a remote SPARQL endpoint, page by page.

Servers cap their answers without saying so, and some truncate them on a timeout. So each page must
repeat the last row of the one before, and the rows must add up to the server's own count.
"""

import json
import re
from collections.abc import Iterator
from http.client import HTTPResponse
from typing import Any
from urllib.parse import urlencode

from graphsearch.errors import SourceError
from graphsearch.loaders import fetching
from graphsearch.loaders.rdf.cleaning import TermCleaner
from graphsearch.loaders.rdf.document import MAX_TRIPLES, TOO_MANY_TRIPLES, collect, pack
from graphsearch.loaders.record import RdfDocument
from graphsearch.ontology.terms import Iri, Triple

PAGE_ROWS = 10_000
BLANK_PAGE_ROWS = 200_000
"""Blank node labels are valid only within one response, so their triples get one large page."""

_HAS_BLANK = "(isBlank(?s) || isBlank(?o))"
_GRAPH_PARAMETER = "default-graph-uri"

Row = dict[str, dict[str, str]]  # one SPARQL JSON result: for each variable, an RDF term


def is_endpoint(source: str) -> bool:
    """Return whether the source is a ``sparql+`` URL, or one ending in /sparql or /query."""
    pattern = r"sparql\+https?://|https?://[^/?#]+[^?#]*/(?:sparql|query)/?(?:[?#]|$)"
    return re.match(pattern, source, re.IGNORECASE) is not None


def source_name(address: str) -> str:
    """Return the endpoint's URL for messages and storage, without parameters such as API keys."""
    url, parameters = _split_url(address)
    graphs = urlencode([pair for pair in parameters if pair[0] == _GRAPH_PARAMETER], safe=":/")
    return f"{url}?{graphs}" if graphs else url


def read(address: str) -> RdfDocument:
    """Download the endpoint's graph. Raises ``SourceError`` unless every triple arrives."""
    name, server, cleaner = source_name(address), _Server(*_split_url(address)), TermCleaner()
    try:
        triples = collect(
            _triple(row, cleaner)
            for condition, size in ((f"!{_HAS_BLANK}", PAGE_ROWS), (_HAS_BLANK, BLANK_PAGE_ROWS))
            for row in _rows(server, condition, size)
        )
        document = pack(triples, cleaner.problems())
    except SourceError as error:
        raise SourceError(f"cannot read the SPARQL endpoint {name}: {error}") from None
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError):
        raise SourceError(f"the answer of {name} is not SPARQL results in JSON") from None
    document.position = document.name = name
    return document


def _split_url(address: str) -> tuple[str, list[tuple[str, str]]]:
    url, parameters = fetching.split_url(re.sub(r"(?i)^sparql\+", "", address.strip()))
    if any(key in ("query", "update") for key, _ in parameters):
        raise SourceError("give the address of a SPARQL endpoint without a query")
    return url, parameters


class _Server:
    def __init__(self, url: str, parameters: list[tuple[str, str]]) -> None:
        from SPARQLWrapper import GET, JSON, SPARQLWrapper  # late: it brings in rdflib

        self._client = SPARQLWrapper(url, returnFormat=JSON, agent=fetching.user_agent())
        self._client.setMethod(GET)
        self._client.setOnlyConneg(True)
        self._client.timeout = fetching.SILENCE_SECONDS  # type: ignore[assignment]
        for key, value in parameters:
            self._client.addParameter(key, value)

    def select(self, query: str) -> list[Row]:
        self._client.setQuery(query)
        return fetching.fetch_with_retries(self._open, _bindings)

    def _open(self) -> HTTPResponse:
        from SPARQLWrapper.SPARQLExceptions import SPARQLWrapperException

        try:
            return self._client.query().response
        except SPARQLWrapperException as error:
            raise error.__context__ or error from None  # the HTTP status says whether to try again


def _bindings(body: bytes) -> list[Row]:
    try:
        rows: list[Row] = json.loads(body)["results"]["bindings"]
    except json.JSONDecodeError:
        if body.lstrip()[:1] in (b"{", b""):
            raise fetching.TransientError("the response is cut off") from None
        raise
    return rows


def _rows(server: _Server, condition: str, size: int) -> Iterator[Row]:
    """Yield the triples that meet a FILTER condition, checking that the pages join up."""
    pattern = f"SELECT DISTINCT ?s ?p ?o WHERE {{ ?s ?p ?o FILTER({condition}) }}"
    total = int(server.select(f"SELECT (COUNT(*) AS ?n) WHERE {{ {pattern} }}")[0]["n"]["value"])
    if total > MAX_TRIPLES:
        raise SourceError(TOO_MANY_TRIPLES)
    seen: set[int] = set()
    last: list[Row] = []  # the previous page's last row, which the next page must begin with
    while len(seen) < total:
        offset = len(seen) - len(last)
        # Sorted in a subquery, as some servers refuse to sort and to skip far in one.
        paged = (
            f"SELECT ?s ?p ?o WHERE {{ {pattern} ORDER BY ?s ?p ?o }} LIMIT {size} OFFSET {offset}"
        )
        page = server.select(paged)
        new = page[len(last) :]
        if not new:
            raise SourceError(f"it counts {total:,} triples, but gives no more than {len(seen):,}")
        seen.update(hash(json.dumps(row, sort_keys=True)) for row in new)
        if page[: len(last)] != last or len(seen) != offset + len(page):
            raise SourceError(
                f"its pages do not join up at row {offset:,}: its data changed meanwhile, or it "
                "sorts or names blank nodes anew for each page; load a dump of it instead"
            )
        yield from new
        last = page[-1:]


def _triple(row: Row, cleaner: TermCleaner) -> Triple:
    def node(term: dict[str, Any]) -> Iri:
        make = {"uri": cleaner.iri, "bnode": cleaner.blank}[term["type"]]
        return make(term["value"])

    subject, predicate, value = node(row["s"]), node(row["p"]), row["o"]
    if value["type"] not in ("literal", "typed-literal"):
        return subject, predicate, node(value)
    literal = cleaner.literal(value["value"], value.get("xml:lang"), value.get("datatype", ""))
    return cleaner.triple(subject, predicate, literal)
