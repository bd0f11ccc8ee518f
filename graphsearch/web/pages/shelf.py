"""The shelf page: the works around a work or a class number, in class number order."""

from http import HTTPStatus

from flask import Blueprint, render_template, request, url_for

from graphsearch.errors import NotFoundError, RequestError
from graphsearch.model.browsing import SCHEMES
from graphsearch.web.http.context import catalog, query_parameters

blueprint = Blueprint("shelf", __name__)


@blueprint.get("/shelf")
def page() -> tuple[str, HTTPStatus]:
    """Show the shelf. An error appears beside the form, where the reader can try another number."""
    parameters = query_parameters(request.args, ("id", "class", "scheme", "limit", "offset"))
    shelf, problem, status = None, "", HTTPStatus.OK
    try:
        if "id" in parameters or "class" in parameters:
            shelf = catalog().shelf(**parameters)
    except NotFoundError as error:
        problem, status = str(error), HTTPStatus.NOT_FOUND
    except RequestError as error:
        problem, status = str(error), HTTPStatus.BAD_REQUEST
    html = render_template(
        "shelf.html", parameters=parameters, shelf=shelf, problem=problem, schemes=SCHEMES
    )
    return html, status


@blueprint.app_template_global()
def shelf_numbers(iri: str) -> list[tuple[str, str, str]]:
    """Return the scheme, its label and the class number for each shelf with an entity's work."""
    numbers = catalog().class_numbers(iri)
    return [(scheme, SCHEMES[scheme].label, number) for scheme, number in numbers.items()]


@blueprint.app_template_filter()
def shelf_page_url(api_url: str) -> str:
    """Turn a link to ``/api/shelf`` into a link to this page."""
    return f"{url_for('shelf.page')}?{api_url.partition('?')[2]}"
