"""The production server: gunicorn, with a few threads in each of a few processes."""

import gc
import os
import socket
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from threading import Thread
from typing import Any
from wsgiref.types import WSGIApplication

import gunicorn.http.message
from gunicorn.app.base import BaseApplication

from graphsearch.catalog import Catalog
from graphsearch.errors import GraphsearchError, RequestError
from graphsearch.model.limits import Limits
from graphsearch.model.request import CountMethod
from graphsearch.web.app import create_app
from graphsearch.web.branding import Branding
from graphsearch.web.http import context
from graphsearch.web.http.proxy import Proxy
from graphsearch.web.http.urls import MAX_URL_BYTES

THREADS = 4  # per process, in addition to as many as SPARQL queries can occupy
MAX_REQUEST_LINE = MAX_URL_BYTES + 1024  # with room for the method, the prefix and the protocol
GRACE_SECONDS = 10  # how long the requests that are under way may take after a SIGTERM
REFRESH_SECONDS = 2  # how often a worker checks for a newly loaded index
GC_THRESHOLD = 50_000  # allocations between garbage collections

_LOG_FORMAT = '%(h)s - - %(t)s "%(r)s" %(s)s %(b)s "%(f)s" "%(a)s" %(M)s'
"""The Combined Log Format, and then milliseconds."""


@dataclass(frozen=True)
class Site:
    """The catalogue to serve, and the settings to serve it with."""

    path: Path
    limits: Limits = field(default_factory=Limits)
    proxy: Proxy = field(default_factory=Proxy)
    branding: Branding | None = None
    store: str | None = None
    access_log: str | None = None
    facets: CountMethod = "index"

    def check(self) -> None:
        """Raise any error that would make every request fail, before the workers are forked."""
        Catalog(self.path, store=self.store).check_ready()
        if self.access_log and self.access_log != "-":
            try:
                Path(self.access_log).touch()
            except OSError as error:
                raise RequestError(f"cannot log to {self.access_log}: {error.strerror}") from None


def listen(host: str, port: int) -> socket.socket:
    """Bind the server's socket. gunicorn would retry a port in use for five noisy seconds."""
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        return socket.create_server(address, family=family)
    except (socket.gaierror, UnicodeError):
        raise RequestError(f"cannot listen on {host!r}: there is no such host") from None
    except OSError as error:
        cause = os.strerror(error.errno or 0).lower()
        raise RequestError(f"cannot listen on {host} port {port}: {cause}") from None


def address(listener: socket.socket) -> str:
    """Return the URL at which a bound socket is reached."""
    host, port, *_ = listener.getsockname()
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def run(site: Site, listener: socket.socket, workers: int) -> None:
    """Serve until interrupted or terminated."""
    # Proxy.prefix replaces SCRIPT_NAME, outside which gunicorn would answer with a 500.
    os.environ.pop("SCRIPT_NAME", None)
    # gunicorn's setting stops at this constant (8,190), and its only other choice is no limit.
    gunicorn.http.message.MAX_REQUEST_LINE = MAX_REQUEST_LINE
    settings = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "worker_class": "gthread",
        "threads": THREADS + site.limits.running + site.limits.waiting,
        "limit_request_line": MAX_REQUEST_LINE,
        "forwarded_allow_ips": "",  # or it trusts any proxy header from loopback
        "graceful_timeout": GRACE_SECONDS,
        "accesslog": site.access_log or None,
        "access_log_format": _LOG_FORMAT,
        "loglevel": "warning",
        "control_socket_disable": True,  # or two servers would share one in the home folder
    }
    _Server(site, settings).run()


class _Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, site: Site, settings: dict[str, Any]) -> None:
        self._site, self._settings = site, settings
        super().__init__()

    def load_config(self) -> None:
        # Older releases lack some of the settings, and the features that those switch off.
        for name in self._settings.keys() & self.cfg.settings.keys():
            self.cfg.set(name, self._settings[name])

    def load(self) -> WSGIApplication:
        """Create the application. gunicorn calls this in each worker, after the fork."""
        site = self._site
        app = create_app(
            site.path,
            limits=site.limits,
            store=site.store,
            branding=site.branding,
            facets=site.facets,
        )
        # A large answer would trigger a garbage collection over all Numba's objects: 70 ms.
        gc.set_threshold(GC_THRESHOLD)
        for task in (Catalog.warm_up, _refresh_forever):
            Thread(target=task, args=(context.app_catalog(app),), daemon=True).start()
        return site.proxy.wrap(app)


def _refresh_forever(catalog: Catalog) -> None:
    """Switch to each newly loaded index, or an idle worker would keep the old one on disk."""
    while True:
        time.sleep(REFRESH_SECONDS)
        with suppress(GraphsearchError, OSError):
            catalog.refresh()
