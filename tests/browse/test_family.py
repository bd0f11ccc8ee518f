"""Families against rdflib's reading of the exported graph."""

import io
from collections import defaultdict

import pytest
import rdflib
from rdflib import RDF, Literal, URIRef

from graphsearch.browse.family import view
from graphsearch.errors import NotFoundError, RequestError
from graphsearch.ontology import terms
from graphsearch.ontology.roles import ROLES
from graphsearch.ontology.terms import FRBR
from graphsearch.ontology.values import value_label
from tests.records import book

REALIZED, EMBODIED = URIRef(FRBR.realized_through), URIRef(FRBR.embodied_in)


@pytest.fixture(scope="module")
def graph(demo):
    exported = io.BytesIO()
    demo.export(exported, "ntriples")
    return rdflib.Graph().parse(data=exported.getvalue(), format="nt")


@pytest.fixture(scope="module")
def women(demo):
    return demo.search("little women")["results"][0]


def walk(node):
    yield node
    for child in node["children"]:
        yield from walk(child)


def leaves(node):
    return {URIRef(one["id"]) for one in walk(node) if one["leaf"]}


def check(tree, expected):
    """Every count is that of the leaves below, and the first level is as expected."""
    for node in walk(tree):
        assert node["count"] == len(leaves(node))
        assert node["children"] == [] or node["children"][0]["leaf"] or node["children"][1:]
    assert leaves(tree) == set().union(*expected.values())
    if len(set(map(frozenset, expected.values()))) > 1:
        assert {child["label"]: leaves(child) for child in tree["children"]} == expected


def test_versions_are_counted_as_the_graph_has_them(demo, graph):
    for work in graph.subjects(RDF.type, URIRef(FRBR.work)):
        expected = defaultdict(set)
        for version in graph.objects(work, REALIZED):
            codes = graph.objects(version, URIRef(FRBR.language))
            for name in [value_label("language", str(c)) for c in codes] or ["No language given"]:
                expected[name] |= set(graph.objects(version, EMBODIED))
        tree = demo.family(str(work), limit=0)
        check(tree, expected)
        assert tree["views"]["versions"] == tree["count"]
        for node in walk(tree):
            if node["type"] == "expression":
                assert leaves(node) <= set(graph.objects(URIRef(node["id"]), EMBODIED))


def test_related_works_are_counted_as_the_graph_has_them(demo, graph):
    for work in graph.subjects(RDF.type, URIRef(FRBR.work)):
        expected = defaultdict(set)
        for link in terms.RELATIONSHIPS:
            for other in graph.objects(work, URIRef(link)):
                expected[terms.label(link).capitalize()].add(other)
            for other in graph.subjects(URIRef(link), work):
                expected[terms.label(link, inverse=True).capitalize()].add(other)
        check(demo.family(str(work), "related", limit=0), expected)


def test_an_agents_works_are_counted_as_the_graph_has_them(demo, graph):
    labels = {URIRef(role.iri): f"As {role.label}" for role in ROLES.values()}
    labels[URIRef(FRBR.about_person)] = "About"
    upward = ~(REALIZED | EMBODIED) * "*"
    for person in graph.subjects(RDF.type, URIRef(FRBR.person)):
        expected = defaultdict(set)
        for holder, link in graph.subject_predicates(person):
            for above in graph.objects(holder, upward) if link in labels else ():
                if (above, RDF.type, URIRef(FRBR.work)) in graph:
                    expected[labels[link]].add(above)
        tree = demo.family(str(person), limit=0)
        check(tree, expected)
        assert tree["views"] == {"author": tree["count"]}


def test_levels_can_be_reordered(demo, graph, women):
    tree = demo.family(women["id"], levels="content")
    assert tree["levels"] == ["content", "language", "version"]
    spoken = next(child for child in tree["children"] if child["label"] == "Spoken word")
    assert leaves(spoken) == {
        edition
        for version in graph.objects(URIRef(women["id"]), REALIZED)
        if (version, URIRef(FRBR.content_type), Literal("spoken word")) in graph
        for edition in graph.objects(version, EMBODIED)
    }
    listed = demo.family(women["id"], levels="content", node=spoken["key"])["results"]
    assert {URIRef(unit["id"]) for unit in listed} == leaves(spoken)
    assert [unit["year"] for unit in listed] == sorted(unit["year"] for unit in listed)


def test_filters_leave_what_a_search_leaves(demo, women):
    filters = ["language:eng", "content:spoken word"]
    (found, *_) = demo.search("little women", filter=filters)["results"]
    tree = demo.family(women["id"], filter=filters)
    assert 1 < tree["count"] == found["manifestation_count"] < women["manifestation_count"]
    assert tree["note"] == "English · Spoken word"
    assert "Caruso, Barbara (narrator)" in [child["label"] for child in tree["children"]]


def test_a_version_opens_its_works_family_at_itself(demo, women):
    for version in women["expressions"]:
        tree = demo.family(version["id"])
        assert tree["head"]["id"] == women["id"]
        assert next(n for n in walk(tree) if n["key"] == tree["node"])["id"] == version["id"]


def test_an_autobiography_is_both_by_and_about(catalog_of):
    catalog = catalog_of(
        book("1", "My life", "Ash, Ann", "600 10$aAsh, Ann"), book("2", "Novel", "Ash, Ann")
    )
    tree = catalog.family(catalog.search("novel")["results"][0]["id"], "author")
    assert (tree["label"], tree["count"]) == ("Ash, Ann", 2)
    assert {c["label"]: c["count"] for c in tree["children"]} == {"As author": 2, "About": 1}


def test_a_large_family_keeps_to_its_fan_out_and_loses_nothing(catalog_of, monkeypatch):
    codes = "fre ger spa ita dut swe nor dan fin pol cze hun rus gre tur heb ara jpn chi kor por"
    years = [1900 + n % 97 for n in range(150)] + [2001] * 30
    records = [book(f"e{n}", "Saga", "Ash, Ann", year=year) for n, year in enumerate(years)]
    records += [book(code, "Saga", "Ash, Ann", language=code) for code in codes.split()]
    catalog = catalog_of(*records)
    work = catalog.search()["results"][0]["id"]
    tree = catalog.family(work, fan_out=12)
    assert tree["count"] == len(records)
    for node in walk(tree):
        assert node["count"] == len(leaves(node))
        assert len({child["key"] for child in node["children"]}) == len(node["children"]) <= 12

    monkeypatch.setattr(view, "MAX_NODES", 20)
    cut = catalog.family(work, fan_out=12)
    closed = next(node for node in walk(cut) if not (node["leaf"] or node["children"]))
    opened = catalog.family(work, fan_out=12, node=closed["key"])
    assert next(node for node in walk(opened) if node["key"] == closed["key"])["children"]


def test_bad_requests_name_their_cause(demo, women):
    for parameters, cause in [
        ({"view": "cousins"}, "view must be one of"),
        ({"levels": "role"}, "language, content, version"),
        ({"filter": "colour:red"}, "facet:value"),
        ({"agent": women["id"]}, "creator of the work"),
        ({"fan_out": 2}, "fan_out"),
    ]:
        with pytest.raises(RequestError, match=cause):
            demo.family(women["id"], **parameters)
    with pytest.raises(NotFoundError):
        demo.family("x")
    assert demo.family(women["id"], node="gone")["node"] == ""
