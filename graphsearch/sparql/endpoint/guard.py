"""Checking a user's query, and writing it anew so that Oxigraph can find no SERVICE in it.

Looking for the keyword is not enough, because Oxigraph does not split a query where the grammar
does: it reads a call in ``1SERVICE<…>``, in ``m:a.b.SERVICEm:s`` and in ``?a<1)SERVICE?s#>``,
of which the last two look like a name and an IRI. So the word is respelled wherever it is harmless
(``"ser\\u0076ice"``) and refused elsewhere. It reaches Oxigraph only within a variable's name.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from graphsearch.errors import LimitError, RequestError
from graphsearch.model.limits import Limits
from graphsearch.model.sparql import READ_ONLY, SEARCH
from graphsearch.ontology.source import PREFIXES
from graphsearch.sparql.endpoint.search_clause import SearchClause, read_clause
from graphsearch.sparql.endpoint.tokens import Token, not_a_query, tokenize, unescaped

_SERVICE = re.compile("(ser)(v)(ice)", re.IGNORECASE | re.ASCII)
_UPDATES = {"INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD"}
_DEPTH = dict.fromkeys(["(", "[", "{", "<<"], 1) | dict.fromkeys([")", "]", "}", ">>"], -1)
_GROWTH = 10
"""The names that are written in full may have so many times the characters of a query."""

_NO_FEDERATION = f"federation is refused: the only SERVICE is gs:search, <{SEARCH}>"


@dataclass(frozen=True)
class Guarded:
    """A query that may be run, once each of its searches has been replaced by its rows."""

    parts: list[str | SearchClause]

    @property
    def searches(self) -> list[SearchClause]:
        return [part for part in self.parts if isinstance(part, SearchClause)]

    def text(self, tables: list[list[str]]) -> str:
        """Given the rows of each search, each row being its terms as SPARQL writes them."""
        remaining = iter(tables)
        return "".join(
            part if isinstance(part, str) else _values(part, next(remaining)) for part in self.parts
        )


def guard(query: str, limits: Limits) -> Guarded:
    if len(query) > limits.query_length:
        raise LimitError(f"the query is longer than {limits.query_length:,} characters")
    try:
        query.encode()
    except UnicodeError:
        raise not_a_query("it is not valid UTF-8") from None
    tokens = list(tokenize(query.removeprefix("\ufeff")))
    _check_nesting(tokens, limits.nesting)
    guarded = Guarded(list(_Rewriter(tokens, _GROWTH * limits.query_length).parts()))
    if len(guarded.searches) > limits.searches:
        raise LimitError(f"the query has more than {limits.searches} text searches")
    return guarded


def _check_nesting(tokens: list[Token], most: int) -> None:
    depth = 0
    for token in tokens:
        depth = max(0, depth + _DEPTH.get(token.text, 0))
        if depth > most:
            raise LimitError(f"the query's brackets are nested more than {most} deep")


class _Rewriter:
    """Keeps every line where it was, so that Oxigraph's errors point into the user's text."""

    def __init__(self, tokens: list[Token], room: int) -> None:
        self._tokens = iter(tokens)
        self._room = room
        self._prefixes = dict(PREFIXES)
        self._taken: list[str] = []
        """The text read since the last part was given."""

    def parts(self) -> Iterator[str | SearchClause]:
        for token in self._tokens:
            self._taken = [token.text]
            if token.keyword in _UPDATES:
                raise RequestError(READ_ONLY)
            if token.keyword == "PREFIX":
                yield self._declaration()
            elif token.keyword == "SERVICE":
                yield self._search()
                yield self._blanks()
            else:
                yield self._respelled(token)

    def _declaration(self) -> str:
        name, namespace = self._next(), self._next()
        prefix, _, local = name.text.partition(":")
        if name.kind != "prefixed" or local or namespace.kind != "iri":
            raise not_a_query("a prefix is declared as in PREFIX ex: <http://example.org/>")
        self._prefixes[prefix] = namespace.text[1:-1]
        if _SERVICE.search(prefix):  # every name that has it will be written out
            return self._blanks()
        return "".join(_escaped(text) for text in self._taken)

    def _search(self) -> SearchClause:
        target = self._next()
        if target.keyword == "SILENT":
            target = self._next()
        if target.kind not in ("iri", "prefixed") or self._in_full(target).content != SEARCH:
            raise RequestError(_NO_FEDERATION)
        return read_clause(lambda: self._in_full(self._next()))

    def _respelled(self, token: Token) -> str:
        if token.kind == "comment":
            return " " * len(token.text)
        if token.kind == "variable" or not _SERVICE.search(token.text):
            return token.text
        if token.kind in ("string", "iri"):
            return _escaped(token.text)
        if token.kind == "prefixed" and token.text.partition(":")[0] in self._prefixes:
            return f" {_escaped(self._in_full(token).text)} "
        if token.kind == "blank":
            return f"_:x{token.text.encode().hex()}"
        raise RequestError(f"{token.text[:80]} is no keyword or declared name; {_NO_FEDERATION}")

    def _in_full(self, token: Token) -> Token:
        """A prefixed name as an IRI, and any other token as it is."""
        if token.kind != "prefixed":
            return token
        prefix, _, local = token.text.partition(":")
        if prefix not in self._prefixes:
            raise not_a_query(f"the prefix {prefix[:80]}: is not declared")
        self._room -= len(self._prefixes[prefix])
        if self._room < 0:
            raise LimitError("the query is too long once its prefixed names are written in full")
        return Token("iri", f"<{self._prefixes[prefix]}{unescaped(local)}>")

    def _next(self) -> Token:
        for token in self._tokens:
            self._taken.append(" " * len(token.text) if token.kind == "comment" else token.text)
            if not token.is_layout:
                return token
        raise not_a_query("it ends too soon")

    def _blanks(self) -> str:
        return re.sub(r"[^\r\n]", " ", "".join(self._taken))


def _escaped(text: str) -> str:
    """The same strings and IRIs, without the word. Its v can be no part of another escape."""
    return _SERVICE.sub(lambda word: f"{word[1]}\\u{ord(word[2]):04x}{word[3]}", text)


def _values(clause: SearchClause, rows: list[str]) -> str:
    """In a subselect, or the optimizer may walk the whole table for each match of a pattern.

    Joining 4,326 works with ``?work a frbrer:C1001`` (65,932) then takes over 30 s instead of 1.
    """
    variables = " ".join(clause.outputs.values())
    table = _escaped("".join(f"({row})" for row in rows))
    return f" {{ SELECT {variables} {{ VALUES ({variables}) {{{table}}} }} }} "
