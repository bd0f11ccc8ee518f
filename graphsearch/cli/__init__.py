"""The command line: parse the arguments, call the catalogue, print."""

import os
import sys
from io import TextIOWrapper
from typing import Any

import click

from graphsearch.cli import browse, evaluate, read, serve, write
from graphsearch.errors import GraphsearchError


class _CommandGroup(click.Group):
    """Shows an expected error as one line, without a traceback."""

    def main(self, *arguments: Any, **options: Any) -> Any:
        """Catch errors around the parsing too, which prints --help. Click handles a closed pipe."""
        if isinstance(sys.stdout, TextIOWrapper):  # its encoding may lack some characters
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            return super().main(*arguments, **options)
        except (GraphsearchError, OSError) as error:  # such as output to a full disk
            click.ClickException(str(error)).show()
            _drop_unwritten_output()
            sys.exit(1)


def _drop_unwritten_output() -> None:
    """Discard buffered output, which Python would retry at exit, with a second error."""
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@click.group(cls=_CommandGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="graphsearch")
def main() -> None:
    """Search library catalogues as works, with their translations, recordings and adaptations."""


for _module in (write, read, browse, serve, evaluate):
    for _command in _module.COMMANDS:
        main.add_command(_command)
