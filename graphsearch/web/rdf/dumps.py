"""The whole graph as a download, compressed while it is read from the store."""

import os
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from http import HTTPStatus
from threading import Semaphore

from flask import Blueprint, Response, abort, request, url_for
from werkzeug.exceptions import ServiceUnavailable

from graphsearch.catalog import Catalog
from graphsearch.ontology.serialization import RDF_FORMATS
from graphsearch.web.http.context import catalog

blueprint = Blueprint("dumps", __name__)

AT_ONCE = 1
"""In each process. A download holds one of the server's few threads for as long as it lasts."""
STALLED_SECONDS = 60
"""A client that takes nothing for so long loses its turn."""

_FORMATS = {format.file_extension: name for name, format in RDF_FORMATS.items()}
_CHUNK = 1 << 16
_GZIP = 16 + zlib.MAX_WBITS
_turns = Semaphore(AT_ONCE)


@blueprint.get("/dump.<extension>.gz")
def dump(extension: str) -> Response:
    if extension not in _FORMATS:
        abort(404, f"a dump is one of: {', '.join(f'dump.{known}.gz' for known in _FORMATS)}")
    # No stream is read for a 304 or a HEAD, and an unread one starts nothing.
    response = Response(_compressed(catalog(), _FORMATS[extension]), mimetype="application/gzip")
    response.last_modified = modified = catalog().last_modified()
    response.cache_control.no_cache = True
    if request.if_modified_since == modified:  # a rollback leads to an earlier time
        response.status_code = HTTPStatus.NOT_MODIFIED
    elif request.method == "GET":
        if not _turns.acquire(blocking=False):
            raise ServiceUnavailable("another dump is being sent: try again later", retry_after=60)
        response.call_on_close(_turns.release)
        if connection := request.environ.get("gunicorn.socket"):
            connection.settimeout(STALLED_SECONDS)
    return response


@blueprint.app_template_global()
def dump_url(format: str) -> str:
    return url_for("dumps.dump", extension=RDF_FORMATS[format].file_extension, _external=True)


def _compressed(source: Catalog, format: str) -> Iterator[bytes]:
    """The pipe holds the store back to the client's pace, and stops it if the client leaves."""
    reading, writing = os.pipe()

    def export() -> None:
        with os.fdopen(writing, "wb", _CHUNK) as pipe:
            source.export(pipe, format)

    compressor = zlib.compressobj(wbits=_GZIP)
    with ThreadPoolExecutor(1, "dump") as executor, os.fdopen(reading, "rb") as pipe:
        exported = executor.submit(export)
        while chunk := pipe.read(_CHUNK):
            yield compressor.compress(chunk)
        exported.result()  # before gzip's trailer, so that a cut dump never looks whole
    yield compressor.flush()
