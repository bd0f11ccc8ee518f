"""Language, content, media, carrier and form: from 33X and 380, else from the fixed fields."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from graphsearch.analysis import tokenizer
from graphsearch.loaders.description import Types
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology import word_lists
from graphsearch.ontology.values import find_type, language_codes

_NO_LANGUAGE = {"und", "zxx", "mul", "xxx"}
_OTHER_CODES = {"scc": "srp", "scr": "hrv", "mol": "rum", "iri": "gle", "gae": "gla"}
# ISO 639-2's terminological codes, which some systems write for MARC's own.
_OTHER_CODES |= {
    "fra": "fre",
    "deu": "ger",
    "nld": "dut",
    "zho": "chi",
    "ces": "cze",
    "ell": "gre",
    "ron": "rum",
    "isl": "ice",
    "fas": "per",
    "slk": "slo",
    "cym": "wel",
    "eus": "baq",
}

# The tables below give MARC's codes for RDA terms. Keys are types of record (leader/06).
_CONTENTS = {
    **dict.fromkeys("atp", "txt"),
    **dict.fromkeys("cd", "ntm"),
    **dict.fromkeys("ef", "cri"),
    "g": "tdi",
    "i": "spw",
    "j": "prm",
    "k": "sti",
    "m": "cod",
    "r": "tdf",
}
_FILE_CONTENTS = {"b": "cop", "g": "cop", "d": "txt", "e": "txt", "h": "snd", "c": "sti"}
_CARRIERS = {**dict.fromkeys("acdt", "nc"), **dict.fromkeys("efk", "nb"), "r": "nr"}
_MEDIA = {"g": "v", "i": "s", "j": "s", "m": "c"}
_FORMS_OF_ITEM = {"o": "cr", "q": "cd", "s": "c", "a": "hd", "b": "he", "c": "hg"}
_PHYSICAL = {"co": "cd", "cm": "cd", "cj": "ce", "ta": "nc", "tb": "nc", "ad": "nc", "aj": "nb"}

_LITERARY_FORMS = {
    **dict.fromkeys("1f", "Fiction"),
    "j": "Short stories",
    "d": "Drama",
    "p": "Poetry",
    "e": "Essays",
    "i": "Letters",
    "h": "Humor",
    "s": "Speeches",
    "c": "Comics",
}
_BIOGRAPHIES = {"a": "Autobiography", "b": "Biography", "c": "Biography"}
_RECORDED_TEXTS = {**_BIOGRAPHIES, "f": "Fiction", "d": "Drama", "p": "Poetry", "e": "Essays"}
_TYPE_FORMS = {**dict.fromkeys("cdj", "Music"), **dict.fromkeys("ef", "Map"), "g": "Film"}
NONFICTION = "Non-fiction"


def types(record: Record) -> Types:
    kind, fixed = record.leader[6], record.control("008").ljust(40)
    # Each 006 repeats positions 18 to 34 of the 008 of another type of material.
    aspects = [(kind, fixed)]
    aspects += [(extra[:1], (" " * 18 + extra[1:]).ljust(40)) for extra in record.controls("006")]
    physical = _physical_codes(record, aspects)
    media = [{"m": "g"}.get(code[0], code[0]) for code in physical]
    stated_forms = [trim(form) for form in record.values("380", "a")]
    return Types(
        languages=_languages(record, fixed[35:38]),
        contents=_stated(record, "336", "content")
        or _terms("content", [_content(record, aspects)]),
        media=_stated(record, "337", "media") or _terms("media", media),
        carriers=_stated(record, "338", "carrier") or _terms("carrier", physical),
        forms=_once(f[:1].upper() + f[1:] for f in stated_forms) or _once(_forms(record, aspects)),
    )


def _once(values: Iterable[str | None]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, values)))


def _terms(facet: str, spellings: Iterable[str]) -> tuple[str, ...]:
    return _once(find_type(facet, spelling) for spelling in spellings)


def _stated(record: Record, tag: str, facet: str) -> tuple[str, ...]:
    return _terms_in(facet, *record.get(tag))


@lru_cache(maxsize=256)
def _terms_in(facet: str, *fields: Field) -> tuple[str, ...]:
    return _terms(facet, (v.removeprefix("(uri)") for field in fields for v in field.all("ab0")))


def _languages(record: Record, main: str) -> tuple[str, ...]:
    codes = re.findall("[a-z]{3}", main.lower())
    for field in record.get("041"):
        listed = [code for value in field.all("ad") for code in language_codes(value)]
        # Older records of translations run the original's code on after the text's.
        codes += listed[:1] if field.indicators[0] == "1" and not field.first("h") else listed
    return _once(_OTHER_CODES.get(c, c) for c in codes if c not in _NO_LANGUAGE)


def _content(record: Record, aspects: list[tuple[str, str]]) -> str:
    kind, fixed = aspects[0]
    if kind not in _CONTENTS or kind == "a":  # some systems call everything a book
        medium = tokenizer.normalize(" ".join(record.values("245", "h")))
        for marker, content in (("film", "tdi"), ("spoken", "spw")):
            if medium and word_lists.MARKERS[marker].search(medium):
                return content
    if kind == "m":
        other = next((_CONTENTS[k] for k, _ in aspects[1:] if k != "m" and k in _CONTENTS), "")
        return other or _FILE_CONTENTS.get(fixed[26], "cod")
    if kind == "a" and fixed[23] == "f":
        return "tct"
    if kind == "g" and fixed[33] in "fst":  # filmstrips, slides, transparencies
        return "sti"
    return _CONTENTS.get(kind, "txt")


def _physical_codes(record: Record, aspects: list[tuple[str, str]]) -> list[str]:
    """Carrier codes, whose first letter is the medium; that letter alone if no more is known."""
    codes = [_PHYSICAL.get(value[:2], value[:2]) for value in record.controls("007")]
    if known := [code for code in codes if code and code[0] in "cghmnsv"]:
        return known
    for kind, fixed in aspects:
        if code := _FORMS_OF_ITEM.get(fixed[29 if kind in "efgkor" else 23]):
            return [code]
    kind = {"tdi": "g", "spw": "i"}.get(_content(record, aspects), aspects[0][0])
    return [_MEDIA.get(kind) or _CARRIERS.get(kind, "n")]


def _forms(record: Record, aspects: list[tuple[str, str]]) -> Iterator[str | None]:
    if record.leader[7] == "s":
        yield "Periodical"
        return
    yield _TYPE_FORMS.get(record.leader[6])
    for kind, fixed in aspects:
        if kind == "i":
            yield from map(_RECORDED_TEXTS.get, fixed[30:32])
        elif kind in ("a", "t"):
            forms = [
                _LITERARY_FORMS.get(fixed[33]),
                _BIOGRAPHIES.get(fixed[34]),
                "Comics" if "6" in fixed[24:28] else None,
                "Thesis" if "m" in fixed[24:28] else None,
                "Conference papers" if fixed[29] == "1" else None,
            ]
            yield from forms if any(forms) or fixed[33] != "0" else [NONFICTION]


def is_translation(record: Record) -> bool:
    translated = any(f.indicators[0] == "1" or f.first("h") for f in record.get("041"))
    return translated or any(field.first("l") for field in record.get("130", "240"))
