"""The commands that search, query and export a catalogue."""

import io
import sys
import warnings
from pathlib import Path
from typing import Any, get_type_hints

import click

from graphsearch.cli import options
from graphsearch.cli.output import print_answer, search_result, strip_controls
from graphsearch.errors import RequestError
from graphsearch.model import DoubtfulPair, Group
from graphsearch.model.limits import Limits
from graphsearch.model.request import SearchRequest
from graphsearch.render.spreadsheet import escape_cell

_RDF_FORMATS = ["turtle", "ntriples", "rdfxml", "jsonld"]


@click.command()
@click.argument("words", type=options.text, nargs=-1)
@options.search_options
@options.facets_setting(has_flag=False)
@options.json_option
@options.catalog_option
def search(
    words: tuple[str, ...], count_method: str, as_json: bool, path: Path, **parameters: Any
) -> None:
    """Search the catalogue. With no words, list everything.

    With --facets auto, the setting facets (GRAPHSEARCH_FACETS) says how counts are computed.
    """
    request = SearchRequest.parse({"q": " ".join(words), **options.options_set(parameters)})
    result = options.open_catalog(path, facets=count_method).search(request)
    print_answer(result, as_json, search_result(result, request))


@click.command()
@click.argument("ids", nargs=-1, required=True)
@click.option("--format", type=click.Choice(["ris", "bibtex", "csv"]), default="ris")
@options.catalog_option
def cite(ids: tuple[str, ...], format: str, path: Path) -> None:
    """Write citations for IDS: IRIs of works, expressions or manifestations, or record numbers."""
    click.echo(options.open_catalog(path).cite(ids, format).encode(), nl=False)


@click.command()
@click.argument("query")
@click.option(
    "--format",
    type=click.Choice(["tsv", "csv", "json", "xml", *_RDF_FORMATS]),
    default="tsv",
    help="[default: tsv; Turtle for triples]",
)
@options.catalog_option
@options.limit_options
def sparql(query: str, format: str, path: Path, limits: Limits) -> None:
    """Run a SPARQL query; "-" reads it from standard input.

    The prefixes frbrer, gs, rel, rdf, rdfs, skos and xsd are declared. To search for words:
    SERVICE gs:search { ?work gs:matches "orient express" }
    """
    if query == "-":
        query = _standard_input(limits.query_length + 1)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        answer = options.open_catalog(path, limits=limits).sparql(query, format)
    for warning in caught:
        click.echo(f"Warning: {warning.message}", err=True)
    click.echo(answer, nl=not answer.endswith(b"\n"))


def _standard_input(max_length: int) -> str:
    """Read at most ``max_length`` characters, decoded by any byte-order mark, else as UTF-8."""
    from graphsearch.analysis.encodings.decoding import TextSource  # late, so that --help is quick

    if not sys.stdin:
        raise RequestError("cannot read standard input: it is closed")
    content = sys.stdin.buffer.read(4 * max_length + 4)  # up to 4 bytes a character, and the mark
    return TextSource(io.BytesIO(content), content).read(max_length)


@click.command()
@click.option("--doubtful", is_flag=True, help="List the closest calls, and how to correct each.")
@options.catalog_option
def groups(doubtful: bool, path: Path) -> None:
    """List each record's work and expression, why it is there, and its manifestation, as TSV."""
    catalog = options.open_catalog(path)
    catalog.info()  # raises if the catalogue cannot be read, before the header is printed
    click.echo("\t".join(get_type_hints(DoubtfulPair if doubtful else Group)))
    pairs = (
        pair | {"record": escape_cell(pair["record"]), "other": escape_cell(pair["other"])}
        for pair in catalog.doubtful_groups()
    )
    for row in pairs if doubtful else catalog.groups():
        click.echo("\t".join(strip_controls(str(value)) for value in row.values()))


@click.command()
@click.option("--format", type=click.Choice([*_RDF_FORMATS, "marcxml"]), default="turtle")
@options.catalog_option
def export(format: str, path: Path) -> None:
    """Write the graph, or the source records as MARCXML, to standard output."""
    if not sys.stdout:
        raise RequestError("cannot write to standard output: it is closed")
    options.open_catalog(path).export(sys.stdout.buffer, format)
    sys.stdout.flush()  # while a failure can still be reported


@click.command()
@options.json_option
@options.catalog_option
def info(as_json: bool, path: Path) -> None:
    """Count the catalogue's records, entities and triples."""
    counts = options.open_catalog(path).info()
    lines = (
        f"{name:<15} {', '.join(value) if isinstance(value, list) else value}"
        for name, value in counts.items()
    )
    print_answer(counts, as_json, lines)


COMMANDS = [search, cite, sparql, groups, export, info]
