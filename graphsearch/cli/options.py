"""Options that several commands share."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import msgspec

from graphsearch.cli.settings import F, config_option, setting
from graphsearch.model.limits import Limits
from graphsearch.model.request import SearchRequest, choices

if TYPE_CHECKING:
    from graphsearch.catalog import Catalog

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def text(argument: str) -> str:
    """The type of an argument that, unlike a file's name, cannot be just any bytes."""
    try:
        return argument.encode().decode()
    except UnicodeError:
        raise ValueError(f"{argument!r} is not in UTF-8") from None


def catalog_option(command: F) -> F:
    """With ``--config``, whose file may name the catalogue."""
    return setting(
        "--catalog",
        "path",
        type=click.Path(file_okay=False, path_type=Path),
        default="catalog",
        show_default=True,
        help="The catalogue's folder.",
    )(config_option(command))


def open_catalog(path: Path, limits: Limits | None = None, *, migrate: bool = True) -> "Catalog":
    """The catalogue in a folder. It would migrate itself, but here that shows a progress bar."""
    from graphsearch.catalog import Catalog  # late, so that --help is quick

    catalog = Catalog(path, limits=limits)
    if migrate and catalog.needs_migration():
        from graphsearch.cli.progress_bar import progress_bar

        with progress_bar() as progress:
            catalog.migrate(progress)
    return catalog


def print_json(value: object) -> None:
    click.echo(msgspec.json.format(msgspec.json.encode(value)))


def search_options(command: F) -> F:
    """An option for each parameter of a search but the words. The request checks the values."""
    for field in reversed(msgspec.structs.fields(SearchRequest)[1:]):
        repeats = isinstance(field.default, tuple)
        default = "" if repeats else f"  [default: {str(field.default).lower()}]"
        command = click.option(
            *dict.fromkeys([f"--{field.name.replace('_', '-')}", f"--{field.name}"]),
            metavar="|".join(choices(field.name)) or "VALUE",
            type=text,
            multiple=repeats,
            help=field.type.__metadata__[0].description + default,
        )(command)
    return command


def limit_options(command: Callable[..., None]) -> Callable[..., None]:
    """An option for each limit on SPARQL queries. The command gets them together, as ``limits``."""
    fields = msgspec.structs.fields(Limits)

    @wraps(command)
    def with_limits(**options: Any) -> None:
        values = {field.name: options.pop(f"sparql_{field.name}") for field in fields}
        command(limits=Limits(**given(values)), **options)

    for field in reversed(fields):
        setting(
            f"--sparql-{field.name.replace('_', '-')}",
            type=field.type.__origin__,
            help=f"{field.type.__metadata__[-1].description}  [default: {field.default}]",
        )(with_limits)
    return with_limits


def given(parameters: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in parameters.items() if value is not None}
