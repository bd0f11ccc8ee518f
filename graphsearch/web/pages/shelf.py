"""The shelf as a page."""

from http import HTTPStatus

from flask import Blueprint, render_template, request, url_for

from graphsearch.errors import NotFoundError, RequestError
from graphsearch.model.browsing import SCHEMES
from graphsearch.web.http.context import catalog, given

blueprint = Blueprint("shelf", __name__)


@blueprint.get("/shelf")
def page() -> tuple[str, HTTPStatus]:
    """A fault is told beside the form, where the reader can try another number."""
    asked = given(request.args, ("id", "class", "scheme", "limit", "offset"))
    shelf, problem, status = None, "", HTTPStatus.OK
    try:
        if "id" in asked or "class" in asked:
            shelf = catalog().shelf(**asked)
    except NotFoundError as error:
        problem, status = str(error), HTTPStatus.NOT_FOUND
    except RequestError as error:
        problem, status = str(error), HTTPStatus.BAD_REQUEST
    shown = render_template(
        "shelf.html", asked=asked, shelf=shelf, problem=problem, schemes=SCHEMES
    )
    return shown, status


@blueprint.app_template_global()
def shelf_places(iri: str) -> list[tuple[str, str, str]]:
    """The scheme, its name and the number, for each shelf that an entity's work stands on."""
    numbers = catalog().class_numbers(iri)
    return [(scheme, SCHEMES[scheme].label, number) for scheme, number in numbers.items()]


@blueprint.app_template_filter()
def as_shelf_page(api_url: str) -> str:
    return f"{url_for('shelf.page')}?{api_url.partition('?')[2]}"
