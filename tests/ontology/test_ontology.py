import csv

import rdflib
from rdflib import RDF, RDFS, SKOS

from graphsearch import resources
from graphsearch.ontology.reader import PREFIXES
from graphsearch.sparql.endpoint.search_clause import INPUTS, OUTPUTS


def ontology():
    graph = rdflib.Graph()
    for path in resources.ONTOLOGY.glob("*.ttl"):
        graph.parse(path)
    return graph


def used(catalog, pattern):
    answer = catalog.sparql(f"SELECT DISTINCT * {{ {pattern} }}")
    return [
        [cell["value"] for _, cell in sorted(row.items())] for row in answer["results"]["bindings"]
    ]


def test_every_term_in_the_graph_is_declared(demo):
    terms = {term for (term,) in used(demo, "{ [] ?t [] } UNION { [] a ?t }")}
    declared = {str(s) for s in ontology().subjects()} | {str(RDF.type), str(RDFS.label)}
    assert terms - declared == {str(SKOS.prefLabel)}


def test_every_term_of_the_text_search_is_declared():
    declared = {str(term) for term in ontology().subjects(RDFS.comment)}
    assert {PREFIXES["gs"] + name for name in ("search", *INPUTS, *OUTPUTS)} <= declared


def test_frbrer_terms_are_used_as_ifla_defines_them(shared, demo):
    with (shared.parent / "vocab" / "frbrer.tsv").open(encoding="utf-8") as file:
        official = {row["local_name"]: row for row in csv.DictReader(file, delimiter="\t")}
    subclasses = {str(s): str(o) for s, o in ontology().subject_objects(RDFS.subClassOf)}

    def local(iri):
        return subclasses.get(iri, iri).removeprefix(PREFIXES["frbrer"])

    for role, pattern in (("domain", "[] a ?c ; ?p []"), ("range", "[] ?p [ a ?c ]")):
        pairs = [(c, p) for c, p in used(demo, pattern) if p.startswith(PREFIXES["frbrer"])]
        assert pairs
        assert [local(c) for c, _ in pairs] == [official[local(p)][role] for _, p in pairs]
