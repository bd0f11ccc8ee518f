"""The reader's search history, which is stored in a cookie with the latest search first."""

from urllib.parse import parse_qsl, urlencode

import msgspec
from flask import Blueprint, Response, render_template, url_for
from werkzeug.datastructures import MultiDict

from graphsearch.errors import RequestError
from graphsearch.model import SearchResult
from graphsearch.model.request import SearchRequest
from graphsearch.web.http import cookies
from graphsearch.web.http.context import see_other
from graphsearch.web.pages.results.menus import changed_options
from graphsearch.web.pages.search_state import SearchState

MAX_SEARCHES = 20

blueprint = Blueprint("history", __name__)
blueprint.before_request(cookies.reject_cross_site_post)
blueprint.add_app_template_global(changed_options)

# These decide what is found. The other parameters only page, order or count it.
_SAVED_PARAMETERS = ("q", "match", "display", "ranking", "filter", "logic", "chosen", "rejected")
_MAX_LABEL = 60


class SavedSearch(msgspec.Struct, frozen=True, array_like=True):
    """One entry of the history."""

    query_string: str
    total: int  # the number of results
    exact: bool  # False if ``total`` is only a lower bound
    labels: list[str]  # of its filters, and of the examples in a "more like this" search


_COOKIE = cookies.Cookie("searches", list[SavedSearch])


def remember(response: Response, request: SearchRequest, result: SearchResult, like: str) -> None:
    """Add a search if it fits, dropping the oldest. ``like`` labels a "more like this" search."""
    request = request.replace(q=" ".join(request.q.split()), filter=tuple(sorted(request.filter)))
    if not (request.q or request.filter or request.chosen):
        return
    labels = [like] * bool(like) + [active["label"] for active in result["filters"]]
    latest = SavedSearch(
        urlencode([pair for pair in request.parameters() if pair[0] in _SAVED_PARAMETERS]),
        result["total"],
        result["exact"],
        [label if len(label) <= _MAX_LABEL else f"{label[:_MAX_LABEL]}…" for label in labels],
    )
    earlier = _COOKIE.read() or []
    others = [search for search in earlier if search.query_string != latest.query_string]
    searches = [latest, *others][:MAX_SEARCHES]
    while searches and not _COOKIE.fits(searches):
        searches.pop()
    if searches and searches != earlier:
        _COOKIE.write(response, searches)


@blueprint.get("/history")
def page() -> str:
    """List the earlier searches."""
    saved = (_COOKIE.read() or [])[:MAX_SEARCHES]
    searches = [(state, search) for search in saved if (state := _parse_state(search))]
    return render_template("history.html", searches=searches, limit=MAX_SEARCHES)


@blueprint.post("/history")
def clear() -> Response:
    """Empty the history."""
    response = see_other(url_for(".page"))
    _COOKIE.write(response, [])
    return response


def _parse_state(search: SavedSearch) -> SearchState | None:
    """Return a saved search's state, or None if this release no longer understands it."""
    try:
        return SearchState.parse(MultiDict(parse_qsl(search.query_string)))
    except RequestError:
        return None
