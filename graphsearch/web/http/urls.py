"""Builds the site's URLs, which carry the path prefix if the site is mounted under one."""

import re
from collections.abc import Callable
from functools import cache, partial
from urllib.parse import quote, quote_plus, urlencode

from flask import abort, g, request, url_for

from graphsearch.ontology.iris import MINTED_PATH
from graphsearch.web.http.context import catalog

MAX_URL_BYTES = 1 << 17
"""Room for the longest query: 10,000 characters, each up to 12 bytes when percent-encoded."""
MAX_LINKS_MB = 32
"""The most that one page's links may total. Each repeats the search, however long that is."""


def reject_long_url() -> None:
    """Refuse a URL that is too long, whichever server runs the application."""
    if len(request.path) + len(request.query_string) > MAX_URL_BYTES:
        abort(414, f"an address has at most {MAX_URL_BYTES:,} bytes")


def with_mount_path(path: str) -> str:
    """Put the site's mount path before a path that starts at the site's root."""
    return quote(request.script_root) + path


def build_url(endpoint: str, *parameters: tuple[str, str]) -> str:
    """Build a link to a view, several times faster than ``url_for``: a page has hundreds."""
    links: _LinkCache = g.get("links") or g.setdefault("links", _LinkCache())
    path = links.path(endpoint)
    query = "&".join([f"{name}={links.quoted(value)}" for name, value in parameters])
    links.length += len(query)
    if links.length > MAX_LINKS_MB << 20:
        links.length = 0  # the error's page has links too
        abort(422, "the words and filters are too long for a page with so many links")
    return f"{path}?{query}" if query else path


def url_of(iri: str, view: str = "pages.entity") -> str:
    """Return the URL of a view of one entity, by default its details page."""
    return build_url(view, ("id", iri))


class _LinkCache:
    """The paths and quoted values of one request's links, and their total length so far."""

    def __init__(self) -> None:
        self.path: Callable[[str], str] = cache(url_for)
        self.quoted: Callable[[str], str] = cache(partial(quote_plus, safe=":/"))
        self.length = 0


class EntityUrls:
    """Builds absolute URLs of entity pages, faster than ``url_for``: a sitemap has 50,000."""

    def __init__(self) -> None:
        self._base = catalog().info()["base_iri"]
        self._root = url_for("pages.home", _external=True)
        self._by_id = url_for("pages.entity", _external=True)

    def page_url(self, iri: str) -> str:
        """Return an entity page's URL: by path for the catalogue's own IRIs, else by ``?id=``."""
        if re.match(MINTED_PATH, path := iri.removeprefix(self._base)):
            return self._root + path
        return f"{self._by_id}?{urlencode({'id': iri})}"
