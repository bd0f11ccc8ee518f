"""A list of books as a spreadsheet saves it. Each row becomes a MARC 21 record.

``docs/library/book-lists.md`` has the columns; their names are in ``ontology/booklist.toml``.
"""

import io
from collections import Counter
from collections.abc import Iterator

from graphsearch.analysis.encodings import code_pages
from graphsearch.analysis.encodings.decoding import TextSource
from graphsearch.analysis.tables import delimited
from graphsearch.errors import SourceError
from graphsearch.loaders.formats.booklist import columns, records
from graphsearch.loaders.formats.booklist.columns import Book, Header
from graphsearch.loaders.record import Finding, Notice, ParsedRecord, Record

MAX_ROW_CHARACTERS = 100_000

_KEPT = "columns that are not understood are kept as notes"


def recognizes(head: bytes) -> bool:
    """It takes bytes, as the names in the header may be in any code page."""
    lines = code_pages.lines(TextSource(io.BytesIO(head), head), [])
    return next(delimited.read(lines, columns.score), None) is not None


def read(source: TextSource) -> Iterator[Finding]:
    of_file: list[str] = []
    rows = delimited.read(code_pages.lines(source, of_file), columns.score)
    if (first := next(rows, None)) is None:
        raise SourceError("no header names a column of titles")
    header = Header(first)
    if header.unknown:
        listed = ", ".join(f"“{name}”" for name in header.unknown)
        yield Notice(f"line {first.line}", f"{_KEPT}: {listed}")
    unnamed = set(header.unnamed)  # mostly empty, so each is reported when it is first filled
    numbers: Counter[str] = Counter()
    for row in rows:
        for place in [p for p, cell in enumerate(row.cells) if cell and p in unnamed]:
            unnamed.remove(place)
            yield Notice(f"line {row.line}", f"{_KEPT}: column {place + 1}, which has no name")
        reading = ParsedRecord(f"line {row.line}", None)
        if len(row.cells) > first.width:
            reading.problems.append(delimited.TOO_MANY_CELLS)
        elif sum(map(len, row.cells)) > MAX_ROW_CHARACTERS:
            reading.problems.append(f"the row is longer than {MAX_ROW_CHARACTERS:,} characters")
        else:
            reading.record = _record(Book(header, row, reading.problems), numbers)
        if reading.record:
            reading.problems += of_file
            of_file.clear()
        yield reading


def _record(book: Book, numbers: Counter[str]) -> Record | None:
    if not book.has("title"):
        book.problems[:] = ["the row has no title"]
        return None
    stated = records.stated_number(book)
    record = records.record(book)
    number = stated or records.identity(record)
    numbers[number] += 1
    if numbers[number] > 1 and stated:
        book.problems.append(f"an earlier row also has the id {number}; this one replaces it")
    elif numbers[number] > 1:
        number += f"-{numbers[number]}"  # another copy, which may differ in its notes
    return Record(record.leader, ["001" + number, *record.fields])
