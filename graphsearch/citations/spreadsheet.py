"""Writes references as CSV, escaped so that a spreadsheet neither computes nor alters a cell."""

import csv
import io
from collections.abc import Callable

from graphsearch.model.citations import Name, Reference
from graphsearch.render.spreadsheet import escape_cell

_BYTE_ORDER_MARK = "\ufeff"  # or Excel reads the file in the system's code page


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
    "Volume": lambda reference: reference.volume,
    "Issue": lambda reference: reference.issue,
    "Pages": lambda reference: reference.pages.replace(
        "-", "–"
    ),  # a spreadsheet takes 5-20 for a date
    "DOI": lambda reference: reference.doi,
    "Degree": lambda reference: reference.degree,
    "School": lambda reference: reference.school,
}


def write(references: list[Reference]) -> str:
    """Return a header row and one row for each reference, after a byte-order mark."""
    output = io.StringIO()
    table = csv.writer(output)
    table.writerow(_COLUMNS)
    table.writerows([escape_cell(cell(row)) for cell in _COLUMNS.values()] for row in references)
    return _BYTE_ORDER_MARK + output.getvalue()
