"""Looks up controlled values: MARC language codes, and RDA content, media and carrier types."""

import re
from functools import cache, lru_cache

from graphsearch.analysis import tokenizer
from graphsearch.ontology.reader import ONTOLOGY

_RDA_TERMS = {
    iri: ONTOLOGY.value(iri, "skos:prefLabel") for iri in ONTOLOGY.subjects_with("gs:valueOf")
}
_TYPES = {
    (ONTOLOGY.value(iri, "gs:valueOf"), spelling.lower()): term
    for iri, term in _RDA_TERMS.items()
    for spelling in (iri, ONTOLOGY.value(iri, "skos:notation"), term)
}
_DISPLAY_LABELS = {term: ONTOLOGY.value(iri, "rdfs:label") for iri, term in _RDA_TERMS.items()}
_CODE_LISTS = ("pt1", "pt2b", "pt2t")  # ISO 639-1, 639-2/B (which MARC uses) and 639-2/T
_LOCALES = "en fr de es it pt nl no sv da fi is pl cs sk hu ro hr sl tr el ru uk ca ar he ja zh ko"
"""The languages in which the names of languages are understood. The first wins a conflict."""


def find_type(facet: str, spelling: str) -> str | None:
    """Return the RDA term for a MARC code, term or IRI of the content, media or carrier facet."""
    return _TYPES.get((facet, spelling.strip(" .").lower().replace("https:", "http:")))


@cache
def language_name(code: str) -> str:
    """Return the English name of a MARC language code, or the code if it has none."""
    import iso639  # late: it reads its tables on import

    if not iso639.is_language(code, ("pt2b", "pt2t", "pt3", "pt5")):
        return code
    name = iso639.Lang(code).name
    return name.removesuffix(" (macrolanguage)").removesuffix(" (1453-)")


@cache
def language_tag(code: str) -> str:
    """Return the BCP 47 tag for a MARC language code: two letters, if there is such a tag."""
    import iso639

    known = iso639.is_language(code, ("pt2b", "pt2t", "pt3"))
    return (iso639.Lang(code).pt1 if known else "") or code


@cache
def language_codes(spelling: str) -> tuple[str, ...]:
    """Return MARC codes for concatenated codes, a two-letter code, or an English name."""
    import iso639

    spelling = spelling.strip(" .").lower()
    for name in (spelling.title(), spelling[:2] if re.fullmatch(r"\w\w(-\w+)?", spelling) else ""):
        if len(name) != 3 and iso639.is_language(name) and (code := iso639.Lang(name).pt2b):
            return (code,)
    return tuple(re.findall("[a-z]{3}", spelling))


@lru_cache(maxsize=4096)
def language_code(spelling: str) -> str:
    """Return the MARC code for an ISO 639 code, a tag or a name (``Deutsch``); empty if unknown."""
    import iso639

    name = spelling.strip(" .").lower()
    if tagged := re.fullmatch(r"([a-z]{2,3})[-_]\w{2,4}", name):  # en-GB
        name = tagged[1]
    for candidate in (name, name.title()):
        is_known = iso639.is_language(candidate, "name" if candidate != name else _CODE_LISTS)
        if is_known and (code := iso639.Lang(candidate).pt2b):
            return code
    code = _codes_by_name().get(tokenizer.normalize(name), "")
    return iso639.Lang(code).pt2b if code and iso639.is_language(code, _CODE_LISTS) else ""


@cache
def _codes_by_name() -> dict[str, str]:
    """Map the names of languages, in each of ``_LOCALES``, to their codes."""
    from babel import Locale  # late: it is seldom needed

    return {
        tokenizer.normalize(name): code
        for locale in reversed(_LOCALES.split())
        for code, name in Locale(locale).languages.items()
        if code.isalpha()
    }


def value_label(facet: str, value: str) -> str:
    """Return the display label for a literal value of a facet."""
    if facet == "language":
        return language_name(value)
    if facet in ("content", "media", "carrier"):
        return _DISPLAY_LABELS.get(value) or value.capitalize()
    return value
