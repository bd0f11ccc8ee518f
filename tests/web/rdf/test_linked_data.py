import json

import pytest
import rdflib
from rdflib.compare import isomorphic
from requests.utils import parse_header_links

from graphsearch import Catalog, GraphsearchError, resources
from graphsearch.ontology.reader import FILES
from graphsearch.ontology.terms import GS
from graphsearch.web import create_app
from tests.records import book

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")

BASE = "http://localhost:8000"
RDF_TYPES = ["text/turtle", "application/n-triples", "application/rdf+xml", "application/ld+json"]
VIAF = "http://viaf.org/viaf/1"


def graph_of(response):
    assert response.status_code == 200
    return rdflib.Graph().parse(data=response.data, format=response.mimetype)


def schema_org(page):
    (script,) = page.xpath("//script[@type='application/ld+json']")
    return json.loads(script.text)


@pytest.mark.parametrize(
    "type", ["work", "expression", "manifestation", "person", "concept", "place", "series"]
)
def test_every_format_holds_the_same_triples(client, demo, type):
    (iri,) = demo.iris(type, limit=1)
    path = iri.removeprefix(BASE)
    first, *others = (graph_of(client.get(path, headers={"Accept": t})) for t in RDF_TYPES)
    assert (rdflib.URIRef(iri), rdflib.RDF.type, None) in first
    assert all(set(other) == set(first) for other in others)


@pytest.mark.parametrize(
    ("accept", "sent"),
    [
        ("", "text/html"),
        ("*/*", "text/html"),
        ("application/xhtml+xml", "text/html"),
        ("text/html;q=0.5, text/turtle", "text/turtle"),
        ("TEXT/Turtle; charset=UTF-8", "text/turtle"),
        ("text/*, text/html;q=0", "text/turtle"),
        ("*/*, text/html;q=0", "application/json"),
        ("application/rdf+xml, */*;q=0.1", "application/rdf+xml"),
        ('application/ld+json;profile="http://www.w3.org/ns/json-ld#expanded"', RDF_TYPES[3]),
        ("image/png, application/json;q=0.1", "application/json"),
    ],
)
def test_accept_decides(client, orient, accept, sent):
    response = client.get(orient["id"].removeprefix(BASE), headers={"Accept": accept})
    assert (response.status_code, response.mimetype) == (200, sent)
    assert "Accept" in response.vary


def test_what_cannot_be_given_is_406(client, orient):
    for url in (orient["id"].removeprefix(BASE), f"/rdf?id={orient['id']}", "/ontology", "/shapes"):
        for accept in ("image/png", "*/*;q=0"):
            response = client.get(url, headers={"Accept": accept})
            assert response.status_code == 406
            assert "text/turtle" in response.json["detail"]
            assert "Accept" in response.vary


def test_each_alternate_gives_its_type_whatever_is_accepted(client, orient):
    for url in (orient["id"].removeprefix(BASE), f"/rdf?id={orient['id']}", "/ontology"):
        response = client.get(url, headers={"Accept": "text/turtle"})
        links = parse_header_links(response.headers["Link"])
        assert {link["type"] for link in links} >= {"text/html", *RDF_TYPES[1:]}
        for link in [*links, {"url": response.content_location, "type": "text/turtle"}]:
            assert client.get(link["url"], headers={"Accept": "x/y"}).mimetype == link["type"]


def test_other_sites_may_read_the_data_but_not_a_readers_list(client, orient):
    path = orient["id"].removeprefix(BASE)
    for url in (path, "/work/0", "/api/search?limit=x", "/openapi.json", "/ontology"):
        assert client.get(url).access_control_allow_origin == "*"
    preflight = client.options("/api/entity?id=x", headers={"Origin": "https://example.org"})
    assert (preflight.status_code, preflight.headers["Access-Control-Allow-Headers"]) == (200, "*")
    assert client.get("/chosen").access_control_allow_origin is None


def test_an_id_is_ignored_where_it_is_no_parameter(client):
    assert client.get("/api/search?limit=0&id=x").status_code == 200


def test_rdflib_follows_an_iri_to_a_running_server(site, orient):
    graph = rdflib.Graph().parse(site + orient["id"].removeprefix(BASE + "/"))
    assert str(graph.value(rdflib.URIRef(orient["id"]), rdflib.RDFS.label)) == orient["title"]


def test_load_sets_the_base_and_keeps_it(catalog_of, tmp_path):
    catalog = catalog_of(book("1", "Tides"), base_iri="https://example.org/a/id")
    (more := tmp_path / "more.mrk").write_text(book("2", "Waves"))
    catalog.load(more)
    assert [iri[:30] for iri in catalog.iris("work")] == ["https://example.org/a/id/work/"] * 2
    client, path = create_app(catalog.path).test_client(), catalog.iris("work")[0][24:]
    for folder, status in {"": 200, "/id": 200, "/a/id": 200, "/a": 404, "/d": 404}.items():
        assert client.get(folder + path).status_code == status
    catalog.load(more, base_iri="https://example.org/b/")
    assert catalog.sparql('ASK { ?s ?p ?o FILTER CONTAINS(STR(?s), "/a/id/") }')["boolean"] is False
    assert catalog.check()["ok"]
    with pytest.raises(GraphsearchError, match="base IRI"):
        Catalog(tmp_path / "other").load(more, base_iri="example.org")
    assert not (tmp_path / "other").exists()


def test_authority_links_are_kept_and_shown(catalog_of, read):
    catalog = catalog_of(book("1", "Tides", f"Ash, Ann$d1900-1980$0{VIAF}"))
    client, (iri,) = create_app(catalog.path).test_client(), catalog.iris("person")
    triples = graph_of(client.get(iri.removeprefix(BASE), headers={"Accept": "text/turtle"}))
    assert (rdflib.URIRef(iri), rdflib.URIRef(str(GS.authority)), rdflib.URIRef(VIAF)) in triples
    page = read(iri.removeprefix(BASE), client=client)
    assert page.xpath(f"//main//a[@href='{VIAF}']")
    assert schema_org(page) == {
        "@context": "https://schema.org",
        "@id": iri,
        "@type": "Person",
        "name": "Ash, Ann",
        "url": iri.replace(":8000", ""),
        "birthDate": "1900",
        "deathDate": "1980",
        "sameAs": VIAF,
    }


def test_a_book_in_schema_org(catalog_of, read):
    title = "</script><!--<script>& Tides"
    fields = ["020 __$a0806513284", "260 __$bSea Press", "650 _0$aTides", "700 1_$aBirch, Bo$4trl"]
    catalog = catalog_of(book("1", title, "Ash, Ann", *fields, language="ger"))
    client = create_app(catalog.path).test_client()
    work, edition = (
        schema_org(read("/entity", client=client, id=catalog.iris(type)[0]))
        for type in ("work", "manifestation")
    )
    assert work["name"] == edition["name"] == title
    assert work["@type"] == edition["@type"] == "Book"
    assert (work["workExample"]["@id"], edition["exampleOfWork"]["@id"]) == (
        edition["@id"],
        work["@id"],
    )
    assert (work["about"]["name"], "translator" in work) == ("Tides", False)
    names = [edition[role]["name"] for role in ("author", "translator", "publisher")]
    assert names == ["Ash, Ann", "Birch, Bo", "Sea Press"]
    facts = [edition[name] for name in ("isbn", "inLanguage", "datePublished")]
    assert facts == ["0806513284", "de", "2000"]


@pytest.mark.parametrize("media_type", RDF_TYPES)
def test_the_ontology_and_the_shapes_are_served(client, media_type):
    ontology = rdflib.Graph()
    for name in FILES:
        ontology.parse(resources.ONTOLOGY / name)
    for url, expected in {
        "/ontology": ontology,
        "/shapes": rdflib.Graph().parse(resources.SHAPES),
    }.items():
        served = graph_of(client.get(url, headers={"Accept": media_type}))
        assert len(served) == len(expected)
        assert isomorphic(named(served), named(expected))


def named(graph):
    """Without blank nodes, of which there are too many to compare quickly."""
    kept = rdflib.Graph()
    kept += [t for t in graph if not any(isinstance(term, rdflib.BNode) for term in t)]
    return kept
