"""``SERVICE gs:search { ?work gs:matches "orient express" ; gs:score ?s }``, read and written."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from graphsearch.errors import RequestError
from graphsearch.model.request import REPEATABLE, SearchRequest
from graphsearch.ontology.ntriples import term
from graphsearch.ontology.source import PREFIXES
from graphsearch.ontology.terms import KINDS, LEVELS
from graphsearch.sparql.endpoint.tokens import Token

INPUTS = {
    "matches": "q",
    "level": "display",
    **{name: name for name in ("match", "ranking", "logic", "sort", "limit", "offset")},
    **{name: name for name in REPEATABLE},
}
"""By property, the search parameter that it sets."""
BRANCH = tuple(level.key for level in LEVELS)
OUTPUTS = ("score", "rank", "strategy", "exact", *BRANCH)
"""The properties that bind a variable."""
UNIT = "unit"


@dataclass(frozen=True)
class SearchClause:
    request: SearchRequest
    limit: int | None
    """In place of the request's, which is that of a page. None asks for every result."""
    outputs: dict[str, str]
    """The variable for ``UNIT``, then those for some of ``OUTPUTS``."""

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


def read_clause(take: Callable[[], Token]) -> SearchClause:
    """Read from ``{`` to ``}``. ``take`` gives the next token, with names as IRIs."""
    given: dict[str, list[str]] = defaultdict(list)
    outputs: dict[str, str] = {}
    for subject, name, value in _statements(take):
        if outputs.setdefault(UNIT, _variable(subject)) != _variable(subject):
            raise _mistake("every statement must be about the same variable")
        if name not in REPEATABLE and (name in outputs or name in given):
            raise _mistake(f"gs:{name} is given twice")
        if name in OUTPUTS:
            outputs[name] = _variable(value)
        else:
            given[name].append(_constant(name, value))
    if "matches" not in given:
        raise _mistake("gs:matches must give the words")
    if len(set(outputs.values())) < len(outputs):
        raise _mistake("each variable may be bound only once")
    limit = _limit(given.pop("limit", []))
    return SearchClause(_request(given), limit, outputs)


def _statements(take: Callable[[], Token]) -> Iterator[tuple[Token, str, Token]]:
    if take().text != "{":
        raise _mistake("a pattern in braces must follow")
    token = take()
    while token.text != "}":
        subject, token = token, take()
        while token.text not in (".", "}"):
            name = _property(token)
            while True:
                yield subject, name, take()
                if (token := _after_value(take)).text != ",":
                    break
            if token.text not in (";", ".", "}"):
                raise _mistake(f"expected ; or . or }} in place of {token.text[:80]}")
            while token.text == ";":
                token = take()
        if token.text == ".":
            token = take()


def _after_value(take: Callable[[], Token]) -> Token:
    """A literal's language or datatype makes no difference to a search."""
    token = take()
    if token.text == "^^":
        take()
    return take() if token.text == "^^" or token.kind == "language" else token


def _property(token: Token) -> str:
    iri = token.content if token.kind == "iri" else ""
    name = iri.removeprefix(PREFIXES["gs"])
    if name == iri or name not in (*INPUTS, *OUTPUTS):
        known = ", ".join(f"gs:{name}" for name in (*INPUTS, *OUTPUTS))
        raise _mistake(f"{token.text[:200]} is none of its properties, which are {known}")
    return name


def _variable(token: Token) -> str:
    if token.kind != "variable":
        raise _mistake(f"expected a variable in place of {token.text[:80]}")
    return f"?{token.text[1:]}"


def _constant(name: str, token: Token) -> str:
    if token.kind == "number":
        return token.text
    if token.kind not in ("string", "iri"):
        raise _mistake(f"gs:{name} takes a constant, not {token.text[:80]}")
    if name == "level" and token.content in KINDS:
        return KINDS[token.content].key
    return token.content


def _limit(given: list[str]) -> int | None:
    if given and not (given[0].isdecimal() and len(given[0]) < 10):
        raise _mistake("gs:limit must be a whole number of at most nine digits")
    return int(given[0]) if given else None


def _request(given: dict[str, list[str]]) -> SearchRequest:
    parameters = {
        INPUTS[name]: values if name in REPEATABLE else values[0] for name, values in given.items()
    }
    try:
        return SearchRequest.parse(parameters)
    except RequestError as error:
        raise _mistake(str(error).replace("display must", "level must")) from None


def _mistake(cause: str) -> RequestError:
    return RequestError(f"in SERVICE gs:search, {cause}")
