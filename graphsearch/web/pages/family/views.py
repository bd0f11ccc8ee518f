"""The route, and the way to it from other pages."""

from flask import Blueprint, render_template, request
from msgspec import structs

from graphsearch.model import Family, FamilyNode
from graphsearch.ontology.terms import Kind
from graphsearch.render.family import LAYOUTS, WIDTHS
from graphsearch.web.http.context import catalog
from graphsearch.web.http.urls import address
from graphsearch.web.pages.family.state import PAGE_SIZE, FamilyState

blueprint = Blueprint("family", __name__)

FAN_OUT = 12
"""As many labels as every layout has room for on a phone."""


@blueprint.get("/family")
def page() -> str:
    state = FamilyState.parse(request.args)
    asked = structs.asdict(state.request) | {"depth": 2, "fan_out": FAN_OUT, "limit": PAGE_SIZE}
    family = catalog().family(**asked)
    state = state.settled(id=family["head"]["id"], view=family["view"], node=family["node"])
    path, layout = _path(family), LAYOUTS[state.layout]
    drawn = WIDTHS if family["count"] > 1 else {}
    return render_template(
        "family.html",
        family=family,
        shown=state,
        path=path,
        layouts=LAYOUTS,
        pictures={name: layout.draw(path, width) for name, width in drawn.items()},
        page_size=PAGE_SIZE,
    )


def _path(family: Family) -> list[FamilyNode]:
    """From the root to the node that is listed."""
    path: list[FamilyNode] = [family]
    while path[-1]["key"] != family["node"]:
        path.append(next(c for c in path[-1]["children"] if family["node"].startswith(c["key"])))
    return path


@blueprint.app_template_test()
def with_family(type: str) -> bool:
    return type not in (Kind.TOPIC.key, Kind.ENTITY.key)


@blueprint.app_template_global()
def family_url(iri: str) -> str:
    """With the filters of the page that the reader is on."""
    carried = [("filter", text) for text in request.args.getlist("filter")]
    if carried and (logic := request.args.get("logic")):
        carried.append(("logic", logic))
    return address("family.page", ("id", iri), *carried)
