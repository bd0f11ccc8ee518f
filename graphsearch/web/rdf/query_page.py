"""The SPARQL query page: an editor, examples, and the answer as a table of links."""

import re
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from typing import Any

import msgspec
import pyoxigraph as ox
from flask import Response, render_template, url_for

from graphsearch import resources
from graphsearch.errors import GraphsearchError, NotFoundError
from graphsearch.model.sparql import INEXACT, Dataset, Formats, QueryAnswer
from graphsearch.ontology import terms
from graphsearch.ontology.ntriples import prefixed_name
from graphsearch.ontology.reader import PREFIXES
from graphsearch.render.wording import is_web_address
from graphsearch.web.http.context import catalog
from graphsearch.web.http.errors import public_message, status_of
from graphsearch.web.http.negotiation import RDF_LABELS

MAX_ROWS = 500  # shown on the page; a download has them all
MAX_CELLS = 10_000

_RECIPE = re.compile(r"^### ([^\n]+)\n(?:(?!^#).)*?^```sparql\n(.*?)^```", re.DOTALL | re.MULTILINE)
_TABLE_FORMATS = {"csv": "CSV", "tsv": "TSV", "json": "JSON", "xml": "XML"}


@dataclass(frozen=True)
class Cell:
    """One RDF term in the table of results."""

    text: str = ""
    link: str = ""
    note: str = ""  # a literal's language, or what a term of the ontology means


@dataclass(frozen=True)
class Table:
    """The rows that the page shows, their total, and the formats in which to download them."""

    columns: list[str]
    rows: list[list[Cell]]
    total: int
    noun: str = "row"  # what the page calls one row
    formats: dict[str, str] = field(default_factory=_TABLE_FORMATS.copy)


class _Results(msgspec.Struct):
    """SPARQL JSON results, of which only the solutions that are shown get decoded."""

    head: dict[str, list[str]]
    results: dict[str, list[msgspec.Raw]] = {}
    boolean: bool | None = None


def render(query: str | None, dataset: Dataset) -> Response:
    """Run the query, if any, and render the page. An error is shown with the query."""
    table, error, warning = None, None, ""
    if query and query.strip():
        try:
            answer = catalog().sparql_answer(query, Formats("json", "ntriples"), dataset)
            table, warning = _table(answer), "" if answer.exact else INEXACT
        except GraphsearchError as raised:
            error = raised
    examples = cookbook_examples()
    page = render_template(
        "sparql.html",
        query=query or next(iter(examples.values())),
        dataset=dataset,
        table=table,
        error=error and public_message(error),
        warning=warning,
        examples=examples,
        prefixes=PREFIXES,
        limits=catalog().limits,
    )
    return Response(page, status_of(error) if error else 200)


@cache
def cookbook_examples() -> dict[str, str]:
    """Return the manual's example queries by title, so that it, the page and the tests agree."""
    _, _, cookbook = resources.SPARQL_MANUAL.read_text("utf-8").partition("\n## Cookbook\n")
    return dict(_RECIPE.findall(cookbook))


def _table(answer: QueryAnswer) -> Table:
    if answer.format == "ntriples":
        return _triples_table(answer.content)
    results = msgspec.json.decode(answer.content, type=_Results)
    if results.boolean is not None:
        return Table(["answer"], [[Cell(str(results.boolean).lower())]], 1)
    columns, solutions = results.head["vars"], results.results["bindings"]
    shown = map(msgspec.json.decode, solutions[: min(MAX_ROWS, MAX_CELLS // (len(columns) or 1))])
    rows = [[_binding_cell(solution.get(name, {})) for name in columns] for solution in shown]
    return Table(columns, rows, len(solutions))


def _triples_table(content: bytes) -> Table:
    quads = islice(ox.parse(content, ox.RdfFormat.N_TRIPLES, lenient=True), MAX_ROWS)
    rows = [
        [_term_cell(quad.subject), _term_cell(quad.predicate), _term_cell(quad.object)]
        for quad in quads
    ]
    columns = ["subject", "property", "value"]
    return Table(columns, rows, content.count(b"\n"), "triple", RDF_LABELS)


def _binding_cell(value: dict[str, Any]) -> Cell:
    match value:
        case {"type": "uri", "value": iri}:
            return _iri_cell(iri)
        case {"type": "bnode", "value": label}:
            return Cell(f"_:{label}")
        case {"type": "triple", "value": parts}:
            return Cell(f"<< {' '.join(_binding_cell(part).text for part in parts.values())} >>")
        case {"value": text}:
            return Cell(text, note=value.get("xml:lang", ""))
        case _:
            return Cell()


def _term_cell(node: object) -> Cell:
    if isinstance(node, ox.NamedNode):
        return _iri_cell(node.value)
    if isinstance(node, ox.Literal):
        return Cell(node.value, note=node.language or "")
    return Cell(str(node))


def _iri_cell(iri: str) -> Cell:
    name = prefixed_name(iri).strip("<>")
    try:
        return Cell(name, url_for("pages.entity", id=catalog().resolve(iri)))
    except NotFoundError:
        is_external = name == iri and is_web_address(iri)
        return Cell(name, iri if is_external else "", terms.label(iri))
