"""The reader's earlier searches, the latest first."""

from urllib.parse import parse_qsl, urlencode

import msgspec
from flask import Blueprint, Response, render_template, url_for
from werkzeug.datastructures import MultiDict

from graphsearch.errors import RequestError
from graphsearch.model import SearchResult
from graphsearch.model.request import SearchRequest
from graphsearch.web.http import cookies
from graphsearch.web.http.context import see_other
from graphsearch.web.pages.search_state import SearchState

MAX_SEARCHES = 20

blueprint = Blueprint("history", __name__)
blueprint.before_request(cookies.accept_own_forms_only)

# These decide what is found. The other parameters only page, order or count it.
_DECIDING = ("q", "match", "display", "ranking", "filter", "logic", "chosen", "rejected")
_LABEL_LENGTH = 60


class Search(msgspec.Struct, frozen=True, array_like=True):
    query_string: str
    total: int
    exact: bool
    labels: list[str]
    """The filters, and what it was to be like, in words."""


_COOKIE = cookies.Cookie("searches", list[Search])


def remember(response: Response, asked: SearchRequest, result: SearchResult, like: str) -> None:
    """The oldest make room. A search that the cookie could not hold even alone is passed over."""
    asked = asked.replace(q=" ".join(asked.q.split()), filter=tuple(sorted(asked.filter)))
    if not (asked.q or asked.filter or asked.chosen):
        return
    labels = [like] * bool(like) + [crumb["label"] for crumb in result["filters"]]
    latest = Search(
        urlencode([pair for pair in asked.parameters() if pair[0] in _DECIDING]),
        result["total"],
        result["exact"],
        [label if len(label) <= _LABEL_LENGTH else f"{label[:_LABEL_LENGTH]}…" for label in labels],
    )
    earlier = _COOKIE.read() or []
    others = [search for search in earlier if search.query_string != latest.query_string]
    searches = [latest, *others][:MAX_SEARCHES]
    while searches and not _COOKIE.holds(searches):
        searches.pop()
    if searches and searches != earlier:
        _COOKIE.write(response, searches)


@blueprint.get("/history")
def page() -> str:
    kept = (_COOKIE.read() or [])[:MAX_SEARCHES]
    searches = [(state, search) for search in kept if (state := _state(search))]
    return render_template("history.html", searches=searches, limit=MAX_SEARCHES)


@blueprint.post("/history")
def clear() -> Response:
    response = see_other(url_for(".page"))
    _COOKIE.write(response, [])
    return response


def _state(search: Search) -> SearchState | None:
    """None for a search that this release no longer understands."""
    try:
        return SearchState.parse(MultiDict(parse_qsl(search.query_string)))
    except RequestError:
        return None
