"""Reads the places that a MARC 21 record names in subject subdivisions ($z) and in 662."""

import re
from collections.abc import Iterator
from functools import lru_cache

from graphsearch import resources
from graphsearch.loaders.description import Subject
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology.terms import Kind

PLACE_LEVELS = "abcdfgh"  # the subfields of 662, from the country down

_DATA = resources.read_toml("places.toml")
_QUALIFIED = re.compile(r"([^()]+) \(([^()]+)\)")
_LC_THESAURI = ("", "fast", "lcsh", "lcshac", "sears")  # those that name places as LC does


def places(record: Record) -> tuple[Subject, ...]:
    """Return the places that subdivide the record's subject headings, or that 662 names.

    A genre's subdivision (655 $z) and 752 say where the resource was made, so they are left out.
    """
    fields = record.get("600", "610", "611", "630", "647", "650", "651", "662", "690")
    return tuple(dict.fromkeys(place for field in fields for place in _places(field)))


@lru_cache(maxsize=1 << 14)
def _places(field: Field) -> tuple[Subject, ...]:
    names = map(trim, field.all(PLACE_LEVELS)) if field.tag == "662" else _subdivisions(field)
    # A period is sometimes miscoded as a place: UNIMARC has $y and $z the other way round.
    return tuple(Subject(Kind.PLACE, name) for name in names if name and not name[0].isdigit())


def _subdivisions(field: Field) -> Iterator[str]:
    """Yield the place of each $z. One that directly follows another place lies in it."""
    follows_lc = field.indicators[1] not in "236" and field.first("2") in _LC_THESAURI
    larger = ""
    for code, value in field.subfields:
        if code == "z":
            name = trim(value)
            larger = _direct_heading(name, larger) if larger and follows_lc else name
            yield larger
        elif code.isalpha():
            larger = trim(value) if code == "a" and field.tag == "651" else ""


def _direct_heading(name: str, larger: str) -> str:
    """Return the heading of a place in a larger one: Paris in France is "Paris (France)"."""
    if larger in _DATA["unqualifying"]:
        return name
    qualifier = _DATA["qualifiers"].get(larger) or _as_qualifier(larger)
    if not (qualified := _QUALIFIED.fullmatch(name)):
        return f"{name} ({qualifier})"
    base, own = qualified.groups()
    if qualifier in own:
        return name
    if own in _DATA["kinds"]:
        return f"{base} ({qualifier} : {own})"
    within, colon, kind = own.partition(" : ")
    return f"{base} ({within}, {qualifier}{colon}{kind})"


def _as_qualifier(heading: str) -> str:
    """Return "Russia" for "Russia (Federation)", and "Paris, France" for "Paris (France)"."""
    if not (qualified := _QUALIFIED.fullmatch(heading)):
        return heading
    base, own = qualified.groups()
    is_kind = own in _DATA["kinds"] or own in _DATA["kinds_of_country"]
    return base if is_kind else f"{base}, {own}"
