"""Options that may also be given in the environment, or in one TOML file."""

import difflib
import os
import re
import tomllib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import click

from graphsearch.errors import SourceError

F = TypeVar("F", bound=Callable[..., Any])

FILE_NAME = "graphsearch.toml"
MAX_BYTES = 1 << 16

_FORM = 'a setting is written name = "text", name = 123 or name = true; a remark begins with #'


class Setting(click.Option):
    """A flag wins over the environment, and that over the file."""

    @property
    def key(self) -> str:
        return _key(self.opts[0])


def setting(flag: str, *names: str, **attributes: Any) -> Callable[[F], F]:
    """Like ``click.option``. ``--sparql-seconds`` is also ``GRAPHSEARCH_SPARQL_SECONDS``."""
    envvar = f"GRAPHSEARCH_{_key(flag).upper()}"
    return click.option(flag, *names, cls=Setting, envvar=envvar, show_envvar=True, **attributes)


def config_option(command: F) -> F:
    return click.option(
        "--config",
        metavar="FILE",
        envvar="GRAPHSEARCH_CONFIG",
        show_envvar=True,
        is_eager=True,
        expose_value=False,
        callback=_apply,
        help=f"A file of settings.  [default: {FILE_NAME}, if there is one]",
    )(command)


def settings_of(command: click.Command) -> Iterator[Setting]:
    """Its own, and those of the commands beneath it."""
    yield from (parameter for parameter in command.params if isinstance(parameter, Setting))
    for below in getattr(command, "commands", {}).values():
        yield from settings_of(below)


def _apply(context: click.Context, _: click.Parameter, name: str | None) -> None:
    if name or Path(FILE_NAME).exists():
        known = {one.key: one for one in settings_of(context.find_root().command)}
        values = _read(Path(name or FILE_NAME), known)
        own = (one for one in settings_of(context.command) if one.key in values)
        context.default_map = {str(one.name): values[one.key] for one in own}


def _read(path: Path, known: dict[str, Setting]) -> dict[str, object]:
    """Every setting is checked, whichever command reads the file."""
    values: dict[str, object] = {}
    for name, value in _parse(path).items():
        if (key := _key(name)) not in known:
            near = "".join(f"; did you mean {k}?" for k in difflib.get_close_matches(key, known, 1))
            raise SourceError(f"{path}: there is no setting {name!r}{near}")
        if key in values:
            raise SourceError(f"{path}: {key} is set twice")
        if isinstance(value, dict | list):
            raise SourceError(f"{path}: {key} takes one value")
        kind, text = known[key].type, str(value)
        if not text.isprintable():  # as in "C:\temp", which has a tab
            raise SourceError(f"{path}: {key} holds a control character: {text!r}")
        if isinstance(kind, click.Path) and text != "-":
            text = str(path.parent / os.path.expanduser(text))  # noqa: PTH111 (never raises)
        try:
            values[key] = kind.convert(text, None, None)
        except click.BadParameter as error:
            raise SourceError(f"{path}: {key}: {error.message}") from None
    return values


def _parse(path: Path) -> dict[str, object]:
    from graphsearch.analysis.tables.typed_files import (
        read_text,  # late: it brings in the MARC decoders
    )

    content = read_text(path, MAX_BYTES)
    try:
        return tomllib.loads(content)
    except tomllib.TOMLDecodeError as error:
        cause, lines = str(error).partition(" (at ")[0].lower(), content.split("\n")
        place = re.search(r"at line (\d+)", str(error))
        number = int(place[1]) if place else len(lines)
        raise SourceError(
            f"{path}, line {number}: {cause}, in {lines[number - 1][:80]!r}: {_FORM}"
        ) from None
    except (RecursionError, ValueError):  # brackets without end, or digits
        raise SourceError(f"{path} holds more than settings: {_FORM}") from None


def _key(name: str) -> str:
    return name.lower().lstrip("-").replace("-", "_")
