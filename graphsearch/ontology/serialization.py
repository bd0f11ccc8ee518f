"""The formats in which RDF and SPARQL results can be written, by the names that requests use."""

from collections.abc import Iterable

import pyoxigraph as ox

from graphsearch.errors import RequestError
from graphsearch.ontology.reader import PREFIXES

RDF_FORMATS = {
    "turtle": ox.RdfFormat.TURTLE,
    "ntriples": ox.RdfFormat.N_TRIPLES,
    "rdfxml": ox.RdfFormat.RDF_XML,
    "jsonld": ox.RdfFormat.JSON_LD,
}
RESULT_FORMATS = {
    "json": ox.QueryResultsFormat.JSON,
    "xml": ox.QueryResultsFormat.XML,
    "csv": ox.QueryResultsFormat.CSV,
    "tsv": ox.QueryResultsFormat.TSV,
}


def rdf_format(name: str) -> ox.RdfFormat:
    """Return the RDF format with this name, or raise ``RequestError``."""
    if name not in RDF_FORMATS:
        raise RequestError(f"format must be one of: {', '.join(RDF_FORMATS)}")
    return RDF_FORMATS[name]


def serialize(triples: Iterable[ox.Triple], format: str) -> bytes:
    """Write triples in the named RDF format, with the ontology's prefixes."""
    return ox.serialize(triples, format=rdf_format(format), prefixes=PREFIXES) or b""
