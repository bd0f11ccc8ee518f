"""A reader's bookmarks: entities marked as chosen or rejected, which are stored in a cookie."""

import re
import string
import zlib
from datetime import timedelta
from http import HTTPStatus
from typing import Annotated, Literal, cast
from urllib.parse import quote

from flask import Blueprint, Response, g, render_template, request, url_for
from msgspec import Meta

from graphsearch.errors import RequestError
from graphsearch.model import Node
from graphsearch.render.wording import UNIT_TYPES
from graphsearch.web.http import cookies
from graphsearch.web.http.context import catalog, citations_response, see_other
from graphsearch.web.http.urls import MAX_URL_BYTES

MAX_MARKS = 100
Mark = Literal["chosen", "rejected"]

_Stored = list[tuple[str, Mark]]
_COOKIE = cookies.Cookie(
    "chosen", cast(type[_Stored], Annotated[_Stored, Meta(max_length=MAX_MARKS)]), timedelta(90)
)
# Browsers read \ as /, and drop tabs and line breaks: "/\host" and "/<tab>/host" lead elsewhere.
_LOCAL_PATH = re.compile(r"/(?![/\\])[!-~]*")
_BUTTONS: dict[str, Mark] = {"choose": "chosen", "reject": "rejected"}

blueprint = Blueprint("chosen", __name__)
blueprint.before_request(cookies.reject_cross_site_post)


class Marks:
    """The marks in the request's cookie, in the order in which they were made.

    The cookie has IRIs without their base, so that a list survives a change of base IRI. A merged
    entity appears under its new IRI. One that is gone stays marked, as a load may bring it back.
    """

    def __init__(self) -> None:
        stored, base = _COOKIE.read(), catalog().info()["base_iri"]
        marked = {(base + key[1:] if key[:1] == "/" else key): mark for key, mark in stored or ()}
        nodes = catalog().nodes(marked)
        self._base, self._nodes = base, {node["id"]: node for node in nodes.values()}
        self.by_iri = {nodes[i]["id"] if i in nodes else i: mark for i, mark in marked.items()}
        self.gone = [iri for iri in self.by_iri if iri not in self._nodes]  # no longer catalogued
        self.was_damaged = stored is None

    def nodes(self, mark: Mark) -> list[Node]:
        """Return the entities with this mark that are still in the catalogue."""
        return [self._nodes[i] for i, m in self.by_iri.items() if m == mark and i in self._nodes]

    def unit_ids(self, mark: Mark) -> tuple[str, ...]:
        """Return the IRIs of the works, expressions and manifestations with this mark."""
        return tuple(node["id"] for node in self.nodes(mark) if is_unit(node))

    def add(self, iri: str, mark: Mark) -> bool:
        """Mark an entity. Returns False, and changes nothing, if the list is full."""
        before, self.by_iri = self.by_iri, self.by_iri | {iri: mark}
        if len(self.by_iri) <= MAX_MARKS and _COOKIE.fits(self.serialize()):
            return True
        self.by_iri = before
        return False

    def remove(self, *iris: str) -> None:
        """Take the marks off these entities."""
        self.by_iri = {iri: mark for iri, mark in self.by_iri.items() if iri not in iris}

    def serialize(self) -> _Stored:
        """Return the marks as the cookie stores them."""
        return [
            (f"/{iri.removeprefix(self._base)}" if iri.startswith(self._base) else iri, mark)
            for iri, mark in self.by_iri.items()
        ]


@blueprint.app_template_global()
def reader_marks() -> Marks:
    """Return the reader's marks, which are read once for each request."""
    marks: Marks = g.get("marks") or g.setdefault("marks", Marks())
    return marks


@blueprint.get("/chosen")
def page(refused_from: str = "") -> str:
    """Show the list. ``refused_from`` is the page to go back to, if a mark did not fit."""
    ids = reader_marks().unit_ids("chosen")
    references = dict(zip(ids, catalog().references(ids), strict=True))
    return render_template(
        "chosen.html", references=references, refused_from=refused_from, limit=MAX_MARKS
    )


@blueprint.post("/chosen")
def change() -> Response:
    """Apply the form's action (choose, reject, unmark or clear), and redirect back to its page."""
    form, marks = request.form, reader_marks()
    back = form.get("back", "").partition("#")[0]
    if len(back) > MAX_URL_BYTES or not _LOCAL_PATH.fullmatch(back):
        back = url_for(".page")

    if button := next((name for name in _BUTTONS if form.get(name)), None):
        iri = catalog().resolve(form[button])
        back += f"#{anchor(iri)}"
        if not marks.add(iri, _BUTTONS[button]):
            return Response(page(refused_from=back), HTTPStatus.CONFLICT)
    elif iri := form.get("unmark", ""):
        marks.remove(iri, *(node["id"] for node in catalog().nodes([iri]).values()))
        back += f"#{anchor(iri)}"
    elif "clear" not in form:
        raise RequestError("give one of: choose, reject, unmark, clear")
    elif form["clear"] == "gone":
        marks.remove(*marks.gone)
    elif form["clear"] in ("all", *_BUTTONS.values()):
        marks.remove(*(iri for iri, mark in marks.by_iri.items() if form["clear"] in ("all", mark)))
    else:
        raise RequestError("clear must be one of: all, chosen, rejected, gone")
    response = see_other(back)
    _COOKIE.write(response, marks.serialize())
    return response


@blueprint.get("/chosen/export")
def export() -> Response:
    """Send the chosen works and editions as a file of citations."""
    if not (ids := reader_marks().unit_ids("chosen")):
        raise RequestError("there is nothing to export: choose a work or an edition first")
    return citations_response(ids, "chosen", request.args.get("format") or "ris")


@blueprint.app_template_test("unit")
def is_unit(node: Node) -> bool:
    """Return whether a node is a work, expression or manifestation, and so can be cited."""
    return node["type"] in UNIT_TYPES


@blueprint.app_template_global()
def anchor(iri: str) -> str:
    """Return an entity's HTML id, to which the browser returns after marking it."""
    return f"unit-{zlib.crc32(iri.encode()):08x}"


@blueprint.app_template_global()
def current_url() -> str:
    """Return the request's path and query, for the marking form to come back to."""
    path = quote(request.script_root + request.path)
    query = quote(request.query_string, safe=string.punctuation)
    return f"{path}?{query}" if query else path
