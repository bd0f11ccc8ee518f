"""Browsing by topic, and what the pie's template needs."""

from flask import Blueprint, render_template, request

from graphsearch.ontology.facets import FACETS, TOPIC
from graphsearch.render import pie as pie_drawing
from graphsearch.web.http.context import catalog
from graphsearch.web.pages.search_state import SearchState

AREAS_LISTED = 60

blueprint = Blueprint("topics", __name__)
blueprint.add_app_template_global(pie_drawing.segments, "pie_segments")


@blueprint.get("/topics")
def page() -> str:
    state = SearchState.parse(request.args)
    asked = state.request.replace(limit=0, facets="index", facet_limit=AREAS_LISTED)
    result, pie = catalog().search_with_topics(asked)
    return render_template("topics.html", state=state, pie=pie, areas=result["facets"][TOPIC.name])


@blueprint.app_template_global()
def topics_narrow(state: SearchState) -> bool:
    """Under ``logic=or`` a topic only adds to what the filters of other facets find."""
    facets = {FACETS[text.partition(":")[0]] for text in state.request.filter}
    return state.request.logic != "or" or all(f == TOPIC or f.restricts for f in facets)


@blueprint.app_template_global()
def has_topic(state: SearchState) -> bool:
    return any(text.startswith(f"{TOPIC.name}:") for text in state.request.filter)
