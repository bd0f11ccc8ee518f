"""The search request, one type for Python, the command line and URLs, and its base class."""

import re
from collections.abc import Mapping
from typing import Annotated, Literal, Self, get_args, get_origin, get_type_hints

import msgspec
from msgspec import Meta

from graphsearch.errors import RequestError

MAX_LIMIT = 1000
MAX_QUERY_LENGTH = 10_000
MAX_RANKING_LENGTH = 300
MAX_REPEATS = 100  # the most values of a repeatable parameter
MAX_VALUE_LENGTH = 4000
"""The most characters in a filter, an IRI or a record number."""
REPEATABLE = ("filter", "chosen", "rejected")

Match = Literal["auto", "all", "any", "phrase", "near", "best"]
Display = Literal["work", "expression", "manifestation", "auto", "entity"]
Logic = Literal["andor", "and", "or"]  # andor: OR within a facet, AND between facets
FacetsOption = Literal["auto", "sparql", "index", "none"]
CountMethod = Literal["index", "sparql"]
Sort = Literal["relevance", "newest", "oldest", "title"]

Value = Annotated[str, Meta(max_length=MAX_VALUE_LENGTH)]
Query = Annotated[str, Meta(max_length=MAX_QUERY_LENGTH)]
Values = Annotated[tuple[Value, ...], Meta(max_length=MAX_REPEATS)]


class Request(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """The base of the request types. A field is a parameter, repeatable if it is a tuple."""

    @classmethod
    def parse(cls, parameters: Mapping[str, object]) -> Self:
        """Build a request from values or from their text. Raises ``RequestError``."""
        # Fields without a default come first, so the two lists are aligned at their ends.
        defaults = zip(cls.__struct_fields__[::-1], cls.__struct_defaults__[::-1], strict=False)
        values = dict(parameters)
        for name, default in defaults:
            if isinstance(default, tuple) and isinstance(values.get(name), str):
                values[name] = [values[name]]
        try:
            request = msgspec.convert(values, cls, strict=False)
            msgspec.json.encode(request)  # fails on the surrogates of undecodable bytes
        except msgspec.ValidationError as error:
            raise RequestError(describe_error(str(error))) from None
        except UnicodeError:
            raise RequestError("a parameter is not valid UTF-8") from None
        return request

    def replace(self, **changes: object) -> Self:
        """Return a copy with some parameters changed. The new values are not validated."""
        return msgspec.structs.replace(self, **changes)


class SearchRequest(Request, frozen=True):
    """What to search for and how to show it.

    A unit is one result, such as a work. A branch is one path from a work through an expression
    to a manifestation, with its agents and subjects.
    """

    q: Annotated[Query, Meta(description='Words and "phrases"; empty means everything.')] = ""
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
        Values, Meta(description="facet:value, such as language:eng or year:1950..1970.")
    ] = ()
    logic: Annotated[Logic, Meta(description="How the filters combine.")] = "andor"
    subtree: Annotated[bool, Meta(description="Show only the branches that passed.")] = True
    facets: Annotated[FacetsOption, Meta(description="How facet counts are computed.")] = "auto"
    sort: Annotated[Sort, Meta(description="The order of the results.")] = "relevance"
    limit: Annotated[int, Meta(ge=0, le=MAX_LIMIT, description="Results per page.")] = 25
    offset: Annotated[int, Meta(ge=0, le=10**9, description="Results to skip.")] = 0
    facet_limit: Annotated[int, Meta(ge=0, le=10_000, description="Values per facet.")] = 50
    facet_search: Annotated[
        str,
        Meta(max_length=300, description="facet:words. List only the values with these prefixes."),
    ] = ""
    bins: Annotated[
        int, Meta(ge=0, le=100, description="Count the years in at most this many spans.")
    ] = 0
    edition_limit: Annotated[
        int, Meta(ge=0, le=MAX_LIMIT, description="Manifestations listed for each expression.")
    ] = 10
    chosen: Annotated[
        Values, Meta(description="Find more like this unit: its IRI or record number.")
    ] = ()
    rejected: Annotated[Values, Meta(description="Leave this unit out of the similar ones.")] = ()

    def parameters(self) -> list[tuple[str, str]]:
        """Return the parameters that differ from their defaults, as a URL carries them."""
        pairs = []
        # Not msgspec's fields(), which resolves the annotations anew: a page has hundreds of links.
        for name, default in zip(self.__struct_fields__, self.__struct_defaults__, strict=True):
            if (value := getattr(self, name)) != default:
                for item in value if isinstance(value, tuple) else [value]:
                    text = str(item).lower() if isinstance(item, bool) else str(item)
                    pairs.append((name, text))
        return pairs


def choices(parameter: str) -> tuple[str, ...]:
    """Return the values that a search parameter allows, the default first; empty if any will do."""
    hint = get_type_hints(SearchRequest).get(parameter)
    return get_args(hint) if get_origin(hint) is Literal else ()


def describe_error(message: str) -> str:
    """Reword one of msgspec's validation messages for the user."""
    match = re.fullmatch(r"(.*) - at `\$\.(\w+).*", message, re.DOTALL)
    if not match:
        return message.replace("Object contains unknown field", "There is no parameter")
    cause, parameter = match.groups()
    if allowed := choices(parameter):
        return f"{parameter} must be one of: {', '.join(allowed)}"
    if limit := re.fullmatch(r"Expected `(str|array)` of length <= (\d+)", cause):
        unit = "characters" if limit[1] == "str" else "values"
        return f"{parameter} may have at most {int(limit[2]):,} {unit}"
    return f"{parameter}: {cause[0].lower()}{cause[1:]}".replace("`", "")
