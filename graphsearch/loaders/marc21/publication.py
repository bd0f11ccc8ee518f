"""Reads the manifestation's attributes (imprint, dates, edition, extent) from MARC 21."""

import re

from graphsearch.loaders.description import Attribute
from graphsearch.loaders.marc21.punctuation import trim, unbracket
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology.terms import FRBR

_YEAR = re.compile(r"(?<!\d)(?:1\d|20)\d\d(?!\d)")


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
    }
    return [(predicate, text) for predicate, values in texts.items() for text in values if text]
