"""Fewer bytes and fewer requests: pages are compressed, and static files are fetched once."""

import gzip
import zlib
from functools import cache
from pathlib import Path

from flask import Flask, Response, request

from graphsearch.web.http.context import HTML

_STATIC = Path(__file__).parents[1] / "static"
_YEAR = 365 * 24 * 60 * 60


def attach(app: Flask) -> None:
    app.url_defaults(_add_version)
    app.after_request(_keep_versioned)
    app.after_request(_compress)


def _add_version(endpoint: str, values: dict[str, str]) -> None:
    if endpoint == "static":
        values["v"] = _version(values["filename"])


@cache
def _version(filename: str) -> str:
    return f"{zlib.crc32((_STATIC / filename).read_bytes()):08x}"


def _keep_versioned(response: Response) -> Response:
    """A file that changes gets another address."""
    if request.endpoint == "static" and "v" in request.args and response.status_code == 200:
        response.headers["Cache-Control"] = f"public, max-age={_YEAR}, immutable"
    return response


def _compress(response: Response) -> Response:
    if response.mimetype == HTML and not response.is_streamed:
        response.vary.add("Accept-Encoding")
        if request.accept_encodings["gzip"]:
            response.set_data(gzip.compress(response.get_data(), 4, mtime=0))
            response.content_encoding = "gzip"
    return response
