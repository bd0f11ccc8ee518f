"""Describes the endpoint in the SPARQL Service Description vocabulary, and its dataset in VoID."""

from collections.abc import Iterator

import pyoxigraph as ox
from flask import url_for

from graphsearch.errors import RequestError
from graphsearch.model.sparql import SEARCH
from graphsearch.ontology.reader import PREFIXES
from graphsearch.ontology.serialization import RDF_FORMATS, RESULT_FORMATS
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
_RESULT_FORMATS = [f"formats:SPARQL_Results_{name.upper()}" for name in RESULT_FORMATS]
_RESULT_FORMATS += [f"<{format.iri}>" for format in RDF_FORMATS.values()]


def triples() -> Iterator[ox.Triple]:
    """Return the description, with URLs on the host that the current request names."""
    document, dataset = _iri("sparql.void"), _iri("sparql.void", "dataset")
    endpoint, info, counts = _iri("sparql.endpoint"), catalog().info(), catalog().entity_counts()
    sizes = {iri: counts[kind.key] for iri, kind in KINDS.items() if counts[kind.key]}
    turtle = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in _NAMESPACES.items())
    turtle += f"""
        {document} a void:DatasetDescription ; foaf:primaryTopic {dataset} .
        {endpoint} a sd:Service ; sd:endpoint {endpoint} ; sd:supportedLanguage sd:SPARQL11Query ;
            sd:resultFormat {", ".join(_RESULT_FORMATS)} ;
            sd:feature <{SEARCH}> ; sd:defaultDataset {dataset} .
        {dataset} a void:Dataset, sd:Dataset ; sd:defaultGraph _:graph ;
            foaf:homepage {_iri("pages.home")} ; void:sparqlEndpoint {endpoint} ;
            void:dataDump {", ".join(f"<{dump_url(format)}>" for format in RDF_FORMATS)} ;
            void:uriSpace {ox.Literal(info["base_iri"])} ;
            void:vocabulary frbrer:, gs:, rel:, skos: ;
            void:triples {info["triples"]} ; void:entities {sum(sizes.values())}
            {"".join(f"; void:classPartition _:class{n} " for n in range(len(sizes)))} .
        _:graph a sd:Graph ; void:triples {info["triples"]} .
    """
    for n, (iri, size) in enumerate(sizes.items()):
        turtle += f"_:class{n} void:class <{iri}> ; void:entities {size} .\n"
    return (quad.triple for quad in ox.parse(turtle, ox.RdfFormat.TURTLE))


def _iri(endpoint: str, fragment: str | None = None) -> ox.NamedNode:
    try:
        return ox.NamedNode(url_for(endpoint, _external=True, _anchor=fragment))
    except ValueError:
        raise RequestError("the Host header does not name a host") from None
