"""Reads a table, as delimited text or as a workbook, by the layout that its header shows.

The layouts are KBART and book lists. Each row becomes a record; ``merging`` then joins the rows
that belong together.
"""

import io
from collections.abc import Iterator
from itertools import chain

from graphsearch.analysis.encodings import code_pages
from graphsearch.analysis.encodings.decoding import TextSource
from graphsearch.analysis.tables import delimited, workbooks
from graphsearch.analysis.tables.delimited import Row
from graphsearch.errors import SourceError
from graphsearch.loaders.formats import booklist, kbart
from graphsearch.loaders.record import NoRecordsError, Notice, ParsedRecord, ReadResult

MAX_ROW_CHARACTERS = 100_000

_NO_HEADER = "no header names a column “title”"


def recognizes(head: bytes) -> bool:
    """Return whether these first bytes of a file, in any code page, have a table's header."""
    lines = code_pages.read_lines(TextSource(io.BytesIO(head), head), [])
    return next(delimited.read(lines, _header_score), None) is not None


def read_text(source: TextSource) -> Iterator[ReadResult]:
    """Yield a record for each row of delimited text, and notices about its columns."""
    file_problems: list[str] = []  # reported with the next record
    rows = delimited.read(code_pages.read_lines(source, file_problems), _header_score)
    if (header := next(rows, None)) is None:
        raise SourceError(_NO_HEADER)
    for result in _read_rows(header, rows, "line", booklist.Numbering()):
        if isinstance(result, ParsedRecord) and result.record:
            result.problems += file_problems
            file_problems.clear()
        yield result


def read_workbook(path: str) -> Iterator[ReadResult]:
    """Yield a record for each row of each sheet with a header, and a notice for other sheets."""
    numbering, passed_over, has_table = booklist.Numbering(), [], False
    for sheet in workbooks.read(path):
        place = f"sheet “{sheet.name}”"
        if sheet.is_hidden:
            passed_over.append(Notice(place, "passed over: it is hidden"))
        elif first := next(sheet.rows, None):
            rows = workbooks.from_header(chain([first], sheet.rows), _header_score)
            if header := next(rows, None):
                has_table = True
                yield from _read_rows(header, rows, f"{place}, row", numbering)
            else:
                passed_over.append(Notice(place, f"passed over: {_NO_HEADER}"))
    if not has_table:
        raise NoRecordsError(f"it is a workbook, but on its visible sheets {_NO_HEADER}")
    yield from passed_over


def _header_score(row: Row) -> int:
    return kbart.header_score(row) or booklist.header_score(row)


def _read_rows(
    header: Row, rows: Iterator[Row], place: str, numbering: booklist.Numbering
) -> Iterator[ReadResult]:
    """Read the rows below a header. A row's position is ``place`` and its number."""
    is_kbart = kbart.header_score(header)
    reader = kbart.Reader(header) if is_kbart else booklist.Reader(header, numbering)
    if reader.remark:
        yield Notice(f"{place} {header.line}", reader.remark)
    columns = sum(map(bool, header.cells))
    for row in rows:
        position = f"{place} {row.line}"
        if len(row.cells) > header.width:
            yield ParsedRecord(position, None, [delimited.TOO_MANY_CELLS])
        elif sum(map(len, row.cells)) > MAX_ROW_CHARACTERS:
            cause = f"the row is longer than {MAX_ROW_CHARACTERS:,} characters"
            yield ParsedRecord(position, None, [cause])
        elif row.merged_width >= columns > 1 and sum(map(bool, row.cells)) == 1:
            yield Notice(position, f"passed over: “{row.cells[-1][:40]}” is a heading, not a book")
        else:
            yield from reader.read(row, position)
