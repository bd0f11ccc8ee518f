"""Errors: problem details (RFC 9457) for programs, a page for readers."""

from http import HTTPStatus
from typing import TypedDict

from flask import Blueprint, Response, current_app, render_template, request
from werkzeug.exceptions import BadHost, HTTPException

from graphsearch.errors import (
    BusyError,
    CatalogError,
    DamageError,
    FormatError,
    GraphsearchError,
    LimitError,
    NotFoundError,
)
from graphsearch.web.http.context import HTML, JSON, as_json, catalog, preferred

blueprint = Blueprint("errors", __name__)

PROBLEM = "application/problem+json"


class Problem(TypedDict):
    """Problem details (RFC 9457). ``detail`` names the cause."""

    title: str
    status: int
    detail: str


@blueprint.app_errorhandler(GraphsearchError)
def catalog_error(error: GraphsearchError) -> Response:
    response = _answer(status_of(error), told(error))
    if isinstance(error, BusyError):
        response.headers["Retry-After"] = "5"
    return response


def told(error: GraphsearchError) -> str:
    """The cause, for the public. The server's files and their state go to the log alone."""
    if isinstance(error, CatalogError):
        current_app.logger.error("%s", error)
    if isinstance(error, DamageError):
        return "the catalogue is damaged, and its administrator must run graphsearch check"
    return str(error).replace(str(catalog().path), "<catalog>")


def status_of(error: GraphsearchError) -> HTTPStatus:
    match error:
        case NotFoundError():
            return HTTPStatus.NOT_FOUND
        case FormatError():
            return HTTPStatus.NOT_ACCEPTABLE
        case LimitError():
            return HTTPStatus.UNPROCESSABLE_ENTITY
        case CatalogError() | BusyError():
            return HTTPStatus.SERVICE_UNAVAILABLE
        case _:
            return HTTPStatus.BAD_REQUEST


@blueprint.app_errorhandler(HTTPException)
def http_error(error: HTTPException) -> Response:
    """Flask sends unforeseen exceptions here too, as a 500, once it has logged them."""
    response = _answer(HTTPStatus(error.code or 500), error.description or "")
    response.headers.extend(pair for pair in error.get_headers() if pair[0] != "Content-Type")
    return response


def _answer(status: HTTPStatus, detail: str) -> Response:
    if _is_for_a_reader():
        return Response(render_template("error.html", status=status, detail=detail), status)
    problem = Problem(title=status.phrase, status=status.value, detail=detail)
    return as_json(problem, status, PROBLEM)


def _is_for_a_reader() -> bool:
    if isinstance(request.routing_exception, BadHost):  # no link can be made, so no page
        return False
    if request.blueprint in ("linked_data", "vocabulary", "dumps") or request.path == "/sparql":
        return preferred(JSON, HTML) == HTML
    # An unknown path belongs to no blueprint.
    return request.blueprint != "api" and not request.path.startswith("/api/")
