import os

import pytest

from graphsearch import Catalog, GraphsearchError, Progress
from graphsearch.search import lookup
from graphsearch.storage import folder
from graphsearch.web import create_app
from tests.records import book, titles
from tests.storage.states import generations

pytestmark = pytest.mark.slow


@pytest.fixture
def catalog(catalog_of):
    return catalog_of(book(1, "Tides", "Moor, Ann"))


@pytest.fixture
def update(tmp_path):
    path = tmp_path / "update.mrk"
    path.write_text(book(1, "Tides", "Moor, Ann", year=2001) + book(2, "Reefs", "Lake, Bo"))
    return path


class During(Progress):
    def __init__(self, stage, action):
        self.stage = lambda name, total=None: name.startswith(stage) and action()


def test_a_reader_moves_to_what_another_has_loaded(catalog, update):
    assert catalog.search()["total"] == 1
    report = Catalog(catalog.path).load(update)
    assert (report["added"], report["replaced"]) == (1, 1)
    assert sorted(titles(catalog.search())) == ["Reefs", "Tides"]


def test_collections_keep_records_with_one_number_apart(catalog, update):
    assert catalog.load(update, collection="annex")["added"] == 2
    assert catalog.search("tides")["results"][0]["manifestation_count"] == 2


@pytest.mark.parametrize("stage", ["Reading", "Grouping", "Storing"])
def test_an_interrupted_load_leaves_the_catalogue_as_it_was(catalog, update, stage):
    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        catalog.load(update, progress=During(stage, interrupt))
    assert titles(catalog.search()) == ["Tides"]
    assert generations(catalog.path) == ["000001"]


def test_a_second_writer_is_turned_away(catalog, update):
    def write_too():
        with pytest.raises(
            GraphsearchError, match=rf"written by process {os.getpid()} on .* \(a load, since"
        ):
            Catalog(catalog.path).load(update)
        tried.append(True)

    tried = []
    catalog.load(update, progress=During("Grouping", write_too))
    assert tried


def test_old_generations_go_once_nothing_reads_them(catalog, update):
    reader = Catalog(catalog.path)
    reader.info()
    for _ in range(3):
        catalog.load(update)
    assert generations(catalog.path) == ["000001", "000003", "000004"]
    reader.info()
    catalog.load(update)
    assert generations(catalog.path) == ["000004", "000005"]


def test_rebuild_mints_under_a_new_base(catalog):
    before = catalog.search()["results"][0]["id"]
    catalog.rebuild(base_iri="https://library.example/cat")
    after = catalog.search()["results"][0]["id"]
    assert after == before.replace("http://localhost:8000/", "https://library.example/cat/")


def test_a_reader_that_is_overtaken_while_it_opens_tries_again(catalog, update, monkeypatch):
    def late(generation):
        monkeypatch.undo()
        Catalog(catalog.path).load(update)
        Catalog(catalog.path).rebuild()
        return folder.ReadLock(generation)

    monkeypatch.setattr(folder, "ReadLock", late)
    assert catalog.search()["total"] == 2


def test_a_page_is_made_from_one_generation(catalog, monkeypatch):
    """The entity is deleted after the first of the page's calls."""
    client, (iri,) = create_app(catalog.path).test_client(), catalog.iris("work")
    entity, deletions = lookup.fetch_entity, ["1"]

    def then_delete(*arguments):
        while deletions:
            catalog.delete(deletions.pop())
        return entity(*arguments)

    monkeypatch.setattr(lookup, "fetch_entity", then_delete)
    assert client.get("/entity", query_string={"id": iri}).status_code == 200
    assert client.get("/entity", query_string={"id": iri}).status_code == 404


def test_folders_that_are_not_generations_are_left_alone(tmp_path, update):
    for name in ("1", "2", "1950", "1950.old"):
        (tmp_path / "family" / "generations" / name).mkdir(parents=True)
    Catalog(tmp_path / "family").load(update)
    assert generations(tmp_path / "family") == ["000001", "1", "1950", "1950.old", "2"]
