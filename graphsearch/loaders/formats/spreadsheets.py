"""Recognizes a workbook among zip and OLE files, checks its size, and reads it as tables."""

import re
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from graphsearch.analysis.tables.workbooks import MAX_BYTES
from graphsearch.errors import SourceError
from graphsearch.loaders.formats import merging, tables, unsupported
from graphsearch.loaders.record import NoRecordsError, Notice, ReadResult
from graphsearch.loaders.streams import GapGuard, Stream

OLE_SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"  # .xls, .doc, and any file with a password

_BLOCK_SIZE = 1 << 20
_TOO_LARGE = f"the workbook is larger than {MAX_BYTES:,} bytes when unpacked; save it as CSV"
_WORD_STREAM = "WordDocument\0".encode("utf-16-le")
_EXCEL_STREAM = "Workbook\0".encode("utf-16-le")
# A formula as programs write it, without the value that a spreadsheet would store beside it.
_UNCOMPUTED = re.compile(rb'<c(?![^<>]*t="str")[^<>]*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """Return whether a zip is an Office Open XML or OpenDocument workbook."""
    names = set(archive.namelist())
    if {"mimetype", "content.xml"} <= names:
        with _open(archive, archive.getinfo("mimetype")) as part:
            return b"opendocument.spreadsheet" in part.read(100)
    return not names.isdisjoint(("xl/workbook.xml", "xl/workbook.bin"))


def read_zipped(
    archive: zipfile.ZipFile, file: Stream, on_unpacked: Callable[[bytes], None]
) -> Iterator[ReadResult]:
    """Yield the records of a zipped workbook. ``on_unpacked`` first sees all of its content."""
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise SourceError(_TOO_LARGE)
    has_uncomputed = False
    for member in archive.infolist():  # this also verifies the stated sizes, and the checksums
        with _open(archive, member) as part:
            for block in _blocks(part):
                on_unpacked(block)
                has_uncomputed |= b"<f" in block and _UNCOMPUTED.search(block) is not None
    if has_uncomputed:
        cause = "some formulas have no stored value, and were read as empty cells"
        yield Notice("its formulas", f"{cause}; open the workbook and save it again", is_fault=True)
    file.seek(0)
    yield from _read(_blocks(file))


def read_ole(stream: Stream) -> Iterator[ReadResult]:
    """Yield the records of an .xls workbook. A Word document, which begins alike, is refused."""
    return _read(_refuse_word(_blocks(stream)))


def _refuse_word(blocks: Iterable[bytes]) -> Iterator[bytes]:
    is_word = is_excel = False
    for block in blocks:
        is_word, is_excel = is_word or _WORD_STREAM in block, is_excel or _EXCEL_STREAM in block
        yield block
    if is_word and not is_excel:
        raise NoRecordsError(unsupported.WORD)


def _read(blocks: Iterable[bytes]) -> Iterator[ReadResult]:
    with tempfile.NamedTemporaryFile() as copy:
        for block in blocks:
            copy.write(block)
            if copy.tell() > MAX_BYTES:
                raise SourceError(_TOO_LARGE)
        copy.flush()
        yield from merging.merge_rows(GapGuard().watch(tables.read_workbook(copy.name)))


def _blocks(stream: Stream) -> Iterator[bytes]:
    return iter(partial(stream.read, _BLOCK_SIZE), b"")


def _open(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Stream:
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise SourceError("the workbook is packed by another method than deflate")
    try:
        return archive.open(member)
    except (ValueError, RuntimeError, OverflowError) as error:
        raise SourceError(f"the workbook is damaged ({error})") from None
