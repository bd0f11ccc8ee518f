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
from tests.storage.states import AT_A_STEP, generations, graph, start, state, with_mount

pytestmark = pytest.mark.slow

KILLS = int(os.environ.get("KILLS", 4))
ROOT = Path(__file__).parents[2]

IN_PROCESSES = "workers.MIN_RECORDS_FOR_PROCESSES = 0"


def checked_graph(path):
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
        old, new, killed = checked_graph(origin), checked_graph(work), 0
        while killed < KILLS / len(kinds):
            with start(fresh(origin), *arguments, preparation=preparation) as writer:
                time.sleep(chance.uniform(0, seconds))
                writer.send_signal(chance.choice([signal.SIGKILL] * 3 + [signal.SIGTERM]))
            killed += writer.returncode != 0
            found = checked_graph(work)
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
        assert checked_graph(work)
        records.append(Catalog(work).info()["records"])
        assert_the_next_run_cleans_up(work, more)
    assert records == sorted(records) and set(records) == {3, 4}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_load_that_is_told_to_stop_cleans_up_itself(path, stop):
    before = state(path), generations(path)
    code = f"import signal; operations.Build.run = lambda *_: signal.raise_signal({int(stop)})"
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
    assert refusals > 10 and Catalog(path).info()["records"] == 4 and checked_graph(path)
    print(refusals, "refusals")


def test_a_full_disk(path, more, tmp_path):
    (disk := tmp_path / "disk").mkdir()
    with_disk = with_mount('mount -t tmpfs -o size=32m tmpfs "$0"', disk)
    subprocess.run(
        [*with_disk, sys.executable, "-m", "tests.storage.test_crashes", disk, path, more],
        cwd=ROOT,
        check=True,
    )


if __name__ == "__main__":
    fill_and_load(*map(Path, sys.argv[1:]))
