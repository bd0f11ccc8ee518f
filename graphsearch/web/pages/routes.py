"""The pages that readers see."""

from flask import Blueprint, Response, render_template, request

from graphsearch.ontology.facets import FACETS
from graphsearch.render import graph_layout, schema_org
from graphsearch.render.highlighting import Highlighter
from graphsearch.web.http.context import catalog, required, see_other
from graphsearch.web.http.urls import Pages
from graphsearch.web.pages import entity as profile
from graphsearch.web.pages import facets, history, menus
from graphsearch.web.pages.graph_view import GraphView
from graphsearch.web.pages.paging import Paging
from graphsearch.web.pages.query_feedback import Reading
from graphsearch.web.pages.search_state import SearchState

blueprint = Blueprint("pages", __name__)

_WAYS_IN = ("topic", "author", "subject", "form", "language", "content")


@blueprint.get("/")
def home() -> str:
    counts = catalog().search(limit=0, facet_limit=facets.FEW)["facets"]
    ways_in = {name: counts[name] for name in _WAYS_IN if counts[name]["value_count"] > 1}
    return render_template("home.html", info=catalog().info(), ways_in=ways_in)


@blueprint.get("/search")
def search() -> Response:
    state = SearchState.parse(request.args)
    if amended := state.amended(request.args):
        return see_other(amended.url)
    result, pie = catalog().search_with_topics(facets.request_for(state))
    reading = Reading(state, result, _like(state.request.chosen))
    near = state.request.match == "near"
    highlight = Highlighter(result["terms"], catalog().stop_words(), near=near)
    page = render_template(
        "search.html",
        reading=reading,
        highlight=highlight,
        state=state,
        result=result,
        pie=pie,
        panels=facets.panels(result, state),
        orders=menus.orders(state),
        options=menus.options(state, catalog().rankings(), catalog().info()["collections"]),
        paging=Paging(state, result["total"]),
    )
    response = Response(page)
    history.remember(response, state.request, result, reading.like and f"Like {reading.like}")
    return response


def _like(ids: tuple[str, ...]) -> str:
    """What the results are to be like, in words."""
    if not ids:
        return ""
    node = catalog().nodes(ids[:1]).get(ids[0])
    first = graph_layout.shorten(node["label"], 20) if node else f"record {ids[0]}"
    return f"{first} and {len(ids) - 1} more" if ids[1:] else first


@blueprint.get("/aggregate")
def aggregate() -> str:
    state, name = SearchState.parse(request.args), required("facet")
    answer = catalog().aggregate(name, state.request)
    return render_template("aggregate.html", state=state, aggregate=answer, facet=FACETS[name])


@blueprint.get("/entity")
def entity() -> str:
    return entity_page(required("id"))


@blueprint.get("/graph")
def graph() -> str:
    return render_template("graph.html", view=GraphView.asked())


@blueprint.get("/graph.svg")
def graph_file() -> Response:
    return GraphView.asked().as_file()


def entity_page(iri: str) -> str:
    shown = profile.of(catalog(), iri)
    thing = schema_org.describe(shown, Pages().of(shown.entity["id"]))
    return render_template("entity.html", profile=shown, thing=thing)
