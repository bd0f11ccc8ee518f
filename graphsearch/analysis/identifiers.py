"""Normalizes standard numbers, control numbers and call numbers, for records and queries alike.

Two spellings of a number have the same *key* in its scheme, such as "76-8803" and "76008803" as
LCCNs.
"""

import re
from collections.abc import Callable
from enum import StrEnum
from urllib.parse import unquote

from graphsearch.analysis import isbn, tokenizer


class Scheme(StrEnum):
    """A kind of number that has its own rule for normalizing."""

    PLAIN = "plain"  # only punctuation, spaces and case are ignored
    CALL_NUMBER = "call_number"
    ISBN = "isbn"
    ISSN = "issn"
    LCCN = "lccn"
    OCLC = "oclc"
    DOI = "doi"
    GTIN = "gtin"  # the number under a trade barcode: a UPC, an EAN or an ISMN


_LABELS = {
    Scheme.ISBN: r"(?:urn:|[ep]-?)?isbn(?:[ -]?1[03](?=[: ]))?",
    Scheme.ISSN: r"(?:urn:|[ep]-?)?issn(?:-l)?",
    Scheme.LCCN: r"(?:https?://)?lccn\.loc\.gov/|(?:info:)?lccn|\(dlc\)",
    Scheme.OCLC: r"(?:https?://)?(?:\w+\.)?worldcat\.org/(?:oclc|title)/|\(?oco?lc\)?",
    Scheme.DOI: r"(?:doi:? ?)?(?:https?://)?(?:dx\.|www\.)?doi\.org/|(?:urn:|info:)?doi",
    Scheme.GTIN: r"(?:ean|gtin)(?:-?13(?=[: ]))?|upc|ismn",
    Scheme.CALL_NUMBER: r"call ?(?:number|no\b)|shelf ?mark|sudocs?",
    Scheme.PLAIN: r"barcode|isrc",
}
_LABEL = re.compile(
    "(?:" + "|".join(f"(?P<{scheme}>{label})" for scheme, label in _LABELS.items()) + ")"
    r"(?:(?<![a-z])|(?![a-z]))(?: (?:number|no|nr)\b)?[\s:#./-]*",
    re.IGNORECASE,
)
_NOT_ALPHANUMERIC = bytes(code for code in range(128) if not chr(code).isalnum())
_DASHES = re.compile("[‐-―−]")
_SOURCE = re.compile(r"\([^()]*\)\s*(?=\S)")
_QUALIFIER = re.compile(r"(?<=\S) \(.*\)$")
_LCCN = re.compile(r"([a-z]{0,3})(?:(\d\d|\d{4})-(\d{1,6})|(\d{8}|\d{10}))(?![\d-])")
_OCLC = re.compile(r"(?:ocm|ocn|on|ocl7)?0*(\d+)")
_DOI = re.compile(r"10\.\d{4,9}(?:\.\d+)*/\S+")
_ISSN = re.compile(r"(\d{4})[ -]?(\d{3}[\dXx])(?!\d)")
_BETWEEN_NUMBERS = re.compile(r"(?<=\d) (?=\d)")


def compact(text: str) -> str:
    """Return only a text's letters and digits, folded."""
    if text.isascii():
        return text.encode().translate(None, _NOT_ALPHANUMERIC).decode().lower()
    return "".join(filter(str.isalnum, tokenizer.normalize(text)))


def split_label(text: str) -> tuple[Scheme | None, str]:
    """Split "ISBN 0-8065-1328-4" or "https://doi.org/10.1/x" into its scheme and its number."""
    match = _LABEL.match(text)
    return (Scheme(str(match.lastgroup)), text[match.end() :]) if match else (None, text)


def without_source(number: str) -> str:
    """Remove the code of the organization that gave a control number: "(DE-599)123" gives "123"."""
    return number[match.end() :] if (match := _SOURCE.match(number)) else number


def without_qualifier(number: str) -> str:
    """Remove a closing remark in brackets: "51-549 (jacket number)" gives "51-549"."""
    return _QUALIFIER.sub("", number) if number.endswith(")") else number


def lccn(text: str) -> str:
    """Normalize the LCCN that begins a text as the Library of Congress does, or return ""."""
    match = _LCCN.match(text.replace(" ", "").lower())
    return match[1] + (match[4] or match[2] + match[3].zfill(6)) if match else ""


def oclc(text: str) -> str:
    """Return an OCLC number without its prefix (ocm, ocn, on) and leading zeros, or ""."""
    return match[1] if (match := _OCLC.fullmatch(compact(text))) else ""


def doi(text: str) -> str:
    """Return the DOI in a text or a URL, or ""."""
    return match[0].rstrip(".,;") if (match := _DOI.search(unquote(text))) else ""


def issn(text: str) -> str:
    """Return the ISSN in a text, valid or not, in the form "2468-135X"; "" if there is none."""
    return f"{match[1]}-{match[2].upper()}" if (match := _ISSN.search(text)) else ""


def key(scheme: Scheme, number: str) -> str:
    """Return the form of a number that all its spellings share."""
    normalize = _NORMALIZERS.get(scheme)
    return (normalize and normalize(number)) or compact(number)


def call_number_key(call_number: str) -> str:
    """Return a key that keeps adjacent numbers apart, so that QA76.9 does not begin QA769."""
    words = tokenizer.normalize(call_number)
    return _BETWEEN_NUMBERS.sub(".", words).replace(" ", "")


def _isbn_key(number: str) -> str:
    digits = compact(number)
    return (len(digits) in (9, 10) and isbn.isbn13(digits.zfill(10))) or digits  # 9: an old SBN


def _lccn_key(number: str) -> str:
    # A hyphen stands for the serial number's leading zeros. Other words must not be dropped.
    text = _DASHES.sub("-", number).replace(" ", "").lower().partition("/")[0].strip(".,;()[]")
    return lccn(text) if _LCCN.fullmatch(text) else ""


def _gtin_key(number: str) -> str:
    digits = compact(number)
    if len(digits) == 10 and digits.startswith("m"):  # an ISMN from before 2008
        return "9790" + digits[1:]
    return _isbn_key(digits).lstrip("0")  # a UPC is an EAN that begins with 0


_NORMALIZERS: dict[Scheme, Callable[[str], str]] = {
    Scheme.ISBN: _isbn_key,
    Scheme.LCCN: _lccn_key,
    Scheme.OCLC: oclc,
    Scheme.DOI: lambda number: compact(unquote(number)),
    Scheme.GTIN: _gtin_key,
}
