"""The command line: parse the arguments, call the catalogue, print."""

import os
import sys
from io import TextIOWrapper
from typing import Any

import click

from graphsearch.cli import browse, check, evaluate, read, serve, write
from graphsearch.errors import GraphsearchError


class _Commands(click.Group):
    def main(self, *arguments: Any, **options: Any) -> Any:
        """Around the parsing too, where --help is printed. Click itself ends on a closed pipe."""
        if isinstance(sys.stdout, TextIOWrapper):  # its encoding may lack a title's letters
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            return super().main(*arguments, **options)
        except (GraphsearchError, OSError) as error:  # standard output on a full disk, for one
            click.ClickException(str(error)).show()
            _drop_unwritten_output()
            sys.exit(1)


def _drop_unwritten_output() -> None:
    """Python would try it again at its exit, and complain a second time."""
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="graphsearch")
def main() -> None:
    """Search library catalogues as works, with their translations, recordings and adaptations."""


for _module in (write, check, read, browse, serve, evaluate):
    for _command in _module.COMMANDS:
        main.add_command(_command)
