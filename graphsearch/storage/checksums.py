"""Writes and verifies a folder's ``checksums`` file, which shows whether any file has changed."""

import hashlib
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import xxhash

from graphsearch.errors import DamageError

FILE_NAME = "checksums"

_THREADS = 4


def checksum(path: Path) -> str:
    """Return a file's XXH3 hash. It is as fast as the disk, and detects damage but not forgery."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, xxhash.xxh3_64).hexdigest()


def compute(folder: Path) -> dict[str, str]:
    """Return the checksum of every file below the folder, by its relative path."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    names = (path.relative_to(folder).as_posix() for path in files)
    with ThreadPoolExecutor(_THREADS) as threads:
        return dict(zip(names, threads.map(checksum, files), strict=True))


def write(folder: Path, sums: dict[str, str]) -> None:
    """Save the checksums of a folder's files in that folder."""
    (folder / FILE_NAME).write_bytes(_serialize(sums))


def read(folder: Path) -> dict[str, str]:
    """Return a folder's saved checksums. Raises ``DamageError`` if the list itself is damaged."""
    try:
        content = (folder / FILE_NAME).read_bytes()
    except OSError as error:
        raise DamageError(f"{folder / FILE_NAME} cannot be read: {error.strerror}") from None
    lines = (line.partition("  ") for line in content.decode(errors="replace").splitlines()[:-1])
    sums = {name: value for value, _, name in lines}
    if _serialize(sums) != content:
        raise DamageError(f"{folder / FILE_NAME} has changed")
    return sums


def damaged(folder: Path, within: Iterable[Path] = ()) -> dict[str, str]:
    """Return what is wrong with each damaged file, by name. ``within`` limits it to some paths."""
    roots = [*within] or [folder]
    sums = read(folder)
    names = [name for name in sums if any(map((folder / name).is_relative_to, roots))]
    with ThreadPoolExecutor(_THREADS) as threads:
        faults = threads.map(lambda name: _fault(folder / name, sums[name]), names)
        return {name: fault for name, fault in zip(names, faults, strict=True) if fault}


def _fault(path: Path, expected: str) -> str:
    try:
        return "" if checksum(path) == expected else "has changed"
    except FileNotFoundError:
        return "is missing"
    except OSError as error:
        return f"cannot be read ({error.strerror})"


def _serialize(sums: dict[str, str]) -> bytes:
    """End the list with its own checksum, or damage to it would be blamed on an intact file."""
    lines = "".join(f"{value}  {name}\n" for name, value in sums.items()).encode()
    return lines + f"{xxhash.xxh3_64_hexdigest(lines)}\n".encode()
