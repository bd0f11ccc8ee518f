"""The commands that change or maintain a catalogue."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from graphsearch.cli.options import catalog_option, json_option, open_catalog
from graphsearch.cli.output import (
    holdings,
    pluralize,
    print_answer,
    print_warnings,
    progress_bar,
    strip_controls,
)
from graphsearch.cli.settings import setting
from graphsearch.model import CheckReport
from graphsearch.model.progress import Progress

if TYPE_CHECKING:
    from graphsearch.catalog import Catalog

_base_option = setting(
    "--base-iri", metavar="IRI", help="The site's address, which minted IRIs begin with."
)


@click.command()
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@click.option("--collection", default="main", show_default=True, help="Where the records go.")
@click.option("--strict", is_flag=True, help="Refuse the whole load at the first fault.")
@click.option("--system", metavar="NAME", help="The exporting system, where it is not detected.")
@click.option("--incremental", is_flag=True, help="Harvest from where the last harvest ended.")
@setting("--scheduler", metavar="ADDRESS", help="Convert the records on this Dask cluster.")
@_base_option
@json_option
@catalog_option
def load(sources: tuple[str, ...], as_json: bool, path: Path, **options: Any) -> None:
    """Create or update a catalogue from records or RDF.

    A SOURCE is a file, a folder, - for standard input, or the address of an OAI-PMH server, which
    may end in ?set=NAME&from=DATE. The format is detected. A record replaces an earlier one with
    the same collection, 003 and 001, or deletes it if its status is d.

    An address that ends in /sparql or /query, or begins with sparql+, is a SPARQL endpoint. An RDF
    source counts as one record, and replaces what was loaded from there before.
    """
    catalog = open_catalog(path)
    with _interruptible_progress() as progress:
        report = catalog.load(sources, progress=progress, **options)
    print_warnings(report["warnings"])
    counts = "{added:,} added, {replaced:,} replaced, {deleted:,} deleted, {skipped:,} skipped"
    summary = f"Read {pluralize(report['read'], 'record')}: {counts.format(**report)}."
    print_answer(report, as_json, _with_holdings(summary, catalog))


@click.command()
@click.argument("records", metavar="RECORD...", nargs=-1, required=True)
@click.option("--collection", help="Look in this collection only.")
@json_option
@catalog_option
def delete(records: tuple[str, ...], collection: str | None, as_json: bool, path: Path) -> None:
    """Remove records, and the entities that only they described.

    A RECORD is a control number (001), which may have its 003 before it: (DLC)123. Or it is
    the file or endpoint that RDF was loaded from.
    """
    catalog = open_catalog(path)
    with _interruptible_progress() as progress:
        report = catalog.delete(records, collection=collection, progress=progress)
    print_warnings(report["warnings"])
    summary = f"Deleted {pluralize(report['deleted'], 'record')}."
    print_answer(report, as_json, _with_holdings(summary, catalog))


@click.command()
@_base_option
@catalog_option
def rebuild(base_iri: str | None, path: Path) -> None:
    """Rebuild the graph and the index from the source records."""
    catalog = open_catalog(path, migrate=False)  # a rebuild is itself a migration
    with _interruptible_progress() as progress:
        warnings = catalog.rebuild(base_iri, progress)
    print_warnings(warnings)
    click.echo(holdings(catalog.info()))


@click.command()
@catalog_option
def migrate(path: Path) -> None:
    """Bring a catalogue of an earlier release to this release's format."""
    catalog = open_catalog(path, migrate=False)
    with _interruptible_progress() as progress:
        when = "now" if catalog.migrate(progress) else "already"
    info = catalog.info()
    click.echo(f"{path} {when} has format version {info['format_version']}.")
    click.echo(holdings(info))


@click.command()
@catalog_option
def rollback(path: Path) -> None:
    """Go back to the state before the last change. A second rollback undoes the first."""
    catalog = open_catalog(path, migrate=False)  # the current state may be impossible to migrate
    with _interruptible_progress() as progress:
        catalog.rollback(progress)
    click.echo("Went back one change.")
    click.echo(holdings(catalog.info()))


@click.command()
@click.argument("target", metavar="DIR", type=click.Path(path_type=Path))
@catalog_option
def backup(target: Path, path: Path) -> None:
    """Make a verified copy of the catalogue in a new folder, while it stays in use.

    The copy is a catalogue: serve it as it is, or back it up to where the lost one was.
    """
    with _interruptible_progress() as progress:
        open_catalog(path, migrate=False).backup(target, progress)
    click.echo(f"Copied {path} to {target}.")


@click.command()
@json_option
@catalog_option
def check(as_json: bool, path: Path) -> None:
    """Verify the catalogue. The exit status is 1 if a check fails; warnings do not count."""
    with progress_bar() as progress:
        report = open_catalog(path, migrate=False).check(progress)
    print_answer(report, as_json, map(strip_controls, _check_lines(report)))
    if not report["ok"]:
        sys.exit(1)


def _check_lines(report: CheckReport) -> Iterator[str]:
    for result in report["checks"]:
        failed = any(finding["severity"] == "error" for finding in result["findings"])
        yield f"{'FAILED' if failed else 'ok':<7}{result['name']}: {result['description']}"
        for finding in result["findings"]:
            yield f"  {finding['severity']}: {finding['message']}"
            yield from (f"    {example}" for example in finding["examples"])
            if finding["examples"] and (others := finding["count"] - len(finding["examples"])):
                yield f"    and {others:,} more"


@click.command()
@click.argument("address", metavar="URL")
@click.option("--user", default="", help="The password is GRAPHSEARCH_STORE_PASSWORD.")
@catalog_option
def publish(address: str, user: str, path: Path) -> None:
    """Send the graph to an external SPARQL 1.1 store, and print its name there.

    URL is the store's Graph Store Protocol address, such as http://localhost:7878/store.
    """
    password = os.environ.get("GRAPHSEARCH_STORE_PASSWORD", "")
    catalog = open_catalog(path)
    with _interruptible_progress() as progress:
        graph = catalog.publish(address, user, password, progress)
    click.echo(graph)


@contextmanager
def _interruptible_progress() -> Iterator[Progress]:
    """Show progress, and treat SIGTERM like Ctrl+C, so that unfinished work is cleaned up."""
    previous_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with progress_bar() as progress:
            yield progress
    finally:
        signal.signal(signal.SIGTERM, previous_handler)


def _with_holdings(summary: str, catalog: "Catalog") -> Iterator[str]:
    yield summary
    yield holdings(catalog.info())  # lazily, so that --json need not open the new index


COMMANDS = [load, delete, rebuild, migrate, rollback, backup, check, publish]
