"""Content negotiation: chooses among a resource's formats, and advertises the others."""

from collections.abc import Iterable
from http import HTTPStatus

from flask import Response, abort, request
from werkzeug.datastructures import MIMEAccept

from graphsearch.errors import RequestError
from graphsearch.ontology.serialization import RDF_FORMATS
from graphsearch.web.http.context import HTML, JSON

MEDIA_TYPES = {
    "html": HTML,
    "json": JSON,
    **{name: format.media_type for name, format in RDF_FORMATS.items()},
}
RDF_LABELS = {
    "turtle": "Turtle",
    "ntriples": "N-Triples",
    "rdfxml": "RDF/XML",
    "jsonld": "JSON-LD",
}
_ALIASES = {"application/xhtml+xml": "html", "application/x-turtle": "turtle"}


def negotiate(*offered: str) -> str:
    """Return the format that ``format`` names, else the best by ``Accept``; the first on a tie."""
    if requested := request.args.get("format"):
        if requested not in offered:
            raise RequestError(f"format must be one of: {', '.join(offered)}")
        return requested
    names = {MEDIA_TYPES[name]: name for name in offered}
    aliases = {alias: name for alias, name in _ALIASES.items() if name in offered}
    if not (best := accepted_type(names | aliases)):
        abort(HTTPStatus.NOT_ACCEPTABLE, f"Accept must allow one of: {', '.join(names)}")
    return (names | aliases)[best]


def accepted_type(offers: Iterable[str]) -> str | None:
    """Return the offered media type that ``Accept`` prefers, ignoring parameters like charset."""
    accepted = [(value.partition(";")[0], quality) for value, quality in request.accept_mimetypes]
    return MIMEAccept(accepted or [("*/*", 1)]).best_match(offers)


def add_alternates(response: Response, urls: dict[str, str], sent: str) -> Response:
    """Add headers that name the format sent and the others. ``urls`` has each format's URL."""
    response.headers["Content-Location"] = urls[sent]
    response.headers["Link"] = ", ".join(
        f'<{url}>; rel="alternate"; type="{MEDIA_TYPES[name]}"'
        for name, url in urls.items()
        if name != sent
    )
    return response


def vary_by_accept(response: Response) -> Response:
    """Tell caches that the response depends on ``Accept``."""
    response.vary.add("Accept")
    return response
