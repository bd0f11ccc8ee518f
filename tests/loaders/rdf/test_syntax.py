"""Reading RDF: every syntax, what is repaired, and what is refused."""

import gzip
import json
import random

import pytest
import rdflib

from graphsearch import GraphsearchError
from graphsearch.ontology.terms import Literal
from tests.loaders.rdf.graphs import EX, PREFIXES, read_text, statements

RDF = str(rdflib.RDF)
TURTLE = (
    PREFIXES + ':a a :T ; :p "é"@fr , "é" , "x"^^:type , [ :q [ :r "deep" ] ] , [ :q [ :r 2 ] ] .'
)


def xml(content, doctype=""):
    return f'{doctype}<rdf:RDF xmlns:rdf="{RDF}" xmlns:e="{EX}">\n{content}\n</rdf:RDF>'


@pytest.mark.parametrize("syntax", ["nt", "xml", "pretty-xml", "json-ld", "trig", "nquads"])
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_every_syntax_gives_the_same_document(tmp_path, syntax):
    graph = dataset = rdflib.Graph().parse(data=TURTLE)
    if syntax in ("trig", "nquads"):
        dataset = rdflib.Dataset()
        dataset.graph(rdflib.URIRef(EX + "g")).parse(data=TURTLE)
    text = dataset.serialize(format=syntax)
    expected = read_text(tmp_path, TURTLE)
    assert len(statements(expected)) == len(graph)
    for content in (
        text,
        text.replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(text.encode()),
    ):
        assert read_text(tmp_path, content).digest == expected.digest


@pytest.mark.parametrize(
    "text",
    [
        f"# A comment <b>\nPREFIX e: <{EX}>\ne:a e:p 1 .",
        f"[] <{EX}p> 1 .",
        f"_:b <{EX}p> 1 .",
        "<a> <b> <c> .",
        f"<#me> a <{EX}T> .",
        f"<urn:x:a><{EX}p><urn:x:b>.",
        f'\n<?xml version="1.0"?><!-- <x> --><e:T xmlns:e="{EX}" xmlns:rdf="{RDF}" rdf:about="a"/>',
        f'{{"@id": "a", "{EX}leader": 1, "leader": 1}}',
    ],
)
def test_rdf_is_recognized_however_it_begins(tmp_path, text):
    assert len(statements(read_text(tmp_path, text))) == 1


def test_blank_nodes_are_named_by_content_and_never_merged(tmp_path):
    lines = [f"<{EX}a> <{EX}p> _:b{n} .\n_:b{n} <{EX}q> {n // 2} ." for n in range(20)]
    first = statements(read_text(tmp_path, "\n".join(lines)))
    random.Random(1).shuffle(lines)
    edited = "\n".join([*lines, f"[] <{EX}q> 1 ."]).replace("_:b", "_:other")
    assert len(first) == 40
    assert set(first) < set(statements(read_text(tmp_path, edited)))


def test_faults_are_mended_and_told(tmp_path):
    content = f"""<rdf:Description rdf:about="{EX}a b"><rdf:type>{EX}T</rdf:type>
        <e:p xml:lang="en_GB">caf\xe9</e:p></rdf:Description>"""
    found = read_text(tmp_path, xml(content).encode("latin-1"))
    assert set(statements(found)) == {
        (EX + "a%20b", RDF + "type", EX + "T"),
        (EX + "a%20b", EX + "p", Literal("café", language="en-gb")),
    }
    assert len(found.problems) == 4


def test_entities_for_namespaces_work(tmp_path):
    doctype = f"""<!DOCTYPE rdf:RDF [ <!ENTITY e "{EX}"> <!ENTITY s '&e;s/'> <!ENTITY q '"&amp;'>
        <!-- <!ENTITY e "not this"> --> ]>"""
    content = (
        '<rdf:Description rdf:about="&s;a" e:p="&q;"><e:r><![CDATA[&e;]]></e:r></rdf:Description>'
    )
    assert statements(read_text(tmp_path, xml(content, doctype))) == [
        (EX + "s/a", EX + "p", '"&'),
        (EX + "s/a", EX + "r", "&e;"),
    ]


LAUGHS = '<!ENTITY a0 "ha">' + "".join(f'<!ENTITY a{n + 1} "{f"&a{n};" * 10}">' for n in range(9))
CHAIN = {f"t{n}": f"t{n + 1}:x" for n in range(5000)}
REFUSED = {
    "line 1: the entity 'a4' would expand": xml('<e:T e:p="&a9;"/>', f"<!DOCTYPE r [{LAUGHS}]>"),
    "its entities would expand": xml("&a;" * 5000, f'<!DOCTYPE r [<!ENTITY a "{"x" * 4000}">]>'),
    "not declared before": xml("&a;", '<!DOCTYPE r [<!ENTITY a "&a;">]>'),
    "line 2: it is nested": xml("<e:T><e:p>" * 9000 + "</e:p></e:T>" * 9000),
    "line 1: it is nested": '{"@graph":' * 90_000 + "[]" + "}" * 90_000,
    "line 3: it is nested": "\n\n<a> <b> <c> , " + "<<( <a> <b> " * 90_000,
    "more than 128 other terms": json.dumps({"@context": CHAIN, "t0": 1}),
    "line 3: this is not valid Turtle": "<a> <b> <c> .\n\n<a> <b> .\n<a> <b> <d> .",
    "line 2: this is not valid N-Quads": f"<{EX}> <{EX}> <{EX}> <{EX}g> .\n<{EX}> <{EX}> .\n",
    "line 3: this is not valid RDF/XML": xml("<e:T/>\n<e:T>text</e:T>\n<e:T/>\n"),
    "line 3: this is not well-formed": xml("<e:T/>").removesuffix("</rdf:RDF>"),
    "line 2: this is not valid JSON:": '{"@id": "a",\n,}',
    "line 2: this is not valid JSON-LD": '[{"@id": "a"},\n{"@id": 5},\n{"@id": "b"}\n]',
    "without a single triple": PREFIXES,
    "cut off": gzip.compress(f"<{EX}> <{EX}> 1 .\n".encode())[:-8],
}


@pytest.mark.parametrize("cause", REFUSED)
def test_bad_input_is_refused_with_its_file_and_cause(tmp_path, cause):
    with pytest.raises(GraphsearchError, match=f"source: .*{cause}"):
        read_text(tmp_path, REFUSED[cause])


def test_turtle_may_nest_lists_and_blank_nodes_deeply(tmp_path):
    text = f"<{EX}a> <{EX}p> " + f"[ <{EX}p> (" * 3000 + ")]" * 3000 + f" , '{'<<' * 200}' ."
    assert len(statements(read_text(tmp_path, text))) == 9000


def test_nothing_is_fetched(tmp_path, server):
    url = server.url + "/outside"
    for text in (
        json.dumps({"@context": url, "name": "x"}),
        json.dumps({"@context": [{}, {"@import": url}], "name": "x"}),
        json.dumps({"@context": {"p": {"@id": EX, "@context": url}}, "p": {}}),
        xml("<e:T><e:p>&x;</e:p></e:T>", f'<!DOCTYPE r [<!ENTITY x SYSTEM "{url}">]>'),
        xml("<e:T/>", f'<!DOCTYPE r [<!ENTITY % x SYSTEM "{url}"> %x;]>'),
        xml("<e:T/>", f'<!DOCTYPE r SYSTEM "{url}">'),
    ):
        with pytest.raises(GraphsearchError, match=rf"\({url}\), and nothing is fetched"):
            read_text(tmp_path, text)
    assert server.asked == []
