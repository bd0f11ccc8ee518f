"""Each released format's catalogue opens, keeps its records and IRIs, and can be updated.

``format-N.zip`` is never made again. It contains a catalogue of model-written records, and the
answers that it gave. When a version is released: ``python -m tests.promises.test_format``
"""

import io
import json
import re
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

from graphsearch import Catalog, GraphsearchError
from graphsearch.storage.manifest import FORMAT_VERSION
from tests.records import book
from tests.storage.states import BASE, current, generations, graph, with_history

HERE = Path(__file__).parent
RELEASED = [1]
QUERIES = [
    "",
    "tides",
    "tide",
    "moor",
    "lodz",
    "字典",
    '"salt roads"',
    "seas",
    "flux",
    "lighthouse",
]


def answers(path):
    """Facts, not scores or layouts: those may improve."""
    catalog, records = Catalog(path), io.BytesIO()
    catalog.export(records, "marcxml")
    facets = catalog.search(facets="index")["facets"]
    return {
        "records": records.getvalue().decode(),
        "groups": [[g["record"], g["work"], g["expression"]] for g in catalog.groups()],
        "found": {
            q: sorted(unit["id"] for unit in catalog.search(q, match="all")["results"])
            for q in QUERIES
        },
        "counts": {
            name: {value["value"]: value["count"] for value in facets[name]["values"]}
            for name in ("language", "author", "year", "collection")
        },
        "suggested": sorted(one["id"] for one in catalog.suggest("tid")),
        "shelf": [unit["id"] for unit in catalog.shelf(class_="551")["results"]],
    }


@pytest.fixture(params=RELEASED)
def stored(request, tmp_path):
    shutil.unpack_archive(HERE / f"format-{request.param}.zip", tmp_path)
    return tmp_path / "catalog", json.loads((tmp_path / "answers.json").read_text())


def test_it_opens_whole(stored):
    path, then = stored
    local_files = {file: file.read_bytes() for file in path.glob("*.txt")}
    assert Catalog(path).check()["ok"]
    assert answers(path) == {k: v for k, v in then["answers"].items() if k != "graph"}
    assert all(then["answers"]["found"].values())
    assert len(local_files) == 2 and all(f.read_bytes() == was for f, was in local_files.items())
    assert Catalog(path).resolve(then["merged"]) in Catalog(path).iris("work")
    for method in Catalog(path).rankings():
        assert Catalog(path).search("tides moor", ranking=method["name"])["total"]


def test_every_iri_still_leads_to_an_entity(stored):
    """The triples may differ, since a later release maps the same records better."""
    path, then = stored
    iris = set(re.findall(f"<({BASE}[^>]+)>", "".join(then["answers"]["graph"])))
    assert {"work", "item", "agent", "subject", "topic"} <= {iri.split("/")[3] for iri in iris}
    catalog = Catalog(path)
    for iri in iris:
        assert catalog.entity(iri)["id"] == catalog.resolve(iri)


def test_an_update_keeps_its_records_and_iris(stored, tmp_path):
    path, then = stored
    (tmp_path / "new.mrk").write_text(book(9, "Dunes", "Quist, Olga"))
    Catalog(path).load(tmp_path / "new.mrk")
    Catalog(path).delete("9")
    now = answers(path)
    for part in ("records", "groups", "found"):
        assert now[part] == then["answers"][part]
    assert Catalog(path).resolve(then["merged"]) in Catalog(path).iris("work")


@pytest.mark.parametrize("has_manifest", [True, False])
def test_a_newer_format_is_refused_and_left_alone(stored, has_manifest):
    path, newer = stored[0], FORMAT_VERSION + 1
    before, manifest = generations(path), current(path) / "manifest.json"
    actions = [Catalog.rebuild, lambda catalog: catalog.delete("1")]
    if has_manifest:  # and nothing else that this version knows
        shutil.rmtree(current(path))
        current(path).mkdir()
        manifest.write_text(json.dumps({"format_version": newer}))
        actions += [Catalog.search, Catalog.check, Catalog.rollback]
        actions += [lambda catalog: catalog.backup(path.with_name("backup"))]
    else:
        manifest.unlink()
        manifest.with_name("checksums").unlink()
        with closing(sqlite3.connect(manifest.with_name("records.sqlite"))) as records:
            records.execute(f"PRAGMA user_version = {newer}")
    for action in actions:
        with pytest.raises(GraphsearchError, match=rf"format version {newer}.*upgrade"):
            action(Catalog(path))
    assert generations(path) == before


def store_a_catalogue(folder):
    path, source = folder / "made", folder / "annex.mrk"
    merged = with_history(path)
    records = [
        book(5, "Gezeiten", "Moor, Ann", "240 10$aTides", "082 04$a551.46", language="ger"),
        book(6, "Salt roads of Łódź", "Falk, Jan", "082 04$a914", "852 __$aMain$p0001"),
        book(7, "新華字典", language="chi", year=1957),
    ]
    source.write_text("\n".join(records), encoding="utf-8")
    Catalog(path).load(source, collection="annex")
    triple = '<https://example.org/l> <http://www.w3.org/2000/01/rdf-schema#label> "Lighthouse" .'
    triple += "<https://example.org/l> a <http://iflastandards.info/ns/fr/frbr/frbrer/C1005> ."
    command = [sys.executable, "-m", "graphsearch", "load", "-", f"--catalog={path}"]
    subprocess.run(command, input=triple.encode(), check=True)  # a file would be kept by its path
    (path / "gosee.txt").write_text("same: tides, flux\n")
    Catalog(path).backup(copy := folder / "stored" / "catalog")
    facts = {"merged": merged, "answers": answers(copy)}
    facts["answers"]["graph"] = [triple.decode() for triple in graph(copy)]
    copy.with_name("answers.json").write_text(json.dumps(facts, indent=1))
    shutil.make_archive(HERE / f"format-{FORMAT_VERSION}", "zip", copy.parent)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        store_a_catalogue(Path(scratch))
