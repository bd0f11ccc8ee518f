"""Decides a MARC 21 record's years from its coded dates (008, 046) and its imprint (260, 264)."""

import re
from typing import NamedTuple

from graphsearch.loaders.description import Attribute
from graphsearch.loaders.marc21 import imprint_dates
from graphsearch.loaders.marc21.imprint_dates import ImprintDate, first_year
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.record import Record
from graphsearch.ontology.calendars import CALENDARS, PRESENT_YEAR
from graphsearch.ontology.terms import GS

_YEARS_AHEAD = 3  # a book may be catalogued this long before it appears
_FIRST_PRINTING = 1450
_CODED_YEAR = re.compile(r"(?<![\d-])(?:1\d|20)\d\d(?=(?:\d\d){0,5}(?!\d))")  # 1934, 19340101
_INFERRED = re.compile(r"^\W*(?:ca\. ?)?\d{4}[?\]]")  # "[1951]", "1951?"
_BARE_YEAR = re.compile(r"[\[(]?(?:[c©℗p] ?)?\d{4}[\])]?(?:,? \[?[c©℗p] ?\d{4}\]?)?\.?\]?")


class Dates(NamedTuple):
    """What a record says of when the resource was published."""

    year: int | None
    original_year: int | None  # of the original, for a reprint or a translation
    copyright: int | None
    statement: str  # the date in the imprint


def read(record: Record) -> Dates:
    """Return the record's years, weighing its coded dates against its imprint."""
    fixed = record.control("008").ljust(38)
    kind, first, second = fixed[6], first_year(fixed[7:11]), first_year(fixed[11:15])
    statement, printed = _imprint_date(record, fixed[35:38])
    if kind == "b" or printed.is_before_common_era:
        # Beside a modern date, a B.C. date is that of the text.
        year = printed.year if kind == "b" else first
        return Dates(
            year if year and _FIRST_PRINTING < year <= PRESENT_YEAR else None, None, None, statement
        )

    first = None if _is_future(first, record) else first
    second = None if _is_future(second, record) else second
    if (
        first
        and second
        and second > first
        and (kind == "r" or (kind, second) == ("p", printed.year))
    ):
        first, second = second, first  # a reprint is not older than its original
    if kind == "q":  # somewhere between the two dates
        year = printed.year or printed.copyright
        if first and second and second - first <= 1 and (printed.is_converted or not year):
            year = first
    else:
        year = _choose(first, printed, record) if first else printed.year or printed.copyright
    year = year or printed.printing or _other_year(record)

    earlier = [second if kind in "rpt" else None]  # reprint, production, copyright
    earlier += [_coded_year(date) for date in record.values("046", "k")]
    earlier += map(first_year, record.values("534", "c"))
    copyright_year = printed.copyright or (second if kind == "t" else None)
    return Dates(year, min(filter(None, earlier), default=None), copyright_year, statement)


def possible_years(record: Record, dates: Dates) -> tuple[int, ...]:
    """Return the years that lost to ``dates.year``, and its neighbours if it was only inferred."""
    if dates.year is None:
        return ()
    years = {first_year(record.control("008")[7:11]), first_year(dates.statement)}
    if _INFERRED.search(dates.statement):
        years |= {dates.year - 1, dates.year + 1}
    # A later printing repeats the year of copyright, and a reprint that of its original.
    years -= {y for y in (dates.copyright, dates.original_year) if y and y < dates.year - 1}
    return tuple(sorted(year for year in years if year and year != dates.year))


def attributes(dates: Dates) -> list[Attribute]:
    """Return the imprint's date and the year of copyright, where they add to the year."""
    found: list[Attribute] = []
    is_bare = _BARE_YEAR.fullmatch(dates.statement) and (
        first_year(dates.statement) in (dates.year, dates.copyright)
    )
    if not is_bare and any(map(str.isdigit, dates.statement + str(dates.year or ""))):
        is_abbreviated = dates.statement.count(".") > 1  # "500 B.C."
        if statement := dates.statement if is_abbreviated else trim(dates.statement):
            found.append((GS.date_statement, statement))
    if dates.copyright and dates.copyright != dates.year:
        found.append((GS.copyright_year, dates.copyright))
    return found


def _imprint_date(record: Record, language: str) -> tuple[str, ImprintDate]:
    """Return the date of publication or production as written, and as parsed with any 264 _4."""
    stated, copyright_year = [field.text("c") for field in record.get("260")], None
    for field in record.get("264"):
        if field.indicators[1] in "01 ":
            stated.append(field.text("c"))
        elif field.indicators[1] == "4":
            copyright_year = copyright_year or first_year(field.text("c"))
    dates = [(text, imprint_dates.parse(text, language)) for text in stated if text]
    dated = [(text, date) for text, date in dates if any(date)]
    text, date = (dated or dates or [("", ImprintDate())])[0]
    return text, date._replace(
        copyright=date.copyright or copyright_year
    ) if copyright_year else date


def _choose(coded: int, printed: ImprintDate, record: Record) -> int:
    """Choose between the year in 008 and the imprint's, which wins unless both can be right."""
    year = printed.year
    if year == coded:
        return coded
    fixed = record.control("008").ljust(38)
    if year is None:
        # A book may appear long after its copyright, but hardly before it.
        later = printed.copyright
        return later if later and later > coded + 1 and not _is_future(later, record) else coded
    calendars = [calendar for calendar in CALENDARS if fixed[35:38] in calendar.languages]
    if any(abs(c.gregorian(coded) - year) <= 1 for c in calendars):
        return year  # the 008 was left in another calendar
    is_reproduction = fixed[6] == "r" or record.control("533")  # the imprint is the original's
    is_explained = (
        fixed[6] in "cdumik"  # a serial, a set or a collection is coded by the years it covers
        or (abs(year - coded) == 1 and not printed.is_corrected)  # issued at the turn of a year
        or (is_reproduction and year < coded)
        or (printed.is_converted and coded > _FIRST_PRINTING)
        or str(coded) in _publication_dates(record, printed)  # "[1974 or 1975]"
        or year < _FIRST_PRINTING < coded
        or _is_future(year, record)
        or any(abs(c.gregorian(year) - coded) <= 1 for c in calendars)
    )
    return coded if is_explained else year


def _publication_dates(record: Record, printed: ImprintDate) -> str:
    """Return the imprint's dates, without the year of copyright and any that was corrected."""
    texts = record.values("260", "c") + record.values("264", "c")
    text = " ".join(map(imprint_dates.corrected, texts))
    return text.replace(str(printed.copyright), "")


def _other_year(record: Record) -> int | None:
    """Return the year of distribution or manufacture, or else that of the host item."""
    dates = [f.text("c") for f in record.get("264") if f.indicators[1] in "23"]
    dates += record.values("260", "g") + record.values("773", "gd")
    return first_year(" ".join(dates))


def _coded_year(date: str) -> int | None:
    return int(match[0]) if (match := _CODED_YEAR.search(date)) else None


def _is_future(year: int | None, record: Record) -> bool:
    """Whether a year lies well after both the present year and the record's own dates."""
    if year is None or year <= PRESENT_YEAR + _YEARS_AHEAD:
        return False
    entered = record.control("008")[:2]  # yy; MARC began in 1968
    years = [2000 + int(entered)] if entered.isdecimal() and int(entered) < 68 else []
    years.append(_coded_year(record.control("005")) or 0)
    return year > max(years) + _YEARS_AHEAD
