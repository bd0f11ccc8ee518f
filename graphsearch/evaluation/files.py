"""An experiment written to a folder: tables, a plot, and files for trec_eval."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import msgspec

from graphsearch.errors import RequestError
from graphsearch.evaluation import plot, tables
from graphsearch.evaluation.experiment import Experiment
from graphsearch.evaluation.judgments import Judgments
from graphsearch.evaluation.ranking import Run
from graphsearch.storage.snapshot import Snapshot

Namer = Callable[[int], str]


def prepare(folder: Path) -> None:
    """Called before the runs, so that they are not made in vain."""
    with _writing_to(folder):
        (folder / "runs").mkdir(parents=True, exist_ok=True)


def write(experiment: Experiment, snapshot: Snapshot, folder: Path) -> None:
    report, judgments = experiment.report, experiment.judgments
    name = _namer(snapshot, by_record=report["setup"]["search"]["display"] == "manifestation")
    contents = {
        "report.json": msgspec.json.format(msgspec.json.encode(report)).decode() + "\n",
        "table.md": tables.as_markdown(report),
        "table.csv": tables.as_csv(report),
        "table.tex": tables.as_latex(report),
        "per-query.csv": tables.csv_of(_per_query(experiment)),
        "significance.csv": tables.csv_of(dict(test) for test in report["tests"]),
        "plot.svg": plot.plot(report["runs"]),
        "qrels.txt": "".join(_qrels(judgments, name)),
    }
    for run in experiment.runs:
        tag = re.sub(r"[^\w.=+-]+", "_", run.scores["ranking"]).strip("_")[:100]
        while f"runs/{tag}.run" in contents:
            tag += "_"
        contents[f"runs/{tag}.run"] = "".join(_run(run, judgments, name, tag))
    with _writing_to(folder):
        for path, content in contents.items():
            (folder / path).write_text(content, encoding="utf-8")


@contextmanager
def _writing_to(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RequestError(f"cannot write to {folder}: {error.strerror}") from None


def _per_query(experiment: Experiment) -> Iterator[dict[str, object]]:
    for scores in experiment.report["runs"]:
        for topic, words in experiment.judgments.queries.items():
            asked = {"ranking": scores["ranking"], "topic": topic, "query": words}
            yield {**asked, **scores["per_topic"][topic], **scores["searches"][topic]}


def _namer(snapshot: Snapshot, *, by_record: bool) -> Namer:
    """A unit's IRI. An edition has its record's number, so that the given judgments fit too."""
    iris = snapshot.index.entities.iris
    placed = list(snapshot.placements.main_placements()) if by_record else []
    bearers = Counter(one.record for one in placed)
    records = {one.manifestation: one.record for one in placed if bearers[one.record] == 1}
    return lambda unit: f"repeat{unit}" if unit < 0 else _cell(records.get(iris[unit], iris[unit]))


def _qrels(judgments: Judgments, name: Namer) -> Iterator[str]:
    for topic, judged in judgments.judged.items():
        for unit, grade in sorted(judged.grades.items()):
            yield f"{_cell(topic)} 0 {name(unit)} {grade}\n"


def _run(run: Run, judgments: Judgments, name: Namer, tag: str) -> Iterator[str]:
    """The score only repeats the order: trec_eval ignores ranks, and breaks ties by name."""
    for topic, found in run.found.items():
        for rank, unit in enumerate(judgments.judged[topic].credited(found), 1):
            yield f"{_cell(topic)} Q0 {name(unit)} {rank} {len(found) + 1 - rank} {tag}\n"


def _cell(text: str) -> str:
    return re.sub(r"\s", "%20", text)
