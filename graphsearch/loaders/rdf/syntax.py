"""Detects which RDF syntax a file is in, and parses it into a document for the record store."""

import io
import re
from collections.abc import Iterator
from typing import IO, Any

import pyoxigraph as ox

from graphsearch.errors import SourceError
from graphsearch.loaders.rdf import guards, schema_org
from graphsearch.loaders.rdf.cleaning import TermCleaner
from graphsearch.loaders.rdf.document import PLACEHOLDER_BASE, collect, pack
from graphsearch.loaders.record import RdfDocument
from graphsearch.ontology.terms import TYPE, Iri, Triple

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
_POSITION = re.compile(r"^Parser error [^:]*: ")  # Oxigraph's prefix to an error message


def detect_syntax(beginning: str) -> ox.RdfFormat | None:
    """Return the syntax that a text begins in. TriG covers Turtle, N-Triples and N-Quads."""
    if _TURTLE.match(beginning):
        return ox.RdfFormat.TRIG
    first = beginning.lstrip()[:1]
    if first == "<" and (root := _XML_TAG.search(_XML_COMMENT.sub("", beginning))):
        return ox.RdfFormat.RDF_XML if _RDF_ROOT.match(root[0]) else None
    if first in ("{", "[") and _JSON_KEYWORD.search(beginning) and '"subfields"' not in beginning:
        return ox.RdfFormat.JSON_LD
    return None


def read_text(source: IO[str]) -> str:
    """Read the whole stream. Raises ``SourceError`` if it exceeds ``MAX_CHARACTERS``."""
    blocks, length = [], 0
    while block := source.read(1 << 20):
        blocks.append(block)
        if (length := length + len(block)) > MAX_CHARACTERS:
            raise SourceError(
                f"it is RDF of more than {MAX_CHARACTERS:,} characters, all held in memory"
            )
    return "".join(blocks)


def read(text: str, syntax: ox.RdfFormat, problems: list[str]) -> RdfDocument:
    """Parse RDF text. A syntax error raises ``SourceError``, as nothing after it can be trusted."""
    if syntax == ox.RdfFormat.RDF_XML:
        text = guards.expand_xml_entities(text.lstrip())
        guards.check_xml(text)
    elif syntax == ox.RdfFormat.JSON_LD:
        text = schema_org.inline_schema_org(text)
        guards.check_json(text)
    else:
        guards.check_turtle(text)
    try:
        return _document(text, syntax, problems)
    except SyntaxError as error:
        failure = error
    if syntax == ox.RdfFormat.TRIG:  # try N-Quads, and report whichever parser got further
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
    cleaner, undefined_keys = TermCleaner(), set[str]()
    try:
        triples = collect(_cleaned(_parse(text, syntax), cleaner, undefined_keys))
    except MemoryError as error:
        if "buffer" not in str(error):
            raise
        raise SourceError("a literal, IRI or comment in it is longer than 16 MiB") from None
    if undefined_keys and '"@context"' not in text:
        cause = (
            f"it is JSON-LD without a @context to define keys such as {min(undefined_keys)[:80]!r}"
        )
        if all(predicate == TYPE for _, predicate, _ in triples):
            raise SourceError(f"{cause}; put the context in the file, or load another RDF syntax")
        problems = [*problems, f"{cause}; they are left out"]
    return pack(triples, problems + cleaner.problems())


def _parse(source: str | IO[bytes], syntax: ox.RdfFormat) -> Iterator[ox.Quad]:
    # Lenient, so that a bad IRI or language tag can be repaired.
    return ox.parse(source, syntax, base_iri=PLACEHOLDER_BASE, lenient=True)


def _cleaned(
    quads: Iterator[Any], cleaner: TermCleaner, undefined_keys: set[str]
) -> Iterator[Triple]:
    def node(term: ox.NamedNode | ox.BlankNode) -> Iri:
        return cleaner.iri(term.value) if type(term) is ox.NamedNode else cleaner.blank(term.value)

    for subject, predicate, value, _ in quads:
        if ":" not in predicate.value:
            undefined_keys.add(predicate.value)  # in JSON-LD; lenient parsing lets them through
        elif type(value) is ox.Triple:
            cleaner.warn("a triple about a triple is left out", predicate.value)
        elif type(value) is ox.Literal:
            literal = cleaner.literal(value.value, value.language, value.datatype.value)
            yield cleaner.triple(node(subject), node(predicate), literal)
        else:
            yield node(subject), node(predicate), node(value)


def _line_of_error(text: str, syntax: ox.RdfFormat) -> int:
    """Find the line of an error that has no position, by parsing again line by line."""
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
