"""Looks up controlled values: languages, RDA types, formats, audiences and forms of works."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from graphsearch import resources
from graphsearch.analysis import tokenizer
from graphsearch.ontology import formats
from graphsearch.ontology.phrases import PhraseTable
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
_TYPE_CODES = {term: ONTOLOGY.value(iri, "skos:notation") for iri, term in _RDA_TERMS.items()}
_MARC = resources.read_toml("marc21.toml")
_FORMS = resources.read_toml("forms.toml")
_FORM_TERMS = PhraseTable({form: f"{form}, {terms}" for form, terms in _FORMS["terms"].items()})
_AUDIENCES = resources.read_toml("audiences.toml")
AUDIENCE_WORDS = PhraseTable(_AUDIENCES["words"])
_CODE_LISTS = ("pt1", "pt2b", "pt2t")  # ISO 639-1, 639-2/B (which MARC uses) and 639-2/T
_LOCALES = "en fr de es it pt nl no sv da fi is pl cs sk hu ro hr sl tr el ru uk ca ar he ja zh ko"
"""The languages in which the names of languages are understood. The first wins a conflict."""


def find_type(facet: str, spelling: str) -> str | None:
    """Return the RDA term for a MARC code, term or IRI of the content, media or carrier facet."""
    return _TYPES.get((facet, spelling.strip(" .").lower().replace("https:", "http:")))


def type_code(term: str) -> str:
    """Return the MARC code of an RDA content, media or carrier term, or the empty string."""
    return _TYPE_CODES.get(term, "")


def find_form(term: str) -> str:
    """Return the form that a term in any language means ("Filmverk" is "Film"), or ""."""
    return _FORM_TERMS.lookup(term)


def preferred_form(term: str) -> str:
    """Return the form that a term means. An unknown term is a form of its own."""
    return find_form(term) or term[:1].upper() + term[1:]


def with_broader_forms(forms: Iterable[str]) -> list[str]:
    """Return the forms, and those that they imply: a novel is fiction."""
    return list(
        dict.fromkeys(f for form in forms for f in (form, _FORMS["broader"].get(form)) if f)
    )


def find_value(facet: str, spelling: str) -> str:
    """Return the value of a facet for another code, name or term for it, or the empty string."""
    if facet == "language":
        return language_code(current_language(spelling))
    if facet == "form":
        return find_form(spelling)
    if facet == "format":
        return formats.find_format(spelling)
    if facet == "audience":
        return AUDIENCE_WORDS.lookup(spelling)
    return find_type(facet, spelling) or ""


def current_language(code: str) -> str:
    """Return the current MARC code for an obsolete or terminological one, else the code itself."""
    return str(_MARC["obsolete_languages"].get(code) or _MARC["language_aliases"].get(code, code))


@cache
def language_name(code: str) -> str:
    """Return the English name of a MARC language code, or the code if it has none."""
    import iso639  # late: it reads its tables on import

    if code in _MARC["language_names"]:
        return str(_MARC["language_names"][code])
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


def formats_of_types(contents: Iterable[str], carriers: Iterable[str]) -> tuple[str, ...]:
    """Return the formats for RDA content and carrier terms. In all three, the main one is first."""
    content = next(filter(None, map(type_code, contents)), "")
    carrier = next(filter(None, map(type_code, carriers)), "")
    return formats.in_order(formats.by_types(content, carrier)) if content or carrier else ()


def value_label(facet: str, value: str) -> str:
    """Return the display label for a literal value of a facet."""
    if facet == "language":
        return language_name(value)
    if facet in ("content", "media", "carrier"):
        return _DISPLAY_LABELS.get(value) or value.capitalize()
    if facet == "format":
        return formats.label(value)
    if facet == "audience":
        return str(_AUDIENCES["labels"].get(value, value))
    if facet == "access":
        return {"online": "Online", "shelf": "On the shelf"}.get(value, value)
    return value
