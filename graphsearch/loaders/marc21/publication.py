"""Reads the manifestation's attributes (imprint, edition, extent, series) from MARC 21."""

import re

from graphsearch.loaders.description import Attribute
from graphsearch.loaders.marc21.punctuation import trim, unbracket
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology.terms import FRBR, GS

_HEIGHT = re.compile(r"\W*([0-9]{1,3})(?:[.,][0-9])? ?(?:cm|x [0-9.,]+ ?cm)")


def _imprints(record: Record) -> list[Field]:
    """Return each 260, and each 264 for production or publication."""
    return record.get("260") + [f for f in record.get("264") if f.indicators[1] in "01 "]


def other_publishers(record: Record) -> tuple[str, ...]:
    """Return the publishers and distributors that the imprints name after the first."""
    return tuple(filter(None, _first_and_others(_imprints(record), "b")[1]))


def height(record: Record) -> int:
    """Return the height in centimetres, or 0 if the record gives none."""
    match = _HEIGHT.match("".join(record.values("300", "c")[:1]))
    return int(match[1]) if match else 0


def _first_and_others(imprints: list[Field], code: str) -> tuple[list[str], list[str]]:
    """Return the first imprint's first place or publisher, and all the others."""
    first = [unbracket(field.first(code)) for field in imprints[:1]]
    names = (unbracket(name) for field in imprints for name in field.all(code))
    return first, [name for name in names if name not in first]


def attributes(record: Record) -> list[Attribute]:
    """Return the manifestation's attributes as (property, text) pairs."""
    imprints = _imprints(record)
    places, other_places = _first_and_others(imprints, "a")
    publishers, other_publishers = _first_and_others(imprints, "b")
    texts = {
        FRBR.responsibility_statement: map(trim, record.values("245", "c")),
        FRBR.edition: map(unbracket, record.values("250", "a")),
        FRBR.publication_place: places,
        GS.other_publication_place: other_places,
        FRBR.publisher: publishers,
        GS.other_publisher: other_publishers,
        FRBR.extent: map(trim, record.values("300", "a")[:1]),
        FRBR.series_statement: [trim(field.text("anpv")) for field in record.get("440", "490")],
    }
    return [(predicate, text) for predicate, values in texts.items() for text in values if text]
