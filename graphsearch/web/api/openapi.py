"""Serves ``/openapi.json``, which is generated from the types of the API's routes."""

import ast
import inspect
from collections.abc import Iterator
from functools import cache
from http import HTTPStatus
from importlib.metadata import version
from itertools import pairwise
from typing import Any

import msgspec
from flask import Blueprint, Response

from graphsearch import model
from graphsearch.web.api import routes
from graphsearch.web.api.operations import Operation, schema_of
from graphsearch.web.http.context import JSON, json_response
from graphsearch.web.http.errors import PROBLEM, Problem
from graphsearch.web.http.urls import with_mount_path

Schema = dict[str, Any]

blueprint = Blueprint("openapi", __name__)

_MOVED = {
    "description": "The entity was merged into another.",
    "headers": {"Location": {"required": True, "schema": {"type": "string"}}},
}
_ERRORS = {
    "4XX": "The request cannot be used, or there is no such entity.",
    "5XX": "The catalogue is missing, damaged or busy.",
}


@blueprint.get("/openapi.json")
def description() -> Response:
    """Return the OpenAPI document, with this site's mount path as its server."""
    return json_response({**_document(), "servers": [{"url": with_mount_path("") or "/"}]})


@cache
def _document() -> Schema:
    operations = routes.routes.operations
    (problem, *answers), schemas = msgspec.json.schema_components(
        [Problem, *(str if op.media_types else op.answer for op in operations)],
        ref_template="#/components/schemas/{name}",
    )
    for type_name, field, text in _field_docstrings():
        if schema := schemas.get(type_name):
            schema["properties"][field]["description"] = text
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "graphsearch",
            "version": version("graphsearch"),
            "description": "Read-only. Unknown parameters are ignored, and an empty one means the "
            "default.",
        },
        "paths": {
            operation.path: {"get": _describe_operation(operation, answer, problem)}
            for operation, answer in zip(operations, answers, strict=True)
        },
        "components": {"schemas": schemas},
    }


def _describe_operation(operation: Operation, answer: Schema, problem: Schema) -> Schema:
    structs = (operation.scalars, *operation.requests.values())
    parameters = [parameter for struct in structs for parameter in _parameters(struct)]
    content = {name: {"schema": answer} for name in operation.media_types or [JSON]}
    responses: Schema = {"200": {"description": HTTPStatus.OK.phrase, "content": content}}
    if any(parameter["name"] == "id" for parameter in parameters):
        responses["301"] = _MOVED
    for status, text in _ERRORS.items():
        responses[status] = {"description": text, "content": {PROBLEM: {"schema": problem}}}
    return {
        "operationId": operation.view.__name__,
        "summary": inspect.getdoc(operation.view) or "",
        "parameters": parameters,
        "responses": responses,
    }


def _parameters(struct: type) -> Iterator[Schema]:
    struct_schema = schema_of(struct)
    for name, schema in struct_schema["properties"].items():
        yield {
            "name": name,
            "in": "query",
            "required": name in struct_schema["required"],
            "description": schema.pop("description", ""),
            "schema": schema,
        }


def _field_docstrings() -> Iterator[tuple[str, str, str]]:
    """Yield (class, field, docstring) from the model's source, since Python discards these."""
    for _, module in inspect.getmembers(model, inspect.ismodule):
        for node in ast.parse(inspect.getsource(module)).body:
            if isinstance(node, ast.ClassDef):
                for pair in pairwise(node.body):
                    match pair:
                        case ast.AnnAssign(ast.Name(field)), ast.Expr(ast.Constant(str(text))):
                            yield node.name, field, text
