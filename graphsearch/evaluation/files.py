"""Write an experiment to a folder: its report, tables, a plot, and files for trec_eval."""

import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path

import msgspec

from graphsearch.errors import RequestError
from graphsearch.evaluation import tables
from graphsearch.evaluation.experiment import Experiment
from graphsearch.evaluation.judgments import Judgments
from graphsearch.evaluation.ranking import RankingScores, Run
from graphsearch.storage.snapshot import Snapshot

DocId = Callable[[int], str]  # from a result's entity id to its TREC document id

_PLOTTED_MEASURE = "nDCG@10"


def create_folder(folder: Path) -> None:
    """Create the output folder before the runs, so that an unwritable one wastes no time."""
    with _writing_to(folder):
        (folder / "runs").mkdir(parents=True, exist_ok=True)


def write(experiment: Experiment, snapshot: Snapshot, folder: Path) -> None:
    """Write all of an experiment's files, replacing any of the same name."""
    report, judgments = experiment.report, experiment.judgments
    by_record = report["setup"]["search"]["display"] == "manifestation"
    doc_id = _doc_id_function(snapshot, judgments, by_record=by_record)
    contents = {
        "report.json": msgspec.json.format(msgspec.json.encode(report)).decode() + "\n",
        "table.md": tables.as_markdown(report),
        "table.csv": tables.as_csv(report),
        "table.tex": tables.as_latex(report),
        "per-query.csv": tables.rows_to_csv(_per_query_rows(experiment)),
        "significance.csv": tables.rows_to_csv(dict(test) for test in report["tests"]),
        "plot.svg": _plot(report["runs"]),
        "qrels.txt": "".join(_qrels_lines(judgments, doc_id)),
    }
    for run in experiment.runs:
        tag = re.sub(r"[^\w.=+-]+", "_", run.scores["ranking"]).strip("_")[:100]
        while f"runs/{tag}.run" in contents:
            tag += "_"
        contents[f"runs/{tag}.run"] = "".join(_run_lines(run, judgments, doc_id, tag))
    with _writing_to(folder):
        for path, content in contents.items():
            (folder / path).write_text(content, encoding="utf-8")


@contextmanager
def _writing_to(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RequestError(f"cannot write to {folder}: {error.strerror}") from None


def _plot(runs: list[RankingScores]) -> str:
    """Plot quality against time as SVG. A ranking that refused every topic has no point."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator

    svg, timed = io.StringIO(), [run for run in runs if run["median_ms"]]
    # Text stays text, a $ in a name is no formula, and the same runs give the same file.
    with rc_context({"svg.fonttype": "none", "text.parse_math": False, "svg.hashsalt": "plot"}):
        figure = Figure()
        axes = figure.add_subplot(xscale="log", xlabel="median time, ms", ylabel=_PLOTTED_MEASURE)
        for run, marker in zip(timed, cycle("os^vDPX<>ph*d")):
            point = run["median_ms"] or 0, run["measures"][_PLOTTED_MEASURE]
            # Hollow markers stay visible where points coincide.
            axes.plot(*point, marker, markersize=9, fillstyle="none", label=run["ranking"])
        low, high = axes.get_xlim()
        axes.set_xlim(low / 1.6, high * 1.6)  # wide enough to include a tick
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
        axes.grid(alpha=0.3)
        axes.legend(handles=axes.lines, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
        figure.savefig(svg, format="svg", bbox_inches="tight", metadata={"Date": None})
    return svg.getvalue()


def _per_query_rows(experiment: Experiment) -> Iterator[dict[str, object]]:
    for scores in experiment.report["runs"]:
        for topic, query in experiment.judgments.queries.items():
            row = {"ranking": scores["ranking"], "topic": topic, "query": query}
            yield {**row, **scores["per_topic"][topic], **scores["searches"][topic]}


def _doc_id_function(snapshot: Snapshot, judgments: Judgments, *, by_record: bool) -> DocId:
    """Return a function from a result's entity id to its document id in TREC files.

    That is its IRI or, with ``by_record``, its control number, so the user's own qrels fit too.
    Of an edition's several numbers, one that the qrels name is preferred.
    A negative id stands for a repeated result, and gets a document id that no judgment has.
    """
    iris = snapshot.index.entities.iris
    placements = list(snapshot.placements.main_placements()) if by_record else []
    placements.sort(key=lambda row: row.record in judgments.records)
    uses = Counter(row.record for row in placements)
    records = {row.manifestation: row.record for row in placements if uses[row.record] == 1}
    return lambda unit: f"repeat{unit}" if unit < 0 else records.get(iris[unit], iris[unit])


def _qrels_lines(judgments: Judgments, doc_id: DocId) -> Iterator[str]:
    for topic, judged in judgments.judged.items():
        for unit, grade in sorted(judged.grades.items()):
            yield f"{_escape(topic)} 0 {_escape(doc_id(unit))} {grade}\n"


def _run_lines(run: Run, judgments: Judgments, doc_id: DocId, tag: str) -> Iterator[str]:
    """Yield a TREC run. The score only encodes the rank, since trec_eval sorts by score and id."""
    for topic, results in run.results.items():
        for rank, unit in enumerate(judgments.judged[topic].to_judged_units(results), 1):
            score = len(results) + 1 - rank
            yield f"{_escape(topic)} Q0 {_escape(doc_id(unit))} {rank} {score} {tag}\n"


def _escape(text: str) -> str:
    return re.sub(r"\s", "%20", text)
