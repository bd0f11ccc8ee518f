"""UNIMARC bibliographic records, turned into MARC 21 to be described."""

import re

from graphsearch.loaders.record import Record
from graphsearch.loaders.unimarc import coded, links, names, publication, subjects, titles
from graphsearch.loaders.unimarc.fields import Source

# Where MARC 21 has an author, UNIMARC has codes that begin with the date of entry.
_GENERAL_DATA = re.compile(r"\x1fa\d{8}")
# In an authority record a status and a language follow that date, not a year.
_AUTHORITY_DATA = re.compile(r"\x1fa\d{8}[acx](?!uuu|xxx)[a-z]{3}")
_HOLDINGS_TAGS = ("004", "170", "171", "252")


def recognizes(record: Record) -> bool:
    """Whether the record is UNIMARC, of any kind. The leader is no guide: tools rewrite it."""
    if _GENERAL_DATA.search(record.control("100")):
        return True
    return not record.control("245") and bool(record.control("200"))


def other_kind(record: Record) -> str | None:
    """What a UNIMARC record is, if it is not bibliographic."""
    if record.leader[6] in "uvxyz":
        is_holdings = record.leader[6] in "uv" or any(map(record.control, _HOLDINGS_TAGS))
        return "a holdings" if is_holdings else "an authority"
    return "an authority" if _AUTHORITY_DATA.search(record.control("100")) else None


def as_marc21(record: Record, collection: str = "") -> Record:
    """A record of either format, ready to be described."""
    return to_marc21(record, collection) if recognizes(record) else record


def to_marc21(record: Record, collection: str = "") -> Record:
    """All that a description uses. Local record and authority numbers hold in one collection."""
    source = Source(record, collection)
    leader = coded.leader(source)
    fields = [
        *publication.numbers(source),
        *coded.convert(source, leader[6]),
        *names.convert(source),
        *titles.convert(source),
        *publication.convert(source),
        *subjects.convert(source),
        *links.convert(source),
    ]
    return Record(leader, sorted(filter(None, fields), key=lambda field: field[:3]))
