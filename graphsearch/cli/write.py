"""The commands that change a catalogue."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from graphsearch.cli.options import catalog_option, json_option, open_catalog, print_json
from graphsearch.cli.output import counted, holdings, plain
from graphsearch.cli.settings import setting
from graphsearch.model.progress import Progress

_base_option = setting(
    "--base-iri", metavar="IRI", help="The site's address, which minted IRIs begin with."
)


@click.command()
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@click.option("--collection", default="main", show_default=True, help="Where the records go.")
@click.option("--strict", is_flag=True, help="Refuse the whole load at the first fault.")
@setting("--scheduler", metavar="ADDRESS", help="Convert the records on this Dask cluster.")
@_base_option
@json_option
@catalog_option
def load(
    sources: tuple[str, ...],
    collection: str,
    strict: bool,
    scheduler: str | None,
    base_iri: str | None,
    as_json: bool,
    path: Path,
) -> None:
    """Create or update a catalogue from records or RDF.

    A SOURCE is a file, a folder, - for standard input, or the address of an OAI-PMH server, which
    may end in ?set=NAME&from=DATE. The format is detected. A record replaces an earlier one with
    the same collection, 003 and 001, or deletes it if its status is d.

    An address that ends in /sparql or /query, or begins with sparql+, is a SPARQL endpoint. An RDF
    source counts as one record, and replaces what was loaded from there before.
    """
    catalog = open_catalog(path)
    with _working() as progress:
        report = catalog.load(
            sources,
            collection=collection,
            strict=strict,
            scheduler=scheduler,
            base_iri=base_iri,
            progress=progress,
        )
    _warn(report["warnings"])
    if as_json:
        print_json(report)
        return
    click.echo(
        "Read {records}: {added:,} added, {replaced:,} replaced, {deleted:,} deleted, "
        "{skipped:,} skipped.".format(records=counted(report["read"], "record"), **report)
    )
    click.echo(holdings(catalog.info()))


@click.command()
@click.argument("records", metavar="RECORD...", nargs=-1, required=True)
@click.option("--collection", help="Look in this collection only.")
@json_option
@catalog_option
def delete(records: tuple[str, ...], collection: str | None, as_json: bool, path: Path) -> None:
    """Remove records, and whatever only they spoke of.

    A RECORD is a control number (001), which may have its 003 before it: (DLC)123. Or it is
    the file or endpoint that RDF was loaded from.
    """
    catalog = open_catalog(path)
    with _working() as progress:
        report = catalog.delete(records, collection=collection, progress=progress)
    _warn(report["warnings"])
    if as_json:
        print_json(report)
        return
    click.echo(f"Deleted {counted(report['deleted'], 'record')}.")
    click.echo(holdings(catalog.info()))


@click.command()
@_base_option
@catalog_option
def rebuild(base_iri: str | None, path: Path) -> None:
    """Make the graph and the index anew from the kept records."""
    catalog = open_catalog(path, migrate=False)  # a rebuild is itself a migration
    with _working() as progress:
        warnings = catalog.rebuild(base_iri, progress)
    _warn(warnings)
    click.echo(holdings(catalog.info()))


@click.command()
@catalog_option
def migrate(path: Path) -> None:
    """Bring a catalogue of an earlier release to this release's format."""
    catalog = open_catalog(path, migrate=False)
    with _working() as progress:
        when = "now" if catalog.migrate(progress) else "already"
    info = catalog.info()
    click.echo(f"{path} {when} has format version {info['format_version']}.")
    click.echo(holdings(info))


@click.command()
@catalog_option
def rollback(path: Path) -> None:
    """Go back to the state before the last change. A second rollback undoes the first."""
    catalog = open_catalog(path, migrate=False)  # the state that is left may be past migrating
    with _working() as progress:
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
    with _working() as progress:
        open_catalog(path, migrate=False).backup(target, progress)
    click.echo(f"Copied {path} to {target}.")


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
    with _working() as progress:
        graph = catalog.publish(address, user, password, progress)
    click.echo(graph)


@contextmanager
def _working() -> Iterator[Progress]:
    """Shows progress. A SIGTERM is taken like Ctrl+C, so that what was begun is cleared away."""
    from graphsearch.cli.progress_bar import progress_bar  # late, so that --help is quick

    former = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with progress_bar() as progress:
            yield progress
    finally:
        signal.signal(signal.SIGTERM, former)


def _warn(warnings: list[str]) -> None:
    for warning in warnings:
        click.echo(f"warning: {plain(warning)}", err=True)


COMMANDS = [load, delete, rebuild, migrate, rollback, backup, publish]
