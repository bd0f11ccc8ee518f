"""The search request: one type for Python, the command line and URLs."""

import re
from collections.abc import Container, Mapping
from typing import Annotated, Literal, Self, TypeVar

import msgspec
from msgspec import Meta

from graphsearch.errors import RequestError

R = TypeVar("R", bound=msgspec.Struct)

MAX_LIMIT = 1000
MAX_QUERY_LENGTH = 10_000
MAX_RANKING_LENGTH = 300
MAX_REPEATS = 100
MAX_VALUE_LENGTH = 4000
"""Of a filter, an IRI or a record number."""
REPEATABLE = ("filter", "chosen", "rejected")

Match = Literal["auto", "all", "any", "phrase", "near", "best"]
Display = Literal["work", "expression", "manifestation", "auto", "entity"]
Logic = Literal["andor", "and", "or"]
Counting = Literal["auto", "sparql", "index", "none"]
CountMethod = Literal["index", "sparql"]
Sort = Literal["relevance", "newest", "oldest", "title"]

Value = Annotated[str, Meta(max_length=MAX_VALUE_LENGTH)]


class SearchRequest(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """What to search for and how to show it. Immutable: ``replace`` hands out changed copies."""

    q: Annotated[
        str,
        Meta(
            max_length=MAX_QUERY_LENGTH, description='Words and "phrases"; empty means everything.'
        ),
    ] = ""
    match: Annotated[Match, Meta(description="How many of the words must be found.")] = "auto"
    display: Annotated[Display, Meta(description="The level of the results.")] = "work"
    ranking: Annotated[
        str,
        Meta(
            max_length=MAX_RANKING_LENGTH,
            description="A method, with any parameters: bm25(k1=2, b=0.5).",
        ),
    ] = "branch"
    filter: Annotated[
        tuple[Value, ...],
        Meta(
            max_length=MAX_REPEATS,
            description="facet:value, such as language:eng or year:1950..1970.",
        ),
    ] = ()
    logic: Annotated[Logic, Meta(description="How the filters combine.")] = "andor"
    subtree: Annotated[bool, Meta(description="Show only the branches that passed.")] = True
    facets: Annotated[Counting, Meta(description="How facet counts are computed.")] = "auto"
    sort: Annotated[Sort, Meta(description="The order of the results.")] = "relevance"
    limit: Annotated[int, Meta(ge=0, le=MAX_LIMIT, description="Results a page.")] = 25
    offset: Annotated[int, Meta(ge=0, le=10**9, description="Results to skip.")] = 0
    facet_limit: Annotated[int, Meta(ge=0, le=10_000, description="Values a facet.")] = 50
    facet_search: Annotated[
        str,
        Meta(max_length=300, description="facet:words. List only its values with words so begun."),
    ] = ""
    bins: Annotated[
        int, Meta(ge=0, le=100, description="Count the years in at most so many spans.")
    ] = 0
    edition_limit: Annotated[
        int, Meta(ge=0, le=MAX_LIMIT, description="Manifestations listed for each expression.")
    ] = 10
    chosen: Annotated[
        tuple[Value, ...],
        Meta(
            max_length=MAX_REPEATS,
            description="Find more like this unit: its IRI or record number.",
        ),
    ] = ()
    rejected: Annotated[
        tuple[Value, ...], Meta(max_length=MAX_REPEATS, description="Leave this unit out of those.")
    ] = ()

    @classmethod
    def parse(cls, parameters: Mapping[str, object]) -> Self:
        """Check parameters, given as values or as their text. Raises ``RequestError``."""
        return parse_request(cls, parameters)

    def replace(self, **changes: object) -> Self:
        return msgspec.structs.replace(self, **changes)

    def parameters(self) -> list[tuple[str, str]]:
        """The parameters that differ from their defaults, as a URL carries them."""
        pairs = []
        # Not msgspec's fields(), which resolves the annotations anew: a page has hundreds of links.
        for name, default in zip(self.__struct_fields__, self.__struct_defaults__, strict=True):
            if (value := getattr(self, name)) != default:
                for one in value if isinstance(value, tuple) else [value]:
                    text = str(one).lower() if isinstance(one, bool) else str(one)
                    pairs.append((name, text))
        return pairs


def parse_request(
    kind: type[R], parameters: Mapping[str, object], repeatable: Container[str] = REPEATABLE
) -> R:
    """A request from values or their text. A repeatable parameter may be given as one string."""
    given = {
        name: [value] if name in repeatable and isinstance(value, str) else value
        for name, value in parameters.items()
    }
    try:
        request = msgspec.convert(given, kind, strict=False)
        msgspec.json.encode(request)  # fails on a command line's bytes that are not UTF-8
    except msgspec.ValidationError as error:
        raise RequestError(explain(str(error))) from None
    except UnicodeError:
        raise RequestError("a parameter is not valid UTF-8") from None
    return request


def choices(parameter: str) -> tuple[str, ...]:
    """The values that a parameter allows, the default first; empty if it allows any."""
    annotated = SearchRequest.__annotations__.get(parameter)
    kind = getattr(annotated, "__origin__", None)
    return kind.__args__ if kind and getattr(kind, "__origin__", None) is Literal else ()


def explain(message: str) -> str:
    """One of msgspec's messages, in the user's terms."""
    match = re.fullmatch(r"(.*) - at `\$\.(\w+).*", message, re.DOTALL)
    if not match:
        return message.replace("Object contains unknown field", "There is no parameter")
    cause, parameter = match.groups()
    if allowed := choices(parameter):
        return f"{parameter} must be one of: {', '.join(allowed)}"
    if most := re.fullmatch(r"Expected `(str|array)` of length <= (\d+)", cause):
        unit = "characters" if most[1] == "str" else "values"
        return f"{parameter} may have at most {int(most[2]):,} {unit}"
    return f"{parameter}: {cause[0].lower()}{cause[1:]}".replace("`", "")
