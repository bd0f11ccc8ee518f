"""What the columns of a list mean, and the cells of one row by their meaning."""

import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from graphsearch.analysis import tokenizer
from graphsearch.analysis.tables.delimited import Row
from graphsearch.loaders.formats.booklist.vocabulary import COLUMNS

T = TypeVar("T")

_LONGEST_NAME = 60
_NO_VALUE = re.compile(
    r"#(?:N/A|NAME\?|(?:REF|VALUE|DIV/0|NUM|NULL)!)|NULL|NaN|\\N|[Nn]/[Aa]|[-–—?]"
)


def _meaning(name: str) -> tuple[str, int] | None:
    """Author(s), AUTHOR 2 and "Author (surname first)" are all authors."""
    if len(name) > _LONGEST_NAME:
        return None
    whole, plain = (tokenizer.normalize(n).replace(" ", "") for n in (name, name.partition("(")[0]))
    spellings = (whole, whole.rstrip("0123456789"), whole.removesuffix("s"), plain)
    return next((COLUMNS[spelling] for spelling in spellings if spelling in COLUMNS), None)


def score(row: Row) -> int:
    """How much a row looks like the header. A word for "title" alone is one only at the top."""
    meanings = {found[0] for cell in row.cells if (found := _meaning(cell))}
    if "title" not in meanings or (len(meanings) == 1 and len(row.cells) == 1 and row.line > 1):
        return 0
    return len(meanings)


class Header:
    def __init__(self, row: Row) -> None:
        names = [" ".join(cell.split()) for cell in row.cells]
        self.names = names + [""] * (row.width - len(names))
        found = {place: meaning for place, name in enumerate(names) if (meaning := _meaning(name))}
        self.places: dict[str, list[int]] = {}
        for place in sorted(found, key=found.__getitem__):
            self.places.setdefault(found[place][0], []).append(place)
        self.unknown = [name for place, name in enumerate(names) if name and place not in found]
        self.unnamed = {place for place, name in enumerate(self.names) if not name}


class Book:
    """A row. Cells are taken from it, so that whatever found no place is left to be a note."""

    def __init__(self, header: Header, row: Row, problems: list[str]) -> None:
        self._header, self.problems = header, problems
        titles = header.places["title"]  # a book may well be called "?"
        self._cells = {
            place: cell
            for place, cell in enumerate(row.cells)
            if cell and (not _NO_VALUE.fullmatch(cell) or (place in titles and cell[0] != "#"))
        }
        if row.has_stray_quote:
            problems.append("a quotation mark is not closed; read it as text")

    def _places(self, meaning: str) -> list[int]:
        places = self._header.places.get(meaning)
        return [place for place in places if place in self._cells] if places else []

    def has(self, meaning: str) -> bool:
        return bool(self._places(meaning))

    def peek(self, meaning: str) -> list[str]:
        return [self._cells[place] for place in self._places(meaning)]

    def take(self, meaning: str) -> str:
        """The best such cell, on one line."""
        places = self._places(meaning)
        return " ".join(self._cells.pop(places[0]).split()) if places else ""

    def take_all(self, meaning: str) -> list[str]:
        return [self._cells.pop(place) for place in self._places(meaning)]

    def parse(self, meaning: str, parser: Callable[[str, list[str]], list[T]]) -> list[T]:
        """What such cells say, once each. A cell that was not wholly understood stays."""
        values: list[T] = []
        for place in self._places(meaning):
            reported = len(self.problems)
            found = parser(self._cells[place], self.problems)
            if found and len(self.problems) == reported:
                del self._cells[place]
            values += found
        return list(dict.fromkeys(values))

    def rest(self) -> Iterator[tuple[str, str]]:
        """The name and the text of each cell that was not taken."""
        return ((self._header.names[place], cell) for place, cell in self._cells.items())
