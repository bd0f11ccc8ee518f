"""Serves the whole graph as a download, compressed while it is read from the store."""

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

MAX_CONCURRENT_DOWNLOADS = 1  # per process; each occupies one of its few threads throughout
STALLED_SECONDS = 60  # a client that reads nothing for this long is disconnected

_FORMATS = {format.file_extension: name for name, format in RDF_FORMATS.items()}
_CHUNK_BYTES = 1 << 16
_GZIP_WBITS = 16 + zlib.MAX_WBITS
_download_slots = Semaphore(MAX_CONCURRENT_DOWNLOADS)


@blueprint.get("/dump.<extension>.gz")
def dump(extension: str) -> Response:
    """Stream the graph in the RDF format that has this file extension."""
    if extension not in _FORMATS:
        abort(404, f"a dump is one of: {', '.join(f'dump.{known}.gz' for known in _FORMATS)}")
    # The export starts only when the body is read, so a 304 or a HEAD costs nothing.
    response = Response(_gzip_chunks(catalog(), _FORMATS[extension]), mimetype="application/gzip")
    response.last_modified = modified = catalog().last_modified()
    response.cache_control.no_cache = True
    if request.if_modified_since == modified:  # not >=, as a rollback makes the time earlier
        response.status_code = HTTPStatus.NOT_MODIFIED
    elif request.method == "GET":
        if not _download_slots.acquire(blocking=False):
            raise ServiceUnavailable("another dump is being sent: try again later", retry_after=60)
        response.call_on_close(_download_slots.release)
        if connection := request.environ.get("gunicorn.socket"):
            connection.settimeout(STALLED_SECONDS)
    return response


@blueprint.app_template_global()
def dump_url(format: str) -> str:
    """Return the absolute URL of the dump in an RDF format."""
    return url_for("dumps.dump", extension=RDF_FORMATS[format].file_extension, _external=True)


def _gzip_chunks(source: Catalog, format: str) -> Iterator[bytes]:
    """Yield the dump. A pipe paces the export to the client, and ends it on a disconnect."""
    read_end, write_end = os.pipe()

    def export() -> None:
        with os.fdopen(write_end, "wb", _CHUNK_BYTES) as pipe:
            source.export(pipe, format)

    compressor = zlib.compressobj(wbits=_GZIP_WBITS)
    with ThreadPoolExecutor(1, "dump") as executor, os.fdopen(read_end, "rb") as pipe:
        exported = executor.submit(export)
        while chunk := pipe.read(_CHUNK_BYTES):
            yield compressor.compress(chunk)
        exported.result()  # before gzip's trailer, so that a cut dump never looks whole
    yield compressor.flush()
