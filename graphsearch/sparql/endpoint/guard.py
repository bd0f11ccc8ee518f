"""Checking a user's query, and rewriting it so that Oxigraph can find no SERVICE in it.

Looking for the keyword is not enough, because Oxigraph does not split a query where the grammar
does: it reads a call in ``1SERVICE<…>``, in ``m:a.b.SERVICEm:s`` and in ``?a<1)SERVICE?s#>``,
of which the last two look like a name and an IRI. So the word is respelled wherever it is harmless
(``"ser\\u0076ice"``) and refused elsewhere. It reaches Oxigraph only within a variable's name.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import urljoin

from graphsearch.errors import LimitError, RequestError
from graphsearch.model.limits import Limits
from graphsearch.model.sparql import READ_ONLY, SEARCH
from graphsearch.ontology.reader import PREFIXES
from graphsearch.sparql.endpoint.search_clause import SearchClause, parse_clause
from graphsearch.sparql.endpoint.tokens import (
    CLOSING,
    OPENING,
    Token,
    not_a_query,
    tokenize,
    unescape,
)

_SERVICE = re.compile("(ser)(v)(ice)", re.IGNORECASE | re.ASCII)
_UPDATES = {"INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD"}
_ABSOLUTE = re.compile(r"<[A-Za-z][A-Za-z0-9+.-]*:")
_MAX_EXPANSION = 10
"""Names that are expanded to full IRIs may add this many times the limit on a query's length."""

_NO_FEDERATION = f"federation is refused: the only SERVICE is gs:search, <{SEARCH}>"


@dataclass(frozen=True)
class GuardedQuery:
    """A query that may be run, once each of its searches has been replaced by its rows."""

    parts: list[str | SearchClause]  # the query's text, cut at each gs:search clause

    @property
    def searches(self) -> list[SearchClause]:
        """The query's text searches, in order."""
        return [part for part in self.parts if isinstance(part, SearchClause)]

    def text(self, tables: list[list[str]]) -> str:
        """Return the query to run, given each search's rows as SPARQL terms between spaces."""
        remaining = iter(tables)
        return "".join(
            part if isinstance(part, str) else _values(part, next(remaining)) for part in self.parts
        )


def guard(query: str, limits: Limits, base_iri: str = "") -> GuardedQuery:
    """Check and rewrite a query. Raises ``RequestError`` for an update, federation or a limit."""
    if len(query) > limits.query_length:
        raise LimitError(f"the query is longer than {limits.query_length:,} characters")
    try:
        query.encode()
    except UnicodeError:
        raise not_a_query("it is not valid UTF-8") from None
    tokens = list(tokenize(query.removeprefix("\ufeff")))
    depth = 0
    for token in tokens:
        depth = max(0, depth + (token.text in OPENING) - (token.text in CLOSING))
        if depth > limits.nesting:
            raise LimitError(f"the query's brackets are nested more than {limits.nesting} deep")
    rewriter = _Rewriter(tokens, base_iri, _MAX_EXPANSION * limits.query_length)
    guarded = GuardedQuery(list(rewriter.parts()))
    if len(guarded.searches) > limits.searches:
        raise LimitError(f"the query has more than {limits.searches} text searches")
    return guarded


class _Rewriter:
    """Rewrites tokens. Lines stay in place, so Oxigraph's errors point into the user's text."""

    def __init__(self, tokens: list[Token], base_iri: str, budget: int) -> None:
        self._tokens, self._base_iri, self._budget = iter(tokens), base_iri, budget
        self._prefixes = dict(PREFIXES)
        self._consumed: list[str] = []
        """The text read since the last part was yielded."""

    def parts(self) -> Iterator[str | SearchClause]:
        for token in self._tokens:
            self._consumed = [token.text]
            if token.keyword in _UPDATES:
                raise RequestError(READ_ONLY)
            if token.keyword == "PREFIX":
                yield self._declaration()
            elif token.keyword == "BASE":
                if (base := self._next()).kind != "iri":
                    raise not_a_query("a base is declared as in BASE <http://example.org/>")
                self._base_iri = self._resolve(base).content
                yield "".join(map(_escape_service, self._consumed))
            elif token.keyword == "SERVICE":
                yield self._search()
                yield self._consumed_as_spaces()
            else:
                yield self._respell(token)

    def _declaration(self) -> str:
        name, namespace = self._next(), self._next()
        prefix, _, local = name.text.partition(":")
        if name.kind != "prefixed" or local or namespace.kind != "iri":
            raise not_a_query("a prefix is declared as in PREFIX ex: <http://example.org/>")
        self._prefixes[prefix] = namespace.text[1:-1]
        if _SERVICE.search(prefix):  # every name that has it will be written out
            return self._consumed_as_spaces()
        return "".join(map(_escape_service, self._consumed))

    def _search(self) -> SearchClause:
        target = self._next()
        if target.keyword == "SILENT":
            target = self._next()
        if target.kind not in ("iri", "prefixed") or self._resolve(target).content != SEARCH:
            raise RequestError(_NO_FEDERATION)
        return parse_clause(lambda: self._resolve(self._next()))

    def _respell(self, token: Token) -> str:
        """Return the token's text with "service" spelled harmlessly, or refuse the query."""
        if token.kind == "comment":
            return " " * len(token.text)
        if token.kind == "variable" or not _SERVICE.search(token.text):
            return token.text
        if token.kind in ("string", "iri"):
            return _escape_service(token.text)
        if token.kind == "prefixed" and token.text.partition(":")[0] in self._prefixes:
            return f" {_escape_service(self._expand(token).text)} "
        if token.kind == "blank":
            return f"_:x{token.text.encode().hex()}"
        raise RequestError(f"{token.text[:80]} is no keyword or declared name; {_NO_FEDERATION}")

    def _expand(self, token: Token) -> Token:
        """Return a prefixed name as an IRI, and any other token as it is."""
        if token.kind != "prefixed":
            return token
        prefix, _, local = token.text.partition(":")
        if prefix not in self._prefixes:
            raise not_a_query(f"the prefix {prefix[:80]}: is not declared")
        self._spend(self._prefixes[prefix])
        return Token("iri", f"<{self._prefixes[prefix]}{unescape(local)}>")

    def _resolve(self, token: Token) -> Token:
        """Return a prefixed name or a relative IRI as an absolute IRI."""
        token = self._expand(token)
        if token.kind == "iri" and not _ABSOLUTE.match(token.text):
            self._spend(self._base_iri)
            with suppress(ValueError):  # it is then no IRI that we know
                return Token("iri", f"<{urljoin(self._base_iri, token.content)}>")
        return token

    def _spend(self, namespace: str) -> None:
        """Count a written-out namespace against the characters that rewriting may add."""
        self._budget -= len(namespace)
        if self._budget < 0:
            raise LimitError("the query is too long once its prefixed names are written in full")

    def _next(self) -> Token:
        for token in self._tokens:
            self._consumed.append(" " * len(token.text) if token.kind == "comment" else token.text)
            if not token.is_layout:
                return token
        raise not_a_query("it ends too soon")

    def _consumed_as_spaces(self) -> str:
        return re.sub(r"[^\r\n]", " ", "".join(self._consumed))


def _escape_service(text: str) -> str:
    """Escape the v of each "service", which is the letter that cannot be part of another escape."""
    return _SERVICE.sub(lambda word: f"{word[1]}\\u{ord(word[2]):04x}{word[3]}", text)


def _values(clause: SearchClause, rows: list[str]) -> str:
    """Write a search's rows as a VALUES block within a subselect.

    Without the subselect, the optimizer may walk the whole table for each match of a pattern.
    Joining 4,326 works with ``?work a frbrer:C1001`` (65,932) then takes over 30 s instead of 1.
    """
    variables = " ".join(clause.outputs.values())
    table = _escape_service("".join(f"({row})" for row in rows))
    return f" {{ SELECT {variables} {{ VALUES ({variables}) {{{table}}} }} }} "
