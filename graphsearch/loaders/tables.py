"""Small files that people type or save from a spreadsheet: plain text, and tables with a header."""

import io
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from graphsearch import text
from graphsearch.errors import SourceError
from graphsearch.loaders.formats import code_pages, delimited
from graphsearch.loaders.formats.decoding import TextSource

MAX_BYTES = 1 << 28

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_TYPOGRAPHY = str.maketrans("‘’“”‐‑–", "''\"\"---")


def read_text(path: str | Path, max_bytes: int = MAX_BYTES) -> str:
    """In whatever encoding it was saved, with plain line ends."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(max_bytes + 1)
        if len(content) > max_bytes:
            raise SourceError(f"it is larger than {max_bytes:,} bytes")
        if content.startswith(_WORKBOOKS):
            raise SourceError("it is a workbook or a document; save it as CSV or as plain text")
        lines = code_pages.lines(TextSource(io.BytesIO(content), content), [])
        # Files that were joined have a byte-order mark in the middle.
        return "\n".join(lines).replace("\ufeff", "")
    except (OSError, SourceError) as error:
        raise SourceError(f"cannot read {path}: {getattr(error, 'strerror', 0) or error}") from None


def read_table(path: str, columns: tuple[str, ...]) -> Iterator[tuple[int, dict[str, str]]]:
    """The line and cells of each row. Other columns, and lines above the header, are ignored."""

    def is_header(row: delimited.Row) -> bool:
        return set(columns) <= set(map(text.key, row.cells))

    rows = delimited.read(read_text(path).split("\n"), is_header)
    if (header := next(rows, None)) is None:
        raise SourceError(f"{path} needs a header with the columns {' and '.join(columns)}")
    names = [text.key(cell) for cell in header.cells]
    if twice := [column for column in columns if names.count(column) > 1]:
        raise SourceError(f"{path}, line {header.line}: two columns are called {twice[0]}")
    for row in rows:
        if row.has_stray_quote:
            raise SourceError(f"{path}, line {row.line}: a quotation mark is not closed")
        if len(row.cells) > header.width:
            raise SourceError(f"{path}, line {row.line}: {delimited.TOO_MANY_CELLS}")
        cells = dict(zip(names, row.cells, strict=False))
        wanted = {column: _as_typed(cells.get(column, "")) for column in columns}
        for cell in filter(delimited.SCIENTIFIC.fullmatch, wanted.values()):
            raise SourceError(
                f"{path}, line {row.line}: a spreadsheet has rounded a number to {cell}; "
                "format the column as text and enter it again"
            )
        yield row.line, wanted


def _as_typed(cell: str) -> str:
    """Cells that look the same must be the same."""
    return " ".join(unicodedata.normalize("NFC", cell).translate(_TYPOGRAPHY).split())
