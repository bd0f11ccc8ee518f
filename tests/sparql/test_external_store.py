"""Publishing to a real Oxigraph server on loopback, and reading the same catalogue from it."""

import shutil
import socket
import subprocess
import sys
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest
from click.testing import CliRunner

from graphsearch import Catalog, GraphsearchError, Limits
from graphsearch.cli import main
from graphsearch.errors import BusyError, LimitError
from graphsearch.sparql.external import ExternalStore
from tests.records import book, titles

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def server():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [Path(sys.executable).with_name("oxigraph"), "serve", "--bind", f"127.0.0.1:{port}"]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        assert b"Listening" in process.stderr.readline()
        yield f"http://127.0.0.1:{port}"
        process.kill()


@pytest.fixture(scope="module")
def external(demo, server, tmp_path_factory):
    """A copy without a store of its own, so every answer must come from the server."""
    demo.publish(f"{server}/store")
    copy = tmp_path_factory.mktemp("external") / "catalog"
    shutil.copytree(demo.path, copy, ignore=shutil.ignore_patterns("store"))
    return Catalog(copy, store=f"{server}/query")


@pytest.mark.parametrize("display", ["work", "expression", "manifestation", "entity"])
@pytest.mark.parametrize("q", ["murder christie", "quixote", "little women"])
def test_searches_are_the_same(demo, external, q, display):
    options = {"display": display, "filter": "language:eng", "facets": "sparql"}
    assert external.search(q, **options) == demo.search(q, **options)


def test_an_entity_and_its_triples_are_the_same(demo, external):
    work = demo.search("orient express")["results"][0]["id"]
    assert external.entity(work) == demo.entity(work)
    lines = [sorted(c.rdf(work, "ntriples").splitlines()) for c in (external, demo)]
    assert lines[0] == lines[1]


def test_a_new_generation_is_used_once_it_is_published(catalog_of, server, tmp_path):
    local = catalog_of(book(1, "Tides"), base_iri="https://example.org/")
    reader = Catalog(local.path, store=f"{server}/query")
    with pytest.raises(GraphsearchError, match="graphsearch publish"):
        reader.search()
    graphs = [local.publish(f"{server}/store")]
    for number, title in ((2, "Salt"), (3, "Reefs")):
        before = titles(reader.search())
        (tmp_path / "more.mrk").write_text(book(number, title))
        local.load(tmp_path / "more.mrk")
        assert titles(reader.search()) == before
        graphs.append(local.publish(f"{server}/store"))
        assert sorted(titles(reader.search())) == sorted([*before, title])
    sizes = [len(list(ExternalStore(f"{server}/query", graph).quads())) for graph in graphs]
    assert 0 == sizes[0] < sizes[1] < sizes[2] == local.info()["triples"]


def test_a_wrong_address_is_named(demo, server):
    with pytest.raises(GraphsearchError, match=f"{server}/nowhere"):
        demo.publish(f"{server}/nowhere")
    with pytest.raises(GraphsearchError, match=f"{server}/nowhere"):
        Catalog(demo.path, store=f"{server}/nowhere").search()


def test_facets_are_counted_from_the_index_unless_sparql_is_asked_for(external):
    assert {external.search("grumbach")["counted_by"] for _ in range(3)} == {"index"}


class FaultyStore(BaseHTTPRequestHandler):
    """Misbehaves in the way that the path names."""

    def do_POST(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if self.path.startswith("/echo"):
            self.send_error(403, f"No access to {self.path}")
        elif self.path.startswith("/garbage"):
            self.wfile.write(self.requestline.encode())
        else:
            if self.path.startswith("/drip"):
                self.send_response(200)
                self.end_headers()
            with suppress(OSError):
                for _ in range(200):
                    self.wfile.write(b" " * self.path.startswith("/drip"))
                    time.sleep(0.1)

    def log_message(self, *_):
        pass

    def do_GET(self):
        self.do_POST()


@pytest.fixture
def faulty():
    with ThreadingHTTPServer(("127.0.0.1", 0), FaultyStore) as server:
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.parametrize("path", ["silent", "drip"])
def test_sparql_facets_need_a_turn_and_end_at_the_deadline(external, server, faulty, path):
    limits = Limits(seconds=0.5, running=1, waiting=0)
    catalog = Catalog(external.path, store=f"{server}/query", limits=limits).pinned()
    catalog._snapshot().store._url = f"{faulty}/{path}"
    with catalog._endpoint._turn(), pytest.raises(BusyError):
        catalog.search(facets="sparql")
    start = time.monotonic()
    with pytest.raises(LimitError, match="time limit"):
        catalog.search(facets="sparql")
    assert time.monotonic() - start < 10


@pytest.mark.parametrize(
    "url",
    [
        "http://{faulty}/echo?key=secret",
        "http://{faulty}/garbage?key=secret",
        "http://{faulty}/echo?key=secret word",
        "http://{faulty}/echo#secret",
        "http://user:secret@{faulty}/echo",
        "http://user:secret/word@{faulty}/echo",
        "http://{server}/query?key=secret",
    ],
)
def test_an_error_shows_no_credentials_or_query_string(catalog_of, server, faulty, url):
    url = url.format(faulty=faulty.removeprefix("http://"), server=server.removeprefix("http://"))
    catalog = catalog_of(book(1, "Unpublished"))
    with pytest.raises(GraphsearchError) as caught:
        Catalog(catalog.path, store=url).search()
    result = CliRunner().invoke(main, ["publish", url, f"--catalog={catalog.path}"])
    assert result.exit_code == 1
    assert "secret" not in str(caught.value) + result.output
