"""Reads subject headings (6XX) and Dewey and Library of Congress class numbers from MARC 21."""

import re
from functools import lru_cache

from graphsearch.loaders.description import Attribute, Name, Subject
from graphsearch.loaders.marc21.agents import read_name
from graphsearch.loaders.marc21.identifiers import identifiers
from graphsearch.loaders.marc21.places import PLACE_LEVELS
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology.terms import GS, Kind

_SUBDIVISIONS = "vxyz"  # the subfields for form, topic, period and place
_DEWEY = re.compile(r"(?<![\d.])\d{3}(?:\.\d+)?(?!\d)")
_LCC = re.compile(r"[A-HJ-NP-VZ][A-Z]{0,2}\d{1,4}(?!\d)(?:\.\d+)?")


def subjects(record: Record) -> list[Subject | Name]:
    """Return the main term of each subject heading, without its subdivisions."""
    fields = record.get("600", "610", "611", "650", "651", "647")
    return list(filter(None, map(_subject, fields)))


@lru_cache(maxsize=1 << 14)
def _subject(field: Field) -> Subject | Name | None:
    if field.tag in ("600", "610", "611"):
        agent = read_name(field)  # a jurisdiction (610, indicator 1) without a subunit is a place
        is_place = field.tag == "610" and field.indicators[0] == "1" and not field.first("b")
        return Subject(Kind.PLACE, agent.name) if agent and is_place else agent
    term, dash, _ = _main_term(field).partition("--")
    if not (term := trim(term).rstrip("-")):
        return None
    authority_ids = () if dash or field.first(_SUBDIVISIONS) else identifiers(field)
    return Subject(Kind.PLACE if field.tag == "651" else Kind.CONCEPT, term, authority_ids)


def _main_term(field: Field) -> str:
    """Return a heading without its subdivisions. An event's name includes its place and date."""
    return field.text({"647": "acdg", "650": "abcd"}.get(field.tag, "ab"))


def heading_attributes(record: Record) -> list[Attribute]:
    """Return subdivided headings in full, uncontrolled terms and genres, as work attributes."""
    fields = record.get("600", "610", "611", "630", "647", "650", "651")
    fields = [f for f in fields if f.first("tvxyz") or f.tag == "630" or "--" in f.text("a")]
    texts = [_full_heading(field) for field in fields + record.get("689", "690")]
    texts += map(trim, record.values("653", "a"))
    texts += [", ".join(map(trim, field.all(PLACE_LEVELS))) for field in record.get("662")]
    texts += [_full_heading(f) for f in record.get("880") if f.first("6").startswith("6")]
    genres = map(trim, record.values("655", "a"))
    return [*((GS.heading, t) for t in texts if t), *((GS.genre, g) for g in genres if g)]


@lru_cache(maxsize=1 << 14)
def _full_heading(field: Field) -> str:
    parts = [field.text("abcdnpqt"), *field.all(_SUBDIVISIONS)]
    return " -- ".join(filter(None, map(trim, parts)))


def dewey(record: Record) -> str:
    """Return the first Dewey number in 082 or 092, or the empty string."""
    for value in record.values("082", "a") + record.values("092", "a"):
        if number := _DEWEY.search(re.sub("[/']", "", value)):
            return number[0]
    return ""


def lcc(record: Record) -> str:
    """Return the first Library of Congress call number with its cutters, or the empty string."""
    for field in record.get("050", "090", "055"):
        if _LCC.match(number := field.first("a")):
            return f"{number} {field.first('b')}".strip()
    return ""
