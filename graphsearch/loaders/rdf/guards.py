"""What must not reach Oxigraph's parsers: deep nesting, which can overflow their stack and end the
process, and addresses to be fetched. Each check raises ``SourceError``."""

import json
import re
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

from graphsearch.errors import SourceError
from graphsearch.loaders.rdf.xml_entities import not_well_formed

MAX_DEPTH = 128
MAX_TURTLE_DEPTH = 10_000
"""Of lists and blank nodes, which are parsed without recursion. Writers do nest long chains."""

_JSON_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|([\[{])|([\]}])', re.DOTALL)
_TURTLE_TEXT = r"""<[^>]*+>?|\#[^\n]*|\\.
      | "{3}(?:[^"\\]++|\\.|"(?!""))*+(?:"{3})? | "(?:[^"\\]++|\\.)*+"?
      | '{3}(?:[^'\\]++|\\.|'(?!''))*+(?:'{3})? | '(?:[^'\\]++|\\.)*+'?"""
_TRIPLE_BRACKET = re.compile(rf"(<<)|(>>)|{_TURTLE_TEXT}", re.VERBOSE | re.DOTALL)
_NODE_BRACKET = re.compile(rf"([(\[])|([)\]])|<<|{_TURTLE_TEXT}", re.VERBOSE | re.DOTALL)


def check_turtle(text: str) -> None:
    if text.count("<<") > MAX_DEPTH:
        _check_brackets(text, _TRIPLE_BRACKET, MAX_DEPTH)
    if text.count("(") + text.count("[") > MAX_TURTLE_DEPTH:
        _check_brackets(text, _NODE_BRACKET, MAX_TURTLE_DEPTH)


def check_xml(text: str) -> None:
    """Also that it is well-formed: Oxigraph takes a document that is cut off for a whole one."""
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
        raise not_well_formed(error) from None


def check_json(text: str) -> None:
    _check_brackets(text, _JSON_BRACKET, MAX_DEPTH)
    try:
        json.loads(text, object_pairs_hook=_checked_object, parse_int=str)
    except json.JSONDecodeError as error:
        raise SourceError(f"line {error.lineno}: this is not valid JSON: {error.msg}") from None


def _check_brackets(text: str, tokens: re.Pattern[str], limit: int) -> None:
    """The pattern's first group opens, its second closes, and the rest is passed over."""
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
            "put the context itself in the file"
        )
    if not isinstance(context, dict):
        return
    # The parser recurses from a term to those that it is defined by.
    waiting = {
        term: {*_mentioned(term), *_mentioned(its)} - {term} for term, its in context.items()
    }
    for _ in range(MAX_DEPTH):
        waiting = {
            term: used for term, used in waiting.items() if not waiting.keys().isdisjoint(used)
        }
    if waiting:
        raise SourceError(
            f"in its JSON-LD context, {next(iter(waiting))[:80]!r} is defined in a circle, "
            f"or through more than {MAX_DEPTH} other terms"
        )


def _mentioned(definition: object) -> Iterator[str]:
    for value in definition.values() if isinstance(definition, dict) else [definition]:
        if isinstance(value, str) and not value.startswith("@"):
            yield value
            if "://" not in value:
                yield value.partition(":")[0]
