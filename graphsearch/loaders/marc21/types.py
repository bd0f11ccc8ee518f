"""Reads language, content type, media type, carrier type and form from a MARC 21 record.

RDA's fields (336-338, 380) are used if present. Otherwise the values are inferred from the leader
and the fixed fields (006-008), using the code tables in ``ontology/marc21.toml``.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from graphsearch import resources
from graphsearch.analysis import tokenizer
from graphsearch.loaders.description import ResourceTypes
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology import word_lists
from graphsearch.ontology.values import find_type, language_codes

NONFICTION = "Non-fiction"

_NO_LANGUAGE = {"und", "zxx", "mul", "xxx"}
_CODES: dict[str, dict[str, str]] = resources.read_toml("marc21.toml")

_Material = tuple[str, str]
"""A type of record (leader/06 or 006/00), and its fixed-length data at the positions of 008."""


def resource_types(record: Record) -> ResourceTypes:
    """Return the record's languages, its RDA content, media and carrier types, and its forms."""
    record_type, fixed = record.leader[6], record.control("008").ljust(40)
    # Each 006 repeats positions 18 to 34 of the 008 of another type of material.
    materials = [(record_type, fixed)]
    materials += [(extra[:1], (" " * 18 + extra[1:]).ljust(40)) for extra in record.controls("006")]
    carriers = _carrier_codes(record, materials)
    media = [{"m": "g"}.get(code[0], code[0]) for code in carriers]  # film is "projected"
    stated_forms = [trim(form) for form in record.values("380", "a")]
    return ResourceTypes(
        languages=_languages(record, fixed[35:38]),
        contents=_stated_terms("content", *record.get("336"))
        or _rda_terms("content", [_content(record, materials)]),
        media=_stated_terms("media", *record.get("337")) or _rda_terms("media", media),
        carriers=_stated_terms("carrier", *record.get("338")) or _rda_terms("carrier", carriers),
        forms=_unique(f[:1].upper() + f[1:] for f in stated_forms)
        or _unique(_forms(record, materials)),
    )


def _unique(values: Iterable[str | None]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, values)))


def _rda_terms(facet: str, spellings: Iterable[str]) -> tuple[str, ...]:
    return _unique(find_type(facet, spelling) for spelling in spellings)


@lru_cache(maxsize=256)
def _stated_terms(facet: str, *fields: Field) -> tuple[str, ...]:
    return _rda_terms(facet, (v.removeprefix("(uri)") for f in fields for v in f.all("ab0")))


def _languages(record: Record, main: str) -> tuple[str, ...]:
    codes = re.findall("[a-z]{3}", main.lower())
    for field in record.get("041"):
        listed = [code for value in field.all("ad") for code in language_codes(value)]
        # Older records of translations run the original's code on after the text's.
        codes += listed[:1] if field.indicators[0] == "1" and not field.first("h") else listed
    return _unique(_CODES["language_aliases"].get(c, c) for c in codes if c not in _NO_LANGUAGE)


def _content(record: Record, materials: list[_Material]) -> str:
    """Infer an RDA content type code, such as "txt", "tdi" (moving image) or "spw" (speech)."""
    (record_type, fixed), contents = materials[0], _CODES["content"]
    if record_type not in contents or record_type == "a":  # some systems call everything a book
        medium = tokenizer.normalize(" ".join(record.values("245", "h")))
        for marker, content in (("film", "tdi"), ("spoken", "spw")):
            if medium and word_lists.MARKERS[marker].search(medium):
                return content
    if record_type == "m":  # a computer file, for which a 006 may say what it contains
        other = next((contents[k] for k, _ in materials[1:] if k != "m" and k in contents), "")
        return other or _CODES["file_content"].get(fixed[26], "cod")
    if record_type == "a" and fixed[23] == "f":
        return "tct"  # braille is tactile text
    if record_type == "g" and fixed[33] in "fst":  # filmstrips, slides, transparencies
        return "sti"  # still image
    return contents.get(record_type, "txt")


def _carrier_codes(record: Record, materials: list[_Material]) -> list[str]:
    """Return MARC carrier codes such as "sd", or only the first letter, which is the medium."""
    codes = [_CODES["physical_description"].get(v[:2], v[:2]) for v in record.controls("007")]
    if carriers := [code for code in codes if code and code[0] in "cghmnsv"]:  # RDA's media
        return carriers
    for record_type, fixed in materials:  # maps and visual materials have the form of item at 29
        if code := _CODES["form_of_item"].get(fixed[29 if record_type in "efgkor" else 23]):
            return [code]
    record_type = {"tdi": "g", "spw": "i"}.get(_content(record, materials), materials[0][0])
    return [_CODES["media"].get(record_type) or _CODES["carrier"].get(record_type, "n")]


def _forms(record: Record, materials: list[_Material]) -> Iterator[str | None]:
    if record.leader[7] == "s":
        yield "Periodical"
        return
    yield _CODES["form"].get(record.leader[6])
    for record_type, fixed in materials:
        if record_type == "i":  # a spoken recording
            yield from map(_CODES["recorded_text"].get, fixed[30:32])
        elif record_type in ("a", "t"):  # printed or manuscript text
            forms = [
                _CODES["literary_form"].get(fixed[33]),
                _CODES["biography"].get(fixed[34]),
                "Comics" if "6" in fixed[24:28] else None,
                "Thesis" if "m" in fixed[24:28] else None,
                "Conference papers" if fixed[29] == "1" else None,
            ]
            yield from forms if any(forms) or fixed[33] != "0" else [NONFICTION]  # 0: not fiction


def is_translation(record: Record) -> bool:
    """Return whether 041, or a language in the uniform title, marks a translation."""
    translated = any(f.indicators[0] == "1" or f.first("h") for f in record.get("041"))
    return translated or any(field.first("l") for field in record.get("130", "240"))
