"""Real processes are killed, and a real disk is filled. ``KILLS=100`` makes the long run."""

import os
import random
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from itertools import count
from pathlib import Path

import pytest

from graphsearch import Catalog, GraphsearchError, resources
from tests.storage.states import generations, graph, state

KILLS = int(os.environ.get("KILLS", 4))
ROOT = Path(__file__).parents[2]

# It says when its imports are done, so that no kill is wasted on them.
WRITER = """
import sys
from graphsearch.ingest import operations, workers
from graphsearch.cli import main
{preparation}
print(flush=True)
main()
"""
IN_PROCESSES = "workers.WORTH_PROCESSES = 0"
AT_A_STEP = """
import itertools, os
steps = itertools.count()
def die(event, _):
    if event in ("os.rename", "shutil.rmtree") and next(steps) == {step}:
        os.kill(os.getpid(), 9)
sys.addaudithook(die)
"""


def start(path, *arguments, preparation=""):
    code = WRITER.format(preparation=preparation)
    command = [sys.executable, "-c", code, *map(str, arguments), f"--catalog={path}"]
    writer = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    writer.stdout.readline()
    return writer


def held(path):
    """None if there is no catalogue. Any that there is must pass its check."""
    try:
        report = Catalog(path).check()
    except GraphsearchError as error:
        assert "there is no catalogue" in str(error)
        return None
    assert report["ok"], report
    return graph(path)


def assert_the_next_run_cleans_up(path, source):
    Catalog(path).load(source)
    assert generations(path) == sorted((path / "CURRENT").read_text().split())


def test_kills_at_random_moments(path, more, tmp_path):
    books = [resources.DEMO / "christie.mrk", resources.DEMO / "quixote.mrk"]
    Catalog(path).load(books[0])
    kinds = [
        (tmp_path / "nothing", ["load", *books], ""),
        (path, ["load", more], ""),
        (path, ["load", books[1]], IN_PROCESSES),
        (path, ["rebuild"], ""),
    ]
    chance, outcomes, work = random.Random(0), Counter(), tmp_path / "work"

    def fresh(origin):
        shutil.rmtree(work, ignore_errors=True)
        return shutil.copytree(origin, work) if origin.exists() else work

    for origin, arguments, preparation in kinds:
        with start(fresh(origin), *arguments, preparation=preparation) as writer:
            began = time.monotonic()
            assert writer.wait() == 0
            seconds = time.monotonic() - began
        old, new, killed = held(origin), held(work), 0
        while killed < KILLS / len(kinds):
            with start(fresh(origin), *arguments, preparation=preparation) as writer:
                time.sleep(chance.uniform(0, seconds))
                writer.send_signal(chance.choice([signal.SIGKILL] * 3 + [signal.SIGTERM]))
            killed += writer.returncode != 0
            found = held(work)
            assert found in (old, new)
            if writer.returncode:
                outcomes["rebuild" if old == new else "old" if found == old else "new"] += 1
            assert_the_next_run_cleans_up(work, more)
    print(dict(outcomes))


def test_a_kill_at_each_step_of_the_switch(path, more, tmp_path):
    """They take a few milliseconds together, so a random moment hardly ever falls among them."""
    records = []
    for step in count():
        work = shutil.copytree(path, tmp_path / str(step))
        with start(work, "load", more, preparation=AT_A_STEP.format(step=step)) as writer:
            if writer.wait() == 0:
                break
        assert held(work)
        records.append(Catalog(work).info()["records"])
        assert_the_next_run_cleans_up(work, more)
    assert records == sorted(records) and set(records) == {3, 4}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_load_that_is_told_to_stop_cleans_up_itself(path, stop):
    before = state(path), generations(path)
    code = f"import signal; changes.generate = lambda *_: signal.raise_signal({int(stop)})"
    code += "; signal.signal(signal.SIGINT, signal.default_int_handler)"  # as at a terminal
    with start(path, "rebuild", preparation=code) as writer:
        assert writer.stderr.read().strip() == "Aborted!"
    assert (writer.returncode, state(path), generations(path)) == (1, *before)


def fill_and_load(disk, origin, source):
    """With ever more room, until it is enough."""
    path, ballast, refusals = shutil.copytree(origin, disk / "catalog"), disk / "ballast", 0
    before = state(path), generations(path)
    for room in count(0, 48 << 10):
        ballast.write_bytes(b"")
        ballast.write_bytes(bytes(shutil.disk_usage(disk).free - room))
        try:
            Catalog(path).load(source)
            break
        except GraphsearchError as error:
            assert "unchanged" in str(error), error
            assert "space" in str(error) or "full" in str(error), error
            assert (state(path), generations(path)) == before
            refusals += 1
    assert refusals > 10 and Catalog(path).info()["records"] == 4 and held(path)
    print(refusals, "refusals")


def test_a_full_disk(path, more, tmp_path):
    (disk := tmp_path / "disk").mkdir()
    mount = 'mount -t tmpfs -o size=32m tmpfs "$0" && exec "$@"'
    with_disk = ["unshare", "--map-root-user", "--mount", "sh", "-c", mount, disk]
    if not shutil.which("unshare") or subprocess.run([*with_disk, "true"]).returncode:
        pytest.skip("this system lets no process have a small disk of its own")
    subprocess.run(
        [*with_disk, sys.executable, "-m", "tests.storage.test_crashes", disk, path, more],
        cwd=ROOT,
        check=True,
    )


if __name__ == "__main__":
    fill_and_load(*map(Path, sys.argv[1:]))
