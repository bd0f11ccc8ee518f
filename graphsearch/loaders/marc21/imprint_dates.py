"""Parses the date in an imprint as cataloguers write it: "1947 [i.e. 1974]", "1423 [2002]"."""

import re
from functools import lru_cache
from typing import NamedTuple

from graphsearch.analysis.numerals import roman
from graphsearch.ontology.calendars import CALENDARS, DATA, word_pattern

YEAR = re.compile(r"(?<!\d)(?:1\d|20)\d\d(?!\d)")

_MAX_CHARACTERS = 200  # no date is longer, and the patterns below are not all linear
_NUMBER = re.compile(r"(?<!\d)\d{1,4}(?![\du?]|-[-?\]])")  # but not a partial year: "[198-?]"
_BRACKETED = re.compile(r"[\[(=]([^\])]*)")
_CORRECTION = re.compile(
    rf"(\d{{4}})?[\s,.\[\]]*(?<![a-z])(?:{DATA['correction']}),? ?(?!\w\.)([^\]]*)", re.IGNORECASE
)
_COPYRIGHT = re.compile(rf"(?:{DATA['copyright']}) ?\[?({YEAR.pattern})(?:-\d+)?", re.IGNORECASE)
_PRINTING = re.compile(
    rf"\d{{4}} (?:{DATA['printing']})(?! ?\d)|(?:{DATA['printing']}) ?\d{{4}}", re.IGNORECASE
)
_BEFORE_COMMON_ERA = word_pattern(DATA["before_common_era"])
_ROMAN_YEAR = re.compile(r"\bM[.,\s]*[DCM][MDCLXVI.,\s]*(?![a-z])")


class ImprintDate(NamedTuple):
    """The Gregorian years in the date of an imprint."""

    year: int | None = None  # of publication
    copyright: int | None = None
    printing: int | None = None
    is_converted: bool = False  # computed from another calendar
    is_corrected: bool = False  # by the cataloguer
    is_before_common_era: bool = False


def first_year(text: str) -> int | None:
    """Return the first number in a text that can be a Gregorian year."""
    return int(match[0]) if (match := YEAR.search(text)) else None


def corrected(text: str) -> str:
    """Return a date with its correction applied: "1974" for "1947 [i.e. 1974]"."""
    if correction := _CORRECTION.search(text := text[:_MAX_CHARACTERS]):
        wrong, right = correction[1] or "", correction[2].strip()
        if re.fullmatch(r"\d\d", right):  # "1947 [i.e. 74]"
            right = wrong[:2] + right
        if YEAR.search(right):
            return right + text[correction.end() :]
    return text


@lru_cache(maxsize=1 << 12)
def parse(text: str, language: str = "") -> ImprintDate:
    """Parse a date. The language of the resource tells the calendar of a year like 1381."""
    text = re.sub(r"\d", lambda digit: str(int(digit[0])), text[:_MAX_CHARACTERS])  # as ASCII
    text = re.sub(r"\[(\d\d?)\](?=\d)|(?<=\d\d)\[(\d\d?)\]", r"\1\2", text)  # "[19]85"
    if _BEFORE_COMMON_ERA.search(text):
        return ImprintDate(is_before_common_era=True)
    stated, text = text, corrected(text)
    is_corrected = text != stated
    copyright_year = min(map(int, _COPYRIGHT.findall(text)), default=None)
    printing = first_year(" ".join(_PRINTING.findall(text)))
    text = _PRINTING.sub("", _COPYRIGHT.sub("", text))
    year, is_converted = _publication_year(text, language)
    return ImprintDate(year, copyright_year, printing, is_converted, is_corrected)


def _publication_year(text: str, language: str) -> tuple[int | None, bool]:
    """Return the Gregorian year, and whether it had to be computed from another calendar's."""
    numbers = list(map(int, _NUMBER.findall(text)))
    years = list(map(int, YEAR.findall(text)))
    for number in numbers:
        calendars = [c for c in CALENDARS if c.is_marked(number, text)]
        calendars += [c for c in CALENDARS if c.is_implied(number, language)]
        if calendars:
            converted = [calendar.gregorian(number) for calendar in calendars]
            stated = [y for y in years if any(abs(y - other) <= 1 for other in converted)]
            stated += [y for y in years if y != number and y > 1500]
            return (stated[0], False) if stated else (converted[0], True)
    # A year that the cataloguer adds after another is its Gregorian form: "1423 [2002 or 2003]".
    if (added := _BRACKETED.search(text)) and re.search(r"\d\.? ?$", text[: added.start()]):
        year = first_year(added[1])
        if year and (not years or abs(year - years[0]) > 1):
            return year, False
    if years:
        return years[0], False
    numeral = _ROMAN_YEAR.search(text)
    year = roman(re.sub(r"\W", "", numeral[0])) if numeral else None
    return year if year and year > 1400 else None, False
