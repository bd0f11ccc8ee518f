"""Declares, parses and validates a ranker's parameters, written as in ``bm25(k1=2, b=0.5)``."""

import dataclasses
import re
from typing import Any, TypeVar

from graphsearch.errors import RequestError
from graphsearch.model import RankingParameter
from graphsearch.model.rankings import split_list

T = TypeVar("T", bool, int, float)

_CALL = re.compile(r"([^()]*)(?:\(([^()]*)\))?")
_BOOLEANS = {"true": True, "false": False}
_TYPES = {bool: "boolean", int: "integer", float: "number"}


def parameter(
    default: T, description: str, minimum: float | None = None, maximum: float | None = None
) -> T:
    """Declare a dataclass field that a request may set. Its type is that of its default.

    A number needs both bounds, since anyone may send a request.
    """
    if type(default) not in _TYPES:
        raise TypeError(f"a parameter is a bool, an int or a float, not {default!r}")
    bounded = minimum is not None and maximum is not None and minimum <= default <= maximum
    if not (bounded or isinstance(default, bool)):
        raise ValueError(f"the default {default} needs a minimum and a maximum around it")
    declared = {
        "type": _TYPES[type(default)],
        "minimum": minimum,
        "maximum": maximum,
        "description": description,
    }
    return dataclasses.field(default=default, metadata={"parameter": declared})


def parameters_of(method: type) -> list[RankingParameter]:
    """Return the parameters that a ranker class declares."""
    fields = dataclasses.fields(method) if dataclasses.is_dataclass(method) else ()
    listed: list[Any] = [
        {"name": field.name, "default": field.default, **field.metadata["parameter"]}
        for field in fields
        if "parameter" in field.metadata
    ]
    return listed


def parse(ranking: str) -> tuple[str, dict[str, str]]:
    """Return the ranker's name and the unparsed value of each argument."""
    if not (call := _CALL.fullmatch(ranking.strip())):
        raise RequestError("ranking must be a name, with any parameters as in bm25(k1=2, b=0.5)")
    arguments: dict[str, str] = {}
    for argument in split_list(call[2] or ""):
        name, equals, value = (part.strip() for part in argument.partition("="))
        if not equals or name in arguments:
            raise RequestError(f"ranking: give {name} one value, as in bm25(k1=2, b=0.5)")
        arguments[name] = value
    return call[1].strip(), arguments


def validate(name: str, method: type, arguments: dict[str, str]) -> dict[str, float]:
    """Return the typed arguments for a ranker's constructor. Raises ``RequestError``."""
    known = {declared["name"]: declared for declared in parameters_of(method)}
    for unknown in (key for key in arguments if key not in known):
        offered = f"it has: {', '.join(known)}" if known else "it has none"
        raise RequestError(f"the ranking {name} has no parameter {unknown!r}; {offered}")
    return {key: _parse_value(name, known[key], text) for key, text in arguments.items()}


def _parse_value(name: str, declared: RankingParameter, text: str) -> float:
    subject, low, high = f"{declared['name']} of {name}", declared["minimum"], declared["maximum"]
    if declared["type"] == "boolean":
        if text.lower() not in _BOOLEANS:
            raise RequestError(f"{subject} must be true or false")
        return _BOOLEANS[text.lower()]
    assert low is not None and high is not None
    try:
        number = float(text)
    except ValueError:
        number = float("nan")
    is_integer = declared["type"] == "integer"
    if not low <= number <= high or (is_integer and not number.is_integer()):
        kind = "whole number" if is_integer else "number"
        raise RequestError(f"{subject} must be a {kind} from {low} to {high}")
    return int(number) if is_integer else number
