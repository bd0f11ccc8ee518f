"""The same catalogue, however and wherever it is made."""

import io
import os
import signal
import subprocess
import sys

import pytest

from graphsearch import Catalog, GraphsearchError, resources
from graphsearch.ingest import workers
from graphsearch.ingest.graph_writer import GraphWriter
from graphsearch.ingest.triples import batches
from graphsearch.model.progress import Progress
from tests.records import book

pytestmark = pytest.mark.slow


def contents(catalog):
    dump = io.BytesIO()
    catalog.export(dump, "ntriples")
    searches = [catalog.search(q, facets="index") for q in ("christie", "quixote grossman", "")]
    return sorted(dump.getvalue().splitlines()), searches, list(catalog.groups()), catalog.info()


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(batches, "BATCH_SIZE", 10)


def load_demo(path, **options):
    catalog = Catalog(path)
    catalog.load(resources.DEMO, collection="demo", **options)
    return catalog


def test_worker_processes_make_the_same_catalogue(demo, tmp_path, monkeypatch, small_batches):
    monkeypatch.setattr(workers, "MIN_RECORDS_FOR_PROCESSES", 0)
    assert contents(load_demo(tmp_path / "parallel")) == contents(demo)


def test_a_patched_store_is_the_same_as_one_made_anew(tmp_path, monkeypatch):
    patched, patch = [], GraphWriter._patch
    monkeypatch.setattr(GraphWriter, "_patch", lambda *a: patched.append(patch(*a)) or patched[-1])
    catalog = load_demo(tmp_path / "updated")
    before = contents(catalog)
    old_snapshot = Catalog(catalog.path)._snapshot()
    first, second, *_ = (group["record"] for group in catalog.groups())
    source = tmp_path / "update.mrk"
    source.write_text(book("new", "Little women", "Alcott, Louisa May") + "\n" + book(first, "X"))
    catalog.load(source, collection="demo")
    catalog.delete(second)
    after = contents(catalog)
    catalog.rebuild()
    assert patched == [True, True]
    assert before != after == contents(catalog)
    assert sum(1 for _ in old_snapshot.store.quads()) == len(before[0])  # though files are shared


class KillOnce(Progress):
    def __init__(self, pid):
        self.pid = pid

    def advance(self, amount):
        if self.name == "Describing" and self.pid:
            os.kill(self.pid, signal.SIGKILL)
            self.pid = None

    def stage(self, name, total=None):
        self.name = name


def test_a_dask_cluster_makes_the_same_catalogue_also_when_a_worker_is_killed(
    demo, tmp_path, small_batches
):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "local_directory": tmp_path}
    options |= dict.fromkeys(["dashboard_address", "worker_dashboard_address"], "127.0.0.1:0")
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        address = cluster.scheduler_address
        assert contents(load_demo(tmp_path / "whole", scheduler=address)) == contents(demo)
        assert all(client.run(lambda: "graphsearch.ingest.pipeline" in sys.modules).values())
        killer = KillOnce(next(iter(client.run(os.getpid).values())))
        survivor = load_demo(tmp_path / "killed", scheduler=address, progress=killer)
        assert killer.pid is None
        assert contents(survivor) == contents(demo)


def test_a_scheduler_that_cannot_be_reached_is_named(tmp_path):
    pytest.importorskip("distributed")
    with pytest.raises(GraphsearchError, match="cannot reach a Dask scheduler at nope://"):
        load_demo(tmp_path / "none", scheduler="nope://127.0.0.1:1")


def test_a_script_without_a_main_guard_can_load_in_processes(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from graphsearch import Catalog, resources\n"
        "from graphsearch.ingest import workers\n"
        "workers.MIN_RECORDS_FOR_PROCESSES = 0\n"
        f"print(Catalog({str(tmp_path / 'made')!r}).load(resources.DEMO)['skipped'])\n"
    )
    assert subprocess.run([sys.executable, script], capture_output=True).stdout == b"0\n"
