"""A search as its URL holds it. Every link on a results page is a changed copy of the state."""

import re
from dataclasses import dataclass, field, replace
from typing import Self

from msgspec import structs
from werkzeug.datastructures import MultiDict

from graphsearch.errors import RequestError
from graphsearch.model.request import SearchRequest
from graphsearch.ontology.facets import FACETS
from graphsearch.web.http.context import given
from graphsearch.web.http.urls import address

MAX_SOUGHT = 200

# Punctuation is not searched for, so one `q` holds every search that was added.
_ADDED = " + "
_ONE_SEARCH = re.compile(r'(?:^| \+ )((?:"[^"]*"|(?! \+ ).)*)', re.DOTALL)


@dataclass(frozen=True)
class SearchState:
    request: SearchRequest = field(default_factory=SearchRequest)
    expanded: str = ""
    """The facet that shows more than its first few values."""
    sought: str = ""
    """Words that are looked for among those values."""

    @classmethod
    def parse(cls, arguments: MultiDict[str, str]) -> Self:
        request = SearchRequest.parse(given(arguments, SearchRequest.__struct_fields__))
        facet, _, words = request.facet_search.partition(":")
        expanded, sought = arguments.get("expand", facet), arguments.get("find", words)
        if expanded not in FACETS:
            expanded = sought = ""
        return cls(request.replace(facet_search=""), expanded, sought.strip()[:MAX_SOUGHT])

    def amended(self, form: MultiDict[str, str]) -> Self | None:
        """The search that a form asks for with words to ``add``, or years ``from`` and ``to``."""
        if "add" in form:
            searches = dict.fromkeys([*self.searches, form["add"].strip()])
            amended = self.changed(q=_ADDED.join(filter(None, searches)))
        elif "from" in form or "to" in form:
            amended = self.with_years(_year(form, "from"), _year(form, "to"))
        else:
            return None
        SearchRequest.parse(structs.asdict(amended.request))  # it may have grown past a limit
        return amended

    @property
    def url(self) -> str:
        own = [pair for pair in (("expand", self.expanded), ("find", self.sought)) if pair[1]]
        return address("pages.search", *self.request.parameters(), *own)

    @property
    def searches(self) -> list[str]:
        """The first search and those that were added to it."""
        found = map(str.strip, _ONE_SEARCH.findall(self.request.q))
        return list(dict.fromkeys(filter(None, found)))

    def changed(self, **changes: object) -> Self:
        """Another search, which starts at its first page unless an offset is given."""
        return type(self)(self.request.replace(**{"offset": 0, **changes}), self.expanded)

    def without_search(self, words: str) -> Self:
        return self.changed(q=_ADDED.join(other for other in self.searches if other != words))

    def with_years(self, first: str, last: str) -> Self:
        """These years in place of any others."""
        if first and last:
            first, last = sorted((first, last), key=int)
        undated, years = self.without_facet("year"), first if first == last else f"{first}..{last}"
        return undated.with_filter("year", years) if years else undated

    def values_of(self, facet: str) -> list[str]:
        filters = (text.partition(":") for text in self.request.filter)
        return [value for name, _, value in filters if name == facet]

    def without_facet(self, facet: str) -> Self:
        return self.without_filters(*(f"{facet}:{value}" for value in self.values_of(facet)))

    def with_filter(self, facet: str, value: str) -> Self:
        return self.changed(filter=(*self.request.filter, f"{facet}:{value}"))

    def without_filters(self, *texts: str) -> Self:
        return self.changed(filter=tuple(f for f in self.request.filter if f not in texts))

    def cleared(self) -> Self:
        """No words, filters or feedback, shown in the same way."""
        return self.changed(q="", filter=(), chosen=(), rejected=()).expanding("")

    def expanding(self, facet: str, sought: str = "") -> Self:
        return replace(self, expanded=facet, sought=sought)

    def carried(self, *dropped: str) -> list[tuple[str, str]]:
        """The hidden fields of a form that sets, or does away with, these parameters."""
        return [pair for pair in self.changed().request.parameters() if pair[0] not in dropped]


def _year(form: MultiDict[str, str], name: str) -> str:
    if not re.fullmatch("[0-9]{0,4}", year := form.get(name, "").strip()):
        raise RequestError(f"{name} must be a year, such as 1950")
    return year
