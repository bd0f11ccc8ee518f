"""Prints answers, warnings and progress for a terminal."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import click
import msgspec

from graphsearch.model import Info, SearchResult, Unit
from graphsearch.model.progress import Progress
from graphsearch.model.request import SearchRequest

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f]")
_MAX_LISTED_TERMS = 24


def strip_controls(text: str) -> str:
    """Replace control characters, so that a record cannot move the cursor or break a column."""
    return _CONTROLS.sub(" ", text)


def pluralize(number: int, noun: str) -> str:
    """Return a number with its noun, as in "1 work" or "1,200 works"."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def holdings(info: Info) -> str:
    """Return a sentence that says how large the catalogue is."""
    works = pluralize(info["works"], "work")
    expressions = pluralize(info["expressions"], "expression")
    manifestations = pluralize(info["manifestations"], "manifestation")
    agents = pluralize(info["agents"], "agent")
    return f"The catalogue holds {works}, {expressions}, {manifestations} and {agents}."


def print_answer(answer: object, as_json: bool, lines: Iterable[str]) -> None:
    """Print a command's answer, either as JSON or as the given lines of text."""
    if as_json:
        click.echo(msgspec.json.format(msgspec.json.encode(answer)))
    else:
        click.echo("".join(f"{line}\n" for line in lines), nl=False)


def print_warnings(warnings: Iterable[str]) -> None:
    """Print warnings to standard error."""
    for warning in warnings:
        click.echo(f"warning: {strip_controls(warning)}", err=True)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Yield a ``Progress`` that draws bars on standard error, if that is a terminal."""
    import rich.console  # late, so that --help is quick
    import rich.progress

    class Bars(Progress):
        def stage(self, name: str, total: int | None = None) -> None:
            for task in bars.task_ids:
                bars.update(task, total=1, completed=1)
            self._task = bars.add_task(name, total=total)

        def advance(self, amount: int) -> None:
            bars.advance(self._task, amount)

    console = rich.console.Console(stderr=True)
    if not console.is_terminal:
        yield Progress()
        return
    columns = (*rich.progress.Progress.get_default_columns()[:3], rich.progress.TimeElapsedColumn())
    with rich.progress.Progress(*columns, console=console, transient=True) as bars:
        yield Bars()


def search_result(result: SearchResult, request: SearchRequest) -> Iterator[str]:
    """Yield the lines of text for one page of search results."""
    total, well_matched = result["total"], result["well_matched"]
    heading = ("" if result["exact"] else "At least ") + pluralize(total, "result")
    yield heading + (
        f", {well_matched:,} matching well" if total and well_matched is not None else ""
    )
    yield from map(strip_controls, _query_lines(result, request))
    if not result["results"] and request.limit and (hint := _no_results_hint(result, request)):
        yield hint
    for number, unit in enumerate(result["results"], request.offset + 1):
        if (
            well_matched
            and request.sort == "relevance"
            and number == max(well_matched, request.offset) + 1
        ):
            yield "\nThe rest match less well."
        yield ""
        for line_number, line in enumerate(_unit_lines(unit)):
            yield strip_controls(f"{'' if line_number else f'{number}.':>4} {line}")


def _query_lines(result: SearchResult, request: SearchRequest) -> Iterator[str]:
    """Yield lines that say how the query was read: corrections, counts and stop words."""
    searched = [term for term in result["terms"] if not term["ignored"]]
    if result["corrected"]:
        yield f"Corrected to: {result['corrected']} (--match best searches the words as typed)"
    for term in searched:
        if not term["count"] and not term["correction"]:
            suggestions = ", ".join(term["suggestions"])
            yield f"Not found: {term['text']}" + (suggestions and f" (try {suggestions})")
    counts = [f"{term['text']} ({term['count']:,})" for term in searched if term["count"]]
    if counts and (len(searched) > 1 or request.chosen):
        unlisted = f" and {n} more" if (n := len(counts[_MAX_LISTED_TERMS:])) else ""
        lead = "Words used" if request.chosen else "Words"
        yield f"{lead}: {', '.join(counts[:_MAX_LISTED_TERMS])}{unlisted}"
    if ignored := [term["text"] for term in result["terms"] if term["ignored"]]:
        yield f"Too common to search for: {', '.join(ignored)}"
    if result["total"] and request.match == "auto" and not request.chosen:
        if result["strategy"] == "connected":
            yield "No one edition has all the words; these are linked to them."
        elif result["strategy"] == "best":
            yield "Nothing has all the words; these are the best matches."


def _no_results_hint(result: SearchResult, request: SearchRequest) -> str:
    """Return why nothing is listed, unless the lines about the query already say it."""
    if result["total"]:
        return "The offset lies beyond the last of them."
    if not any(term["count"] for term in result["terms"]):
        if request.chosen:
            return "Nothing else shares a title word, a subject or a class number with the chosen."
        if result["terms"] and not result["corrected"]:
            return ""
    if request.filter or request.rejected:
        return f"Try without --{'filter' if request.filter else 'rejected'}."
    return "" if request.match == "auto" else "--match auto takes as many words as possible."


def _unit_lines(unit: Unit) -> Iterator[str]:
    """Yield the lines of one result: its title, its first few expressions, and its IRI."""
    creators = "; ".join(dict.fromkeys(agent["name"] for agent in unit["agents"][:3]))
    details = ", ".join(str(part) for part in (unit["type"], unit["year"]) if part)
    yield f"{unit['title']}{creators and ' / '}{creators} ({details})"
    for expression in unit["expressions"][:5]:
        agents = [f"{agent['role']} {agent['name']}" for agent in expression["agents"][:2]]
        parts = [expression["language"], expression["content"], expression["version"], *agents]
        editions = pluralize(expression["manifestation_count"], "edition")
        yield f"  {', '.join(filter(None, parts))}: {editions}"
    if unit["expressions"] and unit["expression_count"] > 5:
        yield f"  and {pluralize(unit['expression_count'] - 5, 'more version')}"
    yield f"  {unit['id']}"
