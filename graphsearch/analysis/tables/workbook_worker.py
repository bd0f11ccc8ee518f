"""A program that converts a workbook to JSON lines, under a cap on its memory.

calamine allocates each sheet as a full grid and aborts if it cannot, so it must not run in the
loading process. This file imports nothing from graphsearch, so that it starts quickly.

Each sheet is a line ``{"sheet": name, "hidden": bool}``, followed by ``[number, span, cells]`` for
each row that is not empty. A failure ends the output with ``{"error": cause}``.
"""

import datetime
import json
import sys
from collections.abc import Iterator
from contextlib import suppress

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

_EXACT_BELOW = 1e15  # a spreadsheet keeps 15 digits of a number
_TOO_MANY_CELLS = (
    "its sheets span more than {:,} cells; "
    "delete any stray cell far from the table, or save it as CSV"
)


class _LimitError(Exception):
    """The workbook exceeds a limit."""


def cell_text(value: object) -> str:
    """Return a cell's value as a CSV file would have it, but with all digits and ISO dates."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return f"{value:.15g}" if abs(value) < _EXACT_BELOW else f"{value:.14E}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    return str(value).replace("\r\n", "\n")


def _rows(sheet: CalamineSheet) -> Iterator[tuple[int, int, list[str]]]:
    """Yield each row's number, the width of its widest merged cell, and its cells from column A.

    A cell that is merged downwards is repeated in each of its rows that has a value of its own.
    """
    if sheet.start is None:
        return
    top, left = sheet.start
    merges = sorted(sheet.merged_cell_ranges or (), reverse=True)
    merged_down: dict[int, tuple[int, str]] = {}  # by column: the last row, and the text
    for index, values in enumerate(sheet.to_python(), top):
        cells, span = [""] * left + ["" if v == "" else cell_text(v) for v in values], 1
        while merges and merges[-1][0][0] <= index:
            (first_row, column), (last_row, last_column) = merges.pop()
            if first_row == index and column < len(cells):
                merged_down[column] = last_row, cells[column]
                span = max(span, last_column - column + 1)
        if any(cells):
            merged_down = {column: cell for column, cell in merged_down.items() if cell[0] >= index}
            for column, (_, text) in merged_down.items():
                cells[column] = cells[column] or text
            yield index + 1, span, cells


def _convert(path: str, max_cells: int, max_characters: int) -> None:
    with open(path, "rb") as file:  # noqa: PTH123
        workbook = CalamineWorkbook.from_filelike(file)  # by its content, whatever its name
    cells = characters = 0
    for index, about in enumerate(workbook.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        is_hidden = about.visible != SheetVisibleEnum.Visible
        print(json.dumps({"sheet": about.name, "hidden": is_hidden}))
        if is_hidden:
            continue
        sheet = workbook.get_sheet_by_index(index)
        cells += sheet.height * (sheet.end[1] + 1 if sheet.end else 0)
        if cells > max_cells:
            raise _LimitError(_TOO_MANY_CELLS.format(max_cells))
        for row in _rows(sheet):
            characters += sum(map(len, row[2]))  # many cells can share one long string
            if characters > max_characters:
                raise _LimitError(f"its cells hold more than {max_characters:,} characters")
            print(json.dumps(row))


def main(path: str, max_bytes: int, max_cells: int, max_characters: int) -> None:
    """Write the workbook at ``path`` to standard output."""
    with suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (max_bytes, max_bytes))
    try:
        _convert(path, max_cells, max_characters)
    except PasswordError:
        print(json.dumps({"error": "the workbook has a password; save it without one"}))
    except CalamineError as error:
        cause = f"the workbook is damaged ({str(error)[:200]})"
        if "limit exceeded" in cause:  # calamine has a limit of its own, above ours
            cause = _TOO_MANY_CELLS.format(max_cells)
        print(json.dumps({"error": cause}))
    except _LimitError as error:
        print(json.dumps({"error": str(error)}))


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
