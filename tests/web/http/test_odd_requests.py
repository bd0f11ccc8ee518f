"""Whatever a request holds, the answer is no 500, and its size is bounded."""

import os
import random
import zlib
from base64 import urlsafe_b64encode
from contextlib import closing
from urllib.parse import quote, urlencode

import pytest
from werkzeug.test import create_environ

from graphsearch.model.request import SearchRequest, choices
from graphsearch.web.http.urls import MAX_URL_BYTES

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "8"))
"""For each route."""

MAX_PAGE = 5 << 20

ODD = [
    *("", " ", "\0", "\r\nX: y", "\x1b[0m", "\u202e", "\ufffe", "😀", "ß" * 300, "a " * 300),
    *("-1", "0", "1", "1e9", "nan", "9" * 5000, "²", "٣", "1..", "..", "2000..1", "0.0.0", "."),
    *('"', "'", "\\", "<i>", "{{", "%", "%zz", "*", ":", ",", " + ", "//", "/", "#", "[", "a:b"),
]
NOT_UTF8 = [b"\xff", b"\xed\xa0\x80", b"\xc0\x80"]
HEADERS = {
    "Accept": ["text/html", "*/*;q=x", "text/csv", ";", "a/b;q=0", "*/a", "text/turtle;\xff", ""],
    "Accept-Encoding": ["gzip", "gzip;q=", "*"],
    "Host": ["", "[", "a b", "localhost:x", "localhost:99999", "\xe9", "a..b", "xn--", 'a"b'],
    "If-Modified-Since": ["x", "Mon, 01 Jan 99999 00:00:00 GMT", "1 Jan 0001 00:00 +2359"],
    "If-None-Match": ["*", '"'],
    "Range": ["bytes=5-1", "bytes=-0", "bytes=" + "9" * 5000 + "-", "x"],
    "Origin": ["null", "http://localhost", "://"],
}
BODY_TYPES = [
    "application/x-www-form-urlencoded",
    "application/sparql-query",
    "multipart/form-data",
    "multipart/form-data; boundary=\xff",
    "",
]


def packed(json):
    return urlsafe_b64encode(zlib.compress(json.encode())).decode().rstrip("=")


COOKIES = [
    *("x", "\xff", '"', "=" * 9, packed("[" * 30_000), packed(" " * 10**6), packed("null")),
    packed('[["/work/x","chosen"],["","rejected"],["\\u0000","chosen"]]'),
    packed('[["\\ud800","chosen"]]'),
    packed('[["q=a&limit=x",-1,true,[""]],["%ff=&filter=%00&ranking=(",1,false,["<i>"]]]'),
    packed('[["q=a",1,true,[],' + "[" * 30_000 + "]" * 30_000 + "]]"),
    packed("[" + ",".join(['["",1,true,[]]'] * 4000) + "]"),
]


@pytest.fixture(scope="module")
def usual(demo, orient):
    """For each parameter, values that get a request past its first checks."""
    version = orient["expressions"][0]
    ids = [
        one["id"] for one in (orient, version, *version["manifestations"][:1], *orient["agents"])
    ]
    topic = demo.topics("java")["topics"][0]["value"]
    return {
        **{name: choices(name) or ["1", "3"] for name in SearchRequest.__struct_fields__},
        **dict.fromkeys(("id", "agent", "chosen", "rejected", "choose", "reject", "unmark"), ids),
        **dict.fromkeys(("q", "add", "find"), ("orient express", "java", "the", "zzzz")),
        **dict.fromkeys(("from", "to", "class", "depth", "fan_out"), ("12", "823", "1990")),
        "filter": ["language:eng", "year:1900..", f"author:{ids[-1]}", f"topic:{topic}"],
        "expand": ["author", "year", "topic", *ids],
        "facet": ["language", "year"],
        "facet_search": ["author:chr", "year:1"],
        "ranking": ["bm25", "bm25(k1=2)", "branch,bm25"],
        "subtree": ["false"],
        "format": ["html", "json", "jsonld", "rdfxml", "csv", "bibtex"],
        "view": ["versions", "related", "author"],
        "levels": ["content", "form"],
        "node": ["0", "0.1"],
        "layout": ["radial", "circles", "sunburst"],
        "scheme": ["lcc", "dewey"],
        "weighting": ["tfidf"],
        "back": ["/search?q=a"],
        "clear": ["all", "gone"],
        "query": ["ASK {}", "DESCRIBE <urn:a>", "SELECT (-1 AS ?a) {}"],
        "default-graph-uri": ["urn:a"],
        "download": ["1"],
    }


def parameters(chance, usual):
    def value(name):
        known, odd = chance.choice(usual[name]), chance.choice(ODD)
        spoilt = [odd, known + odd, known.partition(":")[0] + ":" + odd, chance.choice(NOT_UTF8)]
        return known if chance.random() < 0.7 else chance.choice(spoilt)

    names = [name for name in ("id", "q", "facet") if chance.random() < 0.8]
    names += chance.choices(list(usual), k=chance.randrange(8))
    return urlencode([(name, value(name)) for name in names])


def answer(app, environ):
    """Its status and size. Not by the test client, which itself refuses some of these requests."""
    statuses = []
    with closing(app(environ, lambda status, _: statuses.append(status))) as chunks:
        size = sum(map(len, chunks))
    return int(statuses[0][:3]), size


def test_odd_parameters_headers_cookies_and_bodies(client, usual, orient):
    app, chance = client.application, random.Random(int(os.environ.get("FUZZ_SEED", "1")))
    routes = [(rule.rule, rule.methods) for rule in app.url_map.iter_rules() if not rule.arguments]
    minted = orient["id"].removeprefix("http://localhost:8000")
    made_up = [minted, "/work/{}", f"/{{}}{minted}", "/static/{}", "/static/base.css", "/{}"]
    made_up += ["/dump.{}.gz", "/sitemap-{}-1.xml", "/sitemap-work-{}.xml"]
    faults = []
    for route, methods in [*routes, *((path, {"GET"}) for path in made_up)] * ROUNDS:
        headers = {
            name: chance.choice(odd) for name, odd in HEADERS.items() if chance.random() < 0.15
        }
        if chance.random() < 0.3:
            headers["Cookie"] = (
                f"chosen={chance.choice(COOKIES)}; searches={chance.choice(COOKIES)}"
            )
        method = chance.choice(["GET"] * 3 + sorted(methods) + ["POST"] * 3 * ("POST" in methods))
        path, query = route.format(quote(chance.choice(ODD), safe="")), parameters(chance, usual)
        body = parameters(chance, usual) if method == "POST" else ""
        environ = create_environ(path, method=method, query_string=query, data=body)
        environ |= {f"HTTP_{name.upper().replace('-', '_')}": one for name, one in headers.items()}
        environ["CONTENT_TYPE"] = chance.choice(BODY_TYPES + BODY_TYPES[:1] * 5)
        status, size = answer(app, environ)
        if status >= 500 or size > MAX_PAGE:
            faults.append((status, size, method, path, query, headers, body))
    assert faults == []


def test_a_host_that_is_none_is_refused(client):
    assert answer(client.application, create_environ("/") | {"HTTP_HOST": "a..b"})[0] == 400


@pytest.mark.parametrize("cookie", COOKIES, ids=range(len(COOKIES)))
def test_no_cookie_breaks_or_swells_a_page(client, cookie):
    for path in ("/history", "/chosen"):
        environ = create_environ(path) | {"HTTP_COOKIE": f"chosen={cookie}; searches={cookie}"}
        status, size = answer(client.application, environ)
        assert status == 200
        assert size < 20_000


@pytest.mark.parametrize(
    ("asked", "status", "said"),
    [
        ({"q": "a" * 9_999, "add": "b"}, 400, "10,000"),
        ({"from": "1" * 5}, 400, "must be a year"),
        ({"to": "²"}, 400, "must be a year"),
        ({"expand": "x" * 100_000}, 200, "works"),
        ({"expand": "author", "find": "x" * 100_000}, 200, "works"),
        (
            {"filter": ["language:eng", *["language:" + "!" * 3990] * 25]},
            422,
            "too long for a page",
        ),
        ({"unknown": "x" * MAX_URL_BYTES}, 414, "at most 131,072 bytes"),
    ],
)
def test_the_results_page_is_bounded(client, asked, status, said):
    response = client.get("/search", query_string=asked)
    assert response.status_code == status
    assert said in response.text
    assert len(response.data) < 1 << 20


def test_forms_are_bounded(reader):
    far = reader.post("/chosen", data={"clear": "all", "back": "/" + "x" * MAX_URL_BYTES})
    assert far.location == "/chosen"
    assert reader.post("/chosen", data={"clear": "x" * (1 << 19)}).status_code == 413
