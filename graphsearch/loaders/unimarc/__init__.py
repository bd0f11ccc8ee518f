"""Converts UNIMARC bibliographic records to MARC 21, so that one mapping describes both formats."""

import re

from graphsearch.loaders.record import Record
from graphsearch.loaders.unimarc import coded, links, names, publication, subjects, titles
from graphsearch.loaders.unimarc.fields import UnimarcRecord

# Field 100 is an author in MARC 21. In UNIMARC it is coded data that begins with a date.
_GENERAL_DATA = re.compile(r"\x1fa\d{8}")
# In an authority record a status and a language follow that date, not a year.
_AUTHORITY_DATA = re.compile(r"\x1fa\d{8}[acx](?!uuu|xxx)[a-z]{3}")
_HOLDINGS_TAGS = ("004", "170", "171", "252")


def is_unimarc(record: Record) -> bool:
    """Return whether the record is UNIMARC. The leader is ignored, because tools rewrite it."""
    if _GENERAL_DATA.search(record.control("100")):
        return True
    return not record.control("245") and bool(record.control("200"))


def non_bibliographic_kind(record: Record) -> str | None:
    """Return "a holdings" or "an authority" for such a record, or None if bibliographic."""
    if record.leader[6] in "uvxyz":
        is_holdings = record.leader[6] in "uv" or any(map(record.control, _HOLDINGS_TAGS))
        return "a holdings" if is_holdings else "an authority"
    return "an authority" if _AUTHORITY_DATA.search(record.control("100")) else None


def as_marc21(record: Record, collection: str = "") -> Record:
    """Return the record converted if it is UNIMARC, or unchanged if it is MARC 21."""
    return to_marc21(record, collection) if is_unimarc(record) else record


def to_marc21(record: Record, collection: str = "") -> Record:
    """Convert the fields that a description uses. Local ids are prefixed with ``collection``."""
    source = UnimarcRecord(record, collection)
    leader = coded.convert_leader(source)
    fields = [
        *publication.convert_numbers(source),
        *coded.convert(source, leader[6]),
        *names.convert(source),
        *titles.convert(source),
        *publication.convert(source),
        *subjects.convert(source),
        *links.convert(source),
    ]
    return Record(leader, sorted(filter(None, fields), key=lambda field: field[:3]))
