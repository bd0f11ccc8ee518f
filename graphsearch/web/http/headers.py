"""What is applied to every response: security, CORS and caching headers, and compression."""

import zlib
from functools import cache, partial
from pathlib import Path

from flask import Flask, Response, request
from flask_compress import Compress

from graphsearch.ontology.serialization import RESULT_FORMATS
from graphsearch.web.http.context import HTML
from graphsearch.web.http.negotiation import MEDIA_TYPES

_STATIC = Path(__file__).parents[1] / "static"
_YEAR_SECONDS = 365 * 24 * 60 * 60
_CORS_BLUEPRINTS = {"api", "discovery", "dumps", "linked_data", "openapi", "sparql", "vocabulary"}
_SECURITY_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; img-src 'self'; "
    "script-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    # What a reader searched for is no business of the sites that records link to.
    "Referrer-Policy": "same-origin",
}
_COMPRESSION = {
    "COMPRESS_REGISTER": False,  # _compress decides
    "COMPRESS_ALGORITHM": "gzip",
    "COMPRESS_LEVEL": 4,
    "COMPRESS_EVALUATE_CONDITIONAL_REQUEST": False,
}


def attach(app: Flask) -> None:
    """Register the response hooks. Flask runs them in reverse, so compression comes last."""
    app.config.update(_COMPRESSION)
    compress = Compress(app)
    compress.compress_mimetypes_set |= {
        *MEDIA_TYPES.values(),
        *(format.media_type.partition(";")[0] for format in RESULT_FORMATS.values()),
    }
    app.url_defaults(_add_static_version)
    for hook in (partial(_compress, compress), _add_security, _add_cors, _add_cache_control):
        app.after_request(hook)


def _compress(compress: Compress, response: Response) -> Response:
    """Gzip a response, unless it is streamed: dumps and static files keep their ETags."""
    if response.is_streamed or response.mimetype not in compress.compress_mimetypes_set:
        return response
    response.vary.add("Accept-Encoding")
    # flask-compress would take "gzip;q=0" for consent.
    return compress.after_request(response) if request.accept_encodings["gzip"] else response


def _add_security(response: Response) -> Response:
    response.headers.update(_SECURITY_HEADERS)
    return response


def _add_cors(response: Response) -> Response:
    """Let any site's scripts read the data. Browsers refuse ``*`` for requests with cookies."""
    if request.blueprint not in _CORS_BLUEPRINTS:
        return response
    headers = response.headers
    headers["Access-Control-Allow-Origin"] = "*"
    headers["Access-Control-Expose-Headers"] = "Content-Location, Link, Retry-After, Search-Exact"
    if request.method == "OPTIONS":
        headers["Access-Control-Allow-Headers"] = "*"
        headers["Access-Control-Max-Age"] = "86400"
    return response


def _add_cache_control(response: Response) -> Response:
    # Every page shows the reader's bookmarks, so no shared cache may store one.
    if response.mimetype == HTML or request.blueprint == "chosen":
        response.vary.add("Cookie")
        response.headers.setdefault("Cache-Control", "private, no-cache")
    # A static file's URL has its checksum, so the content at that URL never changes.
    if request.endpoint == "static" and "v" in request.args and response.status_code == 200:
        response.headers["Cache-Control"] = f"public, max-age={_YEAR_SECONDS}, immutable"
    return response


def _add_static_version(endpoint: str, values: dict[str, str]) -> None:
    if endpoint == "static":
        values["v"] = _checksum(values["filename"])


@cache
def _checksum(filename: str) -> str:
    return f"{zlib.crc32((_STATIC / filename).read_bytes()):08x}"
