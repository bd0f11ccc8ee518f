"""What is given to be loaded: a file, a folder, standard input or a server."""

import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO

from graphsearch.errors import SourceError
from graphsearch.loaders import containers, oai, repairs
from graphsearch.loaders.rdf import endpoint
from graphsearch.loaders.record import Finding, Notice, ParsedRecord, RdfDocument

STANDARD_INPUT = "-"

Advance = Callable[[int], None]


def size(source: str, avoid: Path | None = None) -> int | None:
    """In bytes, if that is known. Raises ``SourceError`` for what is not there, before any work."""
    if source == STANDARD_INPUT or oai.is_address(source) or endpoint.is_endpoint(source):
        return None
    with containers.named(source):
        path = _path(source)
        if path.is_dir():
            return sum(file.stat().st_size for file, cause in _walk(path, avoid) if not cause)
        return path.stat().st_size or None


def read(source: str, advance: Advance, avoid: Path | None = None) -> Iterator[Finding]:
    """The records of a source, checked. Raises ``SourceError``.

    ``advance`` is told how many more bytes have been read. The folder ``avoid`` is not entered.
    """
    for finding in _findings(source, advance, avoid):
        yield repairs.check(finding) if isinstance(finding, ParsedRecord) else finding


def document_name(source: str) -> str:
    """What RDF from a file or an endpoint is kept under, however the source is written."""
    if endpoint.is_endpoint(source):
        return endpoint.source_name(source)
    return containers.printable(os.path.realpath(_path(source)))


def has_gone(name: str) -> bool:
    """Whether RDF was kept under the name of a file, or of a zip's member, that is no more."""
    path = Path(name)
    return path.is_absolute() and not any(map(os.path.isfile, (path, *path.parents)))


def _findings(source: str, advance: Advance, avoid: Path | None) -> Iterator[Finding]:
    if endpoint.is_endpoint(source):
        yield endpoint.read(source)
    elif oai.is_address(source):
        yield from oai.harvest(source)
    elif source == STANDARD_INPUT:
        if sys.stdin is None:
            raise SourceError("cannot read standard input: it is closed")
        yield from _unpack("standard input", sys.stdin.buffer, "")
    else:
        with containers.named(source):
            path = _path(source)
            entries = list(_walk(path, avoid)) if path.is_dir() else None
        yield from _file(source, advance) if entries is None else _folder(entries, advance)


def _unpack(name: str, stream: IO[bytes], kept_as: str) -> Iterator[Finding]:
    for finding in containers.unpack(name, stream):
        if isinstance(finding, RdfDocument):
            within = finding.name.removeprefix(containers.printable(name))
            finding.name = kept_as + within if kept_as else f"x{finding.digest}"
        yield finding


def _path(source: str) -> Path:
    if not source or "\0" in source:  # an empty path would mean the current folder
        raise SourceError("it is not the name of a file")
    return Path(source)


def _folder(entries: list[tuple[Path, str]], advance: Advance) -> Iterator[Finding]:
    for path, cause in entries:
        if cause:
            yield Notice(containers.printable(str(path)), f"passed over: {cause}")
        else:
            yield from containers.as_member(_file(str(path), advance))


def _walk(folder: Path, avoid: Path | None) -> Iterator[tuple[Path, str]]:
    """Everything below a folder, in order, each with the cause if it is not to be read."""
    for path in sorted(folder.iterdir(), key=lambda path: containers.filing_key(path.name)):
        if path.name.startswith("."):
            yield path, "it is hidden"
        elif path.is_file():
            yield path, ""
        elif not path.is_dir():
            yield path, "it is not a regular file"
        elif path.is_symlink():
            yield path, "it is a link to a folder"
        elif not (avoid and path.resolve() == avoid.resolve()):
            yield from _walk(path, avoid)


def _file(name: str, advance: Advance) -> Iterator[Finding]:
    with containers.named(name):
        file: IO[bytes] = Path(name).open("rb")  # noqa: SIM115
    with file:
        done, seekable = 0, file.seekable()
        for finding in _unpack(name, file, document_name(name) if seekable else ""):
            yield finding
            if seekable and (at := file.tell()) > done:
                advance(at - done)
                done = at
