"""Settings: options that may also be given in the environment, or in one TOML file."""

import difflib
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import click

from graphsearch.errors import SourceError

F = TypeVar("F", bound=Callable[..., Any])  # a command's function, which an option decorates

FILE_NAME = "graphsearch.toml"
MAX_BYTES = 1 << 16  # of the settings file

_SYNTAX = 'a setting is written name = "text", name = 123 or name = true; a remark begins with #'


class Setting(click.Option):
    """An option whose flag overrides its environment variable, which overrides the file."""

    def __init__(self, *arguments: Any, has_flag: bool = True, **attributes: Any) -> None:
        super().__init__(*arguments, **attributes)
        self.key = _key(self.opts[0])  # its name in the file
        if not has_flag:  # the command uses that flag for something else
            self.opts, self.hidden = [], True


def setting(flag: str, *names: str, **attributes: Any) -> Callable[[F], F]:
    """Declare a setting like a ``click.option``. ``--port`` is also ``GRAPHSEARCH_PORT``."""
    envvar = f"GRAPHSEARCH_{_key(flag).upper()}"
    return click.option(flag, *names, cls=Setting, envvar=envvar, show_envvar=True, **attributes)


def config_option(command: F) -> F:
    """Add ``--config``, which reads the settings file before any other option is processed."""
    return click.option(
        "--config",
        metavar="FILE",
        envvar="GRAPHSEARCH_CONFIG",
        show_envvar=True,
        is_eager=True,
        expose_value=False,
        callback=_set_defaults_from_file,
        help=f"A file of settings.  [default: {FILE_NAME}, if there is one]",
    )(command)


def settings_of(command: click.Command) -> Iterator[Setting]:
    """Yield the settings of a command and of its subcommands."""
    yield from (parameter for parameter in command.params if isinstance(parameter, Setting))
    for subcommand in getattr(command, "commands", {}).values():
        yield from settings_of(subcommand)


def _set_defaults_from_file(context: click.Context, _: click.Parameter, name: str | None) -> None:
    if name or Path(FILE_NAME).exists():
        known = {option.key: option for option in settings_of(context.find_root().command)}
        values = _read(Path(name or FILE_NAME), known)
        own = (option for option in settings_of(context.command) if option.key in values)
        context.default_map = {str(option.name): values[option.key] for option in own}


def _read(path: Path, known: dict[str, Setting]) -> dict[str, object]:
    """Read and validate every setting in the file, whichever command is running."""
    values: dict[str, object] = {}
    for name, value in _parse(path).items():
        if (key := _key(name)) not in known:
            hint = "".join(f"; did you mean {k}?" for k in difflib.get_close_matches(key, known, 1))
            raise SourceError(f"{path}: there is no setting {name!r}{hint}")
        if key in values:
            raise SourceError(f"{path}: {key} is set twice")
        if isinstance(value, dict | list):
            raise SourceError(f"{path}: {key} takes one value")
        kind, text = known[key].type, str(value)
        if not text.isprintable():  # as in "C:\temp", which has a tab
            raise SourceError(f"{path}: {key} contains a control character: {text!r}")
        if isinstance(kind, click.Path) and text != "-":
            text = str(path.parent / os.path.expanduser(text))  # noqa: PTH111 (never raises)
        try:
            values[key] = kind.convert(text, None, None)
        except click.BadParameter as error:
            raise SourceError(f"{path}: {key}: {error.message}") from None
    return values


def _parse(path: Path) -> dict[str, object]:
    # Late, because it imports the MARC decoders.
    from graphsearch.analysis.tables.typed_files import parse_toml, read_text

    return parse_toml(path, read_text(path, MAX_BYTES), "settings", _SYNTAX)


def _key(name: str) -> str:
    return name.lower().lstrip("-").replace("-", "_")
