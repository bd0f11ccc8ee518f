"""The SPARQL Protocol as real clients speak it, and the query page."""

import csv
import io
import json
from concurrent.futures import ThreadPoolExecutor, as_completed
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

import pytest
import rdflib
import SPARQLWrapper as wrapper  # noqa: N813
from rdflib.namespace import RDF, VOID
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from rdflib.query import Result

from graphsearch import Limits
from graphsearch.ontology.terms import FRBR
from graphsearch.web import create_app
from graphsearch.web.rdf.query_page import cookbook_examples

# SPARQLWrapper and rdflib's own parsers use what rdflib has deprecated.
pytestmark = pytest.mark.filterwarnings(
    "ignore:.*(ConjunctiveGraph|default_context):DeprecationWarning"
)

SD = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
FIRST = 'SERVICE gs:search { ?work gs:matches "murder on the orient express" ; gs:limit 1 }'
SELECT = f'SELECT ?work ("é 字" AS ?text) {{ {FIRST} }}'
CONSTRUCT = f"CONSTRUCT {{ ?work frbrer:P3001 ?title }} {{ {FIRST} ?work frbrer:P3001 ?title }}"
FORM, DIRECT = "application/x-www-form-urlencoded", "application/sparql-query"


def ask(client, query, accept=None, **parameters):
    headers = {"Accept": accept} if accept else {}
    return client.get("/sparql", query_string={"query": query, **parameters}, headers=headers)


def title_of(unit):
    return rdflib.URIRef(unit["id"]), rdflib.URIRef(FRBR.work_title), rdflib.Literal(unit["title"])


@pytest.mark.parametrize(
    ("method", "encoding"),
    [("GET", wrapper.URLENCODED), ("POST", wrapper.URLENCODED), ("POST", wrapper.POSTDIRECTLY)],
)
def test_sparqlwrapper(site, orient, method, encoding):
    def run(query, format):
        endpoint = wrapper.SPARQLWrapper(f"{site}sparql", returnFormat=format)
        endpoint.setMethod(method)
        endpoint.setRequestMethod(encoding)
        endpoint.setQuery(query)
        return endpoint.queryAndConvert()

    (row,) = run(SELECT, wrapper.JSON)["results"]["bindings"]
    assert (row["work"]["value"], row["text"]["value"]) == (orient["id"], "é 字")
    assert run(SELECT, wrapper.XML).getElementsByTagName("uri")[0].firstChild.data == orient["id"]
    table = list(csv.reader(io.StringIO(run(SELECT, wrapper.CSV).decode())))
    assert table == [["work", "text"], [orient["id"], "é 字"]]
    assert run(SELECT, wrapper.TSV).startswith(b"?work\t?text\n")
    assert run("ASK { ?s ?p ?o }", wrapper.JSON)["boolean"] is True
    for format in (wrapper.XML, wrapper.RDFXML, wrapper.JSONLD):
        assert set(run(CONSTRUCT, format)) == {title_of(orient)}
    for format in (wrapper.TURTLE, wrapper.N3):
        described = run(f"DESCRIBE <{orient['id']}>", format)
        assert title_of(orient) in rdflib.Graph().parse(data=described, format="turtle")
    with pytest.raises(wrapper.SPARQLExceptions.QueryBadFormed):
        run("SELECT {", wrapper.JSON)


@pytest.mark.parametrize(
    ("method", "format"), [("GET", "xml"), ("POST", "json"), ("POST_FORM", "xml")]
)
def test_rdflib_s_store(site, demo, orient, method, format):
    graph = rdflib.Graph(SPARQLStore(f"{site}sparql", method=method, returnFormat=format))
    work, title, text = title_of(orient)
    assert len(graph) == demo.info()["triples"]
    assert graph.value(work, title) == text
    assert (work, title, text) in graph
    assert len(set(graph.subjects(RDF.type, rdflib.URIRef(FRBR.work)))) == demo.info()["works"]
    assert [row.work for row in graph.query(SELECT)] == [work]
    if format == "xml":  # otherwise rdflib accepts no format for triples
        assert set(graph.query(CONSTRUCT)) == {(work, title, text)}


@pytest.mark.parametrize(
    ("accept", "media_type", "parser"),
    [
        (None, "application/sparql-results+json", "json"),
        ("*/*", "application/sparql-results+json", "json"),
        ("application/json; charset=utf-8", "application/json", "json"),
        ("text/csv;q=0.5, application/sparql-results+xml", "application/sparql-results+xml", "xml"),
        ("text/turtle, text/csv;q=0.1", "text/csv", "csv"),
        ("text/tab-separated-values", "text/tab-separated-values", "tsv"),
    ],
)
def test_accept_chooses_a_table_s_format(client, orient, accept, media_type, parser):
    response = ask(client, SELECT, accept)
    assert (response.mimetype, response.headers["Vary"]) == (media_type, "Accept, Accept-Encoding")
    (row,) = Result.parse(io.BytesIO(response.data), format=parser)
    assert list(map(str, row)) == [orient["id"], "é 字"]


@pytest.mark.parametrize(
    ("accept", "parser"),
    [
        ("text/turtle", "turtle"),
        ("text/n3", "n3"),
        ("application/n-triples", "nt"),
        ("application/rdf+xml", "xml"),
        ('application/ld+json;profile="http://www.w3.org/ns/json-ld#expanded"', "json-ld"),
    ],
)
def test_accept_chooses_the_format_of_triples(client, orient, accept, parser):
    response = ask(client, CONSTRUCT, accept)
    assert accept.startswith(response.mimetype)
    assert set(rdflib.Graph().parse(data=response.data, format=parser)) == {title_of(orient)}


@pytest.mark.parametrize(
    ("request_", "status", "cause"),
    [
        ({"query_string": "query=ASK{}&query=ASK{}"}, 400, "exactly one"),
        ({"query_string": "query="}, 400, "not a SPARQL query"),
        ({"query_string": "query=ASK{}&default-graph-uri=a b"}, 400, "IRI"),
        ({"query_string": "query=ASK{}", "headers": {"Accept": "text/turtle"}}, 406, "json, xml"),
        ({"query_string": {"query": CONSTRUCT}, "headers": {"Accept": "text/csv"}}, 406, "turtle"),
        ({"query_string": {"query": "(" * 5000}}, 422, "nested"),
        ({"method": "POST", "data": {"other": "1"}}, 400, "exactly one"),
        ({"method": "POST", "data": "ASK {}", "content_type": "text/plain"}, 415, DIRECT),
        ({"method": "POST", "data": "ASK {}".encode("utf-16"), "content_type": DIRECT}, 400, "UTF"),
        ({"method": "POST", "data": " " * 2_000_000, "content_type": DIRECT}, 413, "100,000"),
        ({"method": "PUT"}, 405, "method"),
    ],
)
def test_a_bad_request_is_a_problem(client, request_, status, cause):
    response = client.open("/sparql", **request_)
    assert (response.status_code, response.mimetype) == (status, "application/problem+json")
    assert cause in response.json["detail"]


def test_a_body_of_unknown_length_is_never_cut_to_fit(site):
    chunks = iter([b"query=ASK{}&padding=", b"x" * 1_208_200])
    with pytest.raises(HTTPError, match="413"):
        urlopen(Request(f"{site}sparql", chunks, {"Content-Type": FORM}), timeout=60)


def test_any_origin_may_ask(client):
    preflight = client.options("/sparql", headers={"Access-Control-Request-Method": "POST"})
    assert preflight.headers["Access-Control-Allow-Headers"] == "*"
    for response in (
        preflight,
        ask(client, "ASK {}"),
        ask(client, "?"),
        client.get("/.well-known/void"),
    ):
        assert response.headers["Access-Control-Allow-Origin"] == "*"


@pytest.mark.parametrize("path", ["/sparql", "/.well-known/void"])
def test_the_description_s_counts_are_the_graph_s(client, demo, path):
    response = client.get(path, base_url="https://library.test/opac")
    graph = rdflib.Graph().parse(data=response.data, format=response.mimetype)
    address = rdflib.URIRef("https://library.test/opac/sparql")
    dataset = graph.value(graph.value(None, SD.endpoint, address), SD.defaultDataset)
    assert graph.value(dataset, VOID.sparqlEndpoint) == address
    dumps = set(map(str, graph.objects(dataset, VOID.dataDump)))
    assert "https://library.test/opac/dump.nt.gz" in dumps

    def table(query):
        return list(csv.reader(demo.sparql(query, "csv").decode().splitlines()))[1:]

    assert [[str(graph.value(dataset, VOID.triples))]] == table(
        "SELECT (COUNT(*) AS ?n) {?s ?p ?o}"
    )
    assert sorted(
        [str(graph.value(part, VOID["class"])), str(graph.value(part, VOID.entities))]
        for part in graph.objects(dataset, VOID.classPartition)
    ) == sorted(table("SELECT ?class (COUNT(*) AS ?n) { ?s a ?class } GROUP BY ?class"))


def test_searches_are_answered_while_queries_hog_the_endpoint(running, demo):
    def send(query):
        try:
            return urlopen(f"{site}sparql", urlencode({"query": query}).encode(), 60).status, ""
        except HTTPError as error:
            return error.status, json.load(error)["detail"]

    endless = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
    limits = ["--sparql-seconds=600", "--sparql-running=1", "--sparql-waiting=4"]
    with (
        ThreadPoolExecutor(12) as threads,
        running("serve", f"--catalog={demo.path}", *limits) as site,
    ):
        assert send(f"ASK {{ FILTER({'(' * 5000}1{')' * 5000}) }}")[0] == 422
        assert "overflowed" in send(f"ASK {{ FILTER({'!' * 90_000}1) }}")[1]
        sent = [threads.submit(send, endless) for _ in range(12)]
        refused = as_completed(sent)
        assert [next(refused).result()[0] for _ in range(7)] == [503] * 7
        assert json.load(urlopen(f"{site}api/search?q=orient", timeout=60))["total"] > 0
        assert sum(not query.done() for query in sent) == 5


def test_a_cross_product_gets_a_clear_error(demo):
    client = create_app(demo.path, limits=Limits(seconds=0.5)).test_client()
    response = ask(client, "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }")
    assert (response.status_code, "time limit" in response.json["detail"]) == (422, True)


def test_the_page_runs_each_example(read):
    links = read("/sparql").xpath("//aside//li/a")
    assert [link.text for link in links] == list(cookbook_examples())
    for link in links:
        page = read(link.get("href").partition("#")[0])
        assert (
            page.get_element_by_id("query").text.strip() == cookbook_examples()[link.text].strip()
        )
        assert page.xpath("//*[@id='answer']//td")


def test_the_page_links_entities_and_keeps_text_as_text(read, orient):
    markup = "</textarea><b>x</b>"
    query = (
        f"SELECT * {{ {FIRST} VALUES (?a ?b ?c) {{ ('{markup}' <javascript:alert(1)> UNDEF) }} }}"
    )
    page = read("/sparql", query=query)
    assert not page.xpath("//b")
    assert markup in [cell.text for cell in page.xpath("//td")]
    (link,) = page.xpath("//td/a/@href")
    assert orient["title"] in read(link).findtext(".//h1")


def test_the_page_says_when_it_shows_a_part(read, client, demo):
    triples, query = demo.info()["triples"], "CONSTRUCT WHERE { ?s ?p ?o }"
    for shown, noun in ((query, "triples"), ("SELECT * { ?s ?p ?o }", "rows")):
        heading = read("/sparql", query=shown).findtext(".//section/h2")
        assert heading == f"The first 500 of {triples:,} {noun}"
    download = ask(client, query, "text/html", format="ntriples", download=1)
    assert download.headers["Content-Disposition"] == "attachment; filename=answer.nt"
    assert len(download.text.splitlines()) == triples


def test_the_page_keeps_a_faulty_query_beside_its_error(read):
    page = read("/sparql", query="SELECT nothing", status=400)
    assert "not a SPARQL query" in page.get_element_by_id("answer").text
    assert page.get_element_by_id("query").text.strip() == "SELECT nothing"
