"""Copying a SPARQL endpoint: a mock on loopback, whose queries Oxigraph answers."""

import json

import pyoxigraph as ox
import pytest

from graphsearch import Catalog, GraphsearchError
from graphsearch.loaders import fetching
from graphsearch.loaders.rdf import endpoint
from tests.loaders.rdf.graphs import PREFIXES, ids, read, read_text

TURTLE = PREFIXES + "".join(
    f':w{n} a frbr:Work ; dct:title "Book {n}"@en ; dct:creator [ foaf:name "Writer {n}" ] .'
    for n in range(12)
)


def answering(cap=None, *, relabel=False, change=lambda store, query: query):
    store = ox.Store()
    store.load(TURTLE, ox.RdfFormat.TURTLE)

    def answer(query):
        whole = json.loads(
            store.query(change(store, query)).serialize(format=ox.QueryResultsFormat.JSON)
        )
        rows = whole["results"]["bindings"] = whole["results"]["bindings"][:cap]
        labels = {}
        for term in (term for row in rows for term in row.values()):
            if relabel and term["type"] == "bnode":
                term["value"] = labels.setdefault(term["value"], f"b{len(labels)}")
        return 200, json.dumps(whole).encode()

    return answer


@pytest.mark.parametrize("options", [{}, {"cap": 2}, {"cap": 7}, {"relabel": True}])
def test_an_endpoint_gives_what_its_dump_gives(server, tmp_path, monkeypatch, options):
    monkeypatch.setattr(endpoint, "PAGE_ROWS", 10)
    server.answer = answering(**options)
    assert read(server.url + "/sparql").digest == read_text(tmp_path, TURTLE).digest


def test_it_is_loaded_replaced_and_deleted_by_its_address_without_the_key(server, tmp_path):
    server.answer, catalog = answering(), Catalog(tmp_path)
    address = f"sparql+{server.url}/db?key=secret&default-graph-uri=urn:g"
    assert catalog.load(address)["added"] == catalog.load(address)["replaced"] == 1
    assert ids(catalog, "writer 7") == ["w7"]
    assert catalog.info()["rdf_sources"] == [f"{server.url}/db?default-graph-uri=urn:g"]
    assert all(asked["key"] == "secret" for asked in server.asked)
    assert catalog.delete(address)["deleted"] == 1


@pytest.mark.parametrize("trouble", [(500, b""), (503, b""), (200, b'{"results": {"bin'), None])
def test_passing_trouble_is_outlasted(server, tmp_path, monkeypatch, trouble):
    monkeypatch.setattr(fetching, "SILENCE_SECONDS", 0.3)
    answer = answering()
    server.answer = lambda query: trouble if len(server.asked) == 2 else answer(query)
    assert read(server.url + "/query").digest == read_text(tmp_path, TURTLE).digest


def growing(store, query):
    if "OFFSET 4" in query:
        store.update("INSERT DATA { <a:first> <a:p> 1 }")
    return query


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (answering(5, relabel=True), "do not join up"),
        (answering(5, change=growing), "do not join up"),
        (answering(5, change=lambda _, query: query.partition("OFFSET")[0]), "do not join up"),
        (answering(1), "counts 24 triples, but gives no more than 1"),
        (lambda query: (404, b""), "answered 404"),
        (lambda query: (500, b""), "gave up after"),
        (lambda query: (200, b"<html>"), "not SPARQL results"),
        (lambda query: (200, b'{"a":' * 90_000), "not SPARQL results"),
    ],
)
def test_a_part_is_never_taken_for_the_whole(server, answer, cause):
    server.answer = answer
    with pytest.raises(GraphsearchError, match=cause) as error:
        read(server.url + "/sparql?key=secret")
    assert "secret" not in str(error.value)
