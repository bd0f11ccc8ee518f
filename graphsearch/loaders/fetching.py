"""Fetches HTTP responses for the OAI-PMH and SPARQL sources, with limits on time and size.

Transient failures are retried with exponential backoff, as a harvest may run for hours.
"""

import gzip
import io
import socket
import ssl
import urllib.request
import zlib
from collections.abc import Callable
from contextlib import suppress
from email.utils import mktime_tz, parsedate_tz
from http.client import HTTPException, HTTPResponse, InvalidURL
from importlib.metadata import version
from time import monotonic, sleep, time
from typing import NoReturn, TypeVar, cast
from urllib.error import HTTPError, URLError
from urllib.parse import parse_qsl, quote, urlsplit

from graphsearch.errors import SourceError

ATTEMPTS = 6
SILENCE_SECONDS = 120.0  # the socket timeout: how long a server may send nothing
RESPONSE_SECONDS = 900.0  # for one whole response
MAX_WAIT_SECONDS = 900  # the longest Retry-After that is obeyed
MAX_RESPONSE_BYTES = 1 << 28

_TRANSIENT_STATUSES = (408, 429, 500, 502, 503, 504)

T = TypeVar("T")


class TransientError(Exception):
    """A failure that a retry may cure. ``wait`` is the delay in seconds that the server asks."""

    def __init__(self, cause: str, wait: float = 0) -> None:
        super().__init__(cause)
        self.wait = wait


def fetch(url: str, parse: Callable[[bytes], T]) -> T:
    """GET a URL and return its parsed body. ``parse`` may raise ``TransientError`` to retry."""
    opener = urllib.request.build_opener(_NoFtp)
    headers = {"User-Agent": user_agent(), "Accept-Encoding": "gzip"}

    def request() -> HTTPResponse:
        get = urllib.request.Request(url, headers=headers)
        return cast(HTTPResponse, opener.open(get, timeout=SILENCE_SECONDS))

    return fetch_with_retries(request, parse)


def split_url(url: str) -> tuple[str, list[tuple[str, str]]]:
    """Split a URL into its base and its query parameters, which may contain a secret key."""
    try:
        parts = urlsplit(url.strip())
        is_valid = bool(parts.hostname) and parts.port != 0 and parts.username is None
    except ValueError:
        is_valid = False
    if not is_valid:
        raise SourceError("a server's address needs a valid host and port, and no user name")
    path = quote(parts.path, safe="/%:@!$&'()*+,;=", errors="replace")
    return f"{parts.scheme}://{parts.netloc}{path}", parse_qsl(parts.query)


def user_agent() -> str:
    """Return the User-Agent header that is sent to servers."""
    return f"graphsearch/{version('graphsearch')}"


def fetch_with_retries(request: Callable[[], HTTPResponse], parse: Callable[[bytes], T]) -> T:
    """Call ``request`` and parse the body of its response, retrying after transient failures."""
    attempt = 1
    while True:
        try:
            return parse(_get(request))
        except TransientError as error:
            if attempt == ATTEMPTS:
                raise SourceError(f"{error}; gave up after {ATTEMPTS} attempts") from None
            if error.wait > MAX_WAIT_SECONDS:
                raise SourceError(f"{error} and asks to wait {error.wait:,.0f} s") from None
            sleep(max(error.wait, 2 ** (attempt - 1)))
            attempt += 1


def _get(request: Callable[[], HTTPResponse]) -> bytes:
    try:
        with request() as response:
            return _read_body(response)
    except HTTPError as error:
        with error:
            return _handle_http_error(error)
    except (InvalidURL, ValueError) as error:  # which includes a certificate that is not trusted
        raise SourceError(str(error)) from None
    except (OSError, HTTPException, EOFError, zlib.error) as error:
        reason = getattr(error, "reason", error)
        cause = f"the connection failed: {getattr(reason, 'strerror', None) or reason}"
        is_unknown_host = isinstance(reason, socket.gaierror) and reason.errno == socket.EAI_NONAME
        if is_unknown_host or isinstance(reason, ssl.SSLCertVerificationError | str):
            raise SourceError(cause) from None
        raise TransientError(cause) from None


class _NoFtp(urllib.request.FTPHandler):
    """Refuses FTP, the only scheme besides HTTP and HTTPS to which urllib follows a redirect."""

    def ftp_open(self, req: urllib.request.Request) -> NoReturn:
        raise URLError("unknown url type: ftp")


def _read_body(response: HTTPResponse) -> bytes:
    deadline, body = monotonic() + RESPONSE_SECONDS, bytearray()
    while len(body) <= MAX_RESPONSE_BYTES and (block := response.read1(1 << 16)):
        body += block
        if monotonic() > deadline:
            raise TransientError(f"a response took more than {RESPONSE_SECONDS:g} s")
    content = bytes(body)
    if content.startswith(b"\x1f\x8b") and len(content) <= MAX_RESPONSE_BYTES:  # gzip
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_RESPONSE_BYTES + 1)
    if len(content) > MAX_RESPONSE_BYTES:
        raise SourceError(f"a response is longer than {MAX_RESPONSE_BYTES:,} bytes")
    return content


def _handle_http_error(error: HTTPError) -> bytes:
    """Return the body if it is an OAI-PMH error, which some servers send as a 4xx; else raise."""
    cause = f"the server answered {error.code} {' '.join(str(error.reason).split())}"
    if error.code in _TRANSIENT_STATUSES:
        wait = _parse_retry_after(error.headers.get("Retry-After", "").strip())
        raise TransientError(cause, wait)
    with suppress(OSError, HTTPException, EOFError, zlib.error):
        body = _read_body(error.fp) if isinstance(error.fp, HTTPResponse) else b""
        if b"OAI-PMH" in body and b"<error" in body:
            return body
    raise SourceError(cause)


def _parse_retry_after(retry_after: str) -> float:
    """Return the delay in a Retry-After header, which is a number of seconds or a date."""
    if retry_after.isdecimal():
        return float(retry_after)
    try:
        return mktime_tz(date) - time() if (date := parsedate_tz(retry_after)) else 0
    except (ValueError, OverflowError):
        return 0
