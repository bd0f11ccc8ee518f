"""Reads small files that people type or save from a spreadsheet: text, lists and tables."""

import io
import logging
import re
import tomllib
import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from graphsearch.analysis import tokenizer
from graphsearch.analysis.tables import delimited
from graphsearch.errors import SourceError

MAX_BYTES = 1 << 26

_OFFICE_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # .xlsx or .docx, and .xls or .doc
_TYPOGRAPHY = str.maketrans("‘’“”‐‑–", "''\"\"---")
_COMMENT = re.compile(r'(?:^"?|\s)#.*|^```.*|^"?sep=."?$')
_log = logging.getLogger(__name__)


def warn(message: str) -> None:
    """Log a warning. It goes to standard error unless the program has configured logging."""
    _log.warning("warning: %s", message)


def read_text(
    path: str | Path, max_bytes: int = MAX_BYTES, on_warning: Callable[[str], None] = warn
) -> str:
    """Read a text file in any encoding. A guessed encoding is reported to ``on_warning``."""
    from graphsearch.analysis.encodings import code_pages, decoding  # late: slow to import

    warnings: list[str] = []
    try:
        with Path(path).open("rb") as file:
            content = file.read(max_bytes + 1)
        if len(content) > max_bytes:
            raise SourceError(f"it is larger than {max_bytes:,} bytes")
        if content.startswith(_OFFICE_SIGNATURES):
            raise SourceError("it is a workbook or a document; save it as CSV or as plain text")
        source = decoding.TextSource(io.BytesIO(content), content)
        decoded = "\n".join(code_pages.read_lines(source, warnings))
    except (OSError, SourceError) as error:
        raise SourceError(f"cannot read {path}: {getattr(error, 'strerror', 0) or error}") from None
    for warning in warnings:
        on_warning(f"{path}: {warning}; if that is wrong, save it as UTF-8")
    return decoded.replace("\ufeff", "")  # concatenated files have byte-order marks inside


def parse_toml(path: Path, content: str, expected: str, syntax: str) -> dict[str, Any]:
    """Parse a file that should hold ``expected``. An error has the line, and then ``syntax``."""
    try:
        return tomllib.loads(content)
    except tomllib.TOMLDecodeError as error:
        cause, lines = str(error).partition(" (at ")[0].lower(), content.split("\n")
        position = re.search(r"at line (\d+)", str(error))
        number = int(position[1]) if position else len(lines)
        raise SourceError(
            f"{path}, line {number}: {cause}, in {lines[number - 1][:80]!r}: {syntax}"
        ) from None
    except (RecursionError, ValueError):  # nested too deeply, or a number with too many digits
        raise SourceError(f"{path} holds more than {expected}: {syntax}") from None


def strip_invisible(content: str) -> str:
    """Return text in NFC, without the invisible characters that pasting brings along."""
    content = re.sub(delimited.CONTROL_CODES, "", content)
    return unicodedata.normalize("NFC", content).replace("\xa0", " ")


def list_entries(content: str) -> Iterator[tuple[int, str]]:
    """Yield the line number and text of each entry of a list, without comments after #."""
    for number, line in enumerate(strip_invisible(content).split("\n"), 1):
        if (entry := _COMMENT.sub("", line.strip()).strip("\t ,;|")).strip('\t ,;|"'):
            yield number, entry


def read_table(path: str, columns: tuple[str, ...]) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield the line number and the named cells of each row, or raise ``SourceError``.

    Other columns, and any lines above the header, are ignored.
    """

    def is_header(row: delimited.Row) -> bool:
        return set(columns) <= set(map(tokenizer.normalize, row.cells))

    rows = delimited.read(read_text(path).split("\n"), is_header)
    if (header := next(rows, None)) is None:
        raise SourceError(f"{path} needs a header with the columns {' and '.join(columns)}")
    names = [tokenizer.normalize(cell) for cell in header.cells]
    if duplicates := [column for column in columns if names.count(column) > 1]:
        raise SourceError(f"{path}, line {header.line}: two columns are called {duplicates[0]}")
    for row in rows:
        if row.has_stray_quote:
            raise SourceError(f"{path}, line {row.line}: a quotation mark is not closed")
        if len(row.cells) > header.width:
            raise SourceError(f"{path}, line {row.line}: {delimited.TOO_MANY_CELLS}")
        cells = dict(zip(names, row.cells, strict=False))
        wanted = {column: _normalize_cell(cells.get(column, "")) for column in columns}
        for cell in filter(delimited.SCIENTIFIC.fullmatch, wanted.values()):
            raise SourceError(
                f"{path}, line {row.line}: a spreadsheet has rounded a number to {cell}; "
                "format the column as text and enter it again"
            )
        yield row.line, wanted


def _normalize_cell(cell: str) -> str:
    """Normalize quotes, dashes and spaces, so that cells which look the same are equal."""
    return " ".join(unicodedata.normalize("NFC", cell).translate(_TYPOGRAPHY).split())
