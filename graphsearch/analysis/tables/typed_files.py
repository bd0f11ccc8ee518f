"""Small files that people type or save from a spreadsheet: plain text, and tables with a header."""

import io
import logging
import re
import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path

from graphsearch.analysis import tokenizer
from graphsearch.errors import SourceError

MAX_BYTES = 1 << 26

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_TYPOGRAPHY = str.maketrans("‘’“”‐‑–", "''\"\"---")
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u2060]")
_REMARK = re.compile(r'(?:^"?|\s)#.*|^```.*|^"?sep=."?$')
_log = logging.getLogger(__name__)


def warn(message: str) -> None:
    """To standard error, unless the program has set logging up. For a server that is its log."""
    _log.warning("warning: %s", message)


def read_text(
    path: str | Path, max_bytes: int = MAX_BYTES, tell: Callable[[str], None] = warn
) -> str:
    """In whatever encoding it was saved, with plain line ends. It tells of a guessed one."""
    from graphsearch.analysis.encodings import code_pages, decoding  # late: most searches need none

    guesses: list[str] = []
    try:
        with Path(path).open("rb") as file:
            content = file.read(max_bytes + 1)
        if len(content) > max_bytes:
            raise SourceError(f"it is larger than {max_bytes:,} bytes")
        if content.startswith(_WORKBOOKS):
            raise SourceError("it is a workbook or a document; save it as CSV or as plain text")
        source = decoding.TextSource(io.BytesIO(content), content)
        decoded = "\n".join(code_pages.lines(source, guesses))
    except (OSError, SourceError) as error:
        raise SourceError(f"cannot read {path}: {getattr(error, 'strerror', 0) or error}") from None
    for guess in guesses:
        tell(f"{path}: {guess}; if that is wrong, save it as UTF-8")
    return decoded.replace("\ufeff", "")  # files that were joined have one in the middle


def visible(content: str) -> str:
    """As it looks: without what was pasted along from a terminal or a web page."""
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", content)).replace("\xa0", " ")


def entries(content: str) -> Iterator[tuple[int, str]]:
    """Of a list with one entry a line: each line's number and text, without remarks after #."""
    for number, line in enumerate(visible(content).split("\n"), 1):
        if (entry := _REMARK.sub("", line.strip()).strip("\t ,;|")).strip('\t ,;|"'):
            yield number, entry


def read_table(path: str, columns: tuple[str, ...]) -> Iterator[tuple[int, dict[str, str]]]:
    """The line and cells of each row. Other columns, and lines above the header, are ignored."""
    from graphsearch.analysis.tables import delimited

    def is_header(row: delimited.Row) -> bool:
        return set(columns) <= set(map(tokenizer.normalize, row.cells))

    rows = delimited.read(read_text(path).split("\n"), is_header)
    if (header := next(rows, None)) is None:
        raise SourceError(f"{path} needs a header with the columns {' and '.join(columns)}")
    names = [tokenizer.normalize(cell) for cell in header.cells]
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
