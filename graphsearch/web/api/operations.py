"""Declares API routes whose signatures both validate a request and describe it in OpenAPI."""

import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar, get_type_hints

import msgspec
from flask import Blueprint, Response, request

from graphsearch.errors import RequestError
from graphsearch.model.request import describe_error
from graphsearch.render.api_links import prefix_links
from graphsearch.web.http.context import json_response, query_parameters
from graphsearch.web.http.urls import with_mount_path

View = TypeVar("View", bound=Callable[..., object])


@dataclass(frozen=True)
class Operation:
    """One API route: its view function, and the types of its parameters and answer."""

    path: str
    view: Callable[..., object]
    requests: dict[str, Any]
    """The view's arguments that are request types, whose fields are parameters."""
    scalars: type[msgspec.Struct]
    """A struct of the view's other arguments, each of which is one parameter."""
    answer: Any  # the view's return type
    media_types: tuple[str, ...]
    """The media types of a view that builds its own response; empty for a JSON view."""

    def respond(self) -> Response:
        """Parse the current request's parameters, call the view, and encode its answer."""
        try:
            scalars = msgspec.convert(_query_values(self.scalars), self.scalars, strict=False)
        except msgspec.ValidationError as error:
            missing = re.fullmatch(r"Object missing required field `(.+)`", str(error))
            cause = (
                f"the parameter {missing[1]} is required" if missing else describe_error(str(error))
            )
            raise RequestError(cause) from None
        requests = {
            name: struct.parse(_query_values(struct)) for name, struct in self.requests.items()
        }
        answer = self.view(**msgspec.structs.asdict(scalars), **requests)
        if isinstance(answer, dict):
            prefix_links(answer, with_mount_path(""))
        return answer if isinstance(answer, Response) else json_response(answer)


def one_of(values: Iterable[str], description: str) -> msgspec.Meta:
    """Describe a parameter that has a fixed set of values. The catalogue validates them."""
    return msgspec.Meta(description=description, extra_json_schema={"enum": list(values)})


class Api:
    """Registers routes on a blueprint, and records their types for the OpenAPI document."""

    def __init__(self, blueprint: Blueprint) -> None:
        self._blueprint = blueprint
        self.operations: list[Operation] = []

    def get(self, path: str, *media_types: str) -> Callable[[View], View]:
        """Return a decorator that registers a view for GET requests to a path."""

        def register(view: View) -> View:
            operation = _operation(path, view, media_types)
            self.operations.append(operation)
            self._blueprint.add_url_rule(path, view.__name__, operation.respond)
            return view

        return register


def _operation(path: str, view: Callable[..., object], media_types: tuple[str, ...]) -> Operation:
    hints = get_type_hints(view, include_extras=True)
    requests, fields = {}, []
    for name, argument in inspect.signature(view).parameters.items():
        if hasattr(hints[name], "__struct_fields__"):
            requests[name] = hints[name]
        else:
            default = msgspec.NODEFAULT if argument.default is argument.empty else argument.default
            fields.append((name, hints[name], default))
    scalars = msgspec.defstruct("Parameters", fields, kw_only=True)
    return Operation(path, view, requests, scalars, hints["return"], media_types)


def _query_values(struct: type[msgspec.Struct]) -> dict[str, object]:
    return query_parameters(request.args, *_parameter_names(struct))


@cache
def _parameter_names(struct: type) -> tuple[list[str], list[str]]:
    """Return the names of all parameters, and of those that may be repeated."""
    properties = schema_of(struct)["properties"]
    return [*properties], [
        name for name, schema in properties.items() if schema.get("type") == "array"
    ]


def schema_of(struct: type) -> dict[str, Any]:
    """Return the JSON Schema of a request type."""
    schema: dict[str, Any] = msgspec.json.schema(struct)["$defs"][struct.__name__]
    return schema
