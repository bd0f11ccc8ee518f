"""What every view needs: the catalogue, the request's parameters, and common responses."""

from collections.abc import Container, Iterable
from http import HTTPStatus
from typing import Any, cast

import msgspec
from flask import Flask, Response, current_app, g, request
from werkzeug.datastructures import MultiDict

from graphsearch.catalog import Catalog
from graphsearch.errors import RequestError
from graphsearch.model.citations import CITATION_FORMATS
from graphsearch.model.request import REPEATABLE

HTML = "text/html"
JSON = "application/json"


def attach(app: Flask, catalog: Catalog) -> None:
    """Make a catalogue the one that an application serves."""
    app.extensions["graphsearch"] = catalog


def app_catalog(app: Flask) -> Catalog:
    """Return the catalogue that an application serves."""
    return cast(Catalog, app.extensions["graphsearch"])


def catalog() -> Catalog:
    """Return the catalogue, pinned to one snapshot for the whole request, even during a load."""
    if "catalog" not in g:
        g.catalog = app_catalog(current_app).pinned()
    return cast(Catalog, g.catalog)


def required_parameter(parameter: str) -> str:
    """Return a query parameter's value, or raise ``RequestError`` if it has none."""
    if value := request.args.get(parameter):
        return value
    raise RequestError(f"the parameter {parameter} is required")


def query_parameters(
    arguments: MultiDict[str, str], names: Iterable[str], repeatable: Container[str] = REPEATABLE
) -> dict[str, Any]:
    """Return the named parameters that have a value. Forms send empty ones for the default."""
    return {
        name: values if name in repeatable else values[-1]
        for name in names
        if (values := list(filter(None, arguments.getlist(name))))
    }


def json_response(value: object, status: int = 200, media_type: str = JSON) -> Response:
    """Return a value as a JSON response."""
    return Response(msgspec.json.encode(value), status, mimetype=media_type)


def citations_response(ids: Iterable[str], file_name: str, format_name: str) -> Response:
    """Return the entities' citations as a download, in a format such as ``ris``."""
    content, format = catalog().cite(ids, format_name), CITATION_FORMATS[format_name]
    response = Response(content, content_type=f"{format.media_type}; charset=utf-8")
    response.headers.set(
        "Content-Disposition", "attachment", filename=f"{file_name}.{format.extension}"
    )
    return response


def see_other(location: str) -> Response:
    """Return a 303 redirect, as the answer to a form."""
    return Response(status=HTTPStatus.SEE_OTHER, headers={"Location": location})
