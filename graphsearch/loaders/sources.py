"""Reads the records of any source of a load: a file, a folder, standard input or a server."""

import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO

from graphsearch.errors import SourceError
from graphsearch.loaders import containers, oai, repairs
from graphsearch.loaders.rdf import endpoint
from graphsearch.loaders.record import Notice, ParsedRecord, RdfDocument, ReadResult

STANDARD_INPUT = "-"

Advance = Callable[[int], None]  # a progress callback, given the number of bytes just read


def size_in_bytes(source: str, exclude: Path | None = None) -> int | None:
    """Return a source's size in bytes, if known. Raises ``SourceError`` early for a missing one."""
    if source == STANDARD_INPUT or oai.is_url(source) or endpoint.is_endpoint(source):
        return None
    with containers.file_errors(source):
        path = _path(source)
        if path.is_dir():
            return sum(file.stat().st_size for file, skip in _walk(path, exclude) if not skip)
        return path.stat().st_size or None


def is_harvest(source: str) -> bool:
    """Return whether a source is the URL of an OAI-PMH server."""
    return oai.is_url(source) and not endpoint.is_endpoint(source)


def read(
    source: str, advance: Advance, exclude: Path | None = None, resume: oai.Resume | None = None
) -> Iterator[ReadResult]:
    """Yield the validated records of a source. The folder ``exclude`` is not entered."""
    harvest = is_harvest(source) and oai.harvest(source, resume)
    for result in harvest or _read_unchecked(source, advance, exclude):
        yield repairs.check(result) if isinstance(result, ParsedRecord) else result


def document_name(source: str) -> str:
    """Return the canonical name under which the RDF of a file or an endpoint is stored."""
    if endpoint.is_endpoint(source):
        return endpoint.source_name(source)
    return containers.printable(os.path.realpath(_path(source)))


def is_missing_file(name: str) -> bool:
    """Return whether an RDF document is named after a file or zip that no longer exists."""
    path = Path(name)
    return path.is_absolute() and not any(map(os.path.isfile, (path, *path.parents)))


def _read_unchecked(source: str, advance: Advance, exclude: Path | None) -> Iterator[ReadResult]:
    if endpoint.is_endpoint(source):
        yield endpoint.read(source)
    elif source == STANDARD_INPUT:
        if sys.stdin is None:
            raise SourceError("cannot read standard input: it is closed")
        yield from _unpack("standard input", sys.stdin.buffer, "")
    else:
        with containers.file_errors(source):
            path = _path(source)
            entries = list(_walk(path, exclude)) if path.is_dir() else None
        if entries is None:
            yield from _read_file(source, advance)
        for path, skip_reason in entries or ():
            if skip_reason:
                yield Notice(containers.printable(str(path)), f"passed over: {skip_reason}")
            else:
                yield from containers.skip_if_unreadable(_read_file(str(path), advance))


def _unpack(name: str, stream: IO[bytes], stored_name: str) -> Iterator[ReadResult]:
    """Read a stream, naming its RDF documents after ``stored_name``, or else by their digest."""
    for result in containers.unpack(name, stream):
        if isinstance(result, RdfDocument):
            member_path = result.name.removeprefix(containers.printable(name))
            result.name = stored_name + member_path if stored_name else f"x{result.digest}"
        yield result


def _path(source: str) -> Path:
    if not source or "\0" in source:  # an empty path would mean the current folder
        raise SourceError("it is not the name of a file")
    return Path(source)


def _walk(folder: Path, exclude: Path | None) -> Iterator[tuple[Path, str]]:
    """Yield every file below a folder in order, each with the reason to skip it, or ""."""
    for path in sorted(folder.iterdir(), key=lambda path: containers.natural_sort_key(path.name)):
        if path.name.startswith("."):
            yield path, "it is hidden"
        elif path.is_file():
            yield path, ""
        elif not path.is_dir():
            yield path, "it is not a regular file"
        elif path.is_symlink():
            yield path, "it is a link to a folder"
        elif not (exclude and path.resolve() == exclude.resolve()):
            yield from _walk(path, exclude)


def _read_file(name: str, advance: Advance) -> Iterator[ReadResult]:
    with containers.file_errors(name):
        file: IO[bytes] = Path(name).open("rb")  # noqa: SIM115
    with file:
        reported, seekable = 0, file.seekable()
        for result in _unpack(name, file, document_name(name) if seekable else ""):
            yield result
            if seekable and (offset := file.tell()) > reported:
                advance(offset - reported)
                reported = offset
