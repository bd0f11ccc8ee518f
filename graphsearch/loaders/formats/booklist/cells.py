"""Parses the cells of a book list, undoing damage by typists and spreadsheets."""

import re
import unicodedata
from decimal import Decimal

from graphsearch.analysis import isbn
from graphsearch.analysis.tables.delimited import SCIENTIFIC
from graphsearch.ontology import word_lists
from graphsearch.ontology.values import language_code

_GROUPED_DIGITS = re.compile(r"\d{1,3}(?:[,.'’\s]\d{3})+")
_DECIMALS = re.compile(r"(?<=\d)[.,]0{1,2}$")
_YEAR = re.compile(r"(?<!\d)(?:1\d|20)\d\d(?!\d)|^(?:19|20)\d\d(?=[01]\d[0-3]\d$)")
_NO_DATE = "0101-01-01"  # what Calibre writes for a missing date


def whole_number(cell: str) -> str:
    """Return "1999" for "1,999", 1999.0 or 1.999E+03. Any other text is returned unchanged."""
    if cell.isdecimal():
        return unicodedata.normalize("NFKC", cell)  # full-width digits
    if SCIENTIFIC.fullmatch(cell):
        number = Decimal(cell.replace(",", "."))
        return str(number) if number.as_tuple().exponent == 0 else cell
    cell = _DECIMALS.sub("", cell)
    return re.sub(r"\D", "", cell) if _GROUPED_DIGITS.fullmatch(cell) else cell


def exact_number(cell: str, problems: list[str]) -> list[str]:
    """Return a cell's number as a list of one, or of none if a spreadsheet has rounded it."""
    number = whole_number(" ".join(cell.split()))
    if SCIENTIFIC.fullmatch(number):
        problems.append(
            f"a spreadsheet has rounded a number to {number}, and its digits are lost; "
            "format the column as text and enter it again"
        )
        return []
    return [number]


def barcodes(cell: str, problems: list[str]) -> list[str]:
    """Return the barcodes in a cell, and report those that a spreadsheet has rounded."""
    listed = filter(None, map(str.strip, re.split(r"[;|\n]|, |(?<=\d{4}),(?=\d{4})", cell)))
    return [barcode for typed in listed for barcode in exact_number(typed, problems)]


def isbns(cell: str, problems: list[str]) -> list[str]:
    """Return the valid ISBNs in a cell without hyphens, and report the others in ``problems``."""
    typed = re.sub("[‐-―−]", "-", whole_number(cell))
    # Test for rounding first: one rounded number in ten happens to have a valid check digit.
    if SCIENTIFIC.fullmatch(typed) or re.fullmatch(r"97\d{5}0{6}", typed):
        problems.append(
            "a spreadsheet has rounded the ISBN (as in 9.78E+12), and its digits are lost; "
            "format the column as text and enter it again"
        )
        return []
    valid = []
    for candidate, digits in isbn.find_candidates(typed):
        if isbn.is_valid(digits.zfill(10)):
            valid.append(digits.zfill(10))
            if len(digits) < 10:
                problems.append("the ISBN has lost its leading zeros; put them back")
        else:
            problems.append(f"{candidate} is not a valid ISBN; kept as a note")
    return valid


def years(cell: str, problems: list[str]) -> list[str]:
    """Return the first four-digit year in a cell, as a list of one or none."""
    if match := _YEAR.search(whole_number(cell)):
        return [match[0]]
    if re.search(r"\d", cell) and not cell.startswith(_NO_DATE):
        problems.append(f"“{cell[:40]}” has no year of four digits; kept as a note")
    return []


def languages(cell: str, problems: list[str]) -> list[str]:
    """Return the MARC codes of the languages that a cell gives by name or code."""
    if code := language_code(cell):
        return [code]
    codes = []
    for name in re.split(r"[;,/|+&\n]", re.sub(r"\([^()]*\)", "", cell)):
        names = [name] if language_code(name) else name.split()
        matches = [language_code(word) for word in names if word not in word_lists.CONJUNCTIONS]
        if all(matches):
            codes += matches
        else:
            problems.append(f"“{name.strip()[:40]}” is not a known language; kept as a note")
    return codes


def terms(cell: str) -> list[str]:
    """Split a list of terms. Commas separate only if nothing else does, and not in "War, 1939"."""
    has_separators = re.search(r"[;|\n]|--", cell)
    parts = re.split(r"[;|\n]" if has_separators else r",(?!\s*\d)(?![^(]{0,80}\))", cell)
    return [term for part in parts if (term := " ".join(part.split()))]
