"""Reads the place, publisher and year of a book list's row, also if one cell has them all."""

import re
from dataclasses import dataclass, replace

from graphsearch.loaders.formats.booklist import cells
from graphsearch.loaders.formats.booklist.columns import BookRow

_MAX_LENGTH = 300
_YEAR = r"\[?(?:c|©|cop\. |ca\. )?(?P<year>1[4-9]\d\d|20\d\d)\??\]?"
_PLACE = re.compile(r"(?P<place>[^:\d]{2,60}?) ?: (?P<rest>.+)")
# "Harbour Press, 1987", and LibraryThing's "Harbour Press (1987), Edition: 2, Paperback".
_DATED = re.compile(
    rf"(?P<name>.*?)(?:(?:^|[,;.] ?){_YEAR}(?=\.?$|[,.] )|(?:^| )\((?P<also>\d{{4}})\))"
)
_SPACED_YEAR = re.compile(rf"(?P<name>.+) {_YEAR}\.?$")
_EDITION = re.compile(r"Edition: ([^,]+)")
_PAGES = re.compile(r"(\d+) (?:pages|p\.)")


@dataclass(frozen=True)
class Imprint:
    """A publication statement. ``remark`` is whatever else its cell says, such as the binding."""

    place: str = ""
    publisher: str = ""
    year: str = ""
    edition: str = ""
    pages: str = ""
    remark: str = ""


def take_imprint(book: BookRow) -> Imprint:
    """Take a row's imprint. A column of its own overrules what the publisher's cell says."""
    cell, place = book.take("publisher"), book.take("place")
    year = "".join(book.parse("year", cells.years)[:1])
    imprint = parse(cell)
    if (place and imprint.place not in ("", place)) or (year and imprint.year not in ("", year)):
        imprint = replace(imprint, remark=cell)
    return replace(imprint, place=place or imprint.place, year=year or imprint.year)


def parse(cell: str) -> Imprint:
    """Parse a cell such as "London : Harbour Press, c1987". A bare name is the publisher."""
    if len(cell) > _MAX_LENGTH:
        return Imprint(publisher=cell)
    dated = _DATED.match(cell) or (_SPACED_YEAR.match(cell) if _PLACE.match(cell) else None)
    name, rest = (dated["name"], cell[dated.end() :]) if dated else (cell, "")
    year = (dated["year"] or dated["also"]) if dated else ""
    placed = _PLACE.fullmatch(name)
    edition, pages = _EDITION.search(rest), _PAGES.search(rest)
    others = _PAGES.sub("", _EDITION.sub("", rest)).split(",")
    return Imprint(
        place=placed["place"] if placed else "",
        publisher=placed["rest"] if placed else name,
        year=year,
        edition=edition[1] if edition else "",
        pages=pages[1] if pages else "",
        remark=", ".join(filter(None, (other.strip(" .") for other in others))),
    )
