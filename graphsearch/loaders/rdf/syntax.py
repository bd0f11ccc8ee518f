"""Telling the syntaxes of RDF from their first words, and parsing them."""

import io
import re
from collections.abc import Iterator
from typing import IO, Any

import pyoxigraph as ox

from graphsearch.errors import SourceError
from graphsearch.loaders.rdf import guards, xml_entities
from graphsearch.loaders.rdf.cleaning import Cleaner
from graphsearch.loaders.rdf.document import PLACEHOLDER, collect, pack
from graphsearch.loaders.record import RdfDocument
from graphsearch.ontology.terms import Iri, Triple

MAX_CHARACTERS = 1 << 29

_COMMENTS = r"(?:\s|\#[^\n]*\n)*+"
_NODE = r"(?:<[^<>\s]*>|_:[^\s<]+)"
_WEB_IRI = r"<(?:[A-Za-z][\w+.-]*:/|urn:|\#)[^<>\n]*>"  # which no XML tag looks like
_TURTLE = re.compile(
    rf"""{_COMMENTS} (?: @(?:prefix|base|version)\b
        | (?i: prefix\s+[^\s:]*: | base ) \s* < | (?i: version ) \s+ ["']
        | (?: (?i: graph )\s+ | \{{\s* | \[\s* )? (?: {_WEB_IRI} | <> | _:\w )
        | {_NODE} \s+ (?: a\s | {_WEB_IRI} | {_NODE} \s+ (?: " | {_NODE} \s* [.;,] ) )
        | \[ \s* \]? \s* (?: a \s* )? {_WEB_IRI} | <<[\s(<_] )""",
    re.VERBOSE,
)
_XML_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_XML_TAG = re.compile(r"<[^\W\d][^<>]*")
_RDF_ROOT = re.compile(r"<(?:[\w.-]+:)?RDF(?![\w.:-])|<rdf:|.*\srdf:(?:about|ID)\s*=", re.DOTALL)
_JSON_KEYWORD = re.compile(r'"@(?:context|graph|id|type)"\s*:')
_POSITION = re.compile(r"^Parser error [^:]*: ")


def recognize(beginning: str) -> ox.RdfFormat | None:
    """Turtle, N-Triples and N-Quads all count as TriG here."""
    if _TURTLE.match(beginning):
        return ox.RdfFormat.TRIG
    first = beginning.lstrip()[:1]
    if first == "<" and (root := _XML_TAG.search(_XML_COMMENT.sub("", beginning))):
        return ox.RdfFormat.RDF_XML if _RDF_ROOT.match(root[0]) else None
    if first in ("{", "[") and _JSON_KEYWORD.search(beginning) and '"subfields"' not in beginning:
        return ox.RdfFormat.JSON_LD
    return None


def whole_text(source: IO[str]) -> str:
    blocks, length = [], 0
    while block := source.read(1 << 20):
        blocks.append(block)
        if (length := length + len(block)) > MAX_CHARACTERS:
            raise SourceError(
                f"it is RDF of more than {MAX_CHARACTERS:,} characters, all held in memory"
            )
    return "".join(blocks)


def read(text: str, syntax: ox.RdfFormat, problems: list[str]) -> RdfDocument:
    """Raises ``SourceError``: after a syntax error there is no telling what the rest means."""
    if syntax == ox.RdfFormat.RDF_XML:
        text = xml_entities.expand(text.lstrip())
        guards.check_xml(text)
    elif syntax == ox.RdfFormat.JSON_LD:
        guards.check_json(text)
    else:
        guards.check_turtle(text)
    try:
        return _document(text, syntax, problems)
    except SyntaxError as error:
        failure = error
    if syntax == ox.RdfFormat.TRIG:  # or N-Quads, if it reads further so
        try:
            return _document(text, ox.RdfFormat.N_QUADS, problems)
        except SyntaxError as error:
            if (error.lineno or 1) > (failure.lineno or 1):
                failure, syntax = error, ox.RdfFormat.N_QUADS
    line = failure.lineno or _line_of_error(text, syntax)
    name = "Turtle" if syntax == ox.RdfFormat.TRIG else syntax.name
    cause = _POSITION.sub("", failure.msg)[:300]
    raise SourceError(f"line {line}: this is not valid {name}: {cause}")


def _document(text: str, syntax: ox.RdfFormat, problems: list[str]) -> RdfDocument:
    cleaner = Cleaner()
    try:
        triples = collect(_cleaned(_parse(text, syntax), cleaner))
    except MemoryError as error:
        if "buffer" not in str(error):
            raise
        raise SourceError("a literal, IRI or comment in it is longer than 16 MiB") from None
    return pack(triples, problems + cleaner.problems())


def _parse(source: str | IO[bytes], syntax: ox.RdfFormat) -> Iterator[ox.Quad]:
    # Lenient, so that a bad IRI or language tag can be mended.
    return ox.parse(source, syntax, base_iri=PLACEHOLDER, lenient=True)


def _cleaned(quads: Iterator[Any], cleaner: Cleaner) -> Iterator[Triple]:
    def node(term: ox.NamedNode | ox.BlankNode) -> Iri:
        return cleaner.iri(term.value) if type(term) is ox.NamedNode else cleaner.blank(term.value)

    for subject, predicate, value, _ in quads:
        if ":" not in predicate.value:
            continue  # a JSON-LD key that no context defines, which lenient parsing lets through
        if type(value) is ox.Triple:
            cleaner.note("a triple about a triple is left out", predicate.value)
        elif type(value) is ox.Literal:
            literal = cleaner.literal(value.value, value.language, value.datatype.value)
            yield cleaner.triple(node(subject), node(predicate), literal)
        else:
            yield node(subject), node(predicate), node(value)


def _line_of_error(text: str, syntax: ox.RdfFormat) -> int:
    """Where the parser does not say, it is fed line by line until it fails again."""
    lines: Any = _LineByLine(text.encode())
    try:
        for _ in _parse(lines, syntax):
            pass
    except SyntaxError:
        pass
    return text.encode().count(b"\n", 0, max(lines.tell() - 1, 0)) + 1


class _LineByLine(io.BytesIO):
    def read(self, size: int | None = -1) -> bytes:
        return self.readline(size)
