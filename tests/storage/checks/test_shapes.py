"""Our evaluation of the shapes, against pySHACL's."""

import io
import random
from itertools import count

import pyoxigraph as ox
import pyshacl
import pytest
import rdflib
from rdflib import RDF, RDFS, SH, BNode, Literal, URIRef

from graphsearch import Catalog, GraphsearchError, resources
from graphsearch.ontology.reader import PREFIXES
from graphsearch.ontology.roles import ROLES
from graphsearch.ontology.terms import FRBR, GS, KINDS
from graphsearch.sparql.store import EmbeddedStore
from graphsearch.storage.checks import shacl
from graphsearch.storage.checks.shapes_graph import ShapesGraph
from tests.records import book

pytestmark = pytest.mark.slow

SHAPES = rdflib.Graph().parse(resources.SHAPES)
PROPERTIES = {term for names in (FRBR, GS) for term in vars(names).values() if "/" in term}
PROPERTIES = (PROPERTIES - set(KINDS)) | {role.iri for role in ROLES.values()}
RECORDS = [
    book(
        "1",
        "Tides$bon the coast",
        "Ash, Ann$d1900-1980$0http://viaf.org/viaf/1",
        "020 __$a0806513284",
        "082 04$a551.46",
        "600 10$aBirch, Bo$tWaves",
        "650 _0$aTides",
        "651 _0$aNorway",
        "710 2_$aSea Press$4pbl",
        "830 _0$aSea books",
        "852 __$aMain$hGC301",
    ),
    book("2", "Weather", "Cedar, Cy"),
]

PLACES = """?m gs:record "1" ; frbrer:P2005 ?i . ?e frbrer:P2003 ?m .
    ?w frbrer:P2001 ?e ; rel:aut ?a . ?other frbrer:P3001 "Weather" ."""
# What is removed, what is added, and words of the finding.
FAULTS = [
    ("?w rdfs:label ?o", "", "rdfs:label must be given"),
    ("", '?a rdfs:label "Ash"', "rdfs:label must be given only once"),
    ("?w frbrer:P3001 ?o", '?w frbrer:P3001 ""', "(work title) must be text that is not empty"),
    ("?w frbrer:P2001 ?e", "", "must be realized through an expression"),
    ("", "?w a frbrer:C1003", "rdf:type must be given only once"),
    ("", "?w frbrer:P2001 ?m", "must be of the class frbrer:C1002 (expression)"),
    ("", "?other frbrer:P2001 ?e", "the work that it realizes must be given only once"),
    ("?e frbrer:P2003 ?m", "", "an expression that it embodies must be given"),
    ("?m frbrer:P2005 ?i", "", "the manifestation that it exemplifies must be given"),
    ("?a ?p ?o", "", "the holder of a role must be a person or an organization"),
    ("", '?w rel:aut "Ash, Ann"', "the holder of a role must be"),
    ("", "?w frbrer:P2052 <urn:gone>", "a related work must be a work"),
    ("", '?e frbrer:P3011 "English"', "must be a MARC language code"),
    ("?m frbrer:P3055 ?o", '?m frbrer:P3055 "2000"', "must be a year"),
    ("?m frbrer:P3055 ?o", '?m frbrer:P3055 "soon"^^xsd:integer', "must be a year"),
    ("?m frbrer:P3055 ?o", "?m frbrer:P3055 20000", "must be a year"),
    ("?m gs:record ?o", "", "gs:record must be given"),
    ("", '?m gs:isbn "0-8065-1328-4"', "must be digits without hyphens"),
    ("", '?m gs:mediaType "paper"', "must be one of: audio"),
    ("", '?w gs:isbn "0806513284"', "whatever has a manifestation's properties must be"),
    ("", '?a gs:authority "(DLC)n1"', "must be an HTTP IRI"),
    ("?a frbrer:P3039 ?o", "", "(person name) must be given"),
    ("?s frbrer:P3043 ?o", "", "(corporate name) must be given"),
    ("?s frbrer:P3048 ?o", "", "(concept term) must be given"),
    ("?s frbrer:P3051 ?o", "", "(place term) must be given"),
    ("?s skos:prefLabel ?o", "", "skos:prefLabel must be given"),
    ("?w a ?o", "?w a gs:CitedWork", "(realized through) must not be given"),
    ("", "[] a frbrer:C1005", "must meet sh:nodeKind IRI"),
    ("", "<urn:Novel> rdfs:subClassOf frbrer:C1001 . <urn:n> a <urn:Novel>", "must be realized"),
]


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    (folder / "records.mrk").write_text("\n".join(RECORDS))
    catalog = Catalog(folder / "catalog")
    catalog.load(folder / "records.mrk")
    catalog.export(output := io.BytesIO(), "ntriples")
    return output.getvalue()


@pytest.fixture
def breaches(tmp_path):
    """Our verdict on N-Triples: each broken rule with each of its focus nodes."""
    numbers = count()

    def breaches(triples, shapes=resources.SHAPES):
        folder = tmp_path / str(next(numbers))
        written = ox.Store(folder)
        written.load(triples, ox.RdfFormat.N_TRIPLES)
        written.flush()
        del written
        store = EmbeddedStore(folder)
        named = 'SELECT (IF(isIRI(?this), STR(?this), "_") AS ?name)'
        return [
            (rule, node)
            for rule in shacl.rules(ShapesGraph(shapes), store)
            for (node,) in store.select(f"{named} {{ {rule.pattern} }}")
        ]

    return breaches


def by_pyshacl(triples):
    graph = rdflib.Graph().parse(data=triples, format="nt")
    _, report, _ = pyshacl.validate(graph, shacl_graph=SHAPES)
    found = set()
    for result in report.objects(None, SH.result):
        component = report.value(result, SH.sourceConstraintComponent).fragment
        node = report.value(result, SH.focusNode)
        name = component.removesuffix("ConstraintComponent").lower()
        found.add((name, str(node) if isinstance(node, URIRef) else "_"))
    return found


def comparable(found):
    return {(rule.constraint.lower(), node) for rule, node in found}


def test_a_sound_graph_has_every_class_and_conforms(sound, breaches):
    assert all(f"<{kind}> .".encode() in sound for kind in KINDS)
    assert breaches(sound) == []
    assert by_pyshacl(sound) == set()


@pytest.mark.parametrize(("removed", "added", "words"), FAULTS)
def test_each_kind_of_fault_is_found(sound, breaches, removed, added, words):
    graph = ox.Store()
    graph.load(sound, ox.RdfFormat.N_TRIPLES)
    change = f"DELETE {{ {removed} }} INSERT {{ {added} }} WHERE {{ {PLACES} {removed} }}"
    graph.update(change, prefixes=PREFIXES)
    broken = graph.dump(format=ox.RdfFormat.N_TRIPLES, from_graph=ox.DefaultGraph())
    found = breaches(broken)
    assert any(words in rule.message for rule, _ in found), [rule.message for rule, _ in found]
    assert comparable(found) == by_pyshacl(broken)


@pytest.mark.parametrize("seed", range(6))
def test_random_damage_gets_pyshacls_verdict(sound, breaches, seed):
    rng = random.Random(seed)
    triples = sorted(rdflib.Graph().parse(data=sound, format="nt"))
    subjects, _, values = map(list, zip(*triples, strict=True))
    properties = [RDF.type, RDFS.label, *map(URIRef, sorted(map(str, PROPERTIES)))]
    odd = [Literal(""), Literal("x", lang="en"), Literal(0), Literal(1.5)]
    values += [*odd, BNode("b"), URIRef("urn:gone")] * 4
    graph = rdflib.Graph()
    graph += rng.sample(triples, len(triples) - 10)
    graph += [(rng.choice(subjects), rng.choice(properties), rng.choice(values)) for _ in range(40)]
    broken = graph.serialize(format="nt", encoding="utf-8")
    assert comparable(breaches(broken)) == by_pyshacl(broken) != set()


def test_the_ontology_beside_the_graph_changes_nothing(sound, breaches):
    both = rdflib.Graph().parse(data=sound, format="nt").parse(resources.ONTOLOGY / "frbr.ttl")
    assert breaches(both.serialize(format="nt", encoding="utf-8")) == []


def test_every_class_and_property_is_constrained():
    assert set(map(str, SHAPES.objects(None, SH.targetClass))) == set(KINDS)
    in_paths = {*SHAPES.objects(None, SH.path), *SHAPES.objects(None, RDF.first)}
    assert PROPERTIES - set(map(str, in_paths)) == set()


@pytest.mark.parametrize(
    ("shape", "named"),
    [
        ("sh:closed true", "sh:closed"),
        ("sh:sparql []", "sh:sparql"),
        ("sh:deactivated true", "sh:deactivated"),
        ("sh:node [ sh:not [] ]", "sh:not"),
        ("sh:node <urn:s>", "refers to itself"),
        ("sh:datatype <urn:date>", "sh:datatype"),
        ("sh:property [ sh:path <urn:p> ; sh:minCount 2 ]", "sh:minCount 2"),
        ("sh:property [ sh:path <urn:p> ; sh:maxCount 2 ]", "sh:maxCount 2"),
        ("sh:node [ sh:property [ sh:path <urn:p> ; sh:maxCount 1 ] ]", "sh:maxCount 1"),
        ("sh:property [ sh:path ( <urn:p> <urn:q> ) ; sh:minCount 1 ]", "a path"),
    ],
)
def test_what_cannot_be_evaluated_is_refused(breaches, tmp_path, shape, named):
    path = tmp_path / "shapes.ttl"
    path.write_text(f"@prefix sh: <{SH}> . <urn:s> sh:targetClass <urn:c> ; {shape} .")
    with pytest.raises(GraphsearchError, match=named):
        breaches(b"", path)
