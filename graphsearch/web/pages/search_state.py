"""The parameters in a results page's URL. Every link on the page is a changed copy of them."""

import re
from dataclasses import dataclass, field
from typing import Self

from msgspec import structs
from werkzeug.datastructures import MultiDict

from graphsearch.errors import RequestError
from graphsearch.model.request import SearchRequest
from graphsearch.ontology.facets import FACETS
from graphsearch.web.http.context import query_parameters
from graphsearch.web.http.urls import build_url

MAX_FACET_QUERY_LENGTH = 200

# Punctuation is not searched for, so one `q` can hold every search that was added.
_SEPARATOR = " + "
_SUBQUERY = re.compile(r'(?:^| \+ )((?:"[^"]*"|(?! \+ ).)*)', re.DOTALL)


@dataclass(frozen=True)
class SearchState:
    """A search request, and the state of the facet that the reader has expanded."""

    request: SearchRequest = field(default_factory=SearchRequest)
    expanded: str = ""  # the facet that shows more than its first few values
    facet_query: str = ""  # words to look for among those values

    @classmethod
    def parse(cls, arguments: MultiDict[str, str]) -> Self:
        """Read the state from a query string. Raises ``RequestError``."""
        request = SearchRequest.parse(query_parameters(arguments, SearchRequest.__struct_fields__))
        facet, _, words = request.facet_search.partition(":")
        expanded, facet_query = arguments.get("expand", facet), arguments.get("find", words)
        if expanded not in FACETS:
            expanded = facet_query = ""
        return cls(
            request.replace(facet_search=""), expanded, facet_query.strip()[:MAX_FACET_QUERY_LENGTH]
        )

    def apply_form(self, form: MultiDict[str, str]) -> Self | None:
        """Return the search with a form's words to ``add`` or range ``from`` and ``to``."""
        if "add" in form:
            subqueries = dict.fromkeys([*self.subqueries, form["add"].strip()])
            amended = self.replace(q=_SEPARATOR.join(filter(None, subqueries)))
        elif "from" in form or "to" in form:
            if (facet := form.get("range", "year")) not in FACETS or not FACETS[facet].ranged:
                raise RequestError("range must name a facet of numbers, such as year")
            amended = self.with_range(facet, *(_parse_end(form, e, facet) for e in ("from", "to")))
        else:
            return None
        SearchRequest.parse(structs.asdict(amended.request))  # it may have grown past a limit
        return amended

    @property
    def url(self) -> str:
        extra = [
            pair for pair in (("expand", self.expanded), ("find", self.facet_query)) if pair[1]
        ]
        return build_url("pages.search", *self.request.parameters(), *extra)

    @property
    def subqueries(self) -> list[str]:
        """The first query, and each one that was added to it with "Add words"."""
        parts = map(str.strip, _SUBQUERY.findall(self.request.q))
        return list(dict.fromkeys(filter(None, parts)))

    def replace(self, **changes: object) -> Self:
        """Return the search with these changes, on its first page unless they set an offset."""
        return type(self)(self.request.replace(**{"offset": 0, **changes}), self.expanded)

    def without_subquery(self, words: str) -> Self:
        """Return the search without one of its subqueries."""
        return self.replace(q=_SEPARATOR.join(other for other in self.subqueries if other != words))

    def with_range(self, facet: str, first: str, last: str) -> Self:
        """Return the search with this range in place of any other filter on the facet."""
        if first and last:
            first, last = sorted((first, last), key=int)
        others, numbers = self.without_facet(facet), first if first == last else f"{first}..{last}"
        return others.with_filter(facet, numbers) if numbers else others

    def filter_values(self, facet: str) -> list[str]:
        """Return the values that the search's filters give for a facet."""
        filters = (text.partition(":") for text in self.request.filter)
        return [value for name, _, value in filters if name == facet]

    def without_facet(self, facet: str) -> Self:
        """Return the search without any filter on this facet."""
        return self.without_filters(*(f"{facet}:{value}" for value in self.filter_values(facet)))

    def with_filter(self, facet: str, value: str) -> Self:
        """Return the search with one more filter."""
        return self.replace(filter=(*self.request.filter, f"{facet}:{value}"))

    def without_filters(self, *texts: str) -> Self:
        """Return the search without these ``facet:value`` filters."""
        return self.replace(filter=tuple(f for f in self.request.filter if f not in texts))

    def cleared(self) -> Self:
        """Return a search with the same options, but no words, filters or relevance feedback."""
        return self.replace(q="", filter=(), chosen=(), rejected=()).with_expanded("")

    def with_expanded(self, facet: str, facet_query: str = "") -> Self:
        """Return the same page with this facet expanded, or with none for an empty name."""
        return type(self)(self.request, facet, facet_query)

    def hidden_fields(self, *dropped: str) -> list[tuple[str, str]]:
        """Return the parameters that a form must carry along, apart from the ``dropped`` ones."""
        return [pair for pair in self.replace().request.parameters() if pair[0] not in dropped]


def _parse_end(form: MultiDict[str, str], name: str, facet: str) -> str:
    if not re.fullmatch("[0-9]{0,4}", number := form.get(name, "").strip()):
        expected = "a year, such as 1950" if facet == "year" else "a number of at most four digits"
        raise RequestError(f"{name} must be {expected}")
    return number
