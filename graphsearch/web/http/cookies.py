"""Stores a reader's lists in cookies. The server stores nothing, so nothing is signed."""

import zlib
from base64 import urlsafe_b64decode, urlsafe_b64encode
from dataclasses import dataclass
from datetime import timedelta
from typing import Generic, TypeVar

import msgspec
from flask import Response, abort, request

T = TypeVar("T")

MAX_LENGTH = 3400
"""Browsers store 4,096 bytes per cookie, and servers accept 8,190 for all of them together."""
_MAX_DECODED_BYTES = 1 << 16
_MAX_FORM_BYTES = 1 << 19


@dataclass(frozen=True)
class Cookie(Generic[T]):
    """A cookie that stores a list as compressed JSON, whose checksum reveals any damage."""

    name: str
    type: type[list[T]]
    lifetime: timedelta | None = None  # with None, it lasts until the browser is closed

    def read(self) -> list[T] | None:
        """Return the list in the request's cookie: empty if it has none, None if it is damaged."""
        if not (encoded := request.cookies.get(self.name)):
            return []
        try:
            inflater = zlib.decompressobj()
            data = inflater.decompress(urlsafe_b64decode(encoded + "=="), _MAX_DECODED_BYTES)
            return msgspec.json.decode(data, type=self.type) if inflater.eof else None
        except (ValueError, zlib.error, msgspec.DecodeError, RecursionError):
            return None

    def fits(self, values: list[T]) -> bool:
        """Return whether a list is small enough to be stored."""
        data = msgspec.json.encode(values)
        return len(data) < _MAX_DECODED_BYTES and len(_encode(data)) <= MAX_LENGTH

    def write(self, response: Response, values: list[T]) -> None:
        """Set the cookie on a response, or delete it if the list is empty."""
        response.set_cookie(
            self.name,
            _encode(msgspec.json.encode(values)) if values else "",
            max_age=self.lifetime if values else 0,
            path=request.script_root or "/",
            secure=request.is_secure,
            httponly=True,
            samesite="Lax",
        )


def _encode(data: bytes) -> str:
    return urlsafe_b64encode(zlib.compress(data, 9)).decode().rstrip("=")


def reject_cross_site_post() -> None:
    """Refuse a POST from another site.

    SameSite withholds the cookie from such a request, but the response would still replace it.
    """
    if request.method != "POST":
        return
    request.max_content_length = request.max_form_memory_size = _MAX_FORM_BYTES
    if site := request.headers.get("Sec-Fetch-Site"):
        same_origin = site in ("same-origin", "none")
    else:
        same_origin = not request.origin or request.origin.partition("://")[2] == request.host
    if not same_origin:
        abort(403, "Only this catalogue's own pages can change what you keep.")
