"""The page for browsing by topic: a pie chart, and a list of the broadest subject areas."""

from flask import Blueprint, render_template, request

from graphsearch.ontology.facets import FACETS, TOPIC
from graphsearch.web.http.context import catalog
from graphsearch.web.pages.search_state import SearchState

AREAS_LISTED = 60

blueprint = Blueprint("topics", __name__)


@blueprint.get("/topics")
def page() -> str:
    """Show the topics of the search in the URL, or of the whole catalogue."""
    state = SearchState.parse(request.args)
    search = state.request.replace(limit=0, facets="index", facet_limit=AREAS_LISTED)
    result, pie = catalog().search_with_topics(search)
    return render_template("topics.html", state=state, pie=pie, areas=result["facets"][TOPIC.name])


@blueprint.app_template_global()
def topics_narrow(state: SearchState) -> bool:
    """Return whether a topic would narrow the search. Under ``logic=or`` it may only widen it."""
    facets = {FACETS[text.partition(":")[0]] for text in state.request.filter}
    return state.request.logic != "or" or all(f == TOPIC or f.restricts for f in facets)
