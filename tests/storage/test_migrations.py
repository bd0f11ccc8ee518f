"""A catalogue of format version 1 is migrated by whatever meets it, and never harmed by that."""

import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import pytest
from click.testing import CliRunner

from graphsearch import Catalog, GraphsearchError, Progress
from graphsearch.cli import main
from graphsearch.storage.folder import CatalogFolder
from graphsearch.storage.manifest import FORMAT_VERSION
from graphsearch.web import create_app
from tests.storage.states import AT_A_STEP, current, generations, start, with_mount

pytestmark = pytest.mark.slow

STORED = Path(__file__).parents[1] / "promises" / "format-1.zip"
RECORDS = 7


@pytest.fixture
def old(tmp_path):
    shutil.unpack_archive(STORED, tmp_path / "old")
    return tmp_path / "old" / "catalog"


def version(path):
    return json.loads((current(path) / "manifest.json").read_text())["format_version"]


def assert_migrated(path):
    assert version(path) == FORMAT_VERSION
    assert Catalog(path).info()["records"] == RECORDS
    assert Catalog(path).search("tides")["total"]


@pytest.mark.parametrize(
    "command",
    ["migrate", "info", "search tides", "groups", "export", "check", "rebuild", "suggest ti"],
)
def test_any_command_migrates(old, command):
    result = CliRunner().invoke(main, [*command.split(), f"--catalog={old}"])
    assert result.exit_code == 0, result.output
    assert_migrated(old)


def test_a_backup_and_the_site_migrate(old, tmp_path):
    served = shutil.copytree(old, tmp_path / "served")
    assert create_app(served).test_client().get("/api/search?q=tides").json["total"]
    Catalog(old).backup(tmp_path / "backup")
    for path in (served, old, tmp_path / "backup"):
        assert_migrated(path)


def test_it_reports_progress_and_happens_once(old, caplog):
    class Stages(Progress, list):
        def stage(self, name, total=None):
            self.append(name)

        def __bool__(self):
            return True

    catalog, stages = Catalog(old), Stages()
    assert catalog.needs_migration() and catalog.migrate(stages)
    assert "Grouping" in stages and "from format version 1" in caplog.text
    before = generations(old)
    assert not catalog.needs_migration() and not catalog.migrate()
    assert generations(old) == before


def test_readers_that_meet_it_together_wait_for_one_migration(old):
    with ThreadPoolExecutor(3) as threads:
        with CatalogFolder(old).write_lock("a load"):
            totals = [threads.submit(Catalog(old).search, "tides") for _ in range(3)]
            with pytest.raises(TimeoutError):
                totals[0].result(timeout=0.5)
            assert version(old) == 1
        assert all(total.result()["total"] for total in totals)
    assert generations(old) == ["000005"]


def test_it_leaves_the_rollback_to_the_state_before_the_last_load(old):
    shutil.copytree(current(old), old / "generations" / "000003")
    (old / "CURRENT").write_text("000004\n000003\n")
    Catalog(old).migrate()
    assert (old / "CURRENT").read_text().split() == ["000005", "000003"]
    Catalog(old).rollback()
    assert (old / "CURRENT").read_text().split() == ["000006", "000005"]
    assert_migrated(old)


def test_a_kill_at_each_step_leaves_a_catalogue_that_opens(old, tmp_path):
    versions = []
    for step in count():
        work = shutil.copytree(old, tmp_path / str(step))
        with start(work, "migrate", preparation=AT_A_STEP.format(step=step)) as writer:
            if writer.wait() == 0:
                break
        versions.append(version(work))
        assert Catalog(work).check()["ok"]
        assert_migrated(work)
    assert versions == sorted(versions) and set(versions) == {1, FORMAT_VERSION}


@pytest.mark.parametrize("lost", ["manifest.json", "ledger.sqlite", "index", "store"])
def test_it_needs_only_the_records(old, lost):
    (current(old) / lost).rename(old.with_name("lost"))
    assert Catalog(old).migrate()
    assert_migrated(old)


def test_damaged_records_or_corrections_stop_it_and_are_named(old, tmp_path):
    mistaken = shutil.copytree(old, tmp_path / "mistaken")
    (mistaken / "corrections.txt").write_text("marge 2 3\n")
    with (current(old) / "records.sqlite").open("ab") as records:
        records.write(b"more")
    for path, cause in ((old, "records.sqlite is damaged"), (mistaken, "corrections.txt, line 1")):
        with pytest.raises(GraphsearchError, match=f"cannot be migrated.*{cause}"):
            Catalog(path).search("tides")
        report = Catalog(path).check()
        assert not report["ok"] and cause in str(report)
        assert (version(path), generations(path)) == (1, ["000004"])


def test_on_a_read_only_folder_the_message_names_the_command(old, tmp_path):
    read_only = with_mount('mount --bind -o ro "$0" "$0"', old)

    def run(*arguments):
        command = [*read_only, sys.executable, "-m", "graphsearch", *arguments, f"--catalog={old}"]
        return subprocess.run(command, capture_output=True, text=True)

    refused = run("search", "tides")
    assert refused.returncode == 1 and "Traceback" not in refused.stderr
    assert f"`graphsearch migrate --catalog {old}`" in refused.stderr
    assert run("backup", tmp_path / "copy").returncode == 0
    assert Catalog(tmp_path / "copy").migrate()
    assert_migrated(tmp_path / "copy")
