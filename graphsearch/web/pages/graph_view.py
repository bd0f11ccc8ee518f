"""The graph view as its URL holds it: a centre, and the expansions in their order."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from hashlib import blake2s
from pathlib import Path
from typing import NamedTuple, Self

from flask import Response, render_template, request, url_for

from graphsearch.model import Graph
from graphsearch.model.browsing import MAX_EXPANSIONS
from graphsearch.render import graph_layout
from graphsearch.render.graph_layout import Drawing, Tree
from graphsearch.web.http.context import catalog, required
from graphsearch.web.http.urls import Pages

_STYLE_SHEET = Path(__file__).parents[1] / "static" / "graph.css"


class Handle(NamedTuple):
    """The link that expands or collapses a node."""

    sign: str
    meaning: str
    url: str


@dataclass(frozen=True)
class GraphView:
    graph: Graph

    limit = MAX_EXPANSIONS

    @classmethod
    def asked(cls) -> Self:
        return cls(catalog().graph(required("id"), filter(None, request.args.getlist("expand"))))

    @cached_property
    def tree(self) -> Tree:
        return graph_layout.unfold(self.graph)

    @cached_property
    def drawings(self) -> dict[str, Drawing]:
        return {"wide": graph_layout.fan(self.tree), "narrow": graph_layout.indented(self.tree)}

    @property
    def types(self) -> list[str]:
        return list(dict.fromkeys(node["type"] for node in self.graph["nodes"]))

    @property
    def is_full(self) -> bool:
        return len(self.graph["expanded"]) >= self.limit

    @property
    def file_url(self) -> str:
        return url_for("pages.graph_file", id=self.tree.node["id"], expand=self.graph["expanded"])

    def anchor(self, tree: Tree, place: str) -> str:
        """Brings the reader back to the node that they expanded, in the same drawing."""
        return f"{place}-{blake2s(tree.node['id'].encode(), digest_size=5).hexdigest()}"

    def target(self, tree: Tree, place: str) -> str:
        """A group opens; the centre leads to its details; any other node becomes the centre."""
        if tree.group and not self.is_full:
            return self._url([*self.graph["expanded"], tree.group["expand"]], tree, place)
        leaves = tree.group or tree is self.tree
        return url_for("pages.entity" if leaves else "pages.graph", id=tree.node["id"])

    def handle(self, tree: Tree, place: str) -> Handle | None:
        node, expanded = tree.node, self.graph["expanded"]
        if tree.is_repeat or tree.group:
            return None
        others = [value for value in expanded if value.partition(" ")[0] != node["id"]]
        if others != expanded:
            return Handle("−", f"Collapse {node['label']}", self._url(others, tree, place))
        if not node["more"] or self.is_full or tree is self.tree:
            return None
        sign = f"+{node['more']}" if node["more"] < 10_000 else f"+{node['more'] // 1000}k"
        url = self._url([*expanded, node["id"]], tree, place)
        return Handle(sign, f"{sign}: expand {node['label']}", url)

    def as_file(self) -> Response:
        """With its colours as attributes and its links absolute, for any program to open."""
        svg = render_template(
            "graph.svg", view=self, hues=_hues(), pages=Pages(), fitted=graph_layout.fitted
        )
        response = Response(svg, mimetype="image/svg+xml")
        response.headers.set("Content-Disposition", "attachment", filename="graph.svg")
        return response

    def _url(self, expand: list[str], tree: Tree, place: str) -> str:
        centre = self.tree.node["id"]
        return url_for("pages.graph", id=centre, expand=expand, _anchor=self.anchor(tree, place))


@cache
def _hues() -> dict[str, str]:
    """By type of node. The style sheet is the one place that gives them."""
    rules = re.findall(r"^(.+) \{ --hue: (#\w+); \}", _STYLE_SHEET.read_text("utf-8"), re.MULTILINE)
    return {name: hue for rule, hue in rules for name in re.findall(r"\.node\.?(\w*)", rule)}
