"""The endpoint in the SPARQL Service Description vocabulary, and its dataset in VoID."""

from collections.abc import Iterator

import pyoxigraph as ox
from flask import url_for

from graphsearch.errors import RequestError
from graphsearch.model.sparql import SEARCH
from graphsearch.ontology.serialization import RDF_FORMATS, RESULT_FORMATS
from graphsearch.ontology.source import PREFIXES
from graphsearch.ontology.terms import KINDS
from graphsearch.web.http.context import catalog
from graphsearch.web.rdf.dumps import dump_url

_NAMESPACES = {
    "sd": "http://www.w3.org/ns/sparql-service-description#",
    "void": "http://rdfs.org/ns/void#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "formats": "http://www.w3.org/ns/formats/",
    **PREFIXES,
}
_RESULTS = [f"formats:SPARQL_Results_{name.upper()}" for name in RESULT_FORMATS]

Resource = ox.NamedNode | ox.BlankNode
Statement = tuple[str, Resource | ox.Literal]


def triples() -> Iterator[ox.Triple]:
    document, dataset = _address("sparql.void"), _address("sparql.void", "dataset")
    subjects: list[tuple[Resource, list[Statement]]] = [
        (document, [_a("void:DatasetDescription"), ("foaf:primaryTopic", dataset)]),
        (_address("sparql.endpoint"), _service(dataset)),
        *_dataset(dataset),
    ]
    for subject, statements in subjects:
        yield from (ox.Triple(subject, _term(name), value) for name, value in statements)


def _service(dataset: ox.NamedNode) -> list[Statement]:
    formats = [*map(_term, _RESULTS), *(ox.NamedNode(f.iri) for f in RDF_FORMATS.values())]
    return [
        _a("sd:Service"),
        ("sd:endpoint", _address("sparql.endpoint")),
        ("sd:supportedLanguage", _term("sd:SPARQL11Query")),
        *(("sd:resultFormat", format) for format in formats),
        ("sd:feature", ox.NamedNode(SEARCH)),
        ("sd:defaultDataset", dataset),
    ]


def _dataset(dataset: ox.NamedNode) -> list[tuple[Resource, list[Statement]]]:
    info, counts, graph = catalog().info(), catalog().entity_counts(), ox.BlankNode("graph")
    sizes = {iri: counts[kind.key] for iri, kind in KINDS.items() if counts[kind.key]}
    size = ("void:triples", ox.Literal(info["triples"]))
    partitions: list[tuple[Resource, list[Statement]]] = [
        (
            ox.BlankNode(f"class{number}"),
            [("void:class", ox.NamedNode(iri)), ("void:entities", ox.Literal(count))],
        )
        for number, (iri, count) in enumerate(sizes.items())
    ]
    statements: list[Statement] = [
        _a("void:Dataset"),
        _a("sd:Dataset"),
        ("sd:defaultGraph", graph),
        ("foaf:homepage", _address("pages.home")),
        ("void:sparqlEndpoint", _address("sparql.endpoint")),
        *(("void:dataDump", ox.NamedNode(dump_url(format))) for format in RDF_FORMATS),
        ("void:uriSpace", ox.Literal(info["base_iri"])),
        *(("void:vocabulary", _term(f"{name}:")) for name in ("frbrer", "gs", "rel", "skos")),
        size,
        ("void:entities", ox.Literal(sum(sizes.values()))),
        *(("void:classPartition", partition) for partition, _ in partitions),
    ]
    return [(dataset, statements), (graph, [_a("sd:Graph"), size]), *partitions]


def _a(name: str) -> Statement:
    return "rdf:type", _term(name)


def _term(name: str) -> ox.NamedNode:
    prefix, _, local = name.partition(":")
    return ox.NamedNode(_NAMESPACES[prefix] + local)


def _address(endpoint: str, fragment: str | None = None) -> ox.NamedNode:
    try:
        return ox.NamedNode(url_for(endpoint, _external=True, _anchor=fragment))
    except ValueError:
        raise RequestError("the Host header does not name a host") from None
