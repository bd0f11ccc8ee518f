"""The commands that read a catalogue."""

import io
import sys
import warnings
from pathlib import Path
from typing import Any

import click

from graphsearch.cli import output
from graphsearch.cli.options import (
    catalog_option,
    given,
    json_option,
    limit_options,
    open_catalog,
    print_json,
    search_options,
    text,
)
from graphsearch.errors import RequestError
from graphsearch.model.limits import Limits
from graphsearch.model.request import SearchRequest

_RDF_FORMATS = ["turtle", "ntriples", "rdfxml", "jsonld"]


@click.command()
@click.argument("words", type=text, nargs=-1)
@search_options
@json_option
@catalog_option
def search(words: tuple[str, ...], as_json: bool, path: Path, **parameters: Any) -> None:
    """Search the catalogue. With no words, list everything."""
    request = SearchRequest.parse({"q": " ".join(words), **given(parameters)})
    result = open_catalog(path).search(request)
    if as_json:
        print_json(result)
    else:
        click.echo("\n".join(output.search_result(result, request)))


@click.command()
@click.argument("ids", nargs=-1, required=True)
@click.option("--format", type=click.Choice(["ris", "bibtex", "csv"]), default="ris")
@catalog_option
def cite(ids: tuple[str, ...], format: str, path: Path) -> None:
    """Write citations for IDS: IRIs of works, expressions or manifestations, or record numbers."""
    click.echo(open_catalog(path).cite(ids, format).encode(), nl=False)


@click.command()
@click.argument("query")
@click.option(
    "--format",
    type=click.Choice(["tsv", "csv", "json", "xml", *_RDF_FORMATS]),
    default="tsv",
    help="[default: tsv; Turtle for triples]",
)
@catalog_option
@limit_options
def sparql(query: str, format: str, path: Path, limits: Limits) -> None:
    """Run a SPARQL query; "-" reads it from standard input.

    The prefixes frbrer, gs, rel, rdf, rdfs, skos and xsd are declared. To search for words:
    SERVICE gs:search { ?work gs:matches "orient express" }
    """
    if query == "-":
        query = _standard_input(limits.query_length + 1)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        answer = open_catalog(path, limits).sparql(query, format)
    for warning in caught:
        click.echo(f"Warning: {warning.message}", err=True)
    click.echo(answer, nl=not answer.endswith(b"\n"))


def _standard_input(most: int) -> str:
    """At most so many characters, by any byte-order mark, else as UTF-8."""
    from graphsearch.analysis.encodings.decoding import TextSource  # late, so that --help is quick

    if not sys.stdin:
        raise RequestError("cannot read standard input: it is closed")
    content = sys.stdin.buffer.read(4 * most + 4)
    return TextSource(io.BytesIO(content), content).read(most)


@click.command()
@catalog_option
def groups(path: Path) -> None:
    """List each record's work and expression, and why it is there, as TSV."""
    catalog = open_catalog(path)
    catalog.info()  # no header before an error
    click.echo("record\twork\texpression\treason")
    for group in catalog.groups():
        click.echo("\t".join(output.plain(str(value)) for value in group.values()))


@click.command()
@click.option("--format", type=click.Choice([*_RDF_FORMATS, "marcxml"]), default="turtle")
@catalog_option
def export(format: str, path: Path) -> None:
    """Write the graph, or the kept records as MARCXML, to standard output."""
    if not sys.stdout:
        raise RequestError("cannot write to standard output: it is closed")
    open_catalog(path).export(sys.stdout.buffer, format)
    sys.stdout.flush()  # while a failure can still be told


@click.command()
@json_option
@catalog_option
def info(as_json: bool, path: Path) -> None:
    """Count what the catalogue holds."""
    counts = open_catalog(path).info()
    if as_json:
        print_json(counts)
        return
    for name, value in counts.items():
        click.echo(f"{name:<15} {', '.join(value) if isinstance(value, list) else value}")


COMMANDS = [search, cite, sparql, groups, export, info]
