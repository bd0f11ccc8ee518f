"""Reads subfield $6, which pairs a MARC 21 field with an 880 that has it in another script."""

import re
import unicodedata
from typing import NamedTuple

from graphsearch.loaders.record import SUBFIELD, Field, Record

_SUBFIELD_6 = re.compile(f"{SUBFIELD}6([^{SUBFIELD}]*)")
# "541-01/(N" by the standard, but also "541 1", "54101", "541", or after a direction mark.
_LINKAGE = re.compile(r"[^\d/]*(\d{3})[^\d/]*(\d{0,6})")


class Linkage(NamedTuple):
    """What $6 says: the tag of the field in the other script, and the number of the pair."""

    tag: str  # empty if there is no $6, or it cannot be read
    occurrence: int  # 0 if the field has no partner


def linkage(field: str) -> Linkage:
    """Read the $6 of an unparsed field."""
    subfield = _SUBFIELD_6.search(field)
    return _read(subfield[1] if subfield else "")


def other_scripts(record: Record) -> list[tuple[str, Field]]:
    """Return each 880 with the tag that it stands for."""
    fields = record.get("880")
    return [(_read(field.first("6")).tag, field) for field in fields] if fields else []


def in_any_script(record: Record, tag: str) -> list[Field]:
    """Return the fields with a tag, and then the 880s that stand for that tag."""
    return record.get(tag) + [field for linked, field in other_scripts(record) if linked == tag]


def _read(text: str) -> Linkage:
    match = _LINKAGE.match(unicodedata.normalize("NFKC", text))
    return Linkage(f"{int(match[1]):03}", int(match[2] or 0)) if match else Linkage("", 0)
