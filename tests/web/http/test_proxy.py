"""The site under a path: every link that it hands out must stay under it."""

import json
import os
import re
from collections import Counter, deque
from urllib.error import HTTPError
from urllib.parse import parse_qsl, urljoin, urlsplit
from urllib.request import Request, urlopen

import lxml.html
import pytest
from click.testing import CliRunner
from werkzeug.test import Client

from graphsearch.cli import main
from graphsearch.web import create_app
from graphsearch.web.http.proxy import Proxy
from tests.records import book

pytestmark = pytest.mark.slow

ROOT = "http://localhost/our/books/"
FORWARDED = {
    "X-Forwarded-Proto": "https",
    "X-Forwarded-Host": "library.example",
    "X-Forwarded-Prefix": "/outer",
}


def under_prefix(catalog):
    return Client(Proxy("/our/books").wrap(create_app(catalog.path)))


def links(response):
    yield from re.findall("<(.*?)>", response.headers.get("Link", ""))
    yield from filter(None, map(response.headers.get, ("Location", "Content-Location")))
    if response.mimetype == "text/html":
        page = lxml.html.fromstring(response.text)
        yield from page.xpath("//@href | //@src | //@action | //@formaction")
        yield from page.xpath("//@*[starts-with(., '/')]")
    elif response.mimetype == "application/json":
        yield from re.findall(r'"(?:next|previous|sparql|url)":"(.*?)"', response.text)
    elif response.mimetype.endswith("xml") or response.mimetype == "text/plain":
        yield from re.findall(r'http://localhost/[^"<{\s]*', response.text)


def test_a_crawl_never_leaves_the_prefix(demo, orient):
    client, visits, iri = under_prefix(demo), Counter(), orient["id"]
    starts = ["", "robots.txt", "openapi.json", "api/search?limit=1", f"api/similar?chosen={iri}"]
    queue = deque(ROOT + url for url in [*starts, "api/shelf?class=823&limit=2"])
    while queue:
        url = queue.popleft()
        parts = urlsplit(url)
        if parts.netloc != "localhost":
            continue
        assert (url + "/").startswith(ROOT)
        # One of each kind of address: a route and the names of its parameters.
        names = frozenset(name for name, _ in parse_qsl(parts.query))
        route = re.sub("[0-9a-f]{16}", "", parts.path.removeprefix("/our/books"))
        if visits[route, names] or visits[route] >= 4:
            continue
        visits.update([route, (route, names)])
        with client.get(url, headers={"Accept": "text/html,*/*;q=0.8"}) as response:
            # A form's address, without its fields, may be refused; but it is there.
            assert response.status_code < 400 or (response.status_code, names) == (400, set()), url
            queue += (urljoin(url, link).partition("#")[0] for link in links(response))
    reached = ["/search", "/entity", "/rdf", "/graph", "/aggregate", "/shelf", "/work/", "/chosen"]
    assert [route for route in [*reached, "/sparql", "/dump.nt.gz"] if not visits[route]] == []
    assert visits["/api/search"] > 1 and visits["/api/shelf"] > 1


def test_cookies_and_forms_keep_the_prefix(demo, orient):
    client = under_prefix(demo)
    chosen = client.post(ROOT + "chosen", data={"choose": orient["id"]})
    assert chosen.location.startswith("/our/books/chosen")
    for response in (chosen, client.get(ROOT + "search?q=java")):
        assert "Path=/our/books;" in response.headers["Set-Cookie"]
    assert client.post(ROOT + "history").location == "/our/books/history"
    assert "Disallow: /our/books/search\n" in client.get(ROOT + "robots.txt").text


def test_redirects_keep_the_prefix_and_the_parameters(catalog_of):
    catalog = catalog_of(book("1", "Tides", "Ash, Ann"), book("2", "Gezeiten", "Ash, Ann"))
    before = set(catalog.iris("work"))
    (catalog.path / "corrections.txt").write_text("merge 1 2\n")
    catalog.rebuild()
    (kept,) = catalog.iris("work")
    (gone,) = before - {kept}
    client, key = under_prefix(catalog), slice(len("http://localhost:8000/"), None)
    moved = client.get(f"{ROOT}{gone[key]}?format=turtle")
    assert (moved.status_code, moved.location) == (301, f"/our/books/{kept[key]}?format=turtle")
    moved = urlsplit(client.get(f"{ROOT}api/entity?id={gone}&a=1&a=2").location)
    assert moved.path == "/our/books/api/entity"
    assert parse_qsl(moved.query) == [("id", kept), ("a", "1"), ("a", "2")]


def fetch(url, headers=FORWARDED):
    with urlopen(Request(url, headers=headers), timeout=60) as response:
        return response.read().decode()


def test_script_name_mounts_the_site_and_headers_are_not_believed(running, demo):
    environment = os.environ | {"GRAPHSEARCH_PREFIX": "/books/", "SCRIPT_NAME": "/other"}
    with running("serve", f"--catalog={demo.path}", env=environment) as address:
        assert address.endswith("/books/")
        robots = fetch(address + "robots.txt", FORWARDED | {"SCRIPT_NAME": "/books/robots"})
        assert f"Sitemap: {address}sitemap.xml" in robots
        with pytest.raises(HTTPError, match="404"):
            fetch(address.removesuffix("books/"))


def test_a_trusted_proxy_says_where_the_site_is(running, demo):
    with running("serve", f"--catalog={demo.path}", "--trust-proxy") as address:
        assert "https://library.example/outer/sitemap.xml" in fetch(address + "robots.txt")
        assert json.loads(fetch(address + "api/search?limit=1"))["next"].startswith("/outer/api/")


def test_a_wrong_prefix_is_one_message(demo):
    result = CliRunner().invoke(main, ["serve", f"--catalog={demo.path}", "--port=0", "--prefix=a"])
    assert result.output == "Error: the prefix must be a path like /catalog, not 'a'\n"
