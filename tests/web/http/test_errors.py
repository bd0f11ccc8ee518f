"""No response shows a path or an address of the server. The log has the cause instead."""

import errno
import shutil
import socket
from pathlib import Path

import pytest

from graphsearch import Catalog
from graphsearch.errors import RequestError, SourceError, UnpublishedError
from graphsearch.keyword.scoring.plugins import PluginError
from graphsearch.search.pipeline import Search
from graphsearch.storage import lock
from graphsearch.web import create_app
from tests.records import book

REQUESTS = [
    ("/search?q=tides", "text/html"),
    ("/api/search?q=tides", "*/*"),
    ("/healthz", "*/*"),
    ("/sparql?query=ASK{}", "text/html"),
    ("/sparql?query=ASK{}", "*/*"),
    ("/dump.nt.gz", "*/*"),
]


@pytest.fixture
def assert_hidden(caplog):
    def assert_hidden(app, secret, message="", requests=REQUESTS, status=503):
        for url, accept in requests:
            caplog.clear()
            response = app.test_client().get(url, headers={"Accept": accept})
            assert response.status_code == status, url
            assert secret not in response.text + str(response.headers), url
            assert message in response.text and secret in caplog.text, url

    return assert_hidden


def test_a_missing_catalogue(assert_hidden, tmp_path):
    assert_hidden(create_app(tmp_path), str(tmp_path), "no catalogue")


def test_a_damaged_catalogue(assert_hidden, catalog_of, tmp_path):
    path = catalog_of(book(1, "Tides")).path
    next(path.rglob("manifest.json")).write_text("x")
    assert_hidden(create_app(path), str(tmp_path), "graphsearch check")


def test_an_external_store_that_does_not_answer(assert_hidden, demo, caplog):
    with socket.socket() as unlistening:
        unlistening.bind(("127.0.0.1", 0))
        host = f"127.0.0.1:{unlistening.getsockname()[1]}"
        app = create_app(demo.path, store=f"http://{host}/query?key=sesame")
        assert_hidden(app, host)
        for url, accept in REQUESTS:
            assert "sesame" not in app.test_client().get(url, headers={"Accept": accept}).text
        assert "sesame" not in caplog.text


def test_a_catalogue_that_cannot_be_migrated_in_place(assert_hidden, tmp_path, monkeypatch):
    def read_only(*_, exclusive, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    shutil.unpack_archive(Path(__file__).parents[2] / "promises" / "format-1.zip", tmp_path)
    monkeypatch.setattr(lock, "flock", read_only)
    assert_hidden(create_app(tmp_path / "catalog"), str(tmp_path), "graphsearch migrate")


@pytest.mark.parametrize(
    ("error", "status"),
    [(UnpublishedError, 503), (SourceError, 503), (RequestError, 400), (OSError, 500)],
)
def test_other_errors_that_quote_a_path(assert_hidden, demo, monkeypatch, error, status):
    def fail(*_):
        raise error(f"cannot read {demo.path}/file")

    monkeypatch.setattr(Catalog, "sparql_answer", fail)
    assert_hidden(create_app(demo.path), str(demo.path), requests=REQUESTS[3:5], status=status)


def test_a_plug_in_that_fails(assert_hidden, demo, monkeypatch):
    def fail(*_, **__):
        raise PluginError("cannot read /srv/weights")

    monkeypatch.setattr(Search, "__init__", fail)
    app = create_app(demo.path)
    assert_hidden(app, "/srv/weights", "plug-in", REQUESTS[:2], 400)
    assert_hidden(app, "/srv/weights", "plug-in", [("/api/compare?q=tides", "*/*")], 200)
