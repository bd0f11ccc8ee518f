"""Telling whether a generation's files are still what was written."""

import hashlib
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import xxhash

from graphsearch.errors import DamageError

FILE_NAME = "checksums"

_THREADS = 4


def checksum(path: Path) -> str:
    """XXH3, which is as fast as the disk. It finds damage, and is no guard against forgery."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, xxhash.xxh3_64).hexdigest()


def take(folder: Path) -> dict[str, str]:
    """Of every file below the folder, by its path from there."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    names = (path.relative_to(folder).as_posix() for path in files)
    with ThreadPoolExecutor(_THREADS) as threads:
        return dict(zip(names, threads.map(checksum, files), strict=True))


def write(folder: Path, sums: dict[str, str]) -> None:
    (folder / FILE_NAME).write_bytes(_listed(sums))


def read(folder: Path) -> dict[str, str]:
    try:
        content = (folder / FILE_NAME).read_bytes()
    except OSError as error:
        raise DamageError(f"{folder / FILE_NAME} cannot be read: {error.strerror}") from None
    lines = (line.partition("  ") for line in content.decode(errors="replace").splitlines()[:-1])
    sums = {name: value for value, _, name in lines}
    if _listed(sums) != content:
        raise DamageError(f"{folder / FILE_NAME} has changed")
    return sums


def damaged(folder: Path, within: Iterable[Path] = ()) -> dict[str, str]:
    """What is wrong with each file that is not as it was written: all, or those in some paths."""
    places = [*within] or [folder]
    sums = read(folder)
    names = [name for name in sums if any(map((folder / name).is_relative_to, places))]
    with ThreadPoolExecutor(_THREADS) as threads:
        faults = threads.map(lambda name: _fault(folder / name, sums[name]), names)
        return {name: fault for name, fault in zip(names, faults, strict=True) if fault}


def _fault(path: Path, written: str) -> str:
    try:
        return "" if checksum(path) == written else "has changed"
    except FileNotFoundError:
        return "is missing"
    except OSError as error:
        return f"cannot be read ({error.strerror})"


def _listed(sums: dict[str, str]) -> bytes:
    """The last line vouches for the others, or damage to the list would blame a sound file."""
    lines = "".join(f"{value}  {name}\n" for name, value in sums.items()).encode()
    return lines + f"{xxhash.xxh3_64_hexdigest(lines)}\n".encode()
