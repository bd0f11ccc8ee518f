"""Where things are on this site, which may be mounted under a path prefix."""

import re
from collections.abc import Callable
from functools import cache, partial
from urllib.parse import quote, quote_plus, urlencode

from flask import abort, g, request, url_for

from graphsearch.ontology.iris import MINTED_PATH
from graphsearch.web.http.context import catalog

MAX_ADDRESS = 1 << 17
"""Room for the longest query: 10,000 characters, each up to 12 bytes when percent-encoded."""
MAX_LINKS_MB = 32
"""Of one page together. Each repeats the whole search, so a long one would be multiplied."""


def refuse_long() -> None:
    """Whichever server runs the application."""
    if len(request.path) + len(request.query_string) > MAX_ADDRESS:
        abort(414, f"an address has at most {MAX_ADDRESS:,} bytes")


def mounted(path: str) -> str:
    """The catalogue writes its links from the site's root, of whose prefix it knows nothing."""
    return quote(request.script_root) + path


def address(endpoint: str, *parameters: tuple[str, str]) -> str:
    """Several times quicker than ``url_for``, and a page of results has hundreds of links."""
    links: _Links = g.get("links") or g.setdefault("links", _Links())
    path = links.path(endpoint)
    query = "&".join([f"{name}={links.quoted(value)}" for name, value in parameters])
    links.length += len(query)
    if links.length > MAX_LINKS_MB << 20:
        links.length = 0  # the error's page has links too
        abort(422, "the words and filters are too long for a page with so many links")
    return f"{path}?{query}" if query else path


def address_of(iri: str, view: str = "pages.entity") -> str:
    return address(view, ("id", iri))


class _Links:
    """What one request has made of them so far."""

    def __init__(self) -> None:
        self.path: Callable[[str], str] = cache(url_for)
        self.quoted: Callable[[str], str] = cache(partial(quote_plus, safe=":/"))
        self.length = 0


class Pages:
    """The absolute addresses of entities' pages. Quicker than ``url_for``: a sitemap has 50,000."""

    def __init__(self) -> None:
        self._base = catalog().info()["base_iri"]
        self._root = url_for("pages.home", _external=True)
        self._by_id = url_for("pages.entity", _external=True)

    def of(self, iri: str) -> str:
        """The IRI itself, if it was minted and the site is at the base IRI."""
        if re.match(MINTED_PATH, path := iri.removeprefix(self._base)):
            return self._root + path
        return f"{self._by_id}?{urlencode({'id': iri})}"
