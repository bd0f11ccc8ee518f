"""Reads the manifestation's attributes (imprint, extent, notes) and its items from MARC 21."""

import re

from graphsearch.analysis import isbn
from graphsearch.loaders.description import Attribute
from graphsearch.loaders.marc21.notes import contents_entries
from graphsearch.loaders.marc21.punctuation import trim, unbracket
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology.terms import FRBR, GS

_YEAR = re.compile(r"(?<!\d)(?:1\d|20)\d\d(?!\d)")
_NOTES = ("500", "501", "502", "518", "534", "546", "586")
_TITLE_AND_SUBJECT_TAGS = ("130", "240", "246", "600", "610", "611", "630", "650", "651")


def years(record: Record) -> tuple[int | None, int | None]:
    """Return the year of publication, and the year of the original if the record gives one."""
    fixed = record.control("008").ljust(15)
    printed = " ".join(field.text("c") for field in _imprints(record) + record.get("264"))
    # Prefer the imprint to a partial year (19uu), and to questionable or B.C. dates (types q, b).
    year = _year(fixed[7:11]) if fixed[6] not in "qb" else None
    year = year or _year(printed) or _year(" ".join(record.values("773", "gd")))
    earlier = [_year(fixed[11:15]) if fixed[6] in "rpt" else None]  # reprint, production, copyright
    earlier += map(_year, record.values("046", "k") + record.values("534", "c"))
    return year, min(filter(None, earlier), default=None)


def _year(text: str) -> int | None:
    return int(match[0]) if (match := _YEAR.search(text)) else None


def _imprints(record: Record) -> list[Field]:
    """Return each 260, and each 264 for production or publication."""
    return record.get("260") + [f for f in record.get("264") if f.indicators[1] in "01 "]


def attributes(record: Record) -> list[Attribute]:
    """Return the manifestation's attributes as (property, text) pairs."""
    imprints = _imprints(record)[:1]
    texts = {
        FRBR.responsibility_statement: map(trim, record.values("245", "c")),
        FRBR.edition: map(unbracket, record.values("250", "a")),
        FRBR.publication_place: [unbracket(field.first("a")) for field in imprints],
        FRBR.publisher: [unbracket(field.first("b")) for field in imprints],
        FRBR.extent: map(trim, record.values("300", "a")[:1]),
        FRBR.series_statement: [trim(field.text("anpv")) for field in record.get("440", "490")],
        FRBR.identifier: record.values("022", "a") + record.values("086", "a"),
        FRBR.access_address: record.values("856", "u"),
        GS.isbn: _isbns(record),
        GS.contents: [" -- ".join(" / ".join(filter(None, e)) for e in contents_entries(record))],
        GS.credits: [trim(field.text("a")) for field in record.get("508", "511")],
        GS.note: [field.text("abcdpt") for field in record.get(*_NOTES)] + _other_scripts(record),
    }
    return [(predicate, text) for predicate, values in texts.items() for text in values if text]


def _isbns(record: Record) -> list[str]:
    """Return the ISBNs in 020, without hyphens or qualifiers."""
    return list(filter(None, map(isbn.transcribed, record.values("020", "a"))))


def _other_scripts(record: Record) -> list[str]:
    """Return the text of those 880 fields that are not read as titles or subjects."""
    return [
        text
        for field in record.get("880")
        if (tag := field.first("6")[:3]) not in _TITLE_AND_SUBJECT_TAGS
        and (text := trim(field.text("bc" if tag == "245" else "abcdfgnprt")))
    ]


def items(record: Record) -> list[list[Attribute]]:
    """Return the location, call number and barcode of each copy in 852."""
    copies = []
    for field in record.get("852"):
        texts = {
            GS.location: ", ".join(field.all("abc")),
            GS.call_number: field.text("khijm"),
            FRBR.item_identifier: field.first("p"),
        }
        if copy := [(predicate, text) for predicate, text in texts.items() if text]:
            copies.append(list[Attribute](copy))
    return copies
