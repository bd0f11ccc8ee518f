"""The commands for browsing: autocompletion, works in shelf order, and a search's topics."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs

import click

from graphsearch.cli import options
from graphsearch.cli.options import text
from graphsearch.cli.output import pluralize, print_answer, strip_controls
from graphsearch.model import ShelfPage, TopicPie


@click.command()
@click.argument("words", type=text, nargs=-1, required=True)
@click.option("--limit", default=10, show_default=True, help="Suggestions.")
@options.json_option
@options.catalog_option
def suggest(words: tuple[str, ...], limit: int, as_json: bool, path: Path) -> None:
    """List works, agents and subjects for WORDS, of which the last may be unfinished."""
    suggestions = options.open_catalog(path).suggest(" ".join(words), limit)
    rows = ((item["type"], item["label"], item["note"], item["id"]) for item in suggestions)
    print_answer(suggestions, as_json, ("\t".join(map(strip_controls, row)) for row in rows))


@click.command()
@click.option("--id", type=text, default="", help="A work, expression or manifestation.")
@click.option("--class", type=text, default="", help="A class number: 823.912, PR6005.H66.")
@click.option(
    "--scheme", type=text, metavar="dewey|lcc", help="[default: that of the class or the work]"
)
@click.option("--limit", default=25, show_default=True, help="Works per page.")
@click.option("--offset", default=0, help="Works to move along; negative to move back.")
@options.json_option
@options.catalog_option
def shelf(as_json: bool, path: Path, **parameters: Any) -> None:
    """List the works beside an entity or a class number, in class order."""
    page = options.open_catalog(path).shelf(**parameters)
    print_answer(page, as_json, map(strip_controls, _shelf_lines(page)))


def _shelf_lines(page: ShelfPage) -> Iterator[str]:
    yield f"{pluralize(page['total'], 'work')} on the {page['scheme']} shelf"
    width = max((len(work["class"]) for work in page["results"]), default=0)
    for work in page["results"]:
        mark = ">" if work["position"] == page["position"] else " "
        creator = f" / {work['agents'][0]['name']}" if work["agents"] else ""
        yield f"{mark} {work['class']:<{width}}  {work['title']}{creator}"
    for direction, url in (("Earlier", page["previous"]), ("Further", page["next"])):
        if url:
            yield f"{direction}: --offset {parse_qs(url.partition('?')[2]).get('offset', ['0'])[0]}"


@click.command()
@click.argument("words", type=text, nargs=-1)
@click.option("--weighting", metavar="count|tfidf", default="count", show_default=True)
@options.search_options
@options.json_option
@options.catalog_option
def topics(words: tuple[str, ...], as_json: bool, path: Path, **parameters: Any) -> None:
    """List the topics of a search's results, each with the filter that selects it."""
    pie = options.open_catalog(path).topics(" ".join(words), **options.options_set(parameters))
    print_answer(pie, as_json, map(strip_controls, _pie_lines(pie)))


def _pie_lines(pie: TopicPie) -> Iterator[str]:
    yield pluralize(pie["total"], "result") + ("" if pie["topics"] else ", with too few topics")
    rows = [
        (f"{topic['count']:>9,}  {'  ' * (topic is not major)}{topic['label']}", topic["value"])
        for major in pie["topics"]
        for topic in (major, *major["children"])
    ]
    width = max((len(row) for row, _ in rows), default=0)
    yield from (f"{row:<{width}}  topic:{value}" for row, value in rows)


COMMANDS = [suggest, shelf, topics]
