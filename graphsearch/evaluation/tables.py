"""Format an experiment's table of rankings as text, Markdown, CSV or LaTeX."""

import csv
import io
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from graphsearch.evaluation.experiment import Report
from graphsearch.evaluation.ranking import MEASURES, RankingScores
from graphsearch.evaluation.significance import ALPHA

_FORMULA = re.compile(r"""(?:^|(?<=;))(?=[\s"]*[-=+@－＝＋＠])""")  # where a formula could begin
_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": "$<$", ">": "$>$", "▲": r"$^\uparrow$", "▼": r"$^\downarrow$"}
)


class _Cell(NamedTuple):
    text: str
    is_best: bool = False
    mark: str = ""  # ▲ or ▼ if significantly above or below the baseline
    is_name: bool = False  # whether it is the ranking's name


def as_text(report: Report) -> str:
    """Return the table in aligned columns, with notes on how to read it."""
    # A space in place of a missing mark keeps the digits aligned.
    table = _tabulate(report, "plain", lambda cell: cell.text + (cell.mark or " "))
    return "\n".join([table, "", *_notes(report), ""])


def as_markdown(report: Report) -> str:
    """Return the table and its notes as Markdown, with the best value of each measure in bold."""

    def render(cell: _Cell) -> str:
        style = "`" if cell.is_name else "**" if cell.is_best else ""
        return style + cell.text + style + cell.mark

    return "\n".join([_tabulate(report, "pipe", render), "", *_notes(report), ""])


def as_latex(report: Report) -> str:
    """Return the table for a LaTeX document that uses the package booktabs."""

    def render(cell: _Cell) -> str:
        text = cell.text.translate(_LATEX)
        mark = cell.mark and rf"\rlap{{{cell.mark.translate(_LATEX)}}}"
        return (rf"\textbf{{{text}}}" if cell.is_best else text) + mark

    table = _tabulate(report, "latex_raw", render)  # "latex_booktabs" would escape our commands
    for rule in (r"\toprule", r"\midrule", r"\bottomrule"):
        table = table.replace(r"\hline", rule, 1)
    style = r"\centering\footnotesize\setlength{\tabcolsep}{4pt}"
    caption = rf"\caption{{{' '.join(_notes(report)).translate(_LATEX)}}}"
    return "\n".join([r"\begin{table*}", style, caption, table, r"\end{table*}", ""])


def as_csv(report: Report) -> str:
    """Return the table unrounded, with each measure's adjusted p-value against the baseline."""
    return rows_to_csv(
        {
            "ranking": run["ranking"],
            "topics": run["topics"],
            **run["measures"],
            **{f"p {name}": _versus_baseline(report, run, name)[1] for name in MEASURES},
            **_costs(run),
        }
        for run in report["runs"]
    )


FORMATS = {"text": as_text, "markdown": as_markdown, "csv": as_csv, "latex": as_latex}


def rows_to_csv(rows: Iterable[dict[str, object]]) -> str:
    """Return rows as CSV, with an apostrophe before any text that a spreadsheet would execute."""
    output = io.StringIO()
    table = csv.writer(output, lineterminator="\n")
    for number, row in enumerate(rows):
        if not number:
            table.writerow(row)
        table.writerow(_FORMULA.sub("'", v) if isinstance(v, str) else v for v in row.values())
    return output.getvalue()


def _tabulate(report: Report, table_format: str, render: Callable[[_Cell], str]) -> str:
    from tabulate import tabulate

    headers, *rows = ([render(cell) for cell in row] for row in _cells(report))
    align = ["left", *["right"] * (len(headers) - 1)]
    return tabulate(
        rows, headers, table_format, colalign=align, disable_numparse=True, preserve_whitespace=True
    )


def _costs(run: RankingScores) -> dict[str, float | None]:
    return {
        "median ms": run["median_ms"],
        "p95 ms": run["p95_ms"],
        "visited": run["median_visited"],
        "inexact": run["inexact"],
        "refused": len(run["refused"]),
        **run["fallbacks"],
    }


def _cells(report: Report) -> list[list[_Cell]]:
    runs = report["runs"]
    best = {name: f"{max(run['measures'][name] for run in runs):.3f}" for name in MEASURES}
    rows = [list(map(_Cell, ["ranking", *MEASURES, *_costs(runs[0])]))]
    for run in runs:
        row = [_Cell(run["ranking"], is_name=True)]
        for name in MEASURES:
            text, (gain, p) = f"{run['measures'][name]:.3f}", _versus_baseline(report, run, name)
            mark = "" if p is None or p >= ALPHA else "▲" if gain > 0 else "▼"
            row.append(_Cell(text, len(runs) > 1 and text == best[name], mark))
        rows.append(row + [_Cell(_format_cost(*cost)) for cost in _costs(run).items()])
    return rows


def _format_cost(name: str, value: float | None) -> str:
    return "-" if value is None else f"{value:,.{int(name.endswith(' ms'))}f}"


def _versus_baseline(report: Report, run: RankingScores, name: str) -> tuple[float, float | None]:
    """Return a measure's difference from the first ranking, and its adjusted p-value if tested."""
    key = name, run["ranking"], report["runs"][0]["ranking"]
    for test in report["tests"]:
        if (test["measure"], test["ranking"], test["baseline"]) == key:
            return test["difference"], test["adjusted_p"]
    return 0.0, None


def _notes(report: Report) -> list[str]:
    first, design, search = report["runs"][0], report["setup"]["design"], report["setup"]["search"]
    notes = [
        f"{first['topics']:,} topics, match={search['match']}, display={search['display']}, "
        f"depth {first['depth']:,}. Visited is the median number of nodes.",
        "The columns after it count topics. A refused topic scores 0.",
    ]
    if first["fallbacks"]:
        notes.append("Corrected, connected and best are the steps that match=auto fell back to.")
    if report["tests"]:
        notes.append(
            f"▲ and ▼: above or below {first['ranking']}, at p < {ALPHA} in a paired "
            f"{design['test']} test with Holm's correction."
        )
    return notes
