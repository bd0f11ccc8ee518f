"""What the tests of RDF sources share. Their sample data is model-written."""

import io

from graphsearch.loaders import sources
from graphsearch.loaders.rdf import document

EX = "http://example.org/"
PREFIXES = f"""
@prefix : <{EX}> .
@prefix bf: <http://id.loc.gov/ontologies/bibframe/> .
@prefix dct: <http://purl.org/dc/terms/> .
@prefix f: <http://iflastandards.info/ns/fr/frbr/frbrer/> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix frbr: <http://purl.org/vocab/frbr/core#> .
@prefix lrm: <http://iflastandards.info/ns/lrm/lrmer/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix rel: <http://id.loc.gov/vocabulary/relators/> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix a: <http://rdaregistry.info/Elements/a/> .
@prefix e: <http://rdaregistry.info/Elements/e/> .
@prefix eo: <http://rdaregistry.info/Elements/e/object/> .
@prefix m: <http://rdaregistry.info/Elements/m/> .
@prefix md: <http://rdaregistry.info/Elements/m/datatype/> .
@prefix w: <http://rdaregistry.info/Elements/w/> .
"""


def exported(catalog, format="ntriples"):
    output = io.BytesIO()
    catalog.export(output, format)
    return output.getvalue()


def triples(catalog):
    return set(exported(catalog).splitlines())


def facets(catalog, q="", **parameters):
    found = catalog.search(q, **parameters)["facets"]
    counts = {name: {v["label"]: v["count"] for v in one["values"]} for name, one in found.items()}
    return {name: values for name, values in counts.items() if values}


def ids(catalog, q, **parameters):
    return [unit["id"].removeprefix(EX) for unit in catalog.search(q, **parameters)["results"]]


def read(source):
    (found,) = sources.read(str(source), lambda _: None)
    return found


def read_text(folder, content):
    path = folder / "source"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read(path)


def statements(found):
    return list(document.unpack("source", found.parts, "http://base.example/"))
