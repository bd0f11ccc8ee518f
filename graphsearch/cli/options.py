"""The options that several commands share, and the opening of the catalogue that they name."""

from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

import click
import msgspec

from graphsearch.cli.output import progress_bar
from graphsearch.cli.settings import F, config_option, setting
from graphsearch.model.limits import Limits
from graphsearch.model.request import CountMethod, SearchRequest, choices

if TYPE_CHECKING:
    from graphsearch.catalog import Catalog

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
facets_setting = partial(
    setting,
    "--facets",
    "count_method",
    type=click.Choice(get_args(CountMethod)),
    default="index",
    show_default=True,
    help="How facet counts are computed when a request does not say.",
)


def text(argument: str) -> str:
    """Check that an argument is valid UTF-8, which a file's name need not be.

    As an option's type, it makes this a usage error (status 2), before any request is built.
    """
    try:
        return argument.encode().decode()
    except UnicodeError:
        raise ValueError(f"{argument!r} is not in UTF-8") from None


def catalog_option(command: F) -> F:
    """Add ``--catalog``, and ``--config``, whose file may name the catalogue."""
    return setting(
        "--catalog",
        "path",
        type=click.Path(file_okay=False, path_type=Path),
        default="catalog",
        show_default=True,
        help="The catalogue's folder.",
    )(config_option(command))


def open_catalog(path: Path, *, migrate: bool = True, **options: Any) -> "Catalog":
    """Open a catalogue and, if ``migrate``, upgrade an old format now, with a progress bar."""
    from graphsearch.catalog import Catalog  # late, so that --help is quick

    catalog = Catalog(path, **options)
    if migrate and catalog.needs_migration():
        with progress_bar() as progress:
            catalog.migrate(progress)
    return catalog


def search_options(command: F) -> F:
    """Add an option for each search parameter but ``q``. The request validates the values."""
    for field in reversed(msgspec.structs.fields(SearchRequest)[1:]):
        is_repeatable = isinstance(field.default, tuple)
        default = "" if is_repeatable else f"  [default: {str(field.default).lower()}]"
        command = click.option(
            *dict.fromkeys([f"--{field.name.replace('_', '-')}", f"--{field.name}"]),
            metavar="|".join(choices(field.name)) or "VALUE",
            type=text,
            multiple=is_repeatable,
            help=get_args(field.type)[-1].description + default,
        )(command)
    return command


def limit_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add an option for each SPARQL limit. The command receives them together, as ``limits``."""
    fields = msgspec.structs.fields(Limits)

    @wraps(command)
    def with_limits(**options: Any) -> None:
        values = {field.name: options.pop(f"sparql_{field.name}") for field in fields}
        command(limits=Limits(**options_set(values)), **options)

    for field in reversed(fields):
        setting(
            f"--sparql-{field.name.replace('_', '-')}",
            type=get_args(field.type)[0],
            help=f"{get_args(field.type)[-1].description}  [default: {field.default}]",
        )(with_limits)
    return with_limits


def options_set(parameters: dict[str, Any]) -> dict[str, Any]:
    """Return only the options that the user has set."""
    return {name: value for name, value in parameters.items() if value is not None}
