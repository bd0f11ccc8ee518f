"""What every view needs: the catalogue, and what the request asks for."""

from collections.abc import Container, Iterable
from http import HTTPStatus
from typing import Any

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
    app.extensions["graphsearch"] = catalog


def attached(app: Flask) -> Catalog:
    found: Catalog = app.extensions["graphsearch"]
    return found


def catalog() -> Catalog:
    """In one generation for the whole request, whatever is loaded meanwhile."""
    if "catalog" not in g:
        g.catalog = attached(current_app).pinned()
    pinned: Catalog = g.catalog
    return pinned


def required(parameter: str) -> str:
    if value := request.args.get(parameter):
        return value
    raise RequestError(f"the parameter {parameter} is required")


def given(
    arguments: MultiDict[str, str], names: Iterable[str], repeatable: Container[str] = REPEATABLE
) -> dict[str, Any]:
    """Unknown parameters are ignored, and empty ones, which forms send, mean the default."""
    return {
        name: values if name in repeatable else values[-1]
        for name in names
        if (values := list(filter(None, arguments.getlist(name))))
    }


def preferred(*media_types: str) -> str:
    """The type that the client likes best; the first, if it has no preference among them."""
    return request.accept_mimetypes.best_match(media_types, default=media_types[0])


def as_json(value: object, status: int = 200, media_type: str = JSON) -> Response:
    return Response(msgspec.json.encode(value), status, mimetype=media_type)


def as_citations(ids: Iterable[str], file_name: str, name: str) -> Response:
    """A file to save, in the format of that name."""
    cited, format = catalog().cite(ids, name), CITATION_FORMATS[name]
    response = Response(cited, content_type=f"{format.media_type}; charset=utf-8")
    response.headers.set(
        "Content-Disposition", "attachment", filename=f"{file_name}.{format.extension}"
    )
    return response


def see_other(location: str) -> Response:
    return Response(status=HTTPStatus.SEE_OTHER, headers={"Location": location})
