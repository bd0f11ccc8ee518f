"""Reads the dissertation note (502) for the degree and the school that granted it."""

import re

from graphsearch.analysis import tokenizer
from graphsearch.loaders.description import Attribute
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.record import Record
from graphsearch.ontology import citation_words
from graphsearch.ontology.terms import GS

_MAX_CHARACTERS = 1000  # of a note that is parsed
_DASH = re.compile(r"--|—| [-–] |(?<=\))[-–]")
_DATE = re.compile(r"[,.]? \(?\[?\d{4}[\d/-]*\]?\)?\.?$")
_BRACKETED = re.compile(r"\(([^()]+)\)")


def attributes(record: Record) -> list[Attribute]:
    """Return the degree and the school of the first note."""
    fields = record.get("502")
    if not fields:
        return []
    degree, school = _parse(fields[0].first("a")[:_MAX_CHARACTERS])
    values = [
        (GS.degree, fields[0].first("b").rstrip(" ,;:-") or degree),
        (GS.school, trim(fields[0].first("c")) or school),
    ]
    return [(predicate, text) for predicate, text in values if text]


def _parse(note: str) -> tuple[str, str]:
    """Split "Thesis (Ph.D.)--University of Oss, 2009" or "Oss, Univ., Diss., 2009"."""
    note = _DATE.sub("", note)
    kind, *rest = _DASH.split(note, maxsplit=1)
    if rest:
        bracketed = _BRACKETED.search(kind)
        return (bracketed[1] if bracketed else kind).strip(), trim(rest[0])
    if (bracketed := _BRACKETED.search(note)) and _is_degree(bracketed[1]):
        school = note[bracketed.end() :].strip(" ,.:")
        return bracketed[1], school if _names_school(school) else ""
    parts = [part.strip() for part in re.split("[,:]", note.removeprefix("Zugl.:"))]
    degree = next((part for part in parts if _is_degree(part) and not _names_school(part)), "")
    school = ", ".join(part for part in parts if part != degree)
    return degree, school if degree and _names_school(school) else ""


def _is_degree(text: str) -> bool:
    return bool(citation_words.THESIS.search(tokenizer.normalize(text)))


def _names_school(text: str) -> bool:
    return bool(citation_words.SCHOOL.search(tokenizer.normalize(text)))
