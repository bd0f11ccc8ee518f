"""The graph page. Its URL has the entity at the centre, and the reader's expansions in order."""

import re
from functools import cache
from hashlib import blake2s
from pathlib import Path
from typing import NamedTuple

from flask import Response, render_template, request, url_for

from graphsearch.model.browsing import MAX_EXPANSIONS
from graphsearch.render import graph_layout
from graphsearch.render.graph_layout import Tree
from graphsearch.render.svg_text import fit_text
from graphsearch.web.http.context import catalog, required_parameter
from graphsearch.web.http.urls import EntityUrls

_STYLE_SHEET = Path(__file__).parents[1] / "static" / "graph.css"


class Handle(NamedTuple):
    """The link that expands or collapses a node."""

    sign: str  # its text: "−", or the number of hidden links, as in "+12"
    description: str
    url: str


class GraphView:
    """The graph that the request asks for, with its drawings and the links in them."""

    def __init__(self) -> None:
        self.graph = catalog().graph(
            required_parameter("id"), filter(None, request.args.getlist("expand"))
        )
        self.tree = graph_layout.build_tree(self.graph)
        self.wide = graph_layout.draw_columns(self.tree)
        self.narrow = graph_layout.draw_indented(self.tree)
        self.types = list(dict.fromkeys(node["type"] for node in self.graph["nodes"]))
        self.is_full = len(self.graph["expanded"]) >= MAX_EXPANSIONS  # no more may be expanded

    def anchor(self, tree: Tree, layout: str) -> str:
        """Return a node's HTML id in one layout, to which the browser returns after expanding."""
        return f"{layout}-{blake2s(tree.node['id'].encode(), digest_size=5).hexdigest()}"

    def node_url(self, tree: Tree, layout: str) -> str:
        """Return a node's link: a group opens, the centre shows details, others become centre."""
        if tree.group and not self.is_full:
            return self._url([*self.graph["expanded"], tree.group["expand"]], tree, layout)
        shows_details = tree.group or tree is self.tree
        return url_for("pages.entity" if shows_details else "pages.graph", id=tree.node["id"])

    def handle(self, tree: Tree, layout: str) -> Handle | None:
        """Return the link that expands or collapses a node, if it can do either."""
        node, expanded = tree.node, self.graph["expanded"]
        if tree.is_repeat or tree.group:
            return None
        others = [value for value in expanded if value.partition(" ")[0] != node["id"]]
        if others != expanded:
            return Handle("−", f"Collapse {node['label']}", self._url(others, tree, layout))
        if not node["more"] or self.is_full or tree is self.tree:
            return None
        sign = f"+{node['more']}" if node["more"] < 10_000 else f"+{node['more'] // 1000}k"
        url = self._url([*expanded, node["id"]], tree, layout)
        return Handle(sign, f"{sign}: expand {node['label']}", url)

    def _url(self, expand: list[str], tree: Tree, layout: str) -> str:
        centre = self.tree.node["id"]
        return url_for("pages.graph", id=centre, expand=expand, _anchor=self.anchor(tree, layout))


def graph_page() -> str:
    """Show the graph as a wide drawing, a narrow drawing and a nested list."""
    return render_template("graph.html", view=GraphView(), max_expansions=MAX_EXPANSIONS)


def graph_file() -> Response:
    """Send the graph as an SVG file for any program: with its own colours and absolute links."""
    svg = render_template(
        "graph.svg", view=GraphView(), hues=_hues(), pages=EntityUrls(), fit_text=fit_text
    )
    response = Response(svg, mimetype="image/svg+xml")
    response.headers.set("Content-Disposition", "attachment", filename="graph.svg")
    return response


@cache
def _hues() -> dict[str, str]:
    """Read each node type's colour from the style sheet, the one place that defines them."""
    rules = re.findall(r"^(.+) \{ --hue: (#\w+); \}", _STYLE_SHEET.read_text("utf-8"), re.MULTILINE)
    return {name: hue for rule, hue in rules for name in re.findall(r"\.node\.?(\w*)", rule)}
