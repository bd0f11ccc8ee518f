"""Monitors byte streams as they are read, to stop input that never yields a record."""

import io
from collections.abc import Callable, Iterator
from typing import IO

from graphsearch.errors import SourceError
from graphsearch.loaders.record import ParsedRecord, ReadResult

MAX_GAP_BYTES = 1 << 26  # a gap is the input read since the last readable record
MAX_GAP_LINES = 2_000_000  # a spreadsheet may save all of its 1,048,576 rows
MAX_GAP_RECORDS = 100_000

Stream = IO[bytes] | io.BufferedIOBase
Read = Callable[[int], bytes]
OnData = Callable[[bytes], None]


class GapGuard:
    """Raises ``SourceError`` when too much has been read since the last readable record."""

    def __init__(self) -> None:
        self._bytes = self._lines = self._unreadable = 0

    def count_bytes(self, data: bytes) -> None:
        """Add a block of input to the gap."""
        self._bytes += len(data)
        self._lines += max(map(data.count, b"\n\r\x1d"))  # an ISO 2709 record counts as a line
        if self._bytes > MAX_GAP_BYTES:
            raise SourceError(f"it goes on for {MAX_GAP_BYTES:,} bytes without a readable record")
        if self._lines > MAX_GAP_LINES:
            raise SourceError(f"it goes on for {MAX_GAP_LINES:,} lines without a readable record")

    def watch(self, results: Iterator[ReadResult]) -> Iterator[ReadResult]:
        """Pass a reader's results through, resetting the gap at each readable record."""
        for result in results:
            if isinstance(result, ParsedRecord) and (result.record or not result.problems):
                self._bytes = self._lines = self._unreadable = 0
            else:
                self._unreadable += 1
                if self._unreadable > MAX_GAP_RECORDS:
                    cause = f"more than {MAX_GAP_RECORDS:,} records in a row cannot be read"
                    raise SourceError(f"{cause}, up to {result.position}")
            yield result


def buffered(read: Read, on_data: OnData = lambda _: None, head: bytes = b"") -> io.BufferedReader:
    """Make a stream of ``head`` followed by what ``read`` returns. ``on_data`` sees every block."""
    return io.BufferedReader(_RawStream(read, on_data, io.BytesIO(head)), 1 << 16)


class _RawStream(io.RawIOBase):
    def __init__(self, read: Read, on_data: OnData, head: io.BytesIO) -> None:
        self._read, self._on_data, self._head = read, on_data, head

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        data = self._head.read(len(buffer)) or self._read(len(buffer))
        self._on_data(data)
        buffer[: len(data)] = data
        return len(data)
