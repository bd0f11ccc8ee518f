"""Helpers: a catalogue's state for comparing, a small one with a history, and child writers."""

import io
import shutil
import subprocess
import sys

import pytest

from graphsearch import Catalog
from tests.records import book

BASE = "https://library.example/"

# It says when its imports are done, so that no kill is wasted on them.
WRITER = """
import sys
from graphsearch.ingest import operations, workers
from graphsearch.cli import main
{preparation}
print(flush=True)
main()
"""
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


def with_mount(mount, folder):
    """The prefix of a command that is to run with a mount of its own. ``$0`` is the folder."""
    script = f'{mount} && exec "$@"'
    prefix = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, folder]
    if not shutil.which("unshare") or subprocess.run([*prefix, "true"]).returncode:
        pytest.skip("this system lets no process have mounts of its own")
    return prefix


def graph(path):
    dump = io.BytesIO()
    Catalog(path).export(dump, "ntriples")
    return sorted(dump.getvalue().splitlines())


def state(path):
    """What the store, the index, the placements and the source records say."""
    catalog, records = Catalog(path), io.BytesIO()
    catalog.export(records, "marcxml")
    found = catalog.search("tides", facets="index")
    return graph(path), found, list(catalog.groups()), records.getvalue()


def current(path):
    return path / "generations" / (path / "CURRENT").read_text().split()[0]


def generations(path):
    return sorted(generation.name for generation in (path / "generations").iterdir())


def with_history(path):
    """Its IRIs cannot be told from its records: a title was changed, and two works were merged.

    Returns the IRI of the work that has gone.
    """
    source, catalog = path.with_suffix(".mrk"), Catalog(path)
    first = [
        book(1, "Tydal", "Moor, Ann"),
        book(2, "Reefs", "Lake, Bo"),
        book(3, "Ebb", "Lake, Bo"),
    ]
    source.write_text("\n".join(first))
    catalog.load(source, base_iri=BASE)
    before = set(catalog.iris("work"))
    (path / "corrections.txt").write_text("merge 2 3\n")
    source.write_text(book(1, "Tides", "Moor, Ann", "650 _0$aSeas"))
    catalog.load(source)
    (gone,) = before - set(catalog.iris("work"))
    return gone
