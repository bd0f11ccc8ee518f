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
from graphsearch.web.app import create_app
from graphsearch.web.branding import Branding
from graphsearch.web.http import context
from graphsearch.web.http.proxy import Proxy
from graphsearch.web.http.urls import MAX_ADDRESS

THREADS = 4
"""In each process, beside those that SPARQL queries can hold: so these are never all taken."""
MAX_REQUEST_LINE = MAX_ADDRESS + 1024
"""With the method, the prefix and the protocol."""
GRACE_SECONDS = 10
"""For the requests that are under way at a SIGTERM."""
KEEP_UP_SECONDS = 2
GARBAGE_THRESHOLD = 50_000

_LOG_FORMAT = '%(h)s - - %(t)s "%(r)s" %(s)s %(b)s "%(f)s" "%(a)s" %(M)s'
"""The Combined Log Format, and then milliseconds."""


@dataclass(frozen=True)
class Site:
    """What is served, and how."""

    path: Path
    limits: Limits = field(default_factory=Limits)
    proxy: Proxy = field(default_factory=Proxy)
    branding: Branding | None = None
    store: str | None = None
    access_log: str | None = None

    def check(self) -> None:
        """Raise what every request would. Opening the store must wait for the fork."""
        Catalog(self.path, store=self.store).check_ready()
        if self.access_log and self.access_log != "-":
            try:
                Path(self.access_log).touch()
            except OSError as error:
                raise RequestError(f"cannot log to {self.access_log}: {error.strerror}") from None


def listen(host: str, port: int) -> socket.socket:
    """Bound here, because gunicorn would retry a taken port for five seconds, logging each try."""
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        return socket.create_server(address, family=family)
    except (socket.gaierror, UnicodeError):
        raise RequestError(f"cannot listen on {host!r}: there is no such host") from None
    except OSError as error:
        cause = os.strerror(error.errno or 0).lower()
        raise RequestError(f"cannot listen on {host} port {port}: {cause}") from None


def address(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def run(site: Site, listener: socket.socket, workers: int) -> None:
    """Serve until interrupted or terminated."""
    # The proxy's prefix takes its place: gunicorn would answer any other path with a 500.
    os.environ.pop("SCRIPT_NAME", None)
    # gunicorn's setting stops at this constant (8,190), and its only other choice is no limit.
    gunicorn.http.message.MAX_REQUEST_LINE = MAX_REQUEST_LINE
    settings = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "worker_class": "gthread",
        "threads": THREADS + site.limits.running + site.limits.waiting,
        "limit_request_line": MAX_REQUEST_LINE,
        "forwarded_allow_ips": "",  # or it believes whatever comes from loopback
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
        # Older releases lack some of the settings, and what they switch off.
        for name in self._settings.keys() & self.cfg.settings.keys():
            self.cfg.set(name, self._settings[name])

    def load(self) -> WSGIApplication:
        """Called in each worker, after the fork."""
        site = self._site
        app = create_app(site.path, limits=site.limits, store=site.store, branding=site.branding)
        # A large answer would set off a search of all Numba's objects for garbage: 70 ms.
        gc.set_threshold(GARBAGE_THRESHOLD)
        for task in (Catalog.warm_up, _keep_up):
            Thread(target=task, args=(context.attached(app),), daemon=True).start()
        return site.proxy.before(app)


def _keep_up(catalog: Catalog) -> None:
    """A worker that no request reaches would hold on to its generation for ever."""
    while True:
        time.sleep(KEEP_UP_SECONDS)
        with suppress(GraphsearchError, OSError):
            catalog.refresh()
