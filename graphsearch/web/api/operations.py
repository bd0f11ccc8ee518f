"""API routes whose signatures both check the request and describe it in ``/openapi.json``."""

import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar, get_type_hints

import msgspec
from flask import Blueprint, Response, request

from graphsearch.errors import RequestError
from graphsearch.model.request import explain
from graphsearch.render.api_links import prefix_links
from graphsearch.web.http.context import as_json, given
from graphsearch.web.http.urls import mounted

View = TypeVar("View", bound=Callable[..., object])


@dataclass(frozen=True)
class Operation:
    path: str
    view: Callable[..., object]
    requests: dict[str, Any]
    """The view's arguments that are request types, whose fields are parameters."""
    plain: type[msgspec.Struct]
    """Its other arguments, each of which is a parameter."""
    answer: Any
    media_types: tuple[str, ...]
    """Of a view that makes its own response. Any other answers in JSON."""

    def respond(self) -> Response:
        try:
            plain = msgspec.convert(_given(self.plain), self.plain, strict=False)
        except msgspec.ValidationError as error:
            missing = re.fullmatch(r"Object missing required field `(.+)`", str(error))
            cause = f"the parameter {missing[1]} is required" if missing else explain(str(error))
            raise RequestError(cause) from None
        requests = {name: kind.parse(_given(kind)) for name, kind in self.requests.items()}
        answer = self.view(**msgspec.structs.asdict(plain), **requests)
        if isinstance(answer, dict):
            prefix_links(answer, mounted(""))
        return answer if isinstance(answer, Response) else as_json(answer)


def one_of(values: Iterable[str], description: str) -> msgspec.Meta:
    """Describes a parameter whose values are in a table. The catalogue checks them."""
    return msgspec.Meta(description=description, extra_json_schema={"enum": list(values)})


class Api:
    """A blueprint that remembers the types of its routes."""

    def __init__(self, blueprint: Blueprint) -> None:
        self._blueprint = blueprint
        self.operations: list[Operation] = []

    def get(self, path: str, *media_types: str) -> Callable[[View], View]:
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
    plain = msgspec.defstruct("Parameters", fields, kw_only=True)
    return Operation(path, view, requests, plain, hints["return"], media_types)


def _given(kind: type[msgspec.Struct]) -> dict[str, object]:
    return given(request.args, *_parameters(kind))


@cache
def _parameters(kind: type) -> tuple[list[str], list[str]]:
    """All of them, and those that may be repeated."""
    properties = schema_of(kind)["properties"]
    return [*properties], [name for name, its in properties.items() if its.get("type") == "array"]


def schema_of(kind: type) -> dict[str, Any]:
    """The JSON Schema of a request type."""
    schema: dict[str, Any] = msgspec.json.schema(kind)["$defs"][kind.__name__]
    return schema
