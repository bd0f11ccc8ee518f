import gzip
import os
import threading
import zlib
from urllib.robotparser import RobotFileParser

import pytest
import rdflib
from lxml import etree

from graphsearch import Catalog
from graphsearch.errors import CatalogError
from graphsearch.web import create_app
from graphsearch.web.pages import discovery
from tests.records import book

SITEMAP = {"s": "http://www.sitemaps.org/schemas/sitemap/0.9"}


def locations(client, url, entry):
    return etree.fromstring(client.get(url).data).xpath(
        f"s:{entry}/s:loc/text()", namespaces=SITEMAP
    )


def test_the_sitemap_lists_each_page_once(client, demo, read, monkeypatch):
    monkeypatch.setattr(discovery, "PAGE_SIZE", 100)
    pages = [locations(client, url, "url") for url in locations(client, "/sitemap.xml", "sitemap")]
    assert max(map(len, pages)) == 100
    urls, info = [url for page in pages for url in page], demo.info()
    assert len(set(urls)) == len(urls)
    for kind in ("work", "manifestation", "agent"):
        assert sum(f"/{kind}/" in url for url in urls) == info[f"{kind}s"]
    for page in pages:
        assert read(page[-1]).xpath("//link[@rel='canonical']/@href") == [page[-1]]
    for wrong in ("work-0", "work-99", "colour-1", f"work-{'9' * 30}"):
        assert client.get(f"/sitemap-{wrong}.xml").status_code == 404


def test_crawlers_get_the_entities_and_not_the_searches(client, orient):
    robots = RobotFileParser()
    robots.parse(client.get("/robots.txt").text.splitlines())
    assert robots.site_maps() == ["http://localhost/sitemap.xml"]
    for url in (
        "/",
        orient["id"],
        "/subject/1",
        "/entity?id=x",
        "/sitemap-work-1.xml",
        "/static/a",
    ):
        assert robots.can_fetch("any", url), url
    for url in ("/search?q=a", "/api/search", "/graph?id=x", "/shelf", "/dump.nt.gz", "/chosen"):
        assert not robots.can_fetch("any", url), url


def test_opensearch_templates_search(client, read, orient):
    (url,) = read("/").xpath("//link[@rel='search']/@href")
    description = etree.fromstring(client.get(url).data)
    assert len(description.findtext("{*}ShortName")) <= 16
    for type in ("text/html", "application/json"):
        template = description.find(f"{{*}}Url[@type='{type}']").get("template")
        filled = template.format_map({"searchTerms": "orient", "count?": "", "startIndex?": "0"})
        response = client.get(filled)
        assert response.mimetype == type
        assert orient["title"] in response.text


@pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")
def test_a_dump_is_the_whole_graph(catalog_of):
    catalog = catalog_of(book("1", 'Tides & "<waves>"', "Åsh, Ann"), book("2", "Weather"))
    client, graphs = create_app(catalog.path).test_client(), []
    for extension, format in {"nt": "nt", "ttl": "ttl", "rdf": "xml", "jsonld": "json-ld"}.items():
        with client.get(f"/dump.{extension}.gz") as response:
            graphs.append(set(rdflib.Graph().parse(gzip.decompress(response.data), format=format)))
    assert len(graphs[0]) == catalog.info()["triples"]
    assert graphs == graphs[:1] * 4
    assert "dump.nt.gz" in client.get("/dump.pdf.gz").json["detail"]


def test_dumps_take_turns_and_one_that_is_dropped_leaves_nothing(client):
    client.get("/healthz")
    threads, files = threading.active_count(), len(os.listdir("/dev/fd"))  # noqa: PTH208
    with client.get("/dump.nt.gz") as first:
        next(first.response)
        second = client.get("/dump.ttl.gz")
        assert (second.status_code, second.headers["Retry-After"]) == (503, "60")
        assert client.get("/api/search?q=java").json["total"] > 0
        assert client.head("/dump.nt.gz").status_code == 200
        unchanged = {"If-Modified-Since": first.headers["Last-Modified"]}
        assert client.get("/dump.nt.gz", headers=unchanged).status_code == 304
    assert threading.active_count() <= threads
    assert len(os.listdir("/dev/fd")) <= files  # noqa: PTH208
    with client.get("/dump.nt.gz") as third:
        assert third.status_code == 200


def test_a_dump_that_fails_is_no_whole_gzip_file(client, monkeypatch):
    def export(self, output, format):
        output.write(b"<urn:a> <urn:b> <urn:c> .\n")
        raise CatalogError("damaged")

    monkeypatch.setattr(Catalog, "export", export)
    inflater = zlib.decompressobj(wbits=31)
    with client.get("/dump.nt.gz") as response, pytest.raises(CatalogError):
        for chunk in response.response:
            inflater.decompress(chunk)
    assert not inflater.eof


def test_a_dump_has_changed_after_a_rollback(client):
    """The client's copy is then of a later time than the catalogue."""
    later = {"If-Modified-Since": "Fri, 01 Jan 2100 00:00:00 GMT"}
    assert client.head("/dump.nt.gz", headers=later).status_code == 200
