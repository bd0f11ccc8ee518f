"""Telling whether a file is still what was written."""

import hashlib
from pathlib import Path

import xxhash


def checksum(path: Path) -> str:
    """XXH3, which is as fast as the disk. It finds damage, and is no guard against forgery."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, xxhash.xxh3_64).hexdigest()
