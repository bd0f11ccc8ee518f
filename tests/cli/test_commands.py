import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import rdflib
from click.testing import CliRunner

from graphsearch.cli import main
from tests.loaders.files import record


def run(*arguments, **options):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False, **options)


@pytest.fixture
def on_demo(demo):
    def on(*arguments):
        result = run(*arguments, env={"GRAPHSEARCH_CATALOG": str(demo.path)})
        assert result.exit_code == 0, result.stderr
        return result.stdout

    return on


def test_load_accounts_for_every_record(tmp_path):
    source = tmp_path / "export.mrc"
    source.write_bytes(record("1").as_marc() * 2 + b"rubbish\x1d" + record("2").as_marc())
    result = run("load", source, "--catalog", tmp_path / "catalog", "--json")
    report = json.loads(result.stdout)
    (warning,) = report.pop("warnings")
    assert report == {"read": 4, "added": 2, "replaced": 1, "deleted": 0, "skipped": 1}
    assert "export.mrc, record 3" in warning
    assert warning in result.stderr


def test_search_takes_the_parameters_of_the_api(on_demo, demo):
    options = ["--filter", "language:spa", "--filter", "language:ita", "--subtree", "false"]
    printed = json.loads(on_demo("search", "don", "quixote", *options, "--limit", 2, "--json"))
    called = demo.search(
        "don quixote", filter=["language:spa", "language:ita"], subtree=False, limit=2
    )
    assert printed["results"] == json.loads(json.dumps(called["results"]))
    assert "Cervantes" in on_demo("search", "quixote").splitlines()[2]


def test_groups_has_a_row_a_record(on_demo):
    rows = list(csv.DictReader(on_demo("groups").splitlines(), delimiter="\t"))
    info = json.loads(on_demo("info", "--json"))
    assert list(rows[0]) == ["record", "work", "expression", "reason", "manifestation"]
    assert len({row["record"] for row in rows}) == len(rows) == info["records"] >= 200


@pytest.mark.parametrize(
    ("format", "parser"),
    [("turtle", "turtle"), ("ntriples", "nt"), ("rdfxml", "xml"), ("jsonld", "json-ld")],
)
def test_the_export_is_the_whole_graph(on_demo, demo, format, parser):
    graph = rdflib.Graph().parse(data=on_demo("export", "--format", format), format=parser)
    assert len(graph) == demo.info()["triples"]


def test_sparql(on_demo, demo):
    query = "SELECT (COUNT(*) AS ?n) { ?work a frbrer:C1001 }"
    (row,) = json.loads(on_demo("sparql", query, "--format", "json"))["results"]["bindings"]
    assert int(row["n"]["value"]) == demo.info()["works"]
    assert "frbrer:C1001" in on_demo("sparql", "CONSTRUCT WHERE { ?s a frbrer:C1001 } LIMIT 1")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["search", "x", "--match", "most"], "match must be one of"),
        (["search", "x", "--ranking", "luck"], "ranking must be one of"),
        (["search", "x", "--limit", "1001"], "limit"),
        (["sparql", "SELECT"], "not a SPARQL query"),
        (["load", "missing.mrc"], "cannot read missing.mrc"),
        (["rebuild", "--base-iri", "not an iri"], "base IRI"),
        (["info", "--catalog", "nowhere"], "no catalogue in nowhere"),
    ],
)
def test_a_mistake_gets_one_clear_message(demo, arguments, cause):
    result = run(*arguments, env={"GRAPHSEARCH_CATALOG": str(demo.path)})
    assert (result.exit_code, result.stdout) == (1, "")
    assert cause in result.stderr


def test_help_imports_nothing_heavy():
    code = "import sys, graphsearch.cli; print({'numpy', 'flask', 'pyoxigraph'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(
    "command", ["search", "topics", "suggest", "search --filter", "shelf --class", "shelf --id"]
)
def test_words_in_another_encoding_are_refused(demo, command):
    result = run(*command.split(), "author:\udce9", "--catalog", demo.path)
    assert result.exit_code == 2
    assert "is not in UTF-8" in result.stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--help >/dev/full", "No space left"),
        ("export >/dev/full", "No space left"),
        ("export >&-", "it is closed"),
        ("sparql - <&-", "it is closed"),
        ("export | head -c 1", None),
        ("search --limit 1000", None),
    ],
)
def test_streams_that_fail_or_lack_letters(demo, line, message):
    if "/dev/full" in line and not Path("/dev/full").exists():
        pytest.skip("there is no /dev/full")
    variables = {"GRAPHSEARCH_CATALOG": str(demo.path), "PYTHONIOENCODING": "latin-1"}
    command = ["sh", "-c", f'"$0" -m graphsearch {line}', sys.executable]
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, check=False)
    said = done.stderr.decode().splitlines()
    assert done.returncode == len(said) == bool(message)
    assert all(message in one for one in said)
