"""Reads CSV, TSV and similar tables, forgiving what typists and spreadsheets do to them."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

HEADER_LINES = 50  # the header must be within this many lines of the top
MAX_ROW_LINES = 2_000  # a quote still open after this many lines is taken for a stray one
TOO_MANY_CELLS = "the row has more cells than the header; put quotes around a cell with a separator"
SCIENTIFIC = re.compile(r"\d[.,]\d+[Ee]\+?\d{1,2}|\d[Ee]\+\d{1,2}")
"""Scientific notation (9.78E+12), to which spreadsheets round long numbers."""
CONTROL_CODES = "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u2060]"
"""A pattern for the invisible characters that come along with text from a terminal or web page."""

_MAX_TABS = 12  # in a quoted cell of several lines; a KBART row has 15 or more
_SEPARATORS = "\t,;|"
_SEPARATOR_HINT = re.compile(r'"?sep=(.)', re.I)  # Excel's optional first line
_INVISIBLE = re.compile(CONTROL_CODES + "|\ufeff")
_TEXT_GUARD = re.compile(r'="([^"]*)"|\'([=+@-].*|[\dXx-]+)', re.S)


@dataclass
class Row:
    """A row of a table, with the number of the line on which it starts."""

    line: int
    cells: list[str]  # trimmed, and without the empty cells at the end
    width: int  # the number of cells, empty ones included
    has_stray_quote: bool = False  # a quote never closed, so it was read as text
    merged_width: int = 1  # in a workbook, the number of columns that its widest cell spans


def read(lines: Iterable[str], score: Callable[[Row], int]) -> Iterator[Row]:
    """Yield the header and then each non-empty row, or nothing if there is no header.

    Every separator is tried on the first lines, and the row with the highest ``score`` is the
    header. A score of 0 means that a row cannot be the header.
    """
    lines = iter(lines)
    head = list(islice(lines, HEADER_LINES))
    declared = _SEPARATOR_HINT.match(head[0]) if head else None
    candidates = (
        (score(row), -row.line, separator)
        for separator in (declared[1] if declared and declared[1] not in '"\r' else _SEPARATORS)
        for row in _parse_rows(head, separator, 1)
    )
    best_score, negated_line, separator = max(candidates, key=lambda c: c[:2], default=(0, 0, ""))
    if best_score:
        rows = _parse_rows(chain(head[-negated_line - 1 :], lines), separator, -negated_line)
        header = next(rows)
        yield header
        # Files that were joined, or printed in pages, repeat the header.
        yield from (row for row in rows if row.cells != header.cells)


def _parse_rows(lines: Iterable[str], separator: str, line_number: int) -> Iterator[Row]:
    """Parse rows. After a quote that never closes, the lines that it swallowed are parsed again."""
    rest, pushed_back, row_lines = iter(lines), deque[str](), list[str]()

    def next_line() -> str | None:
        if len(row_lines) == MAX_ROW_LINES:
            return None
        if (line := pushed_back.popleft() if pushed_back else next(rest, None)) is None:
            return None
        row_lines.append(line)
        return line + "\n"

    while True:
        reader = csv.reader(
            iter(next_line, None), delimiter=separator, skipinitialspace=True, strict=True
        )
        try:
            for cells in reader:
                if separator == "\t" and len(row_lines) > 1 and _encloses_rows(cells):
                    raise csv.Error("two stray quotes enclose whole rows")
                if cleaned := clean_cells(cells):
                    yield Row(line_number, cleaned, len(cells))
                line_number += len(row_lines)
                row_lines.clear()
            return
        except csv.Error:
            cells = _split_leniently(row_lines[0], separator)
            if cleaned := clean_cells(cells):
                yield Row(line_number, cleaned, len(cells), row_lines[0].count('"') % 2 == 1)
            line_number += 1
            pushed_back.extendleft(reversed(row_lines[1:]))
            row_lines.clear()


def _encloses_rows(cells: list[str]) -> bool:
    return any(cell.count("\t") > _MAX_TABS for cell in cells)


def _split_leniently(line: str, separator: str) -> list[str]:
    """Split a line into cells, treating quotes that do not enclose a whole cell as text."""
    end = re.escape(separator)
    cell = re.compile(rf' *"((?:[^"]|"")*+)" *(?:{end}|$)|([^{end}]*)(?:{end}|$)')
    return [
        quoted.replace('""', '"') or bare for quoted, bare in cell.findall(line + separator)[:-1]
    ]


def clean_cells(cells: list[str]) -> list[str]:
    """Trim cells, remove what is invisible in them, and drop the empty ones at the end."""
    cleaned = [cell and _strip_text_guard(_INVISIBLE.sub("", cell).strip()) for cell in cells]
    while cleaned and not cleaned[-1]:
        cleaned.pop()
    is_fence = len(cleaned) == 1 and cleaned[0].startswith("```")  # pasted from Markdown
    return [] if is_fence else cleaned


def _strip_text_guard(cell: str) -> str:
    """Remove the syntax that makes a spreadsheet treat a cell as text: ="0123" and '0123."""
    guarded = _TEXT_GUARD.fullmatch(cell)
    return (guarded[1] or guarded[2] or "") if guarded else cell
