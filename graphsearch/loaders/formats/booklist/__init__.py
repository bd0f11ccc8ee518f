"""Reads a book list: a CSV or TSV table with a book in each row, which becomes a MARC 21 record.

``docs/library/book-lists.md`` describes the columns, and ``ontology/booklist.toml`` names them.
"""

import io
from collections import Counter
from collections.abc import Iterator

from graphsearch.analysis.encodings import code_pages
from graphsearch.analysis.encodings.decoding import TextSource
from graphsearch.analysis.tables import delimited
from graphsearch.errors import SourceError
from graphsearch.loaders.formats.booklist import records
from graphsearch.loaders.formats.booklist.columns import BookRow, Header, header_score
from graphsearch.loaders.record import Notice, ParsedRecord, ReadResult

MAX_ROW_CHARACTERS = 100_000

_UNKNOWN = "columns that are not understood are kept as notes"


def recognizes(head: bytes) -> bool:
    """Return whether these first bytes of a file, in any code page, have a book list's header."""
    lines = code_pages.read_lines(TextSource(io.BytesIO(head), head), [])
    return next(delimited.read(lines, header_score), None) is not None


def read(source: TextSource) -> Iterator[ReadResult]:
    """Yield a record for each row, and a notice for columns that are not understood."""
    file_problems: list[str] = []  # reported with the next record
    rows = delimited.read(code_pages.read_lines(source, file_problems), header_score)
    if (first := next(rows, None)) is None:
        raise SourceError("no header names a column of titles")
    header = Header(first)
    if header.unknown:
        listed = ", ".join(f"“{name}”" for name in header.unknown)
        yield Notice(f"line {first.line}", f"{_UNKNOWN}: {listed}")
    unnamed = set(header.unnamed)  # such a column is reported when a row first fills it
    id_counts: Counter[str] = Counter()
    for row in rows:
        for index in [i for i, cell in enumerate(row.cells) if cell and i in unnamed]:
            unnamed.remove(index)
            yield Notice(f"line {row.line}", f"{_UNKNOWN}: column {index + 1}, which has no name")
        parsed = ParsedRecord(f"line {row.line}", None)
        if len(row.cells) > first.width:
            parsed.problems.append(delimited.TOO_MANY_CELLS)
        elif sum(map(len, row.cells)) > MAX_ROW_CHARACTERS:
            parsed.problems.append(f"the row is longer than {MAX_ROW_CHARACTERS:,} characters")
        else:
            parsed.record = records.build_record(BookRow(header, row, parsed.problems), id_counts)
        if parsed.record:
            parsed.problems += file_problems
            file_problems.clear()
        yield parsed
