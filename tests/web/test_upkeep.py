"""A site whose catalogue changes, or is damaged, beneath it."""

import gc

import pytest

from graphsearch.web import create_app
from graphsearch.web.http import context
from tests.records import book


@pytest.fixture
def catalog(catalog_of):
    return catalog_of(book("1", "Tides"))


def test_a_quiet_server_lets_go_of_a_generation_that_it_made_pages_from(catalog, monkeypatch):
    app = create_app(catalog.path)
    gc.disable()
    try:
        app.test_client().get("/search?q=tides")
        with monkeypatch.context() as patched:  # as if another process wrote
            patched.setattr(gc, "collect", int)
            catalog.rebuild()
            catalog.rebuild()
        context.app_catalog(app).refresh()
    finally:
        gc.enable()
    assert not (catalog.path / "generations" / "000001").exists()


def test_damage_is_told_to_the_log_and_not_to_readers(catalog, read, caplog):
    next(catalog.path.rglob("*.npy")).write_text("x")
    page = read("/search", client=create_app(catalog.path).test_client(), status=503)
    assert "is damaged" in page.text_content()
    assert "generations" not in page.text_content()
    assert "generations/000001" in caplog.text
