"""The form of the IRIs that a catalogue mints: a base, an entity type, and a hash of a key."""

import re
from hashlib import blake2b

from graphsearch.errors import RequestError

DEFAULT_BASE = "http://localhost:8000/"
MINTED_KINDS = ("work", "expression", "manifestation", "item", "agent", "subject", "topic")
MINTED_PATH = f"^(?:{'|'.join(MINTED_KINDS)})/[0-9a-f]{{16}}$"  # as a regex, without the base

_BASE = re.compile(r"https?://[A-Za-z0-9.-]+(?::\d+)?(?:/[A-Za-z0-9._~-]+)*/?")


def validate_base(base: str) -> str:
    """Return the base IRI with a trailing slash. Raises ``RequestError`` if it is invalid."""
    if not _BASE.fullmatch(base):
        raise RequestError(f"the base IRI must be like https://example.org/catalog/, not {base!r}")
    return base.rstrip("/") + "/"


def mint_path(kind: str, *key: str) -> str:
    """Return a new entity's IRI without the base: ``kind``, a slash, and a hash of ``key``."""
    return f"{kind}/{fingerprint(chr(0).join(key)).hex()}"


def fingerprint(text: str) -> bytes:
    """Return a stable 8-byte hash of the text."""
    return blake2b(text.encode(), digest_size=8).digest()
