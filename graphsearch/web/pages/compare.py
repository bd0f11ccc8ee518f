"""The page that shows one query's results under several rankings, side by side."""

from urllib.parse import urlencode

from flask import Blueprint, render_template, request, url_for

from graphsearch.model.rankings import MAX_RANKINGS, MIN_RANKINGS, CompareRequest, split_list
from graphsearch.model.request import SearchRequest
from graphsearch.web.http.context import catalog, query_parameters
from graphsearch.web.pages.results import menus
from graphsearch.web.pages.search_state import SearchState

blueprint = Blueprint("compare", __name__)

_DEFAULT_RANKINGS = CompareRequest().ranking


@blueprint.get("/compare")
def page() -> str:
    """Show the form and, if it has a query, a column of results for each ranking."""
    parsed, methods = _parse_request(), catalog().rankings()
    searches = [SearchState(parsed.search(ranking)) for ranking in parsed.rankings]
    all_menus = menus.build_menus(searches[0].request, methods)
    return render_template(
        "compare.html",
        search=parsed,
        comparison=catalog().compare(parsed) if parsed.q.strip() else None,
        searches=searches,
        slots=parsed.rankings + [""] * (MAX_RANKINGS - len(parsed.rankings)),  # one per menu
        methods=methods,
        menus=[menu for menu in all_menus if menu.parameter in ("match", "display")],
    )


@blueprint.app_template_global()
def compare_url(search: SearchRequest) -> str:
    """Return the URL that compares a search's ranking, as the baseline, with another."""
    names = set(CompareRequest.__struct_fields__) - {"limit"}
    pairs = [(name, value) for name, value in search.parameters() if name in names]
    return f"{url_for('compare.page')}?{urlencode(pairs)}"


def _parse_request() -> CompareRequest:
    """Read the parameters as the API does, but add a default ranking to a lone one."""
    parameters = query_parameters(request.args, CompareRequest.__struct_fields__)
    rankings = [name for value in request.args.getlist("ranking") for name in split_list(value)]
    if len(rankings) < MIN_RANKINGS:
        rankings = list(dict.fromkeys([*rankings, *_DEFAULT_RANKINGS]))[:MIN_RANKINGS]
    return CompareRequest.parse(parameters | {"ranking": rankings})
