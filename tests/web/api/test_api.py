import json

import pytest
import rdflib
from rdflib.compare import isomorphic

from graphsearch.web import create_app
from tests.records import book

RDF_TYPES = {
    "turtle": "text/turtle",
    "ntriples": "application/n-triples",
    "rdfxml": "application/rdf+xml",
    "jsonld": "application/ld+json",
}


def as_sent(value):
    return json.loads(json.dumps(value))


def test_routes_send_what_the_catalogue_answers(client, demo, orient):
    iri, filters = orient["id"], ["language:eng", "content:text"]
    search = {"q": "christie", "filter": filters, "facets": "index"}
    for route, parameters, expected in [
        ("search", search, demo.search(**search)),
        ("aggregate", {"facet": "form", **search}, demo.aggregate("form", **search)),
        ("entity", {"id": iri}, demo.entity(iri)),
        ("graph", {"id": iri}, demo.graph(iri)),
        ("rankings", {}, demo.rankings()),
    ]:
        assert client.get(f"/api/{route}", query_string=parameters).json == as_sent(expected)


def test_unknown_and_empty_parameters_change_nothing(client):
    plain = "/api/search?q=java&facets=index"
    assert client.get(f"{plain}&utm_source=x&sort=&filter=&limit=").json == client.get(plain).json


def test_next_leads_through_all_results(client):
    url, seen = "/api/search?q=christie&limit=20&facets=none", []
    while url:
        page = client.get(url).json
        seen += [unit["id"] for unit in page["results"]]
        url = page["next"]
    assert len(set(seen)) == len(seen) == page["total"] > 20


@pytest.mark.parametrize(
    ("url", "status", "cause"),
    [
        ("/api/search?limit=many", 400, "limit"),
        ("/api/search?ranking=luck", 400, "branch"),
        ("/api/search?filter=colour:red", 400, "colour"),
        ("/api/aggregate", 400, "facet"),
        ("/api/aggregate?facet=colour", 400, "language"),
        ("/api/entity", 400, "id"),
        ("/api/entity?id=not+an+IRI%00%ff", 404, "not an IRI"),
        ("/api/graph?id=x", 404, "'x'"),
        ("/api/nothing", 404, "not found"),
        ("/rdf?id=x", 404, "'x'"),
        ("/work/0", 404, "work/0"),
    ],
)
def test_an_error_names_its_cause(client, url, status, cause):
    response = client.get(url)
    assert response.mimetype == "application/problem+json"
    assert response.status_code == response.json["status"] == status
    assert cause in response.json["detail"]


def test_nothing_can_be_posted(client):
    response = client.post("/api/search")
    assert response.json["status"] == 405
    assert "GET" in response.allow


def test_an_unforeseen_error_keeps_its_details_for_the_log(demo, monkeypatch):
    monkeypatch.setattr(type(demo), "rankings", lambda self: 1 / 0)
    response = create_app(demo.path).test_client().get("/api/rankings")
    assert response.json["status"] == 500
    assert "division" not in response.text


def test_health_follows_the_catalogue(client, tmp_path, read):
    assert client.get("/healthz").json["status"] == "ok"
    without = create_app(tmp_path).test_client()
    assert without.get("/healthz").json["status"] == 503
    assert "no catalogue" in read("/", client=without, status=503).text_content()


@pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")
@pytest.mark.parametrize(("format", "media_type"), RDF_TYPES.items())
def test_rdf_by_name_or_by_accept(client, orient, format, media_type):
    url = f"/rdf?id={orient['id']}"
    named, accepted = (
        client.get(f"{url}&format={format}"),
        client.get(url, headers={"Accept": media_type}),
    )
    assert named.mimetype == accepted.mimetype == media_type
    assert "Accept" in accepted.vary
    graph = rdflib.Graph().parse(data=accepted.data, format=media_type)
    assert (rdflib.URIRef(orient["id"]), rdflib.RDFS.label, None) in graph


def test_rdf_is_turtle_unless_asked_otherwise(client, orient):
    url = f"/rdf?id={orient['id']}"
    assert client.get(url, headers={"Accept": "*/*"}).mimetype == "text/turtle"
    assert "turtle" in client.get(f"{url}&format=pdf").json["detail"]


def test_the_rdf_page_shows_the_same_triples(catalog_of, read):
    catalog = catalog_of(book("1", 'One , "two" , three\\', "Ash, Ann"))
    iri = catalog.search()["results"][0]["id"]
    page = read("/rdf", client=create_app(catalog.path).test_client(), id=iri)
    shown, sent = page.find(".//pre/code").text_content(), catalog.rdf(iri)
    assert isomorphic(rdflib.Graph().parse(data=shown), rdflib.Graph().parse(data=sent))


def test_a_minted_iri_answers_at_its_own_path(catalog_of, read):
    catalog = catalog_of(book("1", "Tides"))
    catalog.rebuild("https://example.org/our/catalog/")
    client, iri = create_app(catalog.path).test_client(), catalog.search()["results"][0]["id"]
    path = iri.removeprefix("https://example.org")
    for url in (path, path.removeprefix("/our/catalog")):
        assert read(url, client=client).findtext(".//h1") == "Tides"
    assert client.get(path, headers={"Accept": "application/json"}).json["id"] == iri
    assert iri in client.get(path, headers={"Accept": "text/turtle"}).text
    assert client.get(path.replace("our", "their")).status_code == 404


def test_facets_are_counted_as_the_application_says_unless_the_request_does(demo):
    client = create_app(demo.path, facets="sparql").test_client()
    assert client.get("/api/search?q=quixote").json["counted_by"] == "sparql"
    assert client.get("/api/search?q=quixote&facets=index").json["counted_by"] == "index"
