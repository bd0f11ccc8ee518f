import json
import random
import sys
from math import log2

import pytest
from click.testing import CliRunner

from graphsearch import GraphsearchError
from graphsearch.cli import main
from graphsearch.evaluation.judgments import TopicJudgments
from graphsearch.search.pipeline import Search
from tests.records import book, records_of

TOPICS = {"1": "christie", "2": "murder", "3": "quixote", "4": "little women", "5": "girl"}


@pytest.fixture
def files(tmp_path):
    def write(topics, judgments):
        paths = tmp_path / "topics.tsv", tmp_path / "qrels.txt"
        paths[0].write_text("".join(f"{topic}\t{words}\n" for topic, words in topics.items()))
        paths[1].write_text("".join(f"{t} 0 {record} {grade}\n" for t, record, grade in judgments))
        return paths

    return write


def textbook_measures(found, ideal):
    def gain(grades):
        return sum(grade / log2(rank + 1) for rank, grade in enumerate(grades[:10], 1))

    ranks = [rank for rank, grade in enumerate(found, 1) if grade]
    return {
        "nDCG@10": gain(found) / gain(sorted(ideal, reverse=True)),
        "AP": sum(n / rank for n, rank in enumerate(ranks, 1)) / sum(map(bool, ideal)),
        "RR": 1 / ranks[0] if ranks else 0,
        "Success@1": float(ranks[:1] == [1]),
    }


@pytest.mark.parametrize("depth", [3, 1000])
@pytest.mark.parametrize("display", ["work", "expression", "manifestation"])
def test_the_measures_are_those_of_the_results_that_readers_see(demo, files, display, depth):
    rng, records = random.Random(1), [group["record"] for group in demo.groups()]
    qrels = {t: {r: rng.randint(0, 3) for r in rng.sample(records, 60)} for t in TOPICS}
    paths = files(TOPICS, [(t, r, grade) for t in qrels for r, grade in qrels[t].items()])
    scores = demo.evaluate_ranking(*paths, depth, display=display)

    shown = {"display": display, "facets": "none"}
    everything = demo.search(limit=1000, edition_limit=1000, **shown)["results"]
    for topic, words in TOPICS.items():
        grades = {u["id"]: max(qrels[topic].get(r, 0) for r in records_of(u)) for u in everything}
        found = [grades[u["id"]] for u in demo.search(words, limit=depth, **shown)["results"]]
        assert scores["per_topic"][topic] == pytest.approx(
            textbook_measures(found, grades.values())
        )
    mean = sum(one["AP"] for one in scores["per_topic"].values()) / len(TOPICS)
    assert 0 < scores["measures"]["AP"] == pytest.approx(mean)


def test_a_work_is_credited_once_among_results_of_mixed_levels():
    judged = TopicJudgments()
    judged.add(1, [1, 10, 100], grade=1)
    first, again, other = judged.to_judged_units([100, 10, 7])
    assert (first, other) == (1, 7)
    assert again not in judged.grades


@pytest.fixture
def two_books(catalog_of):
    return catalog_of(book("a", "Tides", "Marsh, Ann"), book("b", "Dunes", "Sand, Bo"))


def test_the_command_names_what_it_could_not_score(two_books, files, monkeypatch):
    monkeypatch.delattr(Search, "page")  # scoring must not describe results
    topics = {"051": "tides", "silent": "zzzzzz", "lost": "dunes", "unjudged": "dunes"}
    judgments = [(51, "a", 1), (51, "x", 1), ("silent", "b", 1), ("lost", "y", 1), (9, "a", 1)]
    command = ["eval", "ranking", *map(str, files(topics, judgments)), "--match=all"]
    command.append(f"--catalog={two_books.path}")
    result = CliRunner().invoke(main, command)
    assert result.stdout.split()[:4] == ["topics", "2", "nDCG@10", "0.5000"]
    named = [line.rpartition(": ")[2] for line in result.stderr.splitlines()]
    assert named == ["x, y", "9", "lost, unjudged", "silent"]
    scores = json.loads(CliRunner().invoke(main, [*command, "--json"]).stdout)
    assert {t: one["RR"] for t, one in scores["per_topic"].items()} == {"051": 1, "silent": 0}


@pytest.mark.parametrize(
    ("words", "judgment", "parameters", "message"),
    [
        ("tides", (1, "x", 1), {}, "none of the judged records"),
        ("tides", (2, "a", 1), {}, "topics begin with '1', and the judgments with '2'"),
        ("tides " * 2000, (1, "a", 1), {}, "topic 1 cannot be searched for"),
        ("tides", (1, "a", 1), {"depth": 0}, "depth"),
        ("tides", (1, "a", 1), {"limit": 5}, "depth"),
        ("tides", (1, "a", 1), {"match": "some"}, "match must be one of"),
    ],
    ids=range(6),
)
def test_faults(two_books, files, words, judgment, parameters, message):
    with pytest.raises(GraphsearchError, match=message):
        two_books.evaluate_ranking(*files({"1": words}, [judgment]), **parameters)


@pytest.mark.parametrize("library", ["ir_measures", "matplotlib", "scipy", "tabulate"])
def test_the_missing_extra_is_named(demo, files, monkeypatch, library):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(GraphsearchError, match=f"needs {library}: .* its extra “eval”"):
        demo.evaluate_ranking(*files({"1": "a"}, [(1, "a", 1)]))
