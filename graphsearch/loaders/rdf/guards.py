"""Checks untrusted RDF text before Oxigraph parses it. Each check raises ``SourceError``.

Deep nesting can overflow the parser's stack and end the process, XML entities can expand without
bound, and a remote DTD or JSON-LD context must never be fetched.
"""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from xml.parsers import expat

from graphsearch.errors import SourceError

MAX_DEPTH = 128
MAX_TURTLE_DEPTH = 10_000
"""For lists and blank nodes, which are parsed without recursion and really do nest deeply."""

_JSON_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|([\[{])|([\]}])', re.DOTALL)
_TURTLE_TEXT = r"""<[^>]*+>?|\#[^\n]*|\\.
      | "{3}(?:[^"\\]++|\\.|"(?!""))*+(?:"{3})? | "(?:[^"\\]++|\\.)*+"?
      | '{3}(?:[^'\\]++|\\.|'(?!''))*+(?:'{3})? | '(?:[^'\\]++|\\.)*+'?"""
_TRIPLE_BRACKET = re.compile(rf"(<<)|(>>)|{_TURTLE_TEXT}", re.VERBOSE | re.DOTALL)
_NODE_BRACKET = re.compile(rf"([(\[])|([)\]])|<<|{_TURTLE_TEXT}", re.VERBOSE | re.DOTALL)
MAX_ENTITY_CHARACTERS = 4096
MAX_ENTITY_GROWTH = 10
"""Entities may add this many times the document's length, plus a million characters."""

_REFERENCE = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)|&([^\s&;<>#]+);", re.DOTALL)
_PREDEFINED = ("amp", "lt", "gt", "quot", "apos")


def check_turtle(text: str) -> None:
    """Reject Turtle whose quoted triples, lists or blank nodes are nested too deeply."""
    if text.count("<<") > MAX_DEPTH:
        _check_brackets(text, _TRIPLE_BRACKET, MAX_DEPTH)
    if text.count("(") + text.count("[") > MAX_TURTLE_DEPTH:
        _check_brackets(text, _NODE_BRACKET, MAX_TURTLE_DEPTH)


def check_xml(text: str) -> None:
    """Reject XML that is too deep or not well-formed: Oxigraph accepts a truncated document."""
    parser, depth = expat.ParserCreate("utf-8"), 0

    def enter(*_: object) -> None:
        nonlocal depth
        if (depth := depth + 1) > MAX_DEPTH:
            raise _too_deep(parser.CurrentLineNumber, MAX_DEPTH)

    def leave(*_: object) -> None:
        nonlocal depth
        depth -= 1

    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise _not_well_formed(error) from None


def check_json(text: str) -> None:
    """Reject JSON-LD that is invalid, too deep, or has a remote or circular context."""
    _check_brackets(text, _JSON_BRACKET, MAX_DEPTH)
    try:
        json.loads(text, object_pairs_hook=_checked_object, parse_int=str)
    except json.JSONDecodeError as error:
        raise SourceError(f"line {error.lineno}: this is not valid JSON: {error.msg}") from None


def _check_brackets(text: str, tokens: re.Pattern[str], limit: int) -> None:
    """Check the nesting depth. The pattern's group 1 opens a level, and group 2 closes one."""
    depth = 0
    for token in tokens.finditer(text):
        if token.lastindex:
            depth = depth + 1 if token.lastindex == 1 else max(depth - 1, 0)
            if depth > limit:
                raise _too_deep(text.count("\n", 0, token.start()) + 1, limit)


def _too_deep(line: int, limit: int) -> SourceError:
    return SourceError(f"line {line}: it is nested more than {limit:,} deep")


def _checked_object(members: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, value in members:
        if key in ("@context", "@import"):
            for context in value if isinstance(value, list) else [value]:
                _check_context(context)
    return dict(members)


def _check_context(context: object) -> None:
    if isinstance(context, str):
        raise SourceError(
            f"its JSON-LD context is remote ({context[:200]}), and nothing is fetched; "
            "put the context itself in the file (only schema.org's is built in)"
        )
    if not isinstance(context, dict):
        return
    # The parser recurses from a term to those that it is defined by.
    pending = {term: {*_mentioned(term), *_mentioned(d)} - {term} for term, d in context.items()}
    for _ in range(MAX_DEPTH):  # each round drops the terms that depend on no pending term
        pending = {t: used for t, used in pending.items() if not pending.keys().isdisjoint(used)}
    if pending:
        raise SourceError(
            f"in its JSON-LD context, {next(iter(pending))[:80]!r} is defined in a circle, "
            f"or through more than {MAX_DEPTH} other terms"
        )


def _mentioned(definition: object) -> Iterator[str]:
    """Yield the terms and prefixes that a JSON-LD term definition refers to."""
    for value in definition.values() if isinstance(definition, dict) else [definition]:
        if isinstance(value, str) and not value.startswith("@"):
            yield value
            if "://" not in value:
                yield value.partition(":")[0]


def expand_xml_entities(text: str) -> str:
    """Return the XML with its entities expanded and its DTD removed, keeping line numbers.

    Oxigraph would expand entities without a limit, and real RDF/XML uses them for namespaces.
    """
    data = text.encode()
    prolog = _Prolog()
    start = prolog.read(data)
    body = "\n" * data.count(b"\n", 0, start) + data[start:].decode()
    if not prolog.entities:
        return body
    limit = 1_000_000 + MAX_ENTITY_GROWTH * len(text)
    return _substitute(body, prolog.entities, limit, "its entities")


def _not_well_formed(error: expat.ExpatError) -> SourceError:
    cause = expat.ErrorString(error.code)
    return SourceError(f"line {error.lineno}: this is not well-formed XML: {cause}")


def _substitute(text: str, entities: dict[str, str], limit: int, what: str) -> str:
    """Expand entity references by at most ``limit`` characters. ``what`` is for the error."""
    added = 0

    def value(reference: re.Match[str]) -> str:
        nonlocal added
        if reference[1] not in entities:
            return reference[0]
        if (added := added + len(entities[reference[1]])) > limit:
            raise SourceError(f"{what} would expand to more than {limit:,} characters")
        return entities[reference[1]]

    return _REFERENCE.sub(value, text)


class _RootReachedError(Exception):
    """Raised to stop the XML parser at the root element."""


class _Prolog:
    """Reads the entity declarations that precede an XML document's root element."""

    def __init__(self) -> None:
        self.entities: dict[str, str] = {}
        self._root = 0
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartDoctypeDeclHandler = self._doctype
        self._parser.EntityDeclHandler = self._entity
        self._parser.StartElementHandler = self._element

    def read(self, data: bytes) -> int:
        """Parse the prolog, and return the byte offset of the root element."""
        try:
            with suppress(_RootReachedError):
                for offset in range(0, len(data), 1 << 20):
                    self._parser.Parse(data[offset : offset + (1 << 20)], False)
                self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            raise _not_well_formed(error) from None
        except SourceError as error:
            raise SourceError(f"line {self._parser.CurrentLineNumber}: {error}") from None
        return self._root

    def _doctype(self, name: str, address: str | None, *_: object) -> None:
        if address is not None:
            raise SourceError(f"its DTD is external ({address[:200]}), and nothing is fetched")

    def _entity(self, name: str, is_parameter: bool, value: str | None, *ids: str | None) -> None:
        what = f"the entity {name[:80]!r}"
        if value is None:
            address = ids[1] or ""  # expat passes the base, system id, public id and notation
            raise SourceError(f"{what} is external ({address[:200]}), and nothing is fetched")
        if is_parameter or "<" in value:
            raise SourceError(f"{what} holds markup; only entities of plain text are read")
        if {*_REFERENCE.findall(value)}.difference(self.entities, _PREDEFINED):
            raise SourceError(f"{what} uses an entity that is not declared before it")
        value = _substitute(value, self.entities, MAX_ENTITY_CHARACTERS, what)
        if len(value) > MAX_ENTITY_CHARACTERS:
            raise SourceError(f"{what} is longer than {MAX_ENTITY_CHARACTERS:,} characters")
        self.entities[name] = re.sub("[\"'\n]", lambda match: f"&#{ord(match[0])};", value)

    def _element(self, *_: object) -> None:
        self._root = self._parser.CurrentByteIndex
        raise _RootReachedError
