"""The ``eval`` commands, which score the grouping of records into works, and the rankings."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from graphsearch.cli import options
from graphsearch.cli.output import pluralize, print_answer, print_warnings, strip_controls

if TYPE_CHECKING:
    from graphsearch.catalog import Catalog
    from graphsearch.evaluation.grouping import GroupingScores
    from graphsearch.evaluation.ranking import RankingScores

_MAX_LISTED_IDS = 10  # in one warning; the JSON has them all


@click.group("eval")
def evaluate() -> None:
    """Measure the catalogue against judgments."""


@evaluate.command()
@click.argument("labels")
@options.json_option
@options.catalog_option
def grouping(labels: str, as_json: bool, path: Path) -> None:
    """Score the works against LABELS, a table with the columns record and work."""
    catalog = options.open_catalog(path)
    scores = catalog.evaluate_grouping(labels)
    if missing := scores["missing"]:
        count = pluralize(len(missing), "labelled record")
        print_warnings([f"the catalogue lacks {count}, such as {missing[0]}"])
    print_answer(scores, as_json, map(strip_controls, _grouping_report(scores, catalog)))


def _grouping_report(scores: "GroupingScores", catalog: "Catalog") -> Iterator[str]:
    yield f"{pluralize(scores['records'], 'record'):<14}precision  recall      F"
    for name, measure in (("B-cubed", scores["bcubed"]), ("pairwise", scores["pairwise"])):
        yield f"{name:<14}{measure['precision']:9.3f}{measure['recall']:8.3f}{measure['f']:7.3f}"

    def describe(name: str, *, is_work: bool) -> str:
        return f"“{catalog.entity(name)['title']}” {name}" if is_work else f"label {name}"

    for error in scores["errors"]:
        merged = error["kind"] == "merged"  # one work has several labels; else a label was split
        yield ""
        pairs = pluralize(error["pairs"], "pair")
        yield f"{error['kind']}, {pairs}: {describe(error['work'], is_work=merged)}"
        for name, records in error["groups"].items():
            examples = " ".join(records[:3]) + " ..." * (len(records) > 3)
            yield f"{len(records):6} {describe(name, is_work=not merged)}: {examples}"


def _repeatable_ranking(command: click.Command) -> click.Command:
    """Replace the search's ``--ranking`` option with one that may be repeated."""
    option = click.Option(
        ["--ranking"],
        multiple=True,
        default=["branch"],
        metavar="NAME[(PARAMETER=VALUE, ...)]",
        help="Repeat it, separate several by commas, or say all. The first is the baseline.",
    )
    command.params = [option if param.name == "ranking" else param for param in command.params]
    return command


@_repeatable_ranking
@evaluate.command()
@click.argument("topics")
@click.argument("qrels")
@click.option("--depth", default=1000, show_default=True, help="Results scored for each topic.")
@click.option("--repeats", default=2, show_default=True, help="Timed runs; the fastest counts.")
@click.option(
    "--test",
    type=click.Choice(["randomization", "t"]),
    default="randomization",
    show_default=True,
    help="The paired test of significance.",
)
@click.option("--all-pairs", is_flag=True, help="Test all pairs, not only against the first.")
@click.option("--seed", default=0, show_default=True, help="For the randomization test.")
@click.option(
    "--format", type=click.Choice(["text", "markdown", "csv", "latex"]), help="The table's format."
)
@click.option("--output", metavar="DIR", help="Write tables, a plot and TREC run files here.")
@options.search_options
@options.json_option
@options.catalog_option
def ranking(
    topics: str,
    qrels: str,
    ranking: tuple[str, ...],
    format: str | None,
    as_json: bool,
    path: Path,
    **parameters: Any,
) -> None:
    """Search for each of TOPICS with one or more rankings, and score the results against QRELS.

    TOPICS has lines of an id, a tab and a text, or is a TREC topic file. QRELS has lines of a
    topic, 0, a record's control number and a grade.
    """
    from graphsearch.evaluation import tables  # late, so that --help is quick

    report = options.open_catalog(path).evaluate_rankings(
        topics, qrels, ranking, **options.options_set(parameters)
    )
    first, *others = report["runs"]
    print_warnings(_ranking_warnings(report["runs"]))
    if not as_json and (others or format):
        click.echo(tables.FORMATS[format or "text"](report), nl=False)
    else:
        answer = report if others else {**first, "setup": report["setup"]}
        print_answer(answer, as_json, _ranking_report(first))


def _ranking_report(scores: "RankingScores") -> Iterator[str]:
    yield f"{'topics':<12}{scores['topics']}"
    for name, value in scores["measures"].items():
        yield f"{name:<12}{value:.4f}"
    if scores["median_ms"] is not None:
        yield f"{'time':<12}{scores['median_ms']:.1f} ms median, {scores['p95_ms']:.1f} ms p95"
    if scores["median_visited"] is not None:
        yield f"{'visited':<12}{scores['median_visited']:,.0f} nodes median"
    for name, count in {"inexact": scores["inexact"], **scores["fallbacks"]}.items():
        if count:
            yield f"{name:<12}{pluralize(count, 'topic')}"


def _ranking_warnings(runs: list["RankingScores"]) -> Iterator[str]:
    first = runs[0]
    problems = [
        (first["unknown_records"], "judged record", "not in the catalogue, left out"),
        (first["unknown_topics"], "judged topic", "not among the topics, left out"),
        (first["unjudged_topics"], "topic", "with no relevant record in the catalogue, left out"),
    ]
    for run in runs:
        problems.append(
            (run["unanswered"], "topic", f"with no results by {run['ranking']}, scored 0")
        )
        if refused := run["refused"]:
            reason = f"{refused[0]}: {run['searches'][refused[0]]['refusal']}"
            problems.append((refused, "topic", f"refused by {run['ranking']} ({reason}), scored 0"))
    for names, noun, outcome in problems:
        if names:
            listed = ", ".join(names[:_MAX_LISTED_IDS]) + ", ..." * (len(names) > _MAX_LISTED_IDS)
            yield f"{pluralize(len(names), noun)} {outcome}: {listed}"


COMMANDS = [evaluate]
