"""Finds the carriers of a MARC 21 record, as MARC codes such as "sd" (audio disc).

A code of one letter is a medium whose carrier the record does not tell. A 007 may describe a disc
in a book's pocket, or the online copy that a link leads to, so it is weighed against the rest.
"""

import re
from functools import lru_cache

from graphsearch import resources
from graphsearch.loaders.marc21.fixed_fields import Material
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology.formats import ONLINE
from graphsearch.ontology.phrases import PhraseTable
from graphsearch.ontology.values import find_type, type_code

_CODES: dict[str, dict[str, str]] = resources.read_toml("marc21.toml")
_DATA = resources.read_toml("formats.toml")
_WORDS = PhraseTable(_DATA["carriers"])
_WORDS_BY_MEDIUM = {m: PhraseTable(words) for m, words in _DATA["carriers_by_medium"].items()}
_RDA_MEDIA = "cghmnsv"
_PRINT, _COMPUTER, _MICROFORM = "n", "c", "h"
_FITTING_MEDIA = {"s": "sc", "v": "vmgc", "c": "c", "n": "nhcg"}
"""The media that can carry a resource itself, by the medium that is usual for its type."""
_NUMBER = re.compile(r"\d+")


def carriers(record: Record, materials: list[Material], content: str) -> list[str]:
    """Return the record's carriers, the main one first. ``content`` is its content type's code."""
    record_type = {"tdi": "g", "spw": "i"}.get(content, materials[0].record_type)
    usual = _CODES["media"].get(record_type) or _CODES["carrier"].get(record_type, _PRINT)
    medium = usual[0]
    form = _CODES["form_of_item"].get(materials[0].form_of_item, "")
    if stated := [code for field in record.get("338") for code in _stated(field)]:
        return _main_first(stated, medium, form)

    physical = [_CODES["physical_description"].get(v[:2], v[:2]) for v in record.controls("007")]
    physical = [code for code in physical if code and code[0] in _RDA_MEDIA]
    form = form or _designated_form(record)
    of_form = [code for code in physical if code[0] == form[:1] and _is_known(code)]
    named_medium = _MICROFORM if form.startswith(_MICROFORM) else medium
    extents = [code for f in record.get("300") if (code := _extent_carrier(f, named_medium))]
    if form == ONLINE:
        return [ONLINE]
    if form.startswith(_MICROFORM):  # the extent is often that of the original
        return of_form or [code for code in extents if code[0] == _MICROFORM] or [form]
    if extents and extents[0][0] != _PRINT:
        return _main_first(extents, medium, form)
    if form:
        return of_form or [ONLINE if form == _COMPUTER and record.get("856") else form]

    if record_type in "op":  # a kit or mixed materials
        return physical + extents or [usual]
    in_print = extents if medium == _PRINT else []
    physical += filter(None, (_CODES["form_of_item"].get(m.form_of_item) for m in materials[1:]))
    own = _own_carriers(record, physical, medium, is_print=bool(in_print))
    return list(filter(_is_known, own)) or _noted(record, medium) or own or in_print or [usual]


def _main_first(codes: list[str], medium: str, form: str) -> list[str]:
    """Keep the record's order, but put the form of item first and what only accompanies last."""
    return sorted(codes, key=lambda code: (code != form, code[0] not in _FITTING_MEDIA[medium]))


def _is_known(code: str) -> bool:
    return find_type("carrier", code) is not None


@lru_cache(maxsize=256)
def _stated(field: Field) -> list[str]:
    """Return the carriers of a 338, whose terms may be in another language and have no code."""
    terms = (find_type("carrier", value.removeprefix("(uri)")) for value in field.all("ab0"))
    codes = [type_code(term) for term in terms if term]
    return codes or list(filter(_is_known, map(_WORDS.find, field.all("a"))))


def _designated_form(record: Record) -> str:
    """Return the electronic or microform carrier that 245 $h or a reproduction note names."""
    texts = record.values("245", "h") + record.values("533", "a")
    codes = (_find_carrier(text, "") for text in texts)
    return next((code for code in codes if code.startswith((_COMPUTER, _MICROFORM))), "")


def _extent_carrier(field: Field, medium: str) -> str:
    """Return the carrier that a 300 begins with. What follows a "+" only accompanies it."""
    return _find_carrier(_NUMBER.sub(" ", field.text("af").partition("+")[0]), medium)


@lru_cache(maxsize=4096)
def _find_carrier(text: str, medium: str) -> str:
    code = _WORDS.find(text)
    # "1 CD" of a computer file is no audio disc, and the "2 s." of "1 disc (2 s.)" are no pages.
    if medium in _WORDS_BY_MEDIUM and not code.startswith((medium, _COMPUTER, _MICROFORM)):
        return _WORDS_BY_MEDIUM[medium].find(text) or code
    return code


def _own_carriers(record: Record, codes: list[str], medium: str, *, is_print: bool) -> list[str]:
    """Return those carriers of the 007s and 006s that are the resource's own."""
    extents = record.get("300")
    is_accompanied = any(field.first("e") or "+" in field.text("abc") for field in extents)
    if is_print or is_accompanied or medium != _PRINT:  # else a 007 may correct the leader
        codes = [code for code in codes if code[0] in _FITTING_MEDIA[medium]]
    if medium == _COMPUTER:
        return sorted(codes, key=ONLINE.__eq__)
    has_other_form = bool(record.get("530")) or any(
        f.indicators[1] in "12" for f in record.get("856")
    )
    if medium == _PRINT and (is_accompanied or (is_print and has_other_form)):
        codes = [code for code in codes if code[0] == _PRINT]
    has_size = any(field.first("c") for field in extents)
    tangible = [code for code in codes if code[0] != _COMPUTER]
    return tangible if has_size or any(map(_is_known, tangible)) else codes


def _noted(record: Record, medium: str) -> list[str]:
    """Return the carrier of a recording that only 245 $h, the edition or a note names."""
    if medium not in "sv":
        return []
    codes = [_find_carrier(text, medium) for text in record.values("245", "h")]
    codes += [_find_carrier(field.text("ab"), "") for field in record.get("250", "347", "538")]
    return [code for code in codes if code.startswith((medium, "m", "g"))][:1]  # or projected
