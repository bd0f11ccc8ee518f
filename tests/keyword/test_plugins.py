"""Ranker plug-ins, installed by writing their entry-point metadata."""

import json
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse import csr_array

from graphsearch import GraphsearchError, ranking
from graphsearch.keyword.scoring import plugins
from graphsearch.web import create_app
from tests.keyword.questions import question_of
from tests.records import book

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


def test_the_attributes_that_the_manual_promises_to_rankers(catalog_of):
    catalog = catalog_of(
        book(1, "Thaw upon thaw", "Moor, Ann", year=1990),
        book(2, "Thaw upon thaw", "Moor, Ann", year=1995),
        book(3, "Frost", "Lake, Bo"),
    )
    question = question_of(catalog, "thaw moor")
    entities, branches, links = question.entities, question.branches, question.links
    assert isinstance(question, ranking.Question)
    assert (question.require_all, question.display, len(branches)) == (True, "work", 3)

    thaw, moor = question.terms
    assert isinstance(thaw, ranking.Hits) and thaw.text == "thaw" and thaw.weight > 0
    assert len(thaw.scores) == len(thaw.entities) and (np.diff(thaw.entities) > 0).all()
    assert len(thaw.branch_scores) == len(thaw.branches) > len(set(thaw.branches)) == 2

    work = int(thaw.entities[0])
    (author,) = (n for n in moor.entities.tolist() if entities.kind(n).key == "person")
    assert entities.labels[work] == "Thaw upon thaw" and entities.kind(work).key == "work"
    assert entities.iris[work] == catalog.search("thaw")["results"][0]["id"]
    assert (entities.year(work), entities.editions[work]) == (1990, 2)
    assert question.counts(thaw)[0] == 2 and question.lengths.own[work] >= 3

    first, second = branches.reach[work]
    path = branches.paths[:, first]
    assert [entities.kind(n).key for n in path] == ["work", "expression", "manifestation"]
    assert {*path, author} <= set(branches.members[first])

    matrix = csr_array((links.lengths, links.targets, links.offsets))
    assert matrix.shape[0] == len(entities) and (matrix != matrix.T).nnz == 0
    assert author in links.neighbours(work) and matrix[work, author] > 0
    assert not links.targets.flags.writeable

    ranked = ranking.rank_branches(question, [second, first], [1, 2], {"luck": [1, 2]})
    assert isinstance(ranked, ranking.Ranking) and ranked.exact and ranked.visited is None
    assert ranked.units.tolist() == [work, work] and ranked.branches.tolist() == [first, second]
    assert ranked.scores.tolist() == [2, 1]
    answer = ranked.explain(work, first)
    assert isinstance(answer, ranking.Subgraph) and answer.parts == {"luck": 2}
    assert answer.matches == {"thaw": work, "moor": author}
    assert (answer.nodes, answer.edges, answer.weight) == ([work, author], [(work, author)], 1)
    assert set(ranking.rank_entities(question, [author], [1]).units) == {author}


@pytest.fixture
def installed(tmp_path, monkeypatch):
    (tmp_path / "faulty.py").write_text(FAULTY)
    (tmp_path / "exiting.py").write_text("raise SystemExit('no licence')")
    points = {name.lower(): f"faulty:{name}" for name in re.findall(r"class (\w+)", FAULTY)}
    points |= {"absent": "nowhere:Ranker", "exits": "exiting:Ranker", "odd": "faulty:replace"}
    install(tmp_path, {plugins.GROUP: points | {"branch": "faulty:Raises", "all": "faulty:Fine"}})
    monkeypatch.syspath_prepend(tmp_path)
    plugins.installed_rankers.cache_clear()
    yield
    plugins.installed_rankers.cache_clear()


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
def test_an_error_names_the_plug_in(demo, installed, name, message):
    with pytest.raises(GraphsearchError, match=f"the ranking {name} failed: .*{message}"):
        demo.search("christie", ranking=name)


def test_the_others_go_on_working(demo, installed):
    client = create_app(demo.path).test_client()
    listed = {method["name"] for method in client.get("/api/rankings").json}
    assert {"branch", "fine", "raises"} <= listed and not listed & {"absent", "exits", "odd", "all"}
    assert client.get("/search?q=christie").status_code == 200
    fine, failed = demo.compare("christie", ranking=["fine", "raises"])["columns"]
    assert fine["results"][0]["unit"]["answer"]["parts"] == {"luck": 3} and failed["refusal"]
