"""ISBNs, years, languages and lists of terms, as people type them and spreadsheets damage them."""

import html
import re
import unicodedata
from decimal import Decimal
from functools import cache, lru_cache

from graphsearch.analysis import tokenizer
from graphsearch.analysis.isbn import isbn13
from graphsearch.analysis.tables.delimited import SCIENTIFIC
from graphsearch.loaders.formats.booklist.vocabulary import LOCALES
from graphsearch.ontology import word_lists

_GROUPED_DIGITS = re.compile(r"\d{1,3}(?:[,.'’\s]\d{3})+")
_DECIMALS = re.compile(r"(?<=\d)[.,]0{1,2}$")
_ISBN = re.compile(r"97[89](?:[ -]?\d){10}(?!\d)|(?:\d[ -]?){9}[\dXx](?!\d)|\d[\d-]{5,}[\dXx]")
_YEAR = re.compile(r"(?<!\d)(?:1\d|20)\d\d(?!\d)|^(?:19|20)\d\d(?=[01]\d[0-3]\d$)")
_NO_DATE = "0101-01-01"
"""What Calibre writes for a date that it lacks."""
_MARKUP = re.compile(r"</(?:p|div|span|b|i)>|<br ?/?>")
_BREAK = re.compile(r"</(?:p|div|li)>|<br ?/?>")
_TAG = re.compile(r"</?[A-Za-z!][^<>]*>")
_REFERENCE = re.compile(r"&#?\w{1,32};")
_CODE_LISTS = ("pt1", "pt2b", "pt2t")


def whole_number(cell: str) -> str:
    """1,999 and 1999.0 and 1.999E+03 are 1999. Any other text stays as it is."""
    if cell.isdecimal():
        return unicodedata.normalize("NFKC", cell)  # full-width digits
    if SCIENTIFIC.fullmatch(cell):
        number = Decimal(cell.replace(",", "."))
        return str(number) if number.as_tuple().exponent == 0 else cell
    cell = _DECIMALS.sub("", cell)
    return re.sub(r"\D", "", cell) if _GROUPED_DIGITS.fullmatch(cell) else cell


def isbns(cell: str, problems: list[str]) -> list[str]:
    typed = re.sub("[‐-―−]", "-", whole_number(cell))
    # A check digit fits one rounded number in ten.
    if SCIENTIFIC.fullmatch(typed) or re.fullmatch(r"97\d{5}0{6}", typed):
        problems.append(
            "a spreadsheet has rounded the ISBN (as in 9.78E+12), and its digits are lost; "
            "format the column as text and enter it again"
        )
        return []
    found = []
    for candidate in _ISBN.findall(typed):
        digits = re.sub("[ -]", "", candidate).upper()
        if len(digits) in (10, 13) and isbn13(digits):
            found.append(digits)
        elif len(digits) < 10 and isbn13(digits.zfill(10)):
            problems.append("the ISBN has lost its leading zeros; put them back")
            found.append(digits.zfill(10))
        else:
            problems.append(f"{candidate} is not a valid ISBN; kept as a note")
    return found


def years(cell: str, problems: list[str]) -> list[str]:
    if found := _YEAR.search(whole_number(cell)):
        return [found[0]]
    if re.search(r"\d", cell) and not cell.startswith(_NO_DATE):
        problems.append(f"“{cell[:40]}” has no year of four digits; kept as a note")
    return []


def languages(cell: str, problems: list[str]) -> list[str]:
    """MARC codes for names and codes of languages."""
    if code := _language(cell):
        return [code]
    codes = []
    for name in re.split(r"[;,/|+&\n]", re.sub(r"\([^()]*\)", "", cell)):
        names = [name] if _language(name) else name.split()
        found = [_language(one) for one in names if one not in word_lists.CONJUNCTIONS]
        if all(found):
            codes += found
        else:
            problems.append(f"“{name.strip()[:40]}” is not a known language; kept as a note")
    return codes


@lru_cache(maxsize=4096)
def _language(spelling: str) -> str:
    import iso639  # late: it reads its tables on import

    name = spelling.strip(" .").lower()
    if tagged := re.fullmatch(r"([a-z]{2,3})[-_]\w{2,4}", name):  # en-GB
        name = tagged[1]
    for candidate in (name, name.title()):
        is_known = iso639.is_language(candidate, "name" if candidate != name else _CODE_LISTS)
        if is_known and (code := iso639.Lang(candidate).pt2b):
            return code
    code = _language_names().get(tokenizer.normalize(name), "")
    return iso639.Lang(code).pt2b if code and iso639.is_language(code, _CODE_LISTS) else ""


@cache
def _language_names() -> dict[str, str]:
    """Codes by what the languages are called in other languages than English."""
    from babel import Locale  # late: few lists need it

    return {
        tokenizer.normalize(name): code
        for locale in reversed(LOCALES)
        for code, name in Locale(locale).languages.items()
        if code.isalpha()
    }


def terms(cell: str) -> list[str]:
    """Commas separate only where nothing else does, and not in "World War, 1939-1945"."""
    is_divided = re.search(r"[;|\n]|--", cell)
    parts = re.split(r"[;|\n]" if is_divided else r",(?!\s*\d)(?![^(]{0,80}\))", cell)
    return [term for part in parts if (term := " ".join(part.split()))]


def prose(cell: str) -> str:
    """On one line, and without the HTML that some programs export."""
    if _MARKUP.search(cell):
        bare = _TAG.sub("", _BREAK.sub(" ", cell))
        cell = _REFERENCE.sub(lambda found: html.unescape(found[0]), bare)
    return " ".join(cell.split())
