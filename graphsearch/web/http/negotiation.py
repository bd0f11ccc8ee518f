"""Choosing among the formats of one resource, and saying which there are."""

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
    """The format that ``format`` names, else the best by ``Accept``. Ties go to the first."""
    if named := request.args.get("format"):
        if named not in offered:
            raise RequestError(f"format must be one of: {', '.join(offered)}")
        return named
    names = {MEDIA_TYPES[name]: name for name in offered}
    aliases = {alias: name for alias, name in _ALIASES.items() if name in offered}
    if not (best := accepted_type(names | aliases)):
        abort(HTTPStatus.NOT_ACCEPTABLE, f"Accept must allow one of: {', '.join(names)}")
    return (names | aliases)[best]


def accepted_type(offers: Iterable[str]) -> str | None:
    """A type's parameters, such as a charset or a profile, are not held against it."""
    wanted = [(value.partition(";")[0], quality) for value, quality in request.accept_mimetypes]
    return MIMEAccept(wanted or [("*/*", 1)]).best_match(offers)


def announce(response: Response, urls: dict[str, str], sent: str) -> Response:
    """Name the format that was sent and the others. ``urls`` has each one's own address."""
    response.headers["Content-Location"] = urls[sent]
    response.headers["Link"] = ", ".join(
        f'<{url}>; rel="alternate"; type="{MEDIA_TYPES[name]}"'
        for name, url in urls.items()
        if name != sent
    )
    return response


def vary_by_accept(response: Response) -> Response:
    response.vary.add("Accept")
    return response
