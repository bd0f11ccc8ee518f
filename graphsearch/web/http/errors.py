"""Turns errors into responses: problem details (RFC 9457) for programs, a page for readers."""

from http import HTTPStatus
from typing import TypedDict

from flask import Blueprint, Response, current_app, render_template, request
from werkzeug.exceptions import BadHost, HTTPException

from graphsearch import errors
from graphsearch.web.http.context import HTML, JSON, catalog, json_response

blueprint = Blueprint("errors", __name__)

PROBLEM = "application/problem+json"
_STATUSES: dict[type, HTTPStatus] = {
    errors.NotFoundError: HTTPStatus.NOT_FOUND,
    errors.FormatError: HTTPStatus.NOT_ACCEPTABLE,
    errors.LimitError: HTTPStatus.UNPROCESSABLE_ENTITY,
    errors.CatalogError: HTTPStatus.SERVICE_UNAVAILABLE,
    errors.SourceError: HTTPStatus.SERVICE_UNAVAILABLE,
    errors.BusyError: HTTPStatus.SERVICE_UNAVAILABLE,
    errors.GraphsearchError: HTTPStatus.BAD_REQUEST,
}


class Problem(TypedDict):
    """Problem details (RFC 9457). ``detail`` names the cause."""

    title: str
    status: int
    detail: str


@blueprint.app_errorhandler(errors.GraphsearchError)
def catalog_error(error: errors.GraphsearchError) -> Response:
    """Answer an error that the catalogue or a view raised."""
    response = _error_response(status_of(error), public_message(error))
    if isinstance(error, errors.BusyError):
        response.headers["Retry-After"] = "5"
    return response


def public_message(error: errors.GraphsearchError) -> str:
    """Return what a client may read of an error. The server's paths and URLs are only logged."""
    # The store's complaint about a query is for the client, unless it quotes a file's path.
    if not error.public_message and str(catalog().path) not in str(error):
        return str(error)
    current_app.logger.error("%s", error)
    return error.public_message or errors.CatalogError.public_message


def status_of(error: errors.GraphsearchError) -> HTTPStatus:
    """Return the HTTP status for an error: that of its nearest listed class."""
    return next(_STATUSES[base] for base in type(error).__mro__ if base in _STATUSES)


@blueprint.app_errorhandler(HTTPException)
def http_error(error: HTTPException) -> Response:
    """Answer an HTTP error. Flask also sends unexpected exceptions here, as a logged 500."""
    response = _error_response(HTTPStatus(error.code or 500), error.description or "")
    response.headers.extend(pair for pair in error.get_headers() if pair[0] != "Content-Type")
    return response


def _error_response(status: HTTPStatus, detail: str) -> Response:
    if _wants_html():
        return Response(render_template("error.html", status=status, detail=detail), status)
    problem = Problem(title=status.phrase, status=status.value, detail=detail)
    return json_response(problem, status, PROBLEM)


def _wants_html() -> bool:
    if isinstance(request.routing_exception, BadHost):  # no link can be made, so no page
        return False
    if request.blueprint in ("linked_data", "vocabulary", "dumps") or request.path == "/sparql":
        return request.accept_mimetypes.best_match([JSON, HTML]) == HTML
    # An unknown path belongs to no blueprint.
    return request.blueprint != "api" and not request.path.startswith("/api/")
