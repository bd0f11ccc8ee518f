"""Writes the links in API responses: ``next``, ``previous`` and each facet's ``sparql``.

The core leaves these fields empty, because it knows no routes. ``Catalog`` fills them with paths
from the site's root, and the web layer prefixes those with the path that it is mounted under.
"""

from typing import Any
from urllib.parse import urlencode

from graphsearch.model import SearchResult, ShelfPage
from graphsearch.model.browsing import ShelfRequest
from graphsearch.model.request import SearchRequest


def link_search(result: SearchResult, request: SearchRequest) -> SearchResult:
    """Fill in the links to the next page and to each facet's aggregate, and return the result."""
    next_page = request.replace(offset=request.offset + request.limit)
    if request.limit and next_page.offset < result["total"]:
        result["next"] = f"/api/search?{urlencode(next_page.parameters())}"
    query = urlencode(request.replace(offset=0, facet_search="", bins=0).parameters())
    for name, facet in result["facets"].items():
        facet["sparql"] = f"/aggregate?facet={name}{query and '&'}{query}"
    return result


def link_shelf(page: ShelfPage, request: ShelfRequest) -> ShelfPage:
    """Fill in the links to the previous and the next page, and return the page."""

    def link(offset: int) -> str:
        return f"/api/shelf?{urlencode(request.replace(offset=offset).parameters())}"

    origin, start, stop = request.window(page["position"], page["total"])  # offset 0 is at origin
    page["previous"] = link(start - request.limit - origin) if start > 0 else None
    page["next"] = link(stop - origin) if stop < page["total"] else None
    return page


def prefix_links(answer: dict[str, Any], prefix: str) -> None:
    """Put a mount path such as ``/catalog`` before each link in an answer."""
    for part in (answer, *answer.get("facets", {}).values()):
        for name in ("next", "previous", "sparql"):
            if part.get(name):
                part[name] = prefix + part[name]
