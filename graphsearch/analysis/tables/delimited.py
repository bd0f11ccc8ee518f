"""Tables in text, as people type them and spreadsheets save them: CSV, TSV and their kin."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

HEADER_LINES = 50
"""How far down the header may stand."""
MAX_ROW_LINES = 2_000
"""A quote that is still open after so many is taken for a stray one."""
TOO_MANY_CELLS = "the row has more cells than the header; put quotes around a cell with a separator"
SCIENTIFIC = re.compile(r"\d[.,]\d+[Ee]\+?\d{1,2}|\d[Ee]\+\d{1,2}")
"""What a spreadsheet makes of a long number, mostly without its last digits."""

_SEPARATORS = "\t,;|"
_DECLARED = re.compile(r'"?sep=(.)', re.I)
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u2060\ufeff]")
_AS_TEXT = re.compile(r'="([^"]*)"|\'([=+@-].*|[\dXx-]+)', re.S)


@dataclass
class Row:
    line: int
    cells: list[str]
    """Trimmed, and without the empty ones at the end."""
    width: int
    """The number of cells, empty ones included."""
    has_stray_quote: bool = False


def read(lines: Iterable[str], score: Callable[[Row], int]) -> Iterator[Row]:
    """The header, then each row that is not empty. Nothing if there is no header.

    The header is the row that scores highest, by whichever separator; 0 is no header.
    """
    lines = iter(lines)
    head = list(islice(lines, HEADER_LINES))
    declared = _DECLARED.match(head[0]) if head else None
    candidates = (
        (score(row), -row.line, separator)
        for separator in (declared[1] if declared and declared[1] not in '"\r' else _SEPARATORS)
        for row in _rows(head, separator, 1)
    )
    best, line, separator = max(candidates, key=lambda found: found[:2], default=(0, 0, ""))
    if best:
        rows = _rows(chain(head[-line - 1 :], lines), separator, -line)
        header = next(rows)
        yield header
        # Files that were joined, or printed in pages, repeat the header.
        yield from (row for row in rows if row.cells != header.cells)


def _rows(lines: Iterable[str], separator: str, number: int) -> Iterator[Row]:
    """A quote that never closes must not swallow the rows after it, so they are read again."""
    rest, again, taken = iter(lines), deque[str](), list[str]()

    def next_line() -> str | None:
        if len(taken) == MAX_ROW_LINES:
            return None
        line = again.popleft() if again else next(rest, None)
        if line is None:
            return None
        taken.append(line)
        return line + "\n"

    while True:
        reader = csv.reader(
            iter(next_line, None), delimiter=separator, skipinitialspace=True, strict=True
        )
        try:
            for cells in reader:
                if cleaned := _cleaned(cells):
                    yield Row(number, cleaned, len(cells))
                number += len(taken)
                taken.clear()
            return
        except csv.Error:
            cells = _split_leniently(taken[0], separator)
            if cleaned := _cleaned(cells):
                yield Row(number, cleaned, len(cells), has_stray_quote=taken[0].count('"') % 2 == 1)
            number += 1
            again.extendleft(reversed(taken[1:]))
            taken.clear()


def _split_leniently(line: str, separator: str) -> list[str]:
    """Quotes that do not enclose a whole cell are text."""
    end = re.escape(separator)
    cell = re.compile(rf' *"((?:[^"]|"")*+)" *(?:{end}|$)|([^{end}]*)(?:{end}|$)')
    return [
        quoted.replace('""', '"') or bare for quoted, bare in cell.findall(line + separator)[:-1]
    ]


def _cleaned(cells: list[str]) -> list[str]:
    cleaned = [_unguarded(_INVISIBLE.sub("", cell).strip()) if cell else "" for cell in cells]
    while cleaned and not cleaned[-1]:
        cleaned.pop()
    is_fence = len(cleaned) == 1 and cleaned[0].startswith("```")  # pasted from Markdown
    return [] if is_fence else cleaned


def _unguarded(cell: str) -> str:
    """Without what keeps a spreadsheet from computing: ="0123" and '0123."""
    guarded = _AS_TEXT.fullmatch(cell)
    return (guarded[1] or guarded[2] or "") if guarded else cell
