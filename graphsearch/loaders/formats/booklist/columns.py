"""Recognizes the columns of a book list (a table of books), and reads a row's cells by meaning.

A meaning is a key of ``[columns]`` or ``[roles]`` in ``ontology/booklist.toml``, such as "title".
"""

import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from graphsearch.analysis import tokenizer
from graphsearch.analysis.tables.delimited import Row
from graphsearch.loaders.formats.booklist.vocabulary import COLUMNS, Columns

T = TypeVar("T")

_MAX_NAME_LENGTH = 60
_NO_VALUE = re.compile(
    r"#(?:N/A|NAME\?|(?:REF|VALUE|DIV/0|NUM|NULL)!)|NULL|NaN|\\N|[Nn]/[Aa]|[-–—?]"
)


def _look_up_column(name: str, columns: Columns = COLUMNS) -> tuple[str, int] | None:
    """Return a column's meaning and priority. Author(s), AUTHOR 2 and "Author (sort)" all match."""
    if len(name) > _MAX_NAME_LENGTH:
        return None
    whole, plain = (tokenizer.normalize(n).replace(" ", "") for n in (name, name.partition("(")[0]))
    spellings = (whole, whole.rstrip("0123456789"), whole.removesuffix("s"), plain)
    return next((columns[spelling] for spelling in spellings if spelling in columns), None)


def header_score(row: Row) -> int:
    """Score how much a row looks like the header. A lone "title" counts only on the first line."""
    meanings = {column[0] for cell in row.cells if (column := _look_up_column(cell))}
    if "title" not in meanings or (len(meanings) == 1 and len(row.cells) == 1 and row.line > 1):
        return 0
    return len(meanings)


class Header:
    """The header of a book list: which columns have which meaning, and which have none."""

    def __init__(self, row: Row, columns: Columns) -> None:
        names = [" ".join(cell.split()) for cell in row.cells]
        self.names = names + [""] * (row.width - len(names))
        known = {
            i: column for i, name in enumerate(names) if (column := _look_up_column(name, columns))
        }
        self.indexes: dict[str, list[int]] = {}  # by meaning, the preferred column first
        for index in sorted(known, key=known.__getitem__):
            self.indexes.setdefault(known[index][0], []).append(index)
        self.unknown = [name for index, name in enumerate(names) if name and index not in known]
        self.unnamed = {index for index, name in enumerate(self.names) if not name}


class BookRow:
    """One row of a book list. Cells are removed as they are used, and the rest become notes."""

    def __init__(self, header: Header, row: Row, problems: list[str]) -> None:
        self._header, self.problems = header, problems
        titles = header.indexes["title"]  # a book may well be called "?"
        self._cells = {
            index: cell
            for index, cell in enumerate(row.cells)
            if cell and (not _NO_VALUE.fullmatch(cell) or (index in titles and cell[0] != "#"))
        }
        if row.has_stray_quote:
            problems.append("a quotation mark is not closed; read it as text")

    def _indexes(self, meaning: str) -> list[int]:
        indexes = self._header.indexes.get(meaning)
        return [index for index in indexes if index in self._cells] if indexes else []

    def column_name(self, meaning: str) -> str:
        """Return the normalized name of the preferred filled column with this meaning, or ""."""
        indexes = self._indexes(meaning)
        return tokenizer.normalize(self._header.names[indexes[0]]) if indexes else ""

    def peek(self, meaning: str) -> list[str]:
        """Return the cells with this meaning, without removing them."""
        return [self._cells[index] for index in self._indexes(meaning)]

    def take(self, meaning: str) -> str:
        """Remove the preferred cell with this meaning and return it on one line, or return ""."""
        indexes = self._indexes(meaning)
        return " ".join(self._cells.pop(indexes[0]).split()) if indexes else ""

    def take_all(self, meaning: str) -> list[str]:
        """Remove and return all cells with this meaning."""
        return [self._cells.pop(index) for index in self._indexes(meaning)]

    def parse(self, meaning: str, parser: Callable[[str, list[str]], list[T]]) -> list[T]:
        """Parse the cells with this meaning into distinct values, removing the clean cells."""
        values: list[T] = []
        for index in self._indexes(meaning):
            reported = len(self.problems)
            parsed = parser(self._cells[index], self.problems)
            if parsed and len(self.problems) == reported:
                del self._cells[index]
            values += parsed
        return list(dict.fromkeys(values))

    def remaining(self) -> Iterator[tuple[str, str]]:
        """Yield the column name and text of each cell that has not been removed."""
        return ((self._header.names[index], cell) for index, cell in self._cells.items())
