"""The results page, with its paging and its account of how the query was read."""

from typing import NamedTuple

from flask import Response, render_template, request

from graphsearch.model import SearchResult, TermCount
from graphsearch.ontology.facets import FACETS
from graphsearch.render.highlighting import Highlighter
from graphsearch.render.svg_text import shorten
from graphsearch.render.wording import respell
from graphsearch.web.http.context import catalog, required_parameter, see_other
from graphsearch.web.pages import history
from graphsearch.web.pages.results import facets, menus
from graphsearch.web.pages.search_state import SearchState


def results_page() -> Response:
    """Run the search in the URL, show its results, and add it to the reader's history."""
    state = SearchState.parse(request.args)
    if amended := state.apply_form(request.args):
        return see_other(amended.url)
    result, pie = catalog().search_with_topics(facets.request_for(state))
    like, near = _more_like_this_label(state.request.chosen), state.request.match == "near"
    html = render_template(
        "search.html",
        feedback=QueryFeedback(state, result, like),
        highlight=Highlighter(result["terms"], catalog().stop_words(), near=near),
        state=state,
        result=result,
        pie=pie,
        panels=facets.panels(result, state),
        sort_links=menus.sort_links(state),
        options=menus.options_form(state, catalog().rankings(), catalog().info()["collections"]),
        paging=Paging(state, result["total"]),
    )
    response = Response(html)
    history.remember(response, state.request, result, like and f"Like {like}")
    return response


def aggregate_page() -> str:
    """Show the SPARQL query that defines a facet's counts in a search, and its answer."""
    state, name = SearchState.parse(request.args), required_parameter("facet")
    aggregate = catalog().aggregate(name, state.request)
    return render_template("aggregate.html", state=state, aggregate=aggregate, facet=FACETS[name])


def _more_like_this_label(ids: tuple[str, ...]) -> str:
    if not ids:
        return ""
    node = catalog().nodes(ids[:1]).get(ids[0])
    first = shorten(node["label"], 20) if node else f"record {ids[0]}"
    return f"{first} and {len(ids) - 1} more" if len(ids) > 1 else first


class QueryFeedback(NamedTuple):
    """What the page says about the query's terms: which were searched, ignored or not found."""

    state: SearchState
    result: SearchResult
    like: str  # in a "more like this" search, a label such as "Emma and 2 more"

    @property
    def searched(self) -> list[TermCount]:
        return [term for term in self.result["terms"] if not term["ignored"]]

    @property
    def ignored(self) -> list[str]:
        return [term["text"] for term in self.result["terms"] if term["ignored"]]

    @property
    def missing(self) -> list[TermCount]:
        """The terms that were neither found nor corrected."""
        return [term for term in self.searched if not term["count"] and not term["correction"]]

    @property
    def other_corrections(self) -> dict[str, str]:
        """The suggestions for the corrected terms, apart from the corrections that were made."""
        corrected = (term for term in self.searched if term["correction"])
        return {word: url for term in corrected for word, url in self.suggestions(term).items()}

    @property
    def first_weak_match(self) -> int | None:
        """The position on this page from which the results match less well."""
        well_matched, search = self.result["well_matched"], self.state.request
        if not well_matched or search.sort != "relevance":
            return None
        return max(well_matched - search.offset, 0)

    def suggestions(self, term: TermCount) -> dict[str, str]:
        """Return each other spelling of a term, with the URL of this search respelled."""
        return {
            word: self.state.replace(q=respell(self.state.request.q, term["text"], word)).url
            for word in term["suggestions"]
            if word != term["correction"]
        }


class Paging:
    """The current page's number, from 1, and the pages to link to: both ends and its neighbours."""

    def __init__(self, state: SearchState, total: int) -> None:
        self._state, limit = state, state.request.limit
        # An offset inside a page counts as the next page, so that there is a previous one.
        self.current = 1 + (-(-state.request.offset // limit) if limit else 0)
        self.last = -(-total // limit) if limit else 0
        linked = {1, self.current - 1, self.current, self.current + 1, self.last}
        self.numbers = sorted(number for number in linked if 1 <= number <= self.last)

    def url(self, number: int) -> str:
        """Return the URL of the page with this number."""
        return self._state.replace(offset=(number - 1) * self._state.request.limit).url
