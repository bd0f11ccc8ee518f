"""Unpacking gzip and zip, which are found by content like the formats inside them."""

import gzip
import io
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from graphsearch.errors import SourceError
from graphsearch.loaders import formats
from graphsearch.loaders.record import Finding, NoRecordsError, Notice, ParsedRecord, RdfDocument
from graphsearch.loaders.streams import Expansion, ExpansionError, Gunzipped, Stream, watched

MAX_DEPTH = 4
"""How many containers may lie inside each other."""
MAX_LISTING_BYTES = 1 << 25
"""Of a zip's list of members, which is read whole before they can be counted."""

_GZIP, _ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_DAMAGE = (EOFError, gzip.BadGzipFile, zipfile.BadZipFile, zlib.error)
_OFFICE_PARTS = {"[Content_Types].xml", "META-INF/manifest.xml"}


class UnreadableFileError(SourceError):
    def __init__(self, name: str, cause: str, *, foreign: bool = False) -> None:
        self.name, self.cause = printable(name), cause
        self.foreign = foreign
        """Whether it is no file of records at all, as against a damaged one."""
        super().__init__(f"cannot read {self.name}: {cause}")


def printable(name: str) -> str:
    """A file's name need not be valid Unicode."""
    return name.encode(errors="replace").decode()


@contextmanager
def named(name: str) -> Iterator[None]:
    """Gives the file's name to whatever goes wrong in reading it."""
    try:
        yield
    except UnreadableFileError:
        raise
    except SourceError as error:
        foreign = isinstance(error, NoRecordsError)
        raise UnreadableFileError(name, str(error), foreign=foreign) from None
    except _DAMAGE as error:
        raise UnreadableFileError(name, f"the archive is damaged or cut off ({error})") from None
    except UnicodeDecodeError as error:
        raise UnreadableFileError(name, f"it is not the {error.encoding} it claims to be") from None
    except OSError as error:
        raise UnreadableFileError(name, error.strerror or str(error)) from None


def as_member(findings: Iterator[Finding]) -> Iterator[Finding]:
    """In a folder or a zip, a file that cannot be read costs only itself."""
    began = False
    try:
        for finding in findings:
            began = began or not isinstance(finding, Notice)
            yield finding
    except UnreadableFileError as error:
        if began:  # what was taken from it cannot be trusted, nor taken back
            raise
        yield Notice(error.name, f"passed over: {error.cause}", is_fault=not error.foreign)


def filing_key(name: str) -> tuple[list[list[str]], str]:
    """Numbers count by value, so that update-10 is applied after update-9."""
    parts = [re.split(r"(\d+)", part) for part in name.casefold().split("/")]
    return [[p.zfill(20) if p.isdecimal() else p for p in part] for part in parts], name


def unpack(name: str, stream: Stream) -> Iterator[Finding]:
    """What a stream holds, with ``name`` in every position."""
    try:
        yield from _unpack(name, stream, 0, Expansion())
    except ExpansionError as error:
        raise UnreadableFileError(name, f"{error}; if that is right, unpack it first") from None


def _unpack(name: str, stream: Stream, depth: int, expansion: Expansion) -> Iterator[Finding]:
    with named(name):
        if depth > MAX_DEPTH:
            raise SourceError(f"it is packed more than {MAX_DEPTH} times over")
        whole = watched(stream, expansion.count_unpacked if depth else expansion.count_packed)
        head = whole.read(formats.HEAD_SIZE)
        if head.startswith(_GZIP):
            yield from _gzip(name, watched(whole, head=head), depth + 1, expansion)
        elif head.startswith(_ZIP) and not depth and stream.seekable():
            expansion.packed = stream.seek(0, io.SEEK_END)
            yield from _zip(name, stream, depth + 1, expansion)
        elif head.startswith(_ZIP):
            with tempfile.TemporaryFile() as copy:  # the list of members is at the end
                copy.write(head)
                shutil.copyfileobj(whole, copy)
                yield from _zip(name, copy, depth + 1, expansion)
        else:
            shown = printable(name)
            for finding in formats.read(whole, head):
                finding.position = f"{shown}, {finding.position}"
                if isinstance(finding, RdfDocument):
                    finding.position = finding.name = shown
                yield finding


def _gzip(name: str, stream: Stream, depth: int, expansion: Expansion) -> Iterator[Finding]:
    content = Gunzipped(stream)
    last = None  # held back, since not every format shows that a record is incomplete
    try:
        for finding in _unpack(name, io.BufferedReader(content), depth, expansion):
            if last:
                yield last
            last = finding
    except UnreadableFileError:
        if content.is_cut_off:
            raise SourceError("the gzip data is cut off before its first record") from None
        raise
    if content.is_cut_off and isinstance(last, RdfDocument):  # a part must not replace the whole
        raise SourceError("the gzip data is cut off")
    if content.is_cut_off and isinstance(last, ParsedRecord) and last.record:
        last = ParsedRecord(last.position, None, ["the record may be cut off"])
    if last:
        yield last
    if content.is_cut_off:
        yield Notice(printable(name), "the gzip data is cut off; read up to there", is_fault=True)


def _zip(name: str, stream: Stream, depth: int, expansion: Expansion) -> Iterator[Finding]:
    try:
        archive = zipfile.ZipFile(_ZipSource(stream))
    except (ValueError, NotImplementedError) as error:
        raise zipfile.BadZipFile(error) from None
    with archive:
        expansion.count_members(len(archive.infolist()))
        if _OFFICE_PARTS.intersection(archive.namelist()):
            raise NoRecordsError("it is an office document; save a list of books as CSV")
        members = [member for member in archive.infolist() if not member.filename.endswith("/")]
        if not members:
            raise NoRecordsError("it is an empty zip archive")
        for member in sorted(members, key=lambda member: filing_key(member.filename)):
            path = f"{name}/{member.filename}"
            yield from as_member(_member(path, archive, member, depth, expansion))


def _member(
    name: str, archive: zipfile.ZipFile, member: zipfile.ZipInfo, depth: int, expansion: Expansion
) -> Iterator[Finding]:
    if re.search(r"(?:^|/)\.[^./]", member.filename):
        raise UnreadableFileError(name, "it is hidden", foreign=True)
    with named(name):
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
        yield from _unpack(name, stream, depth, expansion)


class _ZipSource(io.BufferedIOBase):
    """A file for zipfile, whose one large read is that of the list of members."""

    def __init__(self, file: Stream) -> None:
        self._file = file

    def read(self, size: int | None = -1) -> bytes:
        if size and size > MAX_LISTING_BYTES:
            raise ExpansionError(f"its list of files is longer than {MAX_LISTING_BYTES:,} bytes")
        return self._file.read(-1 if size is None else size)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def seekable(self) -> bool:
        return True
