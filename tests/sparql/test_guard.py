"""No query opens a connection, and one that only mentions a service keeps its meaning."""

import json
import re
import subprocess
import sys
from contextlib import suppress

import pyoxigraph as ox
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graphsearch import GraphsearchError, Limits
from graphsearch.errors import RequestError
from graphsearch.model.sparql import Dataset, Formats
from graphsearch.sparql.endpoint.guard import guard
from graphsearch.sparql.endpoint.worker import Worker
from graphsearch.storage.folder import CatalogFolder
from graphsearch.web import create_app

# Oxigraph, left to itself, calls URL for each of these.
CALLS = [
    "SERVICE <URL> {}",
    "service silent <URL> {}",
    "SERVICESILENT<URL>{}",
    "?s ?p 1SERVICE<URL>{}",
    "?s ?p trueSERVICE<URL>{}",
    "?s ?p 'a'SERVICE<URL>{}",
    "?s ?p ?o.SERVICE<URL>{}",
    "sErViCem:s{}",
    "SERVICE:s{}",
    "SERVICE#\r<URL>{}",
    "#\rSERVICE <URL> {}",
    "?s ?p m:a\\#b SERVICE m:s {}",
    "?s ?p m:a\\' SERVICE m:s {} #'\n",
    "BIND(1<2AS?b)SERVICEm:s#>\n{}",
    "BIND(1<'>'AS?b) SERVICE m:s {} #'\n",
    "BIND(1<2#>'''\nAS?b) SERVICE m:s {} #'''\n",
    'BIND("\\\\" AS ?b) SERVICE m:s {} #"\n',
    "VALUES ?u { <URL> } LATERAL { SERVICE ?u {} }",
    "FILTER EXISTS { SERVICE <URL> {} }",
    "{ SELECT * { SERVICE <URL> {} } }",
]
# These it does not read as calls, but another release might.
NEAR_CALLS = [
    "\\u0053ERVICE <URL> {}",
    "SER\\U00000056ICE <URL> {}",
    "#\\u000ASERVICE <URL> {}\n",
    'BIND("\\u0022 AS ?b) SERVICE <URL> {} #" AS ?c)\n',
    "ſERVICE <URL> {}",
    "?s ?p ?o.?s m:p?trueSERVICE<URL>{}",
    "?s m:p?1SERVICE<URL>{}",
    "?s ?p 'a'@en-SERVICE<URL>{}",
    "SERVICE gs:search { ?w gs:matches 'a' SERVICE <URL> {} }",
    "SERVICE gs:search { ?w gs:matches '} SERVICE <URL> {' }",
]
MENTIONS = [
    'SELECT ("SERVICE <urn:a> {}" AS ?x) {}',
    "SELECT ('''a\n'service' \\\\service se\\rvice''' AS ?x) {}",
    "SELECT (<urn:Service#service> AS ?x) {}",
    "SELECT ?service $SERVICE { BIND(1 AS ?service) BIND(2 AS ?SERVICE) }",
    "SELECT (1 AS ?x) { # SERVICE <urn:a> {} and a 'quote\n }",
    "PREFIX sd: <urn:sd/> SELECT (sd:Service AS ?x) (sd:a\\#service%41 AS ?y) {}",
    "PREFIX service: <urn:service:> SELECT (service:a AS ?x) (service: AS ?y) {}",
    "PREFIX # service\n a: <urn:ser> SELECT (a:vice AS ?x) {}",
    "BASE <http://a.test/service/> PREFIX a: <b#> SELECT (a:service AS ?x) (<c> AS ?y) {}",
    "SELECT (COUNT(*) AS ?n) { _:service <urn:none> _:service2. }",
    "PREFIX load: <urn:> SELECT ('INSERT DATA' AS ?delete) (load:add AS ?drop) {}",
    "SELECT ?x { BIND(1<2&&3>2 AS ?x) FILTER(1 < 2) }",
]


def query_of(pattern, listener):
    return f"PREFIX m: <URL> PREFIX : <URL> SELECT * {{ {pattern} }}".replace("URL", listener.url)


def unguarded(query):
    store = ox.Store()
    values = [ox.Literal(1), ox.Literal(True), ox.Literal("a")]
    for iri in re.findall(r"PREFIX m: <(.*?)>", query):
        values += [ox.NamedNode(iri + local) for local in ("a.b", "a#b", "a'")]
    store.extend(ox.Quad(ox.NamedNode("urn:s"), ox.NamedNode("urn:p"), value) for value in values)
    return store.query(query).serialize(format=ox.QueryResultsFormat.JSON)


@pytest.mark.parametrize("pattern", CALLS)
def test_a_call_that_oxigraph_would_make_is_refused(demo, listener, pattern):
    query = query_of(pattern, listener)
    with pytest.raises(RequestError, match=r"federation is refused|not a SPARQL query"):
        demo.sparql(query)
    assert listener.connections == 0
    with suppress(OSError, RuntimeError):
        unguarded(query)
    assert listener.connections > 0


def test_a_name_that_oxigraph_would_split_into_a_call_stays_a_name(demo, listener):
    query = query_of("?s ?p m:a.b.SERVICEm:s{}", listener)
    assert demo.sparql(query)["results"]["bindings"] == []
    unguarded(guard(query, Limits()).text([]))
    assert listener.connections == 0
    with suppress(OSError, RuntimeError):
        unguarded(query)
    assert listener.connections > 0


@pytest.mark.parametrize("pattern", NEAR_CALLS)
def test_nor_does_anything_like_one_connect(demo, listener, pattern):
    query = query_of(pattern, listener)
    with suppress(RequestError):
        demo.sparql(query)
    # The guard alone is enough, without the worker's sandbox.
    with suppress(RequestError, SyntaxError):
        guarded = guard(query, Limits())
        unguarded(guarded.text([[] for _ in guarded.searches]))
    assert listener.connections == 0


@pytest.mark.parametrize("pattern", CALLS)
def test_the_guard_alone_stops_a_call(listener, pattern):
    with pytest.raises((RequestError, SyntaxError)):
        unguarded(guard(query_of(pattern, listener), Limits()).text([]))
    assert listener.connections == 0


def test_the_worker_alone_stops_a_call(demo, listener):
    worker = Worker(CatalogFolder(demo.path).current().store, "http://a.test/", Limits())
    with pytest.raises(RequestError, match="not permitted"):
        worker.run(query_of(CALLS[0], listener), Formats.named("json"), Dataset(), 60)
    assert listener.connections == 0


def test_so_does_a_worker_on_a_system_without_a_filter(listener):
    program = (
        "import sys, pyoxigraph; from graphsearch.sparql.endpoint import sandbox\n"
        "store = pyoxigraph.Store(); sandbox.forbid_descriptors()\n"
        "list(store.query(sys.argv[1]))"
    )
    command = [sys.executable, "-c", program, query_of(CALLS[0], listener)]
    assert "Too many open files" in subprocess.run(command, capture_output=True, text=True).stderr
    assert listener.connections == 0


def test_gs_search_is_known_by_its_iri(demo, listener):
    with pytest.raises(RequestError, match="federation"):
        demo.sparql(f"PREFIX gs: <{listener.url}> ASK {{ SERVICE gs:search {{}} }}")
    assert listener.connections == 0


def test_the_endpoint_fetches_and_changes_nothing(demo, listener):
    client, url = create_app(demo.path).test_client(), listener.url
    for pattern in CALLS:
        assert (
            client.post("/sparql", data={"query": query_of(pattern, listener)}).status_code == 400
        )
    for update in (f"LOAD <{url}>", "CLEAR ALL", "INSERT DATA { <urn:a> <urn:b> 1 }"):
        for response in (
            client.post("/sparql", data={"update": update}),
            client.post("/sparql", data={"query": update}),
            client.post("/sparql", data=update, content_type="application/sparql-update"),
        ):
            assert response.status_code == 400
            assert "read-only" in response.json["detail"]
    for parameters in (
        {"query": f"ASK FROM <{url}> {{ ?s ?p ?o }}"},
        {"query": f"ASK FROM NAMED <{url}> {{ GRAPH ?g {{ ?s ?p ?o }} }}"},
        {"query": "ASK { ?s ?p ?o }", "default-graph-uri": url},
        {"query": "ASK { ?s ?p ?o }", "named-graph-uri": url},
    ):
        assert client.get("/sparql", query_string=parameters).json["boolean"] is False
    assert client.get("/sparql", query_string={"query": f"DESCRIBE <{url}>"}).status_code == 200
    assert listener.connections == 0


@pytest.mark.parametrize("query", MENTIONS)
def test_a_mention_keeps_its_meaning(demo, query):
    assert demo.sparql(query) == json.loads(unguarded(query))


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { BIND(1 AS ?service) FILTER(0<?service&&?service>0) }",
        "SELECT * { BIND(1 AS ?service) FILTER isLiteral(0<=?service&&?service>=0) }",
        "SELECT * { BIND(1 AS ?service) FILTER(EXISTS{}<?service&&2>1||true) }",
        "SELECT (IF(STRLEN('a')<?service,1,2>1) AS ?x) { BIND(2 AS ?service) }",
        "SELECT * { { SELECT ?service { BIND(1 AS ?service) } GROUP BY ?service\n"
        "HAVING(0<?service&&1>0) ORDER BY (1<?service&&1>0) } }",
        "PREFIX s: <urn:> SELECT (COALESCE(1<s:service&&1>0, 5) AS ?x) {}",
        "SELECT ('a'<'service>' AS ?x) (1<2#service>'\n AS ?y) {}",
        "SELECT * { BIND(<urn:a><<urn:service#b> AS ?x) }",
        # Here each < does begin an IRI.
        "SELECT * { VALUES (?a ?b) { (1<urn:service#a>) } FILTER(?b IN(1,<urn:service#a>)) }",
        "ASK { FILTER(EXISTS { ?s ?p (1<urn:service#a>) }) }",
        "SELECT (<<(<urn:a><urn:service#b>1)>> AS ?x) {}",
    ],
)
def test_a_comparison_without_spaces_is_not_taken_for_an_iri(demo, query):
    assert demo.sparql(query) == json.loads(unguarded(query))


def test_relative_iris_are_resolved_against_the_base_of_the_catalogue(demo):
    base = demo.info()["base_iri"]
    client = create_app(demo.path).test_client()
    query = "PREFIX a: <b#> CONSTRUCT { <one> a:service ?x } { BIND(IRI('../two') AS ?x) }"
    response = client.post("/sparql", data={"query": query, "format": "ntriples"})
    assert response.text == f"<{base}one> <{base}b#service> <{base}two> .\n"

    work = demo.search("orient express")["results"][0]["id"]
    relative = work.removeprefix(base)
    assert demo.sparql(f"ASK {{ <{relative}> a frbrer:C1001 }}")["boolean"]
    search = "ASK {{ SERVICE {} {{ ?w gs:matches '' ; gs:chosen <{}> }} }}".format
    assert demo.sparql(search("gs:search", relative))["boolean"]
    assert demo.sparql("BASE <https://w3id.org/> " + search("<graphsearch#search>", work))[
        "boolean"
    ]


PIECES = [
    *"\"'<>#\n\r\\?$:.@{}() 1a_-",
    *["'''", '"""', "SERVICE", "service", "ser", "vice", "gs:", "_:", "PREFIX ", "\\u0073"],
]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(PIECES), max_size=12))
def test_the_word_survives_only_in_variables(pieces):
    try:
        text = guard("".join(pieces), Limits()).text([])
    except RequestError:
        return
    assert "service" not in re.sub(r"[?$]\w+", " ", text).lower()


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("", "not a SPARQL query"),
        ("ASK {\n ?s ?p 'open }", "2:8: a string is not closed"),
        ("ASK {\n SERVICE gs:search {\n ?w gs:matches '''a\nb''' }\n ?s ?p }", "error at 5:"),
        ("ASK { ?s ?p '\ud800' }", "UTF-8"),
        ("ASK { SERVICE gs:search { ?w gs:matches '\\uD800' } }", "not a character"),
        ("ASK { SERVICE", "ends too soon"),
        ("PREFIX a <urn:a> ASK {}", "a prefix is declared as"),
        ("ASK { ?s ?p ?o \0 }", "unexpected"),
    ],
)
def test_a_mistake_is_named(demo, query, cause):
    with pytest.raises(GraphsearchError, match=cause):
        demo.sparql(query)


def test_a_query_as_an_editor_saves_it(demo):
    assert demo.sparql("\ufeff# all\r\nASK {\r\n\t?s ?p ?o\r\n}\r\n")["boolean"]
