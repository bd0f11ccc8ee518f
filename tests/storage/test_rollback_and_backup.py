import shutil

import pytest
from click.testing import CliRunner

from graphsearch import Catalog, GraphsearchError, Progress
from graphsearch.cli import main
from tests.records import book
from tests.storage.states import current, generations, state

pytestmark = pytest.mark.slow


def run(path, *arguments):
    result = CliRunner().invoke(main, [*map(str, arguments), f"--catalog={path}"])
    assert result.exit_code == 0, result.output
    return result.output


def test_a_rollback_undoes_a_load_and_then_itself(path, more):
    reader, before = Catalog(path), state(path)
    reader.load(more)
    after = state(path)
    assert "3 manifestations" in run(path, "rollback")
    assert (state(path), reader.search("spring")["total"]) == (before, 0)
    run(path, "rollback")
    assert (state(path), reader.search("spring")["total"]) == (after, 1)


def test_a_load_goes_on_from_a_rollback(path, more):
    Catalog(path).load(more)
    Catalog(path).rollback()
    Catalog(path).delete("1")
    assert [group["record"] for group in Catalog(path).groups()] == ["2", "3"]
    assert generations(path) == ["000002", "000004"]


def test_a_refused_load_costs_no_rollback(path):
    with pytest.raises(GraphsearchError):
        Catalog(path).delete("99")
    Catalog(path).rollback()
    assert Catalog(path).search("tydal")["total"] == 1


def test_there_is_no_going_back_from_the_first_state(catalog_of):
    with pytest.raises(GraphsearchError, match="no earlier state"):
        catalog_of(book(1, "Tides")).rollback()


def test_there_is_no_going_back_to_damage(path):
    before = state(path)
    (path / "generations" / "000001" / "placements.sqlite").write_bytes(b"")
    with pytest.raises(GraphsearchError, match=r"placements\.sqlite has changed"):
        Catalog(path).rollback()
    assert state(path) == before


def test_a_backup_is_a_catalogue_of_its_own(path, original, more, tmp_path):
    (path / "gosee.txt").write_text("same: tides, flux\n")
    before, backup = state(path), tmp_path / "backups" / "monday"
    run(path, "backup", backup)
    shutil.rmtree(path)
    assert Catalog(backup).check()["ok"]
    run(backup, "backup", path)
    assert state(path) == before
    assert Catalog(path).load(more)["warnings"] == []
    assert Catalog(path).search("flux")["total"] == 2
    assert Catalog(path).info()["works"] == 3  # the merged ones stay so
    assert Catalog(path).resolve(original[1]) != original[1]
    assert [found.name for found in backup.parent.iterdir()] == ["monday"]


def test_a_reader_follows_a_restored_catalogue_whose_generation_has_the_same_name(catalog_of):
    reader, other = catalog_of(book(1, "Tides")), catalog_of(book(1, "Reefs"))
    assert reader.search("tides")["total"] == 1
    shutil.rmtree(reader.path)
    other.backup(reader.path)
    assert reader.search("reefs")["total"] == 1


def test_a_backup_need_not_wait_for_a_load(path, more, tmp_path):
    class Meanwhile(Progress):
        def stage(self, name, total=None):
            if name == "Grouping":
                Catalog(path).backup(tmp_path / "backup")

    before = state(path)
    Catalog(path).load(more, progress=Meanwhile())
    assert state(tmp_path / "backup") == before


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        ("", "exists"),
        ("more.mrk", "exists"),
        ("catalog/copy", "inside"),
        ("more.mrk/x", "no backup"),
    ],
)
def test_a_backup_overwrites_nothing(path, more, tmp_path, target, cause):
    with pytest.raises(GraphsearchError, match=cause):
        Catalog(path).backup(tmp_path / target)


def test_damage_is_not_backed_up(path, tmp_path):
    (current(path) / "records.sqlite").write_bytes(b"")
    with pytest.raises(GraphsearchError, match=r"records\.sqlite is damaged"):
        Catalog(path).backup(tmp_path / "backup")
    assert [found.name for found in tmp_path.iterdir()] == ["catalog"]
