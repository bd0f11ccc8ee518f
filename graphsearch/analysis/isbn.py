"""ISBNs in one spelling."""

import re
from itertools import accumulate

from stdnum import isbn

_DIGITS = re.compile(r"(?:\d[ -]?){12}\d(?!\d)|(?:\d[ -]?){9}[\dXx](?![\dXx])")
_IN_TEXT = re.compile(r"(?<![\w-])(?:97[89][ ‐-―-]?)?(?:[0-9][ ‐-―-]?){9}[0-9Xx](?![\w-])")


def isbn13(text: str) -> str | None:
    """The 13 digits of the valid ISBN that a text such as "0-8065-1328-4 (pbk.)" begins with."""
    found = _DIGITS.match(text)
    digits = re.sub("[ -]", "", found[0]).upper() if found and found[0].isascii() else ""
    if len(digits) == 13:
        return (
            digits if digits[:3] in ("978", "979") and _check_digit(digits) == digits[12] else None
        )
    values = [10 if digit == "X" else int(digit) for digit in digits]
    if values and sum(accumulate(values)) % 11 == 0:
        return f"978{digits[:9]}{_check_digit('978' + digits)}"
    return None


def _check_digit(digits: str) -> str:
    """stdnum does this too, ten times slower, and a load does it for most records."""
    return str(-(sum(map(int, digits[:12:2])) + 3 * sum(map(int, digits[1:12:2]))) % 10)


def spellings(number: str) -> list[str]:
    """The 13 and, where there are any, the 10 digits of an ISBN without hyphens; else nothing."""
    if len(number) not in (10, 13) or not (long := isbn13(number)):
        return []
    return [long, str(isbn.to_isbn10(long))] if long.startswith("978") else [long]


def closed_up(text: str) -> str:
    """The text with the hyphens and spaces taken out of each valid ISBN in it."""
    return _IN_TEXT.sub(lambda found: _closed_up(found[0]), text)


def _closed_up(candidate: str) -> str:
    digits = re.sub(r"[^\dXx]", "", candidate)
    return digits if isbn.is_valid(digits) else candidate
