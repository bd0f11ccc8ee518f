"""Escapes CSV cells that a spreadsheet would run as formulas or misread as numbers."""

import re

# Where commas are decimal signs, Excel begins a new cell at each semicolon.
_FORMULA = re.compile(r"""(?:^|(?<=;))(?=[\s"]*[-=+@－＝＋＠])""")
# Leading zeros, long numbers, exponents, dates and times, trailing zeros.
_MISREAD = re.compile(r"0[\d.]+|\d{12,}|\d+[eE]\d+|\d+(?:[-/:]\d+){1,2}|\d+\.\d*0")
_CELL = re.compile(r'(?:"[^"]*")+|[^,\r\n]+')
_NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?")


def escape_cell(cell: str) -> str:
    """Put an apostrophe before text that would be computed, or changed into another number."""
    return f"'{cell}" if _MISREAD.fullmatch(cell) else _FORMULA.sub("'", cell)


def escape_formulas(table: str) -> str:
    """Put an apostrophe before each formula in a CSV document. Numbers stay as they are."""
    return _CELL.sub(lambda cell: _escape_formula(cell[0]), table)


def _escape_formula(cell: str) -> str:
    if cell.startswith('"'):
        return '"' + _FORMULA.sub("'", cell[1:])
    return cell if _NUMBER.fullmatch(cell) else _FORMULA.sub("'", cell)
