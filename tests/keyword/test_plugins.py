"""Rankers of other packages, installed as their metadata would be."""

import json
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from graphsearch import GraphsearchError
from graphsearch.keyword.scoring import plugins
from graphsearch.web import create_app

DOCS = (Path(__file__).parents[2] / "docs" / "extending.md").read_text(encoding="utf-8")

FAULTY = """
from dataclasses import replace
from graphsearch.ranking import Subgraph, rank_branches

class Fine:
    def rank(self, question):
        return rank_branches(question, [2, 0], [1, 3], {"luck": [1, 3]})

class Raises:
    def rank(self, question):
        return 1 / 0

class Forgets:
    def rank(self, question):
        pass

class Negative:
    def rank(self, question):
        return rank_branches(question, [0], [-1])

class Repeats:
    def rank(self, question):
        return rank_branches(question, [0, 0], [1, 1])

class Invents(Fine):
    def rank(self, question):
        return replace(super().rank(question), explain=lambda *_: Subgraph([0, 1], [(0, 0)], 1))
"""


def install(folder, points):
    metadata = folder / "example-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: example\nVersion: 1.0\n")
    lines = (
        f"[{group}]\n" + "".join(f"{n} = {v}\n" for n, v in points[group].items())
        for group in points
    )
    (metadata / "entry_points.txt").write_text("".join(lines))


def block(language):
    return re.search(rf"```{language}\n(.*?)```", DOCS.partition("## A ranker")[2], re.DOTALL)[1]


def test_the_worked_example(demo, tmp_path):
    (tmp_path / "weakest.py").write_text(block("python"))
    install(tmp_path, tomllib.loads(block("toml"))["project"]["entry-points"])
    command = [sys.executable, "-m", "graphsearch", "search", "christie suchet", "--json"]
    command += [f"--catalog={demo.path}", "--ranking=weakest(bonus=0.25)"]
    environment = {**os.environ, "PYTHONPATH": f"{tmp_path}{os.pathsep}{Path(__file__).parents[2]}"}
    result = json.loads(subprocess.check_output(command, env=environment))

    by_branch = demo.search("christie suchet")
    assert {unit["id"] for unit in result["results"]} == {u["id"] for u in by_branch["results"]}
    assert result["facets"]["content"]["values"] == by_branch["facets"]["content"]["values"]
    for unit in result["results"]:
        parts = unit["answer"]["parts"]
        assert unit["answer"]["matches"].keys() == {"christie", "suchet"}
        assert 0 < 2 * parts["weakest word"] <= parts["all words"]
        expected = parts["weakest word"] + 0.25 * parts["all words"]
        assert unit["score"] == pytest.approx(expected, abs=1e-3)


@pytest.fixture
def installed(tmp_path, monkeypatch):
    (tmp_path / "faulty.py").write_text(FAULTY)
    (tmp_path / "exiting.py").write_text("raise SystemExit('no licence')")
    points = {name.lower(): f"faulty:{name}" for name in re.findall(r"class (\w+)", FAULTY)}
    points |= {"absent": "nowhere:Ranker", "exits": "exiting:Ranker", "odd": "faulty:replace"}
    install(tmp_path, {plugins.GROUP: points | {"branch": "faulty:Raises", "all": "faulty:Fine"}})
    monkeypatch.syspath_prepend(tmp_path)
    plugins.registered.cache_clear()
    yield
    plugins.registered.cache_clear()


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("absent", "No module named 'nowhere'"),
        ("exits", "no licence"),
        ("odd", "not a class with a method rank"),
        ("raises", r"ZeroDivisionError: division by zero \(faulty.py, line 11\)"),
        ("forgets", "must return a Ranking"),
        ("negative", "not negative"),
        ("repeats", "none repeated"),
        ("invents", "must be links of the graph"),
    ],
)
def test_a_fault_is_told_as_the_plug_ins_own(demo, installed, name, message):
    with pytest.raises(GraphsearchError, match=f"the ranking {name} failed: .*{message}"):
        demo.search("christie", ranking=name)


def test_the_others_go_on_working(demo, installed):
    client = create_app(demo.path).test_client()
    listed = {method["name"] for method in client.get("/api/rankings").json}
    assert {"branch", "fine", "raises"} <= listed and not listed & {"absent", "exits", "odd", "all"}
    assert client.get("/search?q=christie").status_code == 200
    fine, failed = demo.compare("christie", ranking=["fine", "raises"])["columns"]
    assert fine["results"][0]["unit"]["answer"]["parts"] == {"luck": 3} and failed["refusal"]
