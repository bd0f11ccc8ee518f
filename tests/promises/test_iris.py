"""IRIs resolve after a migration even where the records are now read differently.

``format-1-reread.zip`` has a catalogue of format version 1, the model-written files that it was
loaded from, and the label of each of its IRIs.
"""

import json
import shutil
from pathlib import Path

import pytest

from graphsearch import Catalog
from graphsearch.errors import NotFoundError
from graphsearch.web.app import create_app
from tests.records import book
from tests.storage.states import BASE, current

pytestmark = pytest.mark.slow

SUPPRESSED = {"Staff handbook", "Cedar, Cy", "Rotas"}


class Stored:
    def __init__(self, folder):
        shutil.unpack_archive(Path(__file__).with_name("format-1-reread.zip"), folder)
        self.path, self.catalog = folder / "catalog", Catalog(folder / "catalog")
        self.files = [folder / "records.mrk", folder / "list.csv"]
        self.labels = json.loads((folder / "labels.json").read_text(encoding="utf-8"))

    def iri(self, kind, label):
        (iri,) = [i for i, text in self.labels.items() if text == label and f"/{kind}/" in i]
        return iri

    def title_now(self, kind, label):
        return self.catalog.entity(self.iri(kind, label))["title"]

    def lost(self):
        return {label for iri, label in self.labels.items() if not self._resolves(iri)}

    def _resolves(self, iri):
        try:
            return self.catalog.resolve(iri)
        except NotFoundError:
            return None


@pytest.fixture
def stored(tmp_path):
    return Stored(tmp_path)


def test_only_what_is_suppressed_stops_resolving(stored, tmp_path):
    assert stored.lost() == SUPPRESSED
    assert stored.title_now("subject", "Great Flood") == "Great Flood (Wend) (1953)"
    assert stored.title_now("subject", "Harbour Strike") == "Harbour Strike (1926)"
    assert stored.title_now("item", "Main, TC2") == "Dykes"  # a holding that is no longer a copy
    assert "1644" in stored.title_now("subject", "Wend, Battle of")

    (tmp_path / "new.mrk").write_text(book(9, "Dunes", "Quist, Olga"))
    stored.catalog.load(tmp_path / "new.mrk")
    stored.catalog.rebuild()
    assert stored.lost() == SUPPRESSED


@pytest.mark.parametrize("migrates_first", [True, False])
def test_reloading_adds_nothing_and_loses_no_iri(stored, migrates_first):
    if migrates_first:
        assert stored.catalog.migrate()
    report = stored.catalog.load(stored.files)
    assert (report["added"], report["replaced"]) == (0, 9)
    assert stored.lost() == SUPPRESSED
    (mills,) = stored.catalog.search("tide mills", display="manifestation")["results"]
    assert mills["item_count"] == 2


def test_a_successor_of_another_kind_is_redirected_to(stored):
    stored.catalog.load(stored.files)
    client, kinds = create_app(stored.path).test_client(), set()
    for iri in (iri for iri, label in stored.labels.items() if label not in SUPPRESSED):
        if (now := stored.catalog.resolve(iri)) != iri:
            response = client.get("/" + iri.removeprefix(BASE))
            assert (response.status_code, response.location) == (301, "/" + now.removeprefix(BASE))
            kinds.add((iri.split("/")[3], now.split("/")[3]))
    assert {("subject", "subject"), ("item", "manifestation")} <= kinds


def test_a_catalogue_whose_graph_is_lost_is_migrated_with_a_warning(stored):
    shutil.rmtree(current(stored.path) / "store")
    assert any("may not resolve" in warning for warning in stored.catalog.rebuild())
    assert stored.title_now("work", "Dykes") == "Dykes"
