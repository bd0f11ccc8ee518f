"""The request and answer types of the SPARQL endpoint."""

from dataclasses import dataclass

from graphsearch.errors import RequestError
from graphsearch.ontology.reader import expand
from graphsearch.ontology.serialization import RDF_FORMATS, RESULT_FORMATS

SEARCH = expand("gs:search")
"""The IRI of the ``SERVICE`` that runs a text search inside a query."""
READ_ONLY = "updates are refused: the catalogue is read-only, and changes by `graphsearch load`"
INEXACT = "a text search stopped at its bound, so there may be other matches"

_GRAPH_FOR_TABLE = {"json": "jsonld", "xml": "rdfxml", "tsv": "turtle", "csv": "turtle"}


@dataclass(frozen=True)
class Formats:
    """The formats that a client accepts: one for SELECT and ASK, and one for triples.

    Either is None if the client accepts no format of that kind.
    """

    table: str | None
    graph: str | None

    @classmethod
    def named(cls, name: str) -> "Formats":
        """Return the pair for one name. A table format also selects the nearest RDF format."""
        if name not in (names := [*RESULT_FORMATS, *RDF_FORMATS]):
            raise RequestError(f"format must be one of: {', '.join(names)}")
        return cls(name, _GRAPH_FOR_TABLE[name]) if name in RESULT_FORMATS else cls(None, name)


@dataclass(frozen=True)
class Dataset:
    """The graphs that a protocol request names. They replace the query's FROM and FROM NAMED."""

    default: tuple[str, ...] = ()
    named: tuple[str, ...] = ()


@dataclass(frozen=True)
class QueryAnswer:
    """The complete, serialized answer to a query."""

    content: bytes
    format: str
    exact: bool = True
    """False if one of its text searches stopped early, having spent the ranker's budget."""
