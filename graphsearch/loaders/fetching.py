"""Fetching one response over HTTP, patiently: a harvest of hours must outlast a server's hiccup."""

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
from typing import TypeVar
from urllib.error import HTTPError
from urllib.parse import parse_qsl, quote, urlsplit

from graphsearch.errors import SourceError

ATTEMPTS = 6
SILENCE_SECONDS = 120.0
RESPONSE_SECONDS = 900.0
MAX_WAIT_SECONDS = 900
MAX_RESPONSE_BYTES = 1 << 28

_PASSING_STATUSES = (408, 429, 500, 502, 503, 504)

T = TypeVar("T")


class PassingError(Exception):
    """A failure that another attempt may not meet."""

    def __init__(self, cause: str, wait: float = 0) -> None:
        super().__init__(cause)
        self.wait = wait


def fetch(url: str, accept: Callable[[bytes], str]) -> str:
    """What ``accept`` makes of the response. It may raise ``PassingError`` to ask again."""
    headers = {"User-Agent": user_agent(), "Accept-Encoding": "gzip"}

    def request() -> HTTPResponse:
        asked = urllib.request.Request(url, headers=headers)
        response: HTTPResponse = _opener().open(asked, timeout=SILENCE_SECONDS)
        return response

    return fetch_with(request, accept)


def split_address(address: str) -> tuple[str, list[tuple[str, str]]]:
    """The address without its query, which may hold a key; and the parameters of that."""
    try:
        parts = urlsplit(address.strip())
        is_valid = bool(parts.hostname) and parts.port != 0 and parts.username is None
    except ValueError:
        is_valid = False
    if not is_valid:
        raise SourceError("a server's address needs a valid host and port, and no user name")
    path = quote(parts.path, safe="/%:@!$&'()*+,;=", errors="replace")
    return f"{parts.scheme}://{parts.netloc}{path}", parse_qsl(parts.query)


def user_agent() -> str:
    return f"graphsearch/{version('graphsearch')}"


def fetch_with(request: Callable[[], HTTPResponse], accept: Callable[[bytes], T]) -> T:
    """As ``fetch``, where another client makes the request."""
    attempt = 1
    while True:
        try:
            return accept(_get(request))
        except PassingError as error:
            if attempt == ATTEMPTS:
                raise SourceError(f"{error}; gave up after {ATTEMPTS} attempts") from None
            if error.wait > MAX_WAIT_SECONDS:
                raise SourceError(f"{error} and asks for {error.wait:,.0f} s of rest") from None
            sleep(max(error.wait, 2 ** (attempt - 1)))
            attempt += 1


def _get(request: Callable[[], HTTPResponse]) -> bytes:
    try:
        with request() as response:
            return _body(response)
    except HTTPError as error:
        with error:
            return _after_status(error)
    except (InvalidURL, ValueError) as error:  # which includes a certificate that is not trusted
        raise SourceError(str(error)) from None
    except (OSError, HTTPException, EOFError, zlib.error) as error:
        reason = getattr(error, "reason", error)
        cause = f"the connection failed: {getattr(reason, 'strerror', None) or reason}"
        is_unknown_host = isinstance(reason, socket.gaierror) and reason.errno == socket.EAI_NONAME
        if is_unknown_host or isinstance(reason, ssl.SSLCertVerificationError | str):
            raise SourceError(cause) from None
        raise PassingError(cause) from None


def _opener() -> urllib.request.OpenerDirector:
    """As urllib's own, but a redirect can lead to HTTP and HTTPS only."""
    opener = urllib.request.OpenerDirector()
    for handler in (
        urllib.request.ProxyHandler,
        urllib.request.UnknownHandler,
        urllib.request.HTTPHandler,
        urllib.request.HTTPSHandler,
        urllib.request.HTTPDefaultErrorHandler,
        urllib.request.HTTPRedirectHandler,
        urllib.request.HTTPErrorProcessor,
    ):
        opener.add_handler(handler())
    return opener


def _body(response: HTTPResponse) -> bytes:
    deadline, body = monotonic() + RESPONSE_SECONDS, bytearray()
    while len(body) <= MAX_RESPONSE_BYTES and (block := response.read1(1 << 16)):
        body += block
        if monotonic() > deadline:
            raise PassingError(f"a response took more than {RESPONSE_SECONDS:g} s")
    content = bytes(body)
    if content.startswith(b"\x1f\x8b") and len(content) <= MAX_RESPONSE_BYTES:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_RESPONSE_BYTES + 1)
    if len(content) > MAX_RESPONSE_BYTES:
        raise SourceError(f"a response is longer than {MAX_RESPONSE_BYTES:,} bytes")
    return content


def _after_status(error: HTTPError) -> bytes:
    cause = f"the server answered {error.code} {' '.join(str(error.reason).split())}"
    if error.code in _PASSING_STATUSES:
        raise PassingError(cause, _seconds(error.headers.get("Retry-After", "").strip()))
    # Some servers send the protocol's own errors, "no records match" too, with a 4xx status.
    with suppress(OSError, HTTPException, EOFError, zlib.error):
        body = _body(error.fp) if isinstance(error.fp, HTTPResponse) else b""
        if b"OAI-PMH" in body and b"<error" in body:
            return body
    raise SourceError(cause)


def _seconds(retry_after: str) -> float:
    """The header holds a number of seconds or a date."""
    if retry_after.isdecimal():
        return float(retry_after)
    try:
        return mktime_tz(date) - time() if (date := parsedate_tz(retry_after)) else 0
    except (ValueError, OverflowError):
        return 0
