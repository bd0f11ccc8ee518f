import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import count
from urllib.parse import parse_qsl, urlsplit

import pytest

from graphsearch import Catalog
from graphsearch.loaders import fetching
from tests.loaders.rdf.graphs import PREFIXES


@pytest.fixture
def loaded(tmp_path):
    """Makes a catalogue of some Turtle, with its load's report as ``report``."""
    numbers = count()

    def make(turtle, **options):
        source = tmp_path / f"graph-{next(numbers)}.ttl"
        source.write_text(PREFIXES + turtle, encoding="utf-8")
        catalog = Catalog(source.with_suffix(""))
        catalog.report = catalog.load(source, **options)
        return catalog

    return make


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        parameters = dict(parse_qsl(urlsplit(self.path).query))
        self.server.asked.append(parameters)
        answer = self.server.answer(parameters.get("query"))
        if answer is None:
            self.rfile.read(1)  # until the client gives up
            return
        status, body = answer
        self.send_response(status)
        self.send_header("Content-Type", "application/sparql-results+json")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    """A listener on loopback that notes what it is ``asked``, and gives its ``answer``."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as mock:
        mock.url, mock.asked = f"http://127.0.0.1:{mock.server_port}", []
        mock.answer = lambda query: (200, b"{}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(fetching, "sleep", lambda seconds: None)
        threading.Thread(target=mock.serve_forever, args=[0.005]).start()
        yield mock
        mock.shutdown()
