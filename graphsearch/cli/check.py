"""The command that verifies a catalogue."""

import sys
from collections.abc import Iterator
from pathlib import Path

import click

from graphsearch.cli.options import catalog_option, json_option, open_catalog, print_json
from graphsearch.cli.output import plain
from graphsearch.model import Check


@click.command()
@json_option
@catalog_option
def check(as_json: bool, path: Path) -> None:
    """Verify the catalogue. The exit status is 1 if a check fails; warnings do not count."""
    from graphsearch.cli.progress_bar import progress_bar

    with progress_bar() as progress:
        report = open_catalog(path, migrate=False).check(progress)
    if as_json:
        print_json(report)
    else:
        click.echo("\n".join(line for one in report["checks"] for line in _lines(one)))
    if not report["ok"]:
        sys.exit(1)


def _lines(check: Check) -> Iterator[str]:
    failed = any(finding["severity"] == "error" for finding in check["findings"])
    yield f"{'FAILED' if failed else 'ok':<7}{check['name']}: {check['description']}"
    for finding in check["findings"]:
        yield f"  {finding['severity']}: {plain(finding['message'])}"
        yield from (f"    {plain(example)}" for example in finding["examples"])
        if finding["examples"] and (others := finding["count"] - len(finding["examples"])):
            yield f"    and {others:,} more"


COMMANDS = [check]
