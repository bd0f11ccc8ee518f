"""The command line: parse the arguments, call the catalogue, print."""

import click

from graphsearch.cli import browsing, checking, evaluating, reading, serving, writing
from graphsearch.errors import GraphsearchError


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except GraphsearchError as error:
            raise click.ClickException(str(error)) from None
        except BrokenPipeError:  # click ends quietly
            raise
        except OSError as error:  # standard output on a full disk, for one
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="graphsearch")
def main() -> None:
    """Search library catalogues as works, with their translations, recordings and adaptations."""


for _module in (writing, checking, reading, browsing, serving, evaluating):
    for _command in _module.COMMANDS:
        main.add_command(_command)
