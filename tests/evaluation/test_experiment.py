"""Several rankings at once, and the files that others' tools must be able to read."""

import csv
import json
import random
from itertools import combinations

import ir_measures
import pytest
from click.testing import CliRunner
from lxml import etree
from pylatexenc.latex2text import LatexNodes2Text
from pylatexenc.latexwalker import LatexWalker

from graphsearch import GraphsearchError
from graphsearch.cli import main
from graphsearch.evaluation import tables
from graphsearch.evaluation.files import _plot
from graphsearch.evaluation.ranking import MEASURES
from tests.records import records_of

WORDS = ["quixote", "orient", "girl", "women", "java", "history", "poirot", "death", "the"]
TOPICS = {
    "long": "fincher keeland girl dragon tattoo stieg larsson david reg",
    "typo": "cristie nile",
    "linked": "oplev grumbach",
    "a formula": "=murder",
    **{word: word for word in WORDS},
}
RANKINGS = ["branch", "bm25(k1=2, b=0)", "bidirectional(prestige_power=0)"]


@pytest.fixture(scope="module")
def files(demo, tmp_path_factory):
    """Whatever ``branch`` puts first is relevant, and so are some other records."""
    folder, rng = tmp_path_factory.mktemp("collection"), random.Random(1)
    records, judgments = sorted(group["record"] for group in demo.groups()), []
    for topic, words in TOPICS.items():
        first = demo.search(words, limit=1, facets="none")["results"][0]
        judgments += [(topic, r) for r in {*records_of(first), *rng.sample(records, 3)}]
    (folder / "topics").write_text("".join(f"{t}\t{words}\n" for t, words in TOPICS.items()))
    (folder / "qrels").write_text("".join(f"{t}\t0\t{record}\t1\n" for t, record in judgments))
    return folder / "topics", folder / "qrels"


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    return tmp_path_factory.mktemp("output") / "new"


@pytest.fixture(scope="module")
def report(demo, files, output):
    return demo.evaluate_rankings(*files, RANKINGS, output, repeats=1)


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def trec_eval_measures(qrels, run):
    found = ir_measures.calc_aggregate(
        map(ir_measures.parse_measure, MEASURES),
        ir_measures.read_trec_qrels(str(qrels)),
        ir_measures.read_trec_run(str(run)),
    )
    return {str(measure): value for measure, value in found.items()}


def test_a_refusal_is_a_miss_and_fallbacks_are_counted(report):
    branch, _, graph = report["runs"]
    assert (branch["refused"], graph["refused"], graph["unanswered"]) == ([], ["long"], [])
    assert graph["topics"] == len(TOPICS) and not any(graph["per_topic"]["long"].values())
    assert "at most 8" in graph["searches"]["long"]["refusal"]
    assert branch["fallbacks"] == {"corrected": 1, "connected": 1, "best": 1}
    assert branch["median_visited"] is None and graph["median_visited"] > 0
    assert 0 < branch["median_ms"] <= branch["p95_ms"]


def test_the_run_files_give_the_same_measures(report, output):
    names = ["branch", "bm25_k1=2_b=0", "bidirectional_prestige_power=0"]
    for name, run in zip(names, report["runs"], strict=True):
        found = trec_eval_measures(output / "qrels.txt", output / "runs" / f"{name}.run")
        assert found == pytest.approx(run["measures"])


def test_a_run_of_editions_fits_the_judgments_as_they_were_given(demo, files, tmp_path):
    given = tmp_path / "given"
    given.write_text(files[1].read_text().replace("a formula", "a%20formula"))
    report = demo.evaluate_rankings(*files, "bm25", tmp_path, display="manifestation", repeats=1)
    found = trec_eval_measures(given, tmp_path / "runs" / "bm25.run")
    assert found == pytest.approx(report["runs"][0]["measures"]) and found["AP"] > 0


def test_the_report_has_all_that_is_needed_to_make_it_again(demo, report, output, tmp_path):
    saved = json.loads((output / "report.json").read_text())
    assert saved["runs"][1]["parameters"] == {"k1": 2, "b": 0}
    setup = saved["setup"]
    rankings = [
        f"{run['ranking'].partition('(')[0]}({', '.join(f'{k}={v}' for k, v in values.items())})"
        for run in saved["runs"]
        for values in [run["parameters"]]
    ]
    again = demo.evaluate_rankings(
        setup["topics"]["file"],
        setup["qrels"]["file"],
        rankings,
        **setup["design"],
        **setup["search"],
    )
    assert [run["per_topic"] for run in again["runs"]] == [r["per_topic"] for r in saved["runs"]]
    assert [test["p"] for test in again["tests"]] == [test["p"] for test in saved["tests"]]
    assert again["setup"] == report["setup"]


def test_the_tables_agree(report, output):
    markdown, latex = ((output / name).read_text() for name in ("table.md", "table.tex"))
    LatexWalker(latex, tolerant_parsing=False).get_latex_nodes()
    assert latex.isascii() and "prestige\\_power" in latex
    lines = [line for line in latex.splitlines() if " & " in line][1:]
    tests = [test for test in report["tests"] if test["measure"] == "RR"]
    assert tests[0]["adjusted_p"] > tests[0]["p"] or tests[1]["adjusted_p"] > tests[1]["p"]
    written = zip(rows(output / "table.csv"), markdown.splitlines()[2:], lines, strict=False)
    for run, (row, line, typeset) in zip(report["runs"], written, strict=True):
        assert float(row["RR"]) == run["measures"]["RR"]
        assert line.split("|")[4].strip(" *▲▼") == f"{run['measures']['RR']:.3f}"
        plain = LatexNodes2Text().latex_to_text(typeset.split(" & ")[3])
        assert plain.strip(" ↑↓") == f"{run['measures']['RR']:.3f}"
    per_query = rows(output / "per-query.csv")
    assert len(per_query) == len(TOPICS) * len(RANKINGS)
    assert "'=murder" in {row["query"] for row in per_query}


@pytest.mark.parametrize(("gain", "p", "marks"), [(1, 0.04, "▲"), (-1, 0.04, "▼"), (1, 0.06, "")])
def test_only_a_corrected_p_below_the_level_is_marked(report, gain, p, marks):
    test = {**report["tests"][0], "difference": gain, "p": 0.001, "adjusted_p": p}
    table = tables.as_text({**report, "tests": [test]}).partition("\n\n")[0]
    assert "".join(c for c in table if c in "▲▼") == marks


def test_the_plot_keeps_labels_apart_where_points_coincide(report):
    runs = [{**report["runs"][0], "ranking": f"bm25(b=0.{n}) <&> $x$"} for n in range(12)]
    svg = etree.fromstring(_plot([*runs, report["runs"][2]]).encode())
    labels = svg.xpath("//*[@id='legend_1']//*[local-name()='text']")
    assert [label.text for label in labels[:12]] == [run["ranking"] for run in runs]
    boxes = [(float(one.get("x")), float(one.get("y")), 7.2 * len(one.text)) for one in labels]
    for (x, y, width), (right, lower, _) in combinations(sorted(boxes), 2):
        assert x + width < right or abs(y - lower) >= 14


def test_the_plot_leaves_out_a_ranking_that_refused_every_topic(report):
    assert "branch" not in _plot([{**report["runs"][0], "median_ms": None}])


def test_the_command(demo, files):
    command = ["eval", "ranking", *map(str, files), f"--catalog={demo.path}", "--repeats=1"]
    command += ["--ranking=branch,bm25(k1=2, b=0)", "--ranking=lm"]
    result = CliRunner().invoke(main, [*command, "--format=csv"])
    listed = [row["ranking"] for row in csv.DictReader(result.stdout.splitlines())]
    assert listed == ["branch", "bm25(k1=2, b=0)", "lm"]
    assert "1 topic refused by lm" in result.stderr
    result = CliRunner().invoke(main, [*command, "--json", "--all-pairs", "--test=t"])
    assert len(json.loads(result.stdout)["tests"]) == 3 * len(MEASURES)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"rankings": ["branch", "bm25(b=7)"]}, "from 0 to 1"),
        ({"rankings": ","}, "at least one"),
        ({"filter": "colour:red"}, "colour"),
        ({"repeats": 0}, "repeats"),
        ({"output": __file__}, "cannot write to"),
    ],
)
def test_faults_are_not_taken_for_refusals(demo, files, parameters, message):
    with pytest.raises(GraphsearchError, match=message):
        demo.evaluate_rankings(*files, **parameters)
