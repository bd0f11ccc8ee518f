"""Unpacks gzip and zip archives, recognized by content, and reads the records inside them."""

import gzip
import io
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from graphsearch.errors import SourceError
from graphsearch.loaders import formats
from graphsearch.loaders.formats import spreadsheets, unsupported
from graphsearch.loaders.record import NoRecordsError, Notice, ParsedRecord, RdfDocument, ReadResult
from graphsearch.loaders.streams import Stream, buffered

MAX_DEPTH = 4  # of archives nested in each other
MAX_MEMBERS = 200_000
MAX_LISTING_BYTES = 1 << 25  # of a zip's directory, which is read before members can be counted
MAX_EXPANSION = 300  # times the size of the outermost archive; real MARCXML reaches 50
FREE_EXPANSION_BYTES = 1 << 26  # up to this unpacked size, any ratio is allowed

_GZIP, _ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_ARCHIVE_ERRORS = (EOFError, gzip.BadGzipFile, zipfile.BadZipFile, zlib.error)


class UnreadableFileError(SourceError):
    """A file cannot be read. ``is_fault`` is false if that is harmless, as for a README."""

    def __init__(self, name: str, cause: str, *, is_fault: bool = True) -> None:
        self.name, self.cause, self.is_fault = printable(name), cause, is_fault
        super().__init__(f"cannot read {self.name}: {cause}")


class _ZipBombError(Exception):
    """Aborts the outermost archive, whereas a ``SourceError`` would skip only one member."""


@dataclass
class _ZipBombGuard:
    """Guards against zip bombs by counting bytes and members over all of a file's archives."""

    packed: int = 0  # bytes of the outermost archive
    unpacked: int = 0  # bytes unpacked from it, at any depth
    members: int = 0  # files in all of its zips

    def count_packed(self, data: bytes) -> None:
        self.packed += len(data)

    def count_unpacked(self, data: bytes) -> None:
        self.unpacked += len(data)
        if self.unpacked > max(FREE_EXPANSION_BYTES, MAX_EXPANSION * self.packed):
            raise _ZipBombError(f"it unpacks to more than {MAX_EXPANSION} times its size")


def printable(name: str) -> str:
    """Return a file name with anything that is not valid Unicode replaced."""
    return name.encode(errors="replace").decode()


@contextmanager
def file_errors(name: str) -> Iterator[None]:
    """Turn any error in reading a file into an ``UnreadableFileError`` that names the file."""
    try:
        yield
    except UnreadableFileError:
        raise
    except SourceError as error:
        is_fault = not isinstance(error, NoRecordsError)
        raise UnreadableFileError(name, str(error), is_fault=is_fault) from None
    except _ARCHIVE_ERRORS as error:
        raise UnreadableFileError(name, f"the archive is damaged or cut off ({error})") from None
    except UnicodeDecodeError as error:
        raise UnreadableFileError(name, f"it is not the {error.encoding} it claims to be") from None
    except OSError as error:
        raise UnreadableFileError(name, error.strerror or str(error)) from None


def skip_if_unreadable(results: Iterator[ReadResult]) -> Iterator[ReadResult]:
    """Yield the results of one file in a folder or zip, or a notice if it cannot be read."""
    has_yielded = False
    try:
        for result in results:
            has_yielded = has_yielded or not isinstance(result, Notice)
            yield result
    except UnreadableFileError as error:
        if has_yielded:  # the records already yielded can be neither trusted nor withdrawn
            raise
        yield Notice(error.name, f"passed over: {error.cause}", is_fault=error.is_fault)


def natural_sort_key(name: str) -> tuple[list[list[str]], str]:
    """Return a sort key that compares numbers by value, so that update-10 follows update-9."""
    parts = [re.split(r"(\d+)", part) for part in name.casefold().split("/")]
    return [[p.zfill(20) if p.isdecimal() else p for p in part] for part in parts], name


def unpack(name: str, stream: Stream) -> Iterator[ReadResult]:
    """Yield the records of a stream, compressed or not, prefixing each position with ``name``."""
    try:
        yield from _unpack(name, stream, 0, _ZipBombGuard())
    except _ZipBombError as error:
        raise UnreadableFileError(name, f"{error}; if that is right, unpack it first") from None


def _unpack(name: str, stream: Stream, depth: int, guard: _ZipBombGuard) -> Iterator[ReadResult]:
    with file_errors(name):
        if depth > MAX_DEPTH:
            raise SourceError(f"it is packed more than {MAX_DEPTH} times over")
        whole = buffered(stream.read, guard.count_unpacked if depth else guard.count_packed)
        head = whole.read(formats.HEAD_SIZE)
        if head.startswith(_GZIP):
            yield from _read_gzip(name, buffered(whole.read, head=head), depth + 1, guard)
        elif head.startswith(_ZIP) and not depth and stream.seekable():
            guard.packed = stream.seek(0, io.SEEK_END)
            yield from _read_zip(name, stream, depth + 1, guard)
        elif head.startswith(_ZIP):
            with tempfile.TemporaryFile() as copy:  # a zip's directory is at its end
                copy.write(head)
                shutil.copyfileobj(whole, copy)
                yield from _read_zip(name, copy, depth + 1, guard)
        else:
            yield from _named(name, formats.read(whole, head))


def _named(name: str, results: Iterator[ReadResult]) -> Iterator[ReadResult]:
    """Prefix the position of each result with the name of its file."""
    display_name = printable(name)
    for result in results:
        result.position = f"{display_name}, {result.position}"
        if isinstance(result, RdfDocument):
            result.position = result.name = display_name
        yield result


def _read_gzip(name: str, stream: Stream, depth: int, guard: _ZipBombGuard) -> Iterator[ReadResult]:
    """Read gzip data. If it is truncated, yield the complete records and then a notice."""
    file, is_cut_off = gzip.GzipFile(fileobj=stream, mode="rb"), False

    def read(size: int) -> bytes:
        nonlocal is_cut_off
        try:
            return b"" if is_cut_off else file.read1(size)
        except EOFError:
            is_cut_off = True
            return b""

    last = None  # held back, since not every format shows that a record is incomplete
    try:
        for result in _unpack(name, buffered(read), depth, guard):
            if last:
                yield last
            last = result
    except UnreadableFileError:
        if is_cut_off:
            raise SourceError("the gzip data is cut off before its first record") from None
        raise
    if is_cut_off and isinstance(last, RdfDocument):  # a part must not replace the whole
        raise SourceError("the gzip data is cut off")
    if is_cut_off and isinstance(last, ParsedRecord) and last.record:
        last = ParsedRecord(last.position, None, ["the record may be cut off"])
    if last:
        yield last
    if is_cut_off:
        yield Notice(printable(name), "the gzip data is cut off; read up to there", is_fault=True)


def _read_zip(name: str, stream: Stream, depth: int, guard: _ZipBombGuard) -> Iterator[ReadResult]:
    try:
        archive = zipfile.ZipFile(_DirectoryLimiter(stream))
    except (ValueError, NotImplementedError) as error:
        raise zipfile.BadZipFile(error) from None
    with archive:
        guard.members += len(archive.infolist())
        if guard.members > MAX_MEMBERS:
            raise _ZipBombError(f"it holds more than {MAX_MEMBERS:,} files")
        if spreadsheets.is_workbook(archive):
            yield from _named(name, spreadsheets.read_zipped(archive, stream, guard.count_unpacked))
            return
        unsupported.refuse_package(archive.namelist())
        members = [member for member in archive.infolist() if not member.filename.endswith("/")]
        if not members:
            raise NoRecordsError("it is an empty zip archive")
        for member in sorted(members, key=lambda member: natural_sort_key(member.filename)):
            path = f"{name}/{member.filename}"
            yield from skip_if_unreadable(_read_member(path, archive, member, depth, guard))


def _read_member(
    name: str, archive: zipfile.ZipFile, member: zipfile.ZipInfo, depth: int, guard: _ZipBombGuard
) -> Iterator[ReadResult]:
    if re.search(r"(?:^|/)\.[^./]", member.filename):
        raise UnreadableFileError(name, "it is hidden", is_fault=False)
    with file_errors(name):
        if member.flag_bits & 1:
            raise SourceError("it is encrypted; unpack it first")
        # zipfile would unpack a block of bzip2 or LZMA at once, however large it grows.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise SourceError("it is packed by another method than deflate; unpack it first")
        try:
            stream = archive.open(member)
        except (ValueError, NotImplementedError, OverflowError) as error:
            raise SourceError(f"it cannot be unpacked here ({error})") from None
    with stream:
        yield from _unpack(name, stream, depth, guard)


class _DirectoryLimiter(io.BufferedIOBase):
    """A file wrapper that caps the one large read that zipfile makes, that of the directory."""

    def __init__(self, file: Stream) -> None:
        self._file = file

    def read(self, size: int | None = -1) -> bytes:
        if size and size > MAX_LISTING_BYTES:
            raise _ZipBombError(f"its list of files is longer than {MAX_LISTING_BYTES:,} bytes")
        return self._file.read(-1 if size is None else size)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def seekable(self) -> bool:
        return True
