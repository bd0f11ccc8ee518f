"""The ``pages`` blueprint: the home page, and the routes to the results, entity and graph pages."""

from flask import Blueprint, render_template

from graphsearch.web.http.context import catalog, required_parameter
from graphsearch.web.pages import entity, graph
from graphsearch.web.pages.results import facets, page

_HOME_FACETS = ("topic", "author", "subject", "form", "language", "content")

blueprint = Blueprint("pages", __name__)
blueprint.add_url_rule("/search", "search", page.results_page)
blueprint.add_url_rule("/aggregate", "aggregate", page.aggregate_page)
blueprint.add_url_rule("/entity", "entity", lambda: entity.entity_page(required_parameter("id")))
blueprint.add_url_rule("/graph", "graph", graph.graph_page)
blueprint.add_url_rule("/graph.svg", "graph_file", graph.graph_file)


@blueprint.get("/")
def home() -> str:
    """Show the search box, and the commonest values of a few facets to start browsing from."""
    counts = catalog().search(limit=0, facet_limit=facets.COLLAPSED_VALUES)["facets"]
    shown = {name: counts[name] for name in _HOME_FACETS if counts[name]["value_count"] > 1}
    return render_template("home.html", info=catalog().info(), facets=shown)
