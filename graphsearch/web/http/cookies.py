"""What a reader keeps is kept in the browser. The server stores nothing, so nothing is signed."""

import zlib
from base64 import urlsafe_b64decode, urlsafe_b64encode
from dataclasses import dataclass
from datetime import timedelta
from typing import Generic, TypeVar

import msgspec
from flask import Response, abort, request

from graphsearch.web.http.context import HTML

T = TypeVar("T")

MAX_LENGTH = 3400
"""Browsers keep 4,096 bytes a cookie, and servers accept 8,190 for all of them together."""
_MAX_UNPACKED = 1 << 16
_MAX_FORM = 1 << 19


@dataclass(frozen=True)
class Cookie(Generic[T]):
    """A list as compressed JSON, whose checksum shows any damage."""

    name: str
    type: type[list[T]]
    lifetime: timedelta | None = None
    """None: until the browser is closed."""

    def read(self) -> list[T] | None:
        """None if it is damaged."""
        if not (packed := request.cookies.get(self.name)):
            return []
        try:
            inflater = zlib.decompressobj()
            data = inflater.decompress(urlsafe_b64decode(packed + "=="), _MAX_UNPACKED)
            return msgspec.json.decode(data, type=self.type) if inflater.eof else None
        except (ValueError, zlib.error, msgspec.DecodeError, RecursionError):
            return None

    def holds(self, values: list[T]) -> bool:
        data = msgspec.json.encode(values)
        return len(data) < _MAX_UNPACKED and len(_packed(data)) <= MAX_LENGTH

    def write(self, response: Response, values: list[T]) -> None:
        response.set_cookie(
            self.name,
            _packed(msgspec.json.encode(values)) if values else "",
            max_age=self.lifetime if values else 0,
            path=request.script_root or "/",
            secure=request.is_secure,
            httponly=True,
            samesite="Lax",
        )


def _packed(data: bytes) -> str:
    return urlsafe_b64encode(zlib.compress(data, 9)).decode().rstrip("=")


def accept_own_forms_only() -> None:
    """SameSite keeps a cookie from another site's form, but the answer would still replace it."""
    if request.method != "POST":
        return
    request.max_content_length = request.max_form_memory_size = _MAX_FORM
    if site := request.headers.get("Sec-Fetch-Site"):
        is_own = site in ("same-origin", "none")
    else:
        is_own = not request.origin or request.origin.partition("://")[2] == request.host
    if not is_own:
        abort(403, "Only this catalogue's own pages can change what you keep.")


def keep_private(response: Response) -> Response:
    """Every page shows the reader's own marks, so no shared cache may keep one."""
    if response.mimetype == HTML or request.blueprint == "chosen":
        response.vary.add("Cookie")
        response.headers.setdefault("Cache-Control", "private, no-cache")
    return response
