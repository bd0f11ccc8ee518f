"""Finds, validates and converts ISBNs, for records and queries alike.

Check digits are computed here: python-stdnum is ten times slower, and a load checks most records.
"""

import re
from itertools import accumulate

_AT_START = re.compile(r"(?:\d[ -]?){12}\d(?!\d)|(?:\d[ -]?){9}[\dXx](?![\dXx])")
_TRANSCRIBED = re.compile(r"\d[\d -]{8,15}[\dXx]")  # shaped like an ISBN, whether valid or not
_CANDIDATE = re.compile(r"97[89](?:[ -]?\d){10}(?!\d)|(?:\d[ -]?){9}[\dXx](?!\d)|\d[\d-]{5,}[\dXx]")
_IN_QUERY = re.compile(r"(?<![\w-])(?:97[89][ ‐-―-]?)?(?:[0-9][ ‐-―-]?){9}[0-9Xx](?![\w-])")


def isbn13(text: str) -> str | None:
    """Return the ISBN-13 of the valid ISBN that begins a text such as "0-8065-1328-4 (pbk.)"."""
    match = _AT_START.match(text)
    digits = _compact(match[0]) if match and match[0].isascii() else ""
    if len(digits) == 13:
        return digits if digits[:3] in ("978", "979") and _with_check13(digits) == digits else None
    return _with_check13("978" + digits) if digits and _with_check10(digits) == digits else None


def is_valid(digits: str) -> bool:
    """Return whether a string is a valid ISBN-10 or ISBN-13 without hyphens, and nothing else."""
    return bool(re.fullmatch(r"\d{13}|\d{9}[\dXx]", digits) and isbn13(digits))


def transcribed(text: str) -> str:
    """Return the ISBN that begins a text, valid or not, without hyphens; "" if there is none."""
    match = _TRANSCRIBED.match(text)
    if match and " " in match[0] and isbn13(text):  # other digits may follow: "0806513284 2 v."
        match = _AT_START.match(text)
    return _compact(match[0]) if match else ""


def find_candidates(text: str) -> list[tuple[str, str]]:
    """Return each number in a text that may be meant as an ISBN, as typed and without hyphens."""
    return [(typed, _compact(typed)) for typed in _CANDIDATE.findall(text)]


def equivalent_forms(number: str) -> list[str]:
    """Return the ISBN-13 and any ISBN-10 of an unhyphenated ISBN, or nothing if it is invalid."""
    if len(number) not in (10, 13) or not (full := isbn13(number)):
        return []
    return [full, _with_check10(full[3:])] if full.startswith("978") else [full]


def compact_in_query(text: str) -> str:
    """Remove the hyphens and spaces from each valid ISBN in a query, so that it is one token."""

    def compact(match: re.Match[str]) -> str:
        return digits if is_valid(digits := re.sub(r"[^\dXx]", "", match[0])) else match[0]

    return _IN_QUERY.sub(compact, text)


def hyphenate(text: str) -> str:
    """Return an ISBN with its standard hyphens, or "" if it is invalid."""
    from stdnum import isbn  # imported late: only citations need its table of ranges

    return str(isbn.format(text)) if is_valid(isbn.compact(text)) else ""


def _compact(text: str) -> str:
    return text.replace(" ", "").replace("-", "").upper()


def _with_check10(digits: str) -> str:
    return digits[:9] + "0123456789X"[-sum(accumulate(map(int, digits[:9] + "0"))) % 11]


def _with_check13(digits: str) -> str:
    total = sum(map(int, digits[:12:2])) + 3 * sum(map(int, digits[1:12:2]))
    return digits[:12] + str(-total % 10)
