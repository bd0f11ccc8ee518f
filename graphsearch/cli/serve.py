"""The commands that run the site: ``serve`` and ``demo``."""

import subprocess
import sys
from pathlib import Path
from socket import socket
from typing import TYPE_CHECKING

import click

from graphsearch import resources
from graphsearch.cli.options import (
    catalog_option,
    facets_setting,
    limit_options,
    open_catalog,
    options_set,
)
from graphsearch.cli.settings import F, config_option, setting
from graphsearch.model.limits import Limits
from graphsearch.model.request import CountMethod

if TYPE_CHECKING:
    from graphsearch.web.server import Site


def _server_options(command: F) -> F:
    for name, kind, default, text in [
        ("--workers", click.IntRange(1), 2, "Server processes."),
        ("--port", click.IntRange(0, 65535), 8000, "0 takes any free port."),
        ("--host", click.STRING, "127.0.0.1", "The address to listen on."),
    ]:
        command = setting(name, type=kind, default=default, show_default=True, help=text)(command)
    return command


@click.command()
@_server_options
@setting("--name", metavar="TEXT", help="The library's name, at the top of every page.")
@setting("--colour", metavar="HEX", help="The library's colour, such as 1d4f7c.")
@setting("--accent", metavar="HEX", help="The colour of links and buttons.")
@facets_setting()
@setting("--prefix", metavar="PATH", default="", help="Serve under this path.")
@setting("--trust-proxy", is_flag=True, help="Believe the X-Forwarded headers.")
@setting("--store", metavar="URL", help="Read from the store that it was published to.")
@setting(
    "--access-log",
    type=click.Path(dir_okay=False, allow_dash=True),
    help="Log each request to this file, or with - to standard output.",
)
@catalog_option
@limit_options
def serve(
    host: str,
    port: int,
    workers: int,
    prefix: str,
    trust_proxy: bool,
    store: str | None,
    access_log: str | None,
    path: Path,
    limits: Limits,
    count_method: CountMethod,
    **branding_options: str | None,
) -> None:
    """Serve the catalogue's site, API and SPARQL endpoint."""
    if open_catalog(path, migrate=False).needs_migration():
        _run_in_child("migrate", f"--catalog={path}")
    from graphsearch.web import server  # late, so that --help is quick
    from graphsearch.web.branding import Branding
    from graphsearch.web.http.proxy import Proxy

    proxy, branding = Proxy(prefix, trust_proxy), Branding(**options_set(branding_options))
    site = server.Site(path, limits, proxy, branding, store, access_log, count_method)
    site.check()
    _run(site, server.listen(host, port), workers)


@click.command()
@_server_options
# Not catalog_option: GRAPHSEARCH_CATALOG names a real catalogue, no place for these records.
@click.option(
    "--catalog",
    "path",
    type=click.Path(file_okay=False, path_type=Path),
    default="demo-catalog",
    show_default=True,
    help="The folder to build it in.",
)
@config_option
def demo(host: str, port: int, workers: int, path: Path) -> None:
    """Build a small illustrative catalogue and serve it."""
    open_catalog(path, migrate=False)  # rejects an unsupported OS before gunicorn is imported
    from graphsearch.web import server

    listener = server.listen(host, port)
    load = ["load", "--collection=demo", f"--catalog={path}"]
    load += ["--base-iri=", "--scheduler="]  # override the real catalogue's settings
    _run_in_child(*load, *map(str, sorted(resources.DEMO.glob("*.mrk"))))
    _run(server.Site(path), listener, workers)


def _run_in_child(*arguments: str) -> None:
    """Run a command in a child process: the RDF store starts threads, unsafe before a fork."""
    if status := subprocess.call([sys.executable, "-m", "graphsearch", *arguments]):
        sys.exit(status)


def _run(site: "Site", listener: socket, workers: int) -> None:
    from graphsearch.web import server

    url = f"{server.address(listener).rstrip('/')}{site.proxy.root}/"
    click.echo(f"Serving {site.path} at {url} (Ctrl+C stops it)", err=True)
    server.run(site, listener, workers)


COMMANDS = [serve, demo]
