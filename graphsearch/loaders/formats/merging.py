"""Merges the rows of a table that describe one record, such as the copies of an edition.

Such rows may be far apart, so all rows wait in a temporary file until the last has been read.
"""

import pickle
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import IO

from graphsearch.loaders.record import ParsedRecord, ReadResult, Record
from graphsearch.loaders.sizes import MAX_FIELDS

MAX_ROWS = MAX_FIELDS  # of one record; each adds a field


@dataclass
class ParsedRow(ParsedRecord):
    """The record of one row. The rows that share a ``key`` become one, by ``merge``."""

    key: str = ""
    merge: Callable[[list[Record]], Record] | None = None


def merge_rows(results: Iterator[ReadResult]) -> Iterator[ReadResult]:
    """Yield the results with each group of rows merged, in the place of its last row."""
    with tempfile.TemporaryFile() as spool:
        groups: dict[str | int, list[int]] = {}  # the offsets of each group's rows
        for result in results:
            offset = spool.tell()
            key = result.key if isinstance(result, ParsedRow) and result.record else offset
            groups[key] = groups.pop(key, [])
            groups[key].append(offset)
            pickle.dump(result, spool)
        for offsets in groups.values():
            first, *others = islice(_read_at(spool, offsets), MAX_ROWS + 1)
            rows = [row for row in (first, *others) if isinstance(row, ParsedRow)]
            yield _merged(rows) if others else first


def _read_at(spool: IO[bytes], offsets: list[int]) -> Iterator[ReadResult]:
    for offset in offsets:
        spool.seek(offset)
        yield pickle.load(spool)


def _merged(rows: list[ParsedRow]) -> ParsedRecord:
    first = rows[0]
    if len(rows) > MAX_ROWS:
        return ParsedRecord(first.position, None, [f"the record has more than {MAX_ROWS:,} rows"])
    assert first.merge
    records = [row.record for row in rows if row.record]
    merged = ParsedRecord(first.position, first.merge(records), first.problems)
    for row in rows[1:]:
        merged.problems += [f"{problem} ({row.position})" for problem in row.problems]
    numbers = dict.fromkeys(record.control("001") for record in records)
    merged.supersedes = tuple(numbers)[1:]
    return merged
