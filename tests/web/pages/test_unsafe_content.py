"""What records say stays text: it is neither a link that runs nor a formula."""

import csv
import io
import json
import re

import lxml.html
import pytest

from graphsearch import Catalog
from graphsearch.ontology.terms import Kind
from graphsearch.web import create_app
from tests.records import book

UNSAFE = [
    "javascript:alert(1)",
    "JaVaScRiPt://example.org/%0Aalert(1)",
    " javascript:alert(2)",
    "java\tscript:alert(3)",
    "\x01javascript:alert(4)",
    "javascript:alert(5)//http://example.org/",
    "data:text/html,alert(6)",
    "vbscript:alert(7)",
    "httpx:alert(8)",
    "//example.org/alert(9)",
]
TURTLE = """
@prefix s: <http://schema.org/> .
@prefix gs: <https://w3id.org/graphsearch#> .
<javascript:alert(10)> a s:Book ; s:name "Snare" ; s:author <data:,alert(11)> ;
    s:url <javascript:alert(12)>, "javascript:alert(13)" ; s:about <JAVASCRIPT:alert(14)> ;
    <javascript:alert(15)> <javascript:alert(16)> .
<data:,alert(11)> a s:Person ; s:name "Snare, Ann" ; s:sameAs <javascript:alert(17)> ;
    gs:authority <javascript:alert(18)> .
<JAVASCRIPT:alert(14)> s:name "Snares" .
"""
FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@SUM(A1)", '=HYPERLINK("a","b")']


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unsafe")
    known = "".join(f"$0{address}$1{address}" for address in UNSAFE)
    fields = [f"856 40$u{address}" for address in (*UNSAFE, "https://example.org/safe")]
    fields += [f"650 _0$aSnares{known}", f"240 10$aSnare{known}", "082 04$a823"]
    (folder / "a.mrk").write_text(book("1", "Snare", f"Trap, Bo{known}", *fields))
    (folder / "b.ttl").write_text(TURTLE)
    catalog = Catalog(folder / "catalog")
    catalog.load(folder / "a.mrk", folder / "b.ttl")
    return catalog


def addresses_in(page):
    for element in page.iter("*"):
        for name in {"href", "xlink:href", "src", "action", "formaction"} & {*element.attrib}:
            yield element.get(name)
    for script in page.xpath("//script[@type='application/ld+json']"):
        yield from addresses_of(json.loads(script.text))


def addresses_of(thing):
    for name, value in thing.items():
        for one in value if isinstance(value, list) else [value]:
            if isinstance(one, dict):
                yield from addresses_of(one)
            elif name in ("@id", "url", "sameAs"):
                yield one


def test_only_web_addresses_become_links(catalog):
    client = create_app(catalog.path).test_client()
    iris = [iri for kind in Kind for iri in catalog.iris(kind.key)]
    assert "javascript:alert(10)" in iris
    views = ("/entity", "/rdf", "/graph", "/graph.svg", "/family", "/shelf")
    asked = [(view, {"id": iri}) for iri in iris for view in views]
    asked += [("/search", {"q": "snare", "display": level}) for level in ("work", "entity")]
    asked += [("/sparql", {"query": "SELECT * { ?s ?p ?o }"}), ("/chosen", {})]
    for iri in iris:
        client.post("/chosen", data={"choose": iri})
    found = set()
    for path, parameters in asked:
        response = client.get(path, query_string=parameters, headers={"Accept": "text/html"})
        assert response.status_code < 500
        found.update(addresses_in(lxml.html.fromstring(response.data)))
    assert "https://example.org/safe" in found
    assert [one for one in found if not re.match("https?://|/(?!/)|#", one)] == []


def test_a_downloaded_answer_has_no_formulas_and_a_program_gets_the_values(client):
    values = [*FORMULAS, "a;=1", "a,\n=1", "-5", "a-b"]
    query = f"SELECT ?a {{ VALUES ?a {{ {' '.join(map(json.dumps, values))} }} }}"

    def cells(**more):
        text = client.get("/sparql", query_string={"query": query, "format": "csv", **more}).text
        return [cell for (cell,) in csv.reader(io.StringIO(text, newline=""))][1:]

    assert cells() == values
    assert cells(download=1) == [*(f"'{one}" for one in FORMULAS), "a;'=1", *values[-3:]]
