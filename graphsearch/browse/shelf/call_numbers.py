"""Class numbers and call numbers as strings that sort in shelf order."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

from graphsearch.model import browsing
from graphsearch.ontology.terms import GS

_DEWEY = re.compile(r"([0-9]{1,3})(?:[.,]([0-9]*))?(?![0-9])")
_LCC = re.compile(r"([A-Z]{1,3})(?:$|\s*([0-9]{1,4})(?![0-9])(?:\s*\.([0-9]+))?)")
_LCC_PART = re.compile(
    r"(?P<cutter>[A-Z]{1,2}[0-9]+)(?P<mark>[A-Z]+(?![0-9]))?"
    r"|(?P<number>[0-9]+)(?P<suffix>[A-Z]+(?![0-9]))?"
    r"|(?P<caption>[A-Z]+(?=\.\s*[0-9])|(?:NO|PT|VOL)(?=\s+[0-9]))"  # v. 2, no. 14
    r"|(?P<letters>[A-Z]+)"
)


def dewey_key(number: str) -> str | None:
    """A decimal number. A part of one, such as 82, files where its class begins."""
    found = _DEWEY.match(re.sub("[/'’′]", "", _plain(number)))  # marks where it may be cut short
    return found and found[1] + (found[2] or "").rstrip("0")


def lcc_key(number: str) -> str | None:
    """Letters, a whole number and its decimals; then cutters, years and volumes as they come."""
    number = _plain(number)
    if not (found := _LCC.match(number)):
        return None
    letters, whole, decimals = found.groups("")
    parts = map(_part_key, _LCC_PART.finditer(number, found.end()))
    return " ".join([f"{letters:<3}{whole:0>4}{decimals.rstrip('0')}", *parts])


def _part_key(part: re.Match[str]) -> str:
    """Numbers file by value, and before volumes and cutters. A cutter's digits are decimals."""
    if part["number"]:
        return f"0{part['number']:0>9}{part['suffix'] or ''}"
    if part["caption"]:
        return f"1{part['caption']}"
    # "!" sorts between the space and the digits: A5 1990, A5b, A52.
    return f"2{part['cutter'] or part['letters']}" + (f"!{part['mark']}" if part["mark"] else "")


def _plain(number: str) -> str:
    return unicodedata.normalize("NFKC", number).strip().upper()


@dataclass(frozen=True)
class Scheme:
    label: str
    example: str
    property: str
    key: Callable[[str], str | None]
    """None for what is no number of the scheme."""


SCHEMES = {
    "dewey": Scheme(*browsing.SCHEMES["dewey"], GS.dewey, dewey_key),
    "lcc": Scheme(*browsing.SCHEMES["lcc"], GS.lcc, lcc_key),
}
