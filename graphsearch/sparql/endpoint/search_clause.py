"""Parsing and writing the clause that puts a text search into a SPARQL query.

For example: ``SERVICE gs:search { ?work gs:matches "orient express" ; gs:score ?score }``.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from graphsearch.errors import RequestError
from graphsearch.model.request import REPEATABLE, SearchRequest
from graphsearch.ontology.ntriples import term
from graphsearch.ontology.reader import PREFIXES
from graphsearch.ontology.terms import KINDS, LEVELS
from graphsearch.sparql.endpoint.tokens import Token

INPUTS = {
    "matches": "q",
    "level": "display",
    **{name: name for name in ("match", "ranking", "logic", "sort", "limit", "offset")},
    **{name: name for name in REPEATABLE},
}
"""The search parameter that each property sets."""
BRANCH = tuple(level.key for level in LEVELS)  # work, expression, manifestation
OUTPUTS = ("score", "rank", "strategy", "exact", *BRANCH)
"""The properties that bind a variable."""
UNIT = "unit"  # the key in SearchClause.outputs of the variable for the result itself


@dataclass(frozen=True)
class SearchClause:
    """A text search, and the variables that it binds. ``str`` writes it as SPARQL."""

    request: SearchRequest
    limit: int | None
    """The number of results, or None for all. It replaces the request's page size."""
    outputs: dict[str, str]
    """The variable for the result itself (under ``UNIT``), then those for any of ``OUTPUTS``."""

    def __str__(self) -> str:
        properties = {parameter: name for name, parameter in INPUTS.items()}
        given = [
            (properties[parameter], term(value))
            for parameter, value in self.request.replace(q="").parameters()
            if parameter in properties.keys() - {"limit"}
        ]
        pairs = [
            ("matches", term(self.request.q)),
            *given,
            *([] if self.limit is None else [("limit", self.limit)]),
            *(pair for pair in self.outputs.items() if pair[0] != UNIT),
        ]
        lines = " ;\n      ".join(f"gs:{name} {value}" for name, value in pairs)
        return f"  SERVICE gs:search {{\n    {self.outputs[UNIT]} {lines}\n  }}\n"


def parse_clause(next_token: Callable[[], Token]) -> SearchClause:
    """Parse from ``{`` to ``}``. ``next_token`` must expand prefixed names to IRIs."""
    given: dict[str, list[str]] = defaultdict(list)
    outputs: dict[str, str] = {}
    for subject, name, value in _statements(next_token):
        if outputs.setdefault(UNIT, _variable(subject)) != _variable(subject):
            raise _clause_error("every statement must be about the same variable")
        if name not in REPEATABLE and (name in outputs or name in given):
            raise _clause_error(f"gs:{name} is given twice")
        if name in OUTPUTS:
            outputs[name] = _variable(value)
        else:
            given[name].append(_constant(name, value))
    if "matches" not in given:
        raise _clause_error("gs:matches must give the words")
    if len(set(outputs.values())) < len(outputs):
        raise _clause_error("each variable may be bound only once")
    limit = _limit(given.pop("limit", []))
    return SearchClause(_request(given), limit, outputs)


def _statements(next_token: Callable[[], Token]) -> Iterator[tuple[Token, str, Token]]:
    """Yield the subject, property name and object of each triple pattern in the braces."""
    if next_token().text != "{":
        raise _clause_error("a pattern in braces must follow")
    token = next_token()
    while token.text != "}":
        subject, token = token, next_token()
        while token.text not in (".", "}"):
            name = _property(token)
            while True:
                yield subject, name, next_token()
                if (token := _after_value(next_token)).text != ",":
                    break
            if token.text not in (";", ".", "}"):
                raise _clause_error(f"expected ; or . or }} in place of {token.text[:80]}")
            while token.text == ";":
                token = next_token()
        if token.text == ".":
            token = next_token()


def _after_value(next_token: Callable[[], Token]) -> Token:
    """Return the next token, skipping a literal's language or datatype, which a search ignores."""
    token = next_token()
    if token.text == "^^":
        next_token()
    return next_token() if token.text == "^^" or token.kind == "language" else token


def _property(token: Token) -> str:
    iri = token.content if token.kind == "iri" else ""
    name = iri.removeprefix(PREFIXES["gs"])
    if name == iri or name not in (*INPUTS, *OUTPUTS):
        known = ", ".join(f"gs:{name}" for name in (*INPUTS, *OUTPUTS))
        raise _clause_error(f"{token.text[:200]} is none of its properties, which are {known}")
    return name


def _variable(token: Token) -> str:
    if token.kind != "variable":
        raise _clause_error(f"expected a variable in place of {token.text[:80]}")
    return f"?{token.text[1:]}"


def _constant(name: str, token: Token) -> str:
    if token.kind == "number":
        return token.text
    if token.kind not in ("string", "iri"):
        raise _clause_error(f"gs:{name} takes a constant, not {token.text[:80]}")
    if name == "level" and token.content in KINDS:
        return KINDS[token.content].key
    return token.content


def _limit(given: list[str]) -> int | None:
    if given and not (given[0].isdecimal() and len(given[0]) < 10):
        raise _clause_error("gs:limit must be a whole number of at most nine digits")
    return int(given[0]) if given else None


def _request(given: dict[str, list[str]]) -> SearchRequest:
    parameters = {
        INPUTS[name]: values if name in REPEATABLE else values[0] for name, values in given.items()
    }
    try:
        return SearchRequest.parse(parameters)
    except RequestError as error:
        raise _clause_error(str(error).replace("display must", "level must")) from None


def _clause_error(cause: str) -> RequestError:
    return RequestError(f"in SERVICE gs:search, {cause}")
