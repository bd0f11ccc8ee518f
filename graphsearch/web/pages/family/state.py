"""A family page as its URL holds it. Every link on the page is a changed copy of the state."""

from dataclasses import dataclass
from typing import Self

import msgspec
from flask import url_for
from werkzeug.datastructures import MultiDict

from graphsearch.errors import RequestError
from graphsearch.model import FamilyNode
from graphsearch.model.family_request import FamilyRequest
from graphsearch.render.family import LAYOUTS
from graphsearch.web.http.context import given
from graphsearch.web.http.urls import address

PAGE_SIZE = 20
_PARAMETERS = ("id", "view", "levels", "node", "agent", "filter", "logic", "offset")
_USUAL_LAYOUT = next(iter(LAYOUTS))


@dataclass(frozen=True)
class FamilyState:
    request: FamilyRequest
    layout: str

    @classmethod
    def parse(cls, arguments: MultiDict[str, str]) -> Self:
        if (layout := arguments.get("layout") or _USUAL_LAYOUT) not in LAYOUTS:
            raise RequestError(f"layout must be one of: {', '.join(LAYOUTS)}")
        return cls(FamilyRequest.parse(given(arguments, _PARAMETERS)), layout)

    def settled(self, **changes: object) -> Self:
        return type(self)(msgspec.structs.replace(self.request, **changes), self.layout)

    def url(self, layout: str = "", anchor: str | None = None, **changes: object) -> str:
        """Another state, whose list starts at its first page unless an offset is given."""
        parameters = msgspec.to_builtins(self.settled(**{"offset": 0, **changes}).request)
        if (layout := layout or self.layout) != _USUAL_LAYOUT:
            parameters["layout"] = layout
        pairs = [(name, str(value)) for name, value in MultiDict(parameters).items(multi=True)]
        return address("family.page", *pairs) + (f"#{anchor}" if anchor else "")

    def url_of(self, node: FamilyNode, anchor: str = "tree") -> str:
        """A group opens, an edition shows its details, and a work leads on to its own family."""
        if not node["leaf"]:
            return self.url(node=node["key"], anchor=anchor)
        if node["type"] == "manifestation":
            return url_for("pages.entity", id=node["id"])
        return self.onward(node["id"] or "")

    def onward(self, iri: str) -> str:
        return self.url(id=iri, view="", levels="", node="", agent="")

    def without_filter(self, text: str) -> str:
        return self.url(filter=tuple(other for other in self.request.filter if other != text))

    def raising(self, levels: list[str], level: str) -> str:
        """With this level one place earlier."""
        order, place = list(levels), levels.index(level)
        order.insert(place - 1, order.pop(place))
        return self.url(levels=",".join(order), node="", anchor="tree")
