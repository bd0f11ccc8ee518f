"""The commands that find a way in without a search."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs

import click

from graphsearch.cli.options import (
    catalog_option,
    given,
    json_option,
    open_catalog,
    print_json,
    search_options,
    text,
)
from graphsearch.cli.output import counted, plain
from graphsearch.model import ShelfPage, TopicPie


@click.command()
@click.argument("words", type=text, nargs=-1, required=True)
@click.option("--limit", default=10, show_default=True, help="Suggestions.")
@json_option
@catalog_option
def suggest(words: tuple[str, ...], limit: int, as_json: bool, path: Path) -> None:
    """List works, agents and subjects for WORDS, of which the last may be unfinished."""
    found = open_catalog(path).suggest(" ".join(words), limit)
    if as_json:
        print_json(found)
        return
    for one in found:
        click.echo("\t".join(map(plain, (one["type"], one["label"], one["note"], one["id"]))))


@click.command()
@click.option(
    "--id", "iri", type=text, default="", help="A work, an expression or a manifestation."
)
@click.option(
    "--class", "number", type=text, default="", help="A class number: 823.912, PR6005.H66."
)
@click.option(
    "--scheme", type=text, metavar="dewey|lcc", help="[default: that of the class or the work]"
)
@click.option("--limit", default=25, show_default=True, help="Works a page.")
@click.option("--offset", default=0, help="Works to move along; negative to move back.")
@json_option
@catalog_option
def shelf(iri: str, number: str, as_json: bool, path: Path, **parameters: object) -> None:
    """List the works beside an entity or a class number, in class order."""
    page = open_catalog(path).shelf(iri, number, **parameters)
    if as_json:
        print_json(page)
    else:
        click.echo("\n".join(map(plain, _shelf_lines(page))))


def _shelf_lines(page: ShelfPage) -> Iterator[str]:
    yield f"{counted(page['total'], 'work')} on the {page['scheme']} shelf"
    width = max((len(work["class"]) for work in page["results"]), default=0)
    for work in page["results"]:
        mark = ">" if work["position"] == page["position"] else " "
        maker = f" / {work['agents'][0]['name']}" if work["agents"] else ""
        yield f"{mark} {work['class']:<{width}}  {work['title']}{maker}"
    for way, url in (("Earlier", page["previous"]), ("Further", page["next"])):
        if url:
            yield f"{way}: --offset {parse_qs(url.partition('?')[2]).get('offset', ['0'])[0]}"


@click.command()
@click.argument("words", type=text, nargs=-1)
@click.option("--weighting", metavar="count|tfidf", default="count", show_default=True)
@search_options
@json_option
@catalog_option
def topics(words: tuple[str, ...], as_json: bool, path: Path, **parameters: Any) -> None:
    """List the topics of a search's results, each with the filter that selects it."""
    pie = open_catalog(path).topics(" ".join(words), **given(parameters))
    if as_json:
        print_json(pie)
    else:
        click.echo("\n".join(map(plain, _pie_lines(pie))))


def _pie_lines(pie: TopicPie) -> Iterator[str]:
    yield counted(pie["total"], "result") + ("" if pie["topics"] else ", with too few topics")
    rows = [
        (f"{topic['count']:>9,}  {'  ' * (topic is not major)}{topic['label']}", topic["value"])
        for major in pie["topics"]
        for topic in (major, *major["children"])
    ]
    width = max((len(row) for row, _ in rows), default=0)
    yield from (f"{row:<{width}}  topic:{value}" for row, value in rows)


COMMANDS = [suggest, shelf, topics]
