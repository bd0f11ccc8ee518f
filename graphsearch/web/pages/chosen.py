"""The chosen list: marking, viewing and exporting."""

import re
import string
import zlib
from http import HTTPStatus
from urllib.parse import quote

from flask import Blueprint, Response, render_template, request, url_for

from graphsearch.errors import RequestError
from graphsearch.model.citations import CITATION_FORMATS, CitationFormat, Reference
from graphsearch.web.http import cookies
from graphsearch.web.http.context import as_citations, catalog, see_other
from graphsearch.web.http.urls import MAX_ADDRESS
from graphsearch.web.pages.marks import MAX_MARKS, Mark, is_unit, marks
from graphsearch.web.pages.search_state import SearchState

blueprint = Blueprint("chosen", __name__)
blueprint.before_request(cookies.accept_own_forms_only)
blueprint.add_app_template_global(marks)
blueprint.add_app_template_test(is_unit, "unit")

# Browsers read \ as /, and drop tabs and line breaks: "/\host" and "/<tab>/host" lead elsewhere.
_OWN_PATH = re.compile(r"/(?![/\\])[!-~]*")
_BUTTONS: dict[str, Mark] = {"choose": "chosen", "reject": "rejected"}


@blueprint.get("/chosen")
def page() -> str:
    return _page()


@blueprint.post("/chosen")
def change() -> Response:
    """The name of the button that was pressed says what to do, and its value to what."""
    form, kept = request.form, marks()
    back = form.get("back", "").partition("#")[0]
    if len(back) > MAX_ADDRESS or not _OWN_PATH.fullmatch(back):
        back = url_for(".page")

    if button := next((name for name in _BUTTONS if form.get(name)), None):
        iri = catalog().resolve(form[button])
        back += f"#{anchor(iri)}"
        if not kept.add(iri, _BUTTONS[button]):
            return Response(_page(refused_from=back), HTTPStatus.CONFLICT)
    elif iri := form.get("unmark", ""):
        kept.remove(iri, *(node["id"] for node in catalog().nodes([iri]).values()))
        back += f"#{anchor(iri)}"
    elif "clear" in form:
        kept.remove(*_cleared(form["clear"]))
    else:
        raise RequestError("give one of: choose, reject, unmark, clear")
    response = see_other(back)
    kept.write(response)
    return response


@blueprint.get("/chosen/export")
def export() -> Response:
    if not (ids := marks().units("chosen")):
        raise RequestError("there is nothing to export: choose a work or an edition first")
    return as_citations(ids, "chosen", request.args.get("format") or "ris")


def _cleared(what: str) -> list[str]:
    kept = marks()
    if what == "gone":
        return kept.gone
    if what not in ("all", *_BUTTONS.values()):
        raise RequestError("clear must be one of: all, chosen, rejected, gone")
    return [iri for iri, mark in kept.by_iri.items() if what in ("all", mark)]


def _page(refused_from: str = "") -> str:
    ids = marks().units("chosen")
    references = dict(zip(ids, catalog().references(ids), strict=True))
    return render_template(
        "chosen.html", references=references, refused_from=refused_from, limit=MAX_MARKS
    )


@blueprint.app_template_global()
def anchor(iri: str) -> str:
    """Where an entity stands on a page, to come back to after marking it."""
    return f"unit-{zlib.crc32(iri.encode()):08x}"


@blueprint.app_template_global()
def here() -> str:
    path = quote(request.script_root + request.path)
    query = quote(request.query_string, safe=string.punctuation)
    return f"{path}?{query}" if query else path


@blueprint.app_template_global()
def like_the_chosen(state: SearchState) -> SearchState:
    return state.changed(chosen=marks().units("chosen"), rejected=marks().units("rejected"))


@blueprint.app_template_global()
def reference_to(iri: str) -> Reference:
    return catalog().references([iri])[0]


@blueprint.app_template_global()
def citation_formats() -> dict[str, CitationFormat]:
    return CITATION_FORMATS
