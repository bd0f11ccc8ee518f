"""The family page: a tree of a work's expressions, its related works, or its author's works."""

from typing import NamedTuple

import msgspec
from flask import Blueprint, render_template, request, url_for
from msgspec import structs
from werkzeug.datastructures import MultiDict

from graphsearch.errors import RequestError
from graphsearch.model import FamilyNode
from graphsearch.model.family_request import FamilyRequest
from graphsearch.ontology.terms import Kind
from graphsearch.render.family import LAYOUTS, WIDTHS
from graphsearch.web.http.context import catalog, query_parameters
from graphsearch.web.http.urls import build_url

PAGE_SIZE = 20
FAN_OUT = 12  # children of a node: as many as every layout has room for on a phone
_PARAMETERS = ("id", "view", "levels", "node", "agent", "filter", "logic", "offset")
_DEFAULT_LAYOUT = next(iter(LAYOUTS))

blueprint = Blueprint("family", __name__)


class FamilyState(NamedTuple):
    """The parameters in a family page's URL. Every link on the page is a changed copy of them."""

    request: FamilyRequest
    layout: str

    def url(self, layout: str = "", anchor: str | None = None, **changes: object) -> str:
        """Return the URL with these changes, on the list's first page unless they set an offset."""
        parameters = msgspec.to_builtins(structs.replace(self.request, **{"offset": 0, **changes}))
        if (layout := layout or self.layout) != _DEFAULT_LAYOUT:
            parameters["layout"] = layout
        pairs = [(name, str(value)) for name, value in MultiDict(parameters).items(multi=True)]
        return build_url("family.page", *pairs) + (f"#{anchor}" if anchor else "")

    def node_url(self, node: FamilyNode, anchor: str = "tree") -> str:
        """Return a node's link: a group opens, an edition shows details, a work its own family."""
        if not node["leaf"]:
            return self.url(node=node["key"], anchor=anchor)
        if node["type"] == "manifestation":
            return url_for("pages.entity", id=node["id"])
        return self.family_url(node["id"] or "")

    def family_url(self, iri: str) -> str:
        """Return the URL of another entity's family, with the same filters and layout."""
        return self.url(id=iri, view="", levels="", node="", agent="")

    def swap_url(self, levels: list[str], level: str) -> str:
        """Return the URL with this level of the tree, such as language, moved one place up."""
        order, position = list(levels), levels.index(level)
        order.insert(position - 1, order.pop(position))
        return self.url(levels=",".join(order), node="", anchor="tree")


@blueprint.get("/family")
def page() -> str:
    """Draw the tree, beside a list of the editions or works under its selected node."""
    if (layout := request.args.get("layout") or _DEFAULT_LAYOUT) not in LAYOUTS:
        raise RequestError(f"layout must be one of: {', '.join(LAYOUTS)}")
    parsed = FamilyRequest.parse(query_parameters(request.args, _PARAMETERS))
    sizes = {"depth": 2, "fan_out": FAN_OUT, "limit": PAGE_SIZE}
    family = catalog().family(**structs.asdict(parsed) | sizes)
    selected = family["node"]
    resolved = structs.replace(parsed, id=family["head"]["id"], view=family["view"], node=selected)
    path: list[FamilyNode] = [family]
    while path[-1]["key"] != selected:
        path.append(next(c for c in path[-1]["children"] if selected.startswith(c["key"])))
    widths = WIDTHS if family["count"] > 1 else {}
    return render_template(
        "family.html",
        family=family,
        family_state=FamilyState(resolved, layout),
        path=path,
        layouts=LAYOUTS,
        pictures={name: LAYOUTS[layout](path, width) for name, width in widths.items()},
        page_size=PAGE_SIZE,
    )


@blueprint.app_template_test()
def with_family(type: str) -> bool:
    """Return whether entities of this type have a family page."""
    return type not in (Kind.TOPIC.key, Kind.ENTITY.key)


@blueprint.app_template_global()
def family_url(iri: str) -> str:
    """Return the URL of an entity's family, with the filters of the page that the reader is on."""
    parameters = [("filter", text) for text in request.args.getlist("filter")]
    if parameters and (logic := request.args.get("logic")):
        parameters.append(("logic", logic))
    return build_url("family.page", ("id", iri), *parameters)
