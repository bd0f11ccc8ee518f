"""The page that shows rankings side by side."""

from urllib.parse import urlencode

from flask import Blueprint, render_template, request, url_for

from graphsearch.model.rankings import FEWEST, MOST, CompareRequest, separate
from graphsearch.model.request import SearchRequest
from graphsearch.web.http.context import catalog, given
from graphsearch.web.pages import menus
from graphsearch.web.pages.search_state import SearchState

blueprint = Blueprint("compare", __name__)

_DEFAULTS = CompareRequest().ranking


@blueprint.get("/compare")
def page() -> str:
    asked, methods = _asked(), catalog().rankings()
    searches = [SearchState(asked.search(ranking)) for ranking in asked.rankings]
    offered = menus.menus(searches[0].request, methods)
    return render_template(
        "compare.html",
        asked=asked,
        comparison=catalog().compare(asked) if asked.q.strip() else None,
        searches=searches,
        slots=asked.rankings + [""] * (MOST - len(asked.rankings)),
        methods=methods,
        menus=[menu for menu in offered if menu.parameter in ("match", "display")],
    )


@blueprint.app_template_global()
def comparison_of(search: SearchRequest) -> str:
    """The page's address for a search, whose ranking comes first."""
    kept = set(CompareRequest.__struct_fields__) - {"limit"}
    pairs = [(name, value) for name, value in search.parameters() if name in kept]
    return f"{url_for('compare.page')}?{urlencode(pairs)}"


def _asked() -> CompareRequest:
    """As the API reads it, but a ranking that is alone gets another to be compared with."""
    parameters = given(request.args, CompareRequest.__struct_fields__)
    rankings = [name for value in request.args.getlist("ranking") for name in separate(value)]
    if len(rankings) < FEWEST:
        rankings = list(dict.fromkeys([*rankings, *_DEFAULTS]))[:FEWEST]
    return CompareRequest.parse(parameters | {"ranking": rankings})
