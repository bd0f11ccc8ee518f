"""Serves the site behind a reverse proxy, optionally under a path prefix."""

import re
from dataclasses import dataclass
from wsgiref.types import WSGIApplication

from werkzeug.exceptions import NotFound
from werkzeug.middleware.dispatcher import DispatcherMiddleware
from werkzeug.middleware.proxy_fix import ProxyFix

from graphsearch.errors import RequestError

_PREFIX = re.compile(r"(?:/[A-Za-z0-9._~-]+)*/?")


@dataclass(frozen=True)
class Proxy:
    """The settings that describe the reverse proxy."""

    prefix: str = ""
    """The site's path, if the proxy does not strip it from requests."""
    trusted: bool = False
    """Whether to trust X-Forwarded-For, -Proto, -Host and -Prefix, which any client can send."""

    def __post_init__(self) -> None:
        if not _PREFIX.fullmatch(self.prefix):
            raise RequestError(f"the prefix must be a path like /catalog, not {self.prefix!r}")

    @property
    def root(self) -> str:
        """The prefix without its trailing slash."""
        return self.prefix.rstrip("/")

    def wrap(self, app: WSGIApplication) -> WSGIApplication:
        """Wrap an application in the middleware that these settings call for."""
        if self.trusted:
            app = ProxyFix(app, x_for=1, x_proto=1, x_host=1, x_prefix=1)
        if self.root:
            app = DispatcherMiddleware(NotFound(f"The site is at {self.root}/"), {self.root: app})
        return app
