"""Describes one small record without making a catalogue."""

from graphsearch.loaders import marc21, unimarc
from graphsearch.loaders.record import Record


def record_of(*fields, kind="am"):
    """``fields`` read like ``650 _0$aCats``."""
    data = [f[:3] + f[4:6].replace("_", " ") + f[6:].replace("$", "\x1f") for f in fields]
    return Record(f"00000n{kind} a2200000 i 4500", ["0011", *data])


def described(*fields, kind="am"):
    record = record_of("245 10$aTides", *fields, kind=kind)
    return marc21.describe(record.key("main"), record)


def described_unimarc(*fields):
    record = record_of("200 1_$aMarées", *fields)
    return marc21.describe(record.key("main"), unimarc.to_marc21(record))


def values(description, predicate):
    return [value for link, value in description.manifestation_attributes if link == predicate]
