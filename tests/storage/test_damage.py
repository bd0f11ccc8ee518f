import shutil

import pytest

from graphsearch import Catalog, GraphsearchError
from graphsearch.storage.checks.files import damaged_files
from graphsearch.storage.folder import CatalogFolder
from graphsearch.web import create_app
from tests.storage.states import current, state

pytestmark = pytest.mark.slow


def flip(file):
    content = bytearray(file.read_bytes() or b"0")
    content[len(content) // 2] ^= 1
    file.unlink()  # it may be linked from another generation
    file.write_bytes(content)


def cut(file):
    content = file.read_bytes()
    file.unlink()
    file.write_bytes(content[: len(content) // 2])


def lose(file):
    file.unlink()


def largest(path, pattern):
    return max(current(path).glob(pattern), key=lambda file: file.stat().st_size)


def complaints(path):
    report = Catalog(path).check()
    assert not report["ok"]
    return str(report["checks"][0]["findings"])


DERIVED = ["manifest.json", "checksums", "placements.sqlite", "store/*.sst", "index/*", "cache/*"]


def test_one_bit_in_any_file_is_found(path):
    folder = CatalogFolder(path)
    files = [file for file in current(path).rglob("*") if file.is_file()]
    assert len(files) > 50
    for file in files:
        sound = file.read_bytes()
        flip(file)
        assert file.name in str(list(damaged_files(folder, folder.current())))
        file.write_bytes(sound)
    assert Catalog(path).check()["ok"]


@pytest.mark.parametrize("harm", [flip, cut, lose])
@pytest.mark.parametrize("pattern", DERIVED)
def test_rebuild_repairs_what_check_finds(path, original, pattern, harm):
    harm(file := largest(path, pattern))
    assert file.name in (found := complaints(path)) and "graphsearch rebuild" in found
    Catalog(path).rebuild()
    assert Catalog(path).check()["ok"]
    assert state(path) == state(original[0])


def test_the_kept_records_alone_restore_iris_redirects_and_corrections(path, original):
    kept = (current(path) / "records.sqlite").read_bytes()
    shutil.rmtree(path / "generations")
    (path / "CURRENT").unlink()
    (path / "generations" / "000001").mkdir(parents=True)
    (path / "generations" / "000001" / "records.sqlite").write_bytes(kept)
    Catalog(path).rebuild()
    assert state(path) == state(original[0])
    assert Catalog(path).resolve(original[1]) == Catalog(original[0]).resolve(original[1])


@pytest.mark.parametrize("pattern", DERIVED)
def test_an_update_does_not_hand_damage_on(path, more, pattern, tmp_path):
    twin = shutil.copytree(path, tmp_path / "twin")
    Catalog(twin).load(more)
    flip(largest(path, pattern))
    warnings = Catalog(path).load(more)["warnings"]
    assert len(warnings) == (pattern != "index/*")
    assert state(path) == state(twin)
    assert Catalog(path).check()["ok"]


@pytest.mark.parametrize("harm", [flip, cut, lose])
def test_damaged_records_stop_every_change_but_a_rollback(path, more, harm):
    harm(current(path) / "records.sqlite")
    assert "rollback" in complaints(path)
    for change in (lambda c: c.load(more), lambda c: c.delete("1"), Catalog.rebuild):
        with pytest.raises(GraphsearchError, match=r"records\.sqlite is damaged.*rollback"):
            change(Catalog(path))
    Catalog(path).rollback()
    assert Catalog(path).check()["ok"]
    assert Catalog(path).search("tydal")["total"] == 1


@pytest.mark.parametrize("content", [None, b"", b"\0" * 14, b"\xff\xfe", b"../..\n"])
def test_losing_the_pointer_loses_nothing(path, original, more, content):
    pointer = path / "CURRENT"
    pointer.unlink() if content is None else pointer.write_bytes(content)
    assert state(path) == state(original[0])
    assert "CURRENT" in Catalog(path).check()["checks"][0]["findings"][0]["message"]
    Catalog(path).load(more)
    assert Catalog(path).info()["records"] == 4


def test_the_cache_may_be_deleted(path, more):
    shutil.rmtree(current(path) / "cache")
    assert Catalog(path).check()["ok"]
    assert Catalog(path).load(more)["warnings"] == []


def test_the_public_is_not_told_where_the_files_are(path):
    lose(largest(path, "index/*"))
    client = create_app(path).test_client()
    for url in ("/healthz", "/search?q=tides", "/sparql?query=ASK{}"):
        response = client.get(url, headers={"Accept": "text/html"})
        assert response.status_code == 503
        assert "damaged" in response.text and str(path) not in response.text


def test_a_lost_generation_is_never_passed_over_in_silence(path, more):
    shutil.rmtree(current(path))
    for action in (Catalog.info, Catalog.check, Catalog.rebuild, lambda c: c.load(more)):
        with pytest.raises(GraphsearchError, match=r"000002, is missing.*rollback"):
            action(Catalog(path))
    Catalog(path).rollback()
    assert Catalog(path).search("tydal")["total"] == 1


def test_the_earlier_records_are_reached_if_they_are_the_only_sound_ones(path):
    flip(current(path) / "records.sqlite")
    lose(path / "generations" / "000001" / "placements.sqlite")
    Catalog(path).rollback()
    Catalog(path).rebuild()
    assert Catalog(path).search("tydal")["total"] == 1
