"""Attributes as the facets and the index hold them: codes, RDA's terms, years, ISBNs."""

import re
from collections.abc import Callable
from functools import lru_cache

from graphsearch.analysis.isbn import isbn13
from graphsearch.loaders.rdf.document import was_blank
from graphsearch.loaders.rdf.graph import local_name
from graphsearch.ontology.source import expand
from graphsearch.ontology.terms import Iri, Kind, Literal
from graphsearch.ontology.values import find_type

INTEGER = expand("xsd:integer")

LEVEL_OF = {
    **dict.fromkeys(("form", "genre", "dewey", "lcc", "work_date"), Kind.WORK),
    **dict.fromkeys(("language", "content_type", "version", "summary"), Kind.EXPRESSION),
    **dict.fromkeys(("year", "media_type", "carrier_type"), Kind.MANIFESTATION),
}
"""The attributes that count only at one level. Others stay where they are stated."""
CONTROLLED = {"language", "content_type", "media_type", "carrier_type", "year"}

_NO_LANGUAGE = ("und", "zxx", "mul", "mis")
_YEAR = re.compile(r"(?<!\d)(?:1\d|20)\d\d(?=\D|$|\d{4}$)")

Reader = Callable[[str, str], list[str]]


def read(meaning: str, value: str, text: str) -> list[str]:
    """What a value comes to. ``text`` is the value itself, or the name of the node that it is."""
    if reader := _READERS.get(meaning):
        return reader(value if type(value) is Iri and not was_blank(value) else "", text)
    return [text] if text else []


def identifier(text: str) -> tuple[str, str]:
    """The meaning and the value: an ISBN has a property of its own."""
    number = isbn13(re.sub(r"(?i)^(?:urn:)?isbn[\s:-]*", "", text))
    return ("isbn", number) if number else ("identifier", text)


def is_web_address(text: str) -> bool:
    return text.startswith(("http://", "https://"))


def _languages(iri: str, text: str) -> list[str]:
    whole = _language(local_name(iri)) or _language(text)
    codes = [whole] if whole else [_language(part.strip()) for part in re.split("[,;/]", text)]
    return [code for code in codes if code and code not in _NO_LANGUAGE]


@lru_cache(maxsize=1024)
def _language(spelling: str) -> str:
    """From any code of ISO 639, a language tag, or an English name."""
    import iso639  # late: it reads its tables on import

    code = re.fullmatch(r"([A-Za-z]{2,3})(?:[-_]\w+)*", spelling)
    for name in [code[1].lower()] if code else [spelling, spelling.title()]:
        if iso639.is_language(name):
            return str(iso639.Lang(name).pt2b or iso639.Lang(name).pt3)
    return ""


def _type(facet: str) -> Reader:
    def reader(iri: str, text: str) -> list[str]:
        code = local_name(iri) if "id.loc.gov/" in iri else ""
        known = (find_type(facet, spelling) for spelling in (iri, code, text))
        return [term] if (term := next(filter(None, known), text.lower())) else []

    return reader


def _year(iri: str, text: str) -> list[str]:
    found = _YEAR.search(text or local_name(iri))
    return [Literal(found[0], datatype=INTEGER)] if found else []


def _form(iri: str, text: str) -> list[str]:
    return [text[0].upper() + text[1:].rstrip(".")] if text and not is_web_address(text) else []


_READERS: dict[str, Reader] = {
    "language": _languages,
    "content_type": _type("content"),
    "media_type": _type("media"),
    "carrier_type": _type("carrier"),
    "year": _year,
    "work_date": _year,
    "form": _form,
    "dewey": lambda _, text: re.findall(r"^\d{3}(?:\.\d+)?", re.sub("[/']", "", text)),
    "lcc": lambda _, text: re.findall(r"^[A-Z]{1,3}\d.*", text),
    "access_address": lambda iri, text: [str(a) for a in [iri or text] if is_web_address(a)],
}
