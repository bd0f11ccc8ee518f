"""CSV that a spreadsheet opens as it was meant."""

import csv
import io
import re
from collections.abc import Callable

from graphsearch.citations.reference import Name, Reference

_BYTE_ORDER_MARK = "\ufeff"  # or Excel reads the file in the system's code page
# Where commas are decimal signs, Excel begins a new cell at each semicolon.
_FORMULA = re.compile(r"""(?:^|(?<=;))(?=[\s"]*[-=+@－＝＋＠])""")
# Leading zeros, long numbers, exponents, dates and times, trailing zeros.
_MISREAD = re.compile(r"0[\d.]+|\d{12,}|\d+[eE]\d+|\d+(?:[-/:]\d+){1,2}|\d+\.\d*0")
_CELL = re.compile(r'(?:"[^"]*")+|[^,\r\n]+')
_NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?")


def _names(names: tuple[Name, ...]) -> str:
    return "; ".join(name.text for name in names)


_COLUMNS: dict[str, Callable[[Reference], str]] = {
    "Title": lambda reference: reference.title,
    "Author": lambda reference: _names(reference.creators),
    "Year": lambda reference: str(reference.year or ""),
    "Type": lambda reference: reference.genre,
    "In": lambda reference: reference.container,
    "Editor": lambda reference: _names(reference.editors),
    "Translator": lambda reference: _names(reference.translators),
    "Contributors": lambda reference: reference.credits,
    "Edition": lambda reference: reference.edition,
    "Place": lambda reference: reference.place,
    "Publisher": lambda reference: reference.publisher,
    "Series": lambda reference: reference.series,
    "Extent": lambda reference: reference.extent,
    "Language": lambda reference: reference.language,
    "ISBN": lambda reference: reference.isbn,
    "ISSN": lambda reference: reference.issn,
    "Call number": lambda reference: reference.call_number,
    "Record": lambda reference: reference.record,
    "URL": lambda reference: reference.url,
    "IRI": lambda reference: reference.id,
}


def write(references: list[Reference]) -> str:
    output = io.StringIO()
    table = csv.writer(output)
    table.writerow(_COLUMNS)
    table.writerows([_as_text(cell(one)) for cell in _COLUMNS.values()] for one in references)
    return _BYTE_ORDER_MARK + output.getvalue()


def without_formulas(table: str) -> str:
    """Any CSV, with an apostrophe before what a spreadsheet would compute. Numbers stay."""
    return _CELL.sub(lambda cell: _defused(cell[0]), table)


def _defused(cell: str) -> str:
    if cell.startswith('"'):
        return '"' + _FORMULA.sub("'", cell[1:])
    return cell if _NUMBER.fullmatch(cell) else _FORMULA.sub("'", cell)


def _as_text(cell: str) -> str:
    """An apostrophe goes before what would be computed, or changed into another number."""
    return f"'{cell}" if _MISREAD.fullmatch(cell) else _FORMULA.sub("'", cell)
