"""Streams of bytes that are watched as they are read, and the limits that they are held to."""

import gzip
import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO

from graphsearch.errors import SourceError
from graphsearch.loaders.record import Finding, ParsedRecord

MAX_EXPANSION = 300
"""Times the size of the outermost archive. Real MARCXML packs up to 50 to 1."""
FREE_EXPANSION_BYTES = 1 << 26
MAX_MEMBERS = 200_000

MAX_GAP_BYTES = 1 << 26
MAX_GAP_LINES = 2_000_000
"""A spreadsheet may save all of its 1,048,576 rows."""
MAX_GAP_RECORDS = 100_000

Stream = IO[bytes] | io.BufferedIOBase


class ExpansionError(Exception):
    """Ends the outermost archive, where a ``SourceError`` would cost only a member."""


@dataclass
class Expansion:
    """What a file has grown to, over all the archives that lie in it."""

    packed: int = 0
    unpacked: int = 0
    members: int = 0

    def count_packed(self, data: bytes) -> None:
        self.packed += len(data)

    def count_unpacked(self, data: bytes) -> None:
        self.unpacked += len(data)
        if self.unpacked > max(FREE_EXPANSION_BYTES, MAX_EXPANSION * self.packed):
            raise ExpansionError(f"it unpacks to more than {MAX_EXPANSION} times its size")

    def count_members(self, count: int) -> None:
        self.members += count
        if self.members > MAX_MEMBERS:
            raise ExpansionError(f"it holds more than {MAX_MEMBERS:,} files")


class Gap:
    """What has been read since the last readable record. It ends input that leads nowhere."""

    def __init__(self) -> None:
        self._bytes = self._lines = self._unreadable = 0

    def count(self, data: bytes) -> None:
        self._bytes += len(data)
        self._lines += max(map(data.count, b"\n\r\x1d"))  # ISO 2709 has terminators for lines
        if self._bytes > MAX_GAP_BYTES:
            raise SourceError(f"it goes on for {MAX_GAP_BYTES:,} bytes without a readable record")
        if self._lines > MAX_GAP_LINES:
            raise SourceError(f"it goes on for {MAX_GAP_LINES:,} lines without a readable record")

    def follow(self, findings: Iterator[Finding]) -> Iterator[Finding]:
        for finding in findings:
            if isinstance(finding, ParsedRecord) and (finding.record or not finding.problems):
                self._bytes = self._lines = self._unreadable = 0
            else:
                self._unreadable += 1
                if self._unreadable > MAX_GAP_RECORDS:
                    cause = f"more than {MAX_GAP_RECORDS:,} records in a row cannot be read"
                    raise SourceError(f"{cause}, up to {finding.position}")
            yield finding


def watched(
    stream: Stream, watch: Callable[[bytes], None] = lambda _: None, head: bytes = b""
) -> io.BufferedReader:
    """``watch`` sees all that is read. A ``head`` that was taken from the stream is put back."""
    return io.BufferedReader(_Watched(stream, watch, head), 1 << 16)


class _Watched(io.RawIOBase):
    def __init__(self, stream: Stream, watch: Callable[[bytes], None], head: bytes) -> None:
        self._stream, self._watch, self._head = stream, watch, io.BytesIO(head)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        data = self._head.read(len(buffer)) or self._stream.read(len(buffer))
        self._watch(data)
        buffer[: len(data)] = data
        return len(data)


class Gunzipped(io.RawIOBase):
    """The content of gzip data, which ends without an error where that is cut off."""

    def __init__(self, stream: Stream) -> None:
        self._file = gzip.GzipFile(fileobj=stream, mode="rb")
        self.is_cut_off = False

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        try:
            return 0 if self.is_cut_off else self._file.readinto1(buffer)
        except EOFError:
            self.is_cut_off = True
            return 0
