"""Finds the formats of a MARC 21 record as readers know them, such as "audiobook" or "blu-ray"."""

from collections.abc import Iterator
from functools import lru_cache

from graphsearch import resources
from graphsearch.loaders.marc21.fixed_fields import Material
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology.formats import ONLINE, by_types, in_order
from graphsearch.ontology.phrases import PhraseTable

_DATA = resources.read_toml("formats.toml")
_WORDS = {carrier: PhraseTable(words) for carrier, words in _DATA["words"].items()}
_ELSEWHERE = PhraseTable(_DATA["notes"])
_PRINT = "print"
_SUBFIELDS = {
    "300": "abcf",  # the extent, without what accompanies it
    "245": "h",
    "250": "a",
    "340": "an",
    "344": "cd",
    "346": "a",
    "347": "b",
    "538": "a",
    "500": "a",
}
"""The subfields that may name a format, the most reliable first."""
_NOTES = ("500", "538")
_MAX_NOTE_CHARACTERS = 40  # a longer general note mentions a format more often than it states one
_BY_RECORD_TYPE = {"o": "kit", "p": "archive"}
_BY_FORM_OF_ITEM = {"d": "large-print", "f": "braille"}
_BY_TEXT_007 = {"tb": "large-print", "tc": "braille", "fb": "braille"}
_BY_FILE_TYPE = {"g": "video-game", "j": "website"}  # 008/26


def formats(
    record: Record, materials: list[Material], content: str, carriers: list[str]
) -> tuple[str, ...]:
    """Return the record's formats, the main one first. Content and carriers are MARC codes."""
    record_type, fixed = materials[0]
    if record_type == "i" and fixed[30] == "s":  # sounds, not words
        content = "snd"
    elif content == "cod" and fixed[26] in " u|mz" and record.get("020") and not record.get("336"):
        content = "txt"  # a computer file of no stated type, but with an ISBN
    names = by_types(content, carriers[0], _text_format(record, carriers[0]))
    if record_type in _BY_RECORD_TYPE:
        names = names - {"book", "ebook"} | {_BY_RECORD_TYPE[record_type]}
    elif record_type == "m" and fixed[26] in _BY_FILE_TYPE:
        names = names - {"book", "ebook", "dataset", "software"} | {_BY_FILE_TYPE[fixed[26]]}
    if "journal" in names and fixed[21] == "n":
        names.add("newspaper")
    if "book" in names and (record.get("502") or (record_type in "at" and "m" in fixed[24:28])):
        names.add("thesis")
    elif record_type in "dft":  # manuscript music, map or text
        names = names - {"book", "ebook"} | {"manuscript"}

    if carriers[0].startswith("n"):
        names.update(_kinds_of_print(record, materials))
    for carrier in _WORDS.keys() & carriers:
        if carrier[0] == carriers[0][0]:  # the CD in a book's pocket does not make the book a CD
            names.update(_kinds_of_recording(record, carrier))
    return in_order(names)


def _text_format(record: Record, carrier: str) -> str:
    """Return the format of a text by its bibliographic level."""
    level = record.leader[7]
    if level == "s":
        return "journal"
    if level in "ab":
        return "article"
    return "website" if level == "i" and carrier == ONLINE else "book"


def _kinds_of_print(record: Record, materials: list[Material]) -> Iterator[str]:
    """Yield "large-print" or "braille" for each sign of it, and "" for what is no sign."""
    yield from (_BY_FORM_OF_ITEM.get(material.form_of_item, "") for material in materials)
    yield from (_BY_TEXT_007.get(code[:2], "") for code in record.controls("007"))
    for field in record.get(*_SUBFIELDS):
        yield from _named(field, _PRINT)
    yield from map(_print_genre, record.get("490", "650", "655"))


@lru_cache(maxsize=1 << 14)
def _print_genre(field: Field) -> str:
    """Return the kind of print that a genre or series names. A subject may only be about it."""
    if field.tag != "490" and field.first("vxz"):
        return ""
    kind = _WORDS[_PRINT].find(field.first("a"))
    return kind if field.tag == "655" or kind == "large-print" else ""


def _kinds_of_recording(record: Record, carrier: str) -> list[str]:
    """Return the kinds of a disc or a cassette. Words outweigh a 007, which is often copied."""
    position = 3 if carrier == "sd" else 4
    codes = [
        carrier + v[position : position + 1] for v in record.controls("007") if v[:2] == carrier
    ]
    coded = list(filter(None, map(_DATA["by_physical_description"].get, codes)))
    named = [kind for field in record.get(*_SUBFIELDS) for kind in _named(field, carrier)]
    if carrier == "sd":  # "78 rpm ; 12 in." is one kind, and the first word is the surest
        named = named[:1]
    if len(set(coded)) > 1:  # a set, such as a Blu-ray with a DVD
        return coded + named
    if kinds := named or coded:
        return kinds
    is_small = any(_WORDS["sd"].find(size) == "cd" for size in record.values("300", "c"))
    return ["dvd"] if carrier == "vd" and is_small else []


@lru_cache(maxsize=1 << 14)
def _named(field: Field, carrier: str) -> list[str]:
    """Return the kinds of a carrier that a field names."""
    text = field.text(_SUBFIELDS[field.tag])
    if not text or (field.tag == "500" and len(text) > _MAX_NOTE_CHARACTERS):
        return []
    kinds = _WORDS[carrier].find_all(text)
    if not kinds or field.tag not in _NOTES:
        return kinds
    # Only a note's first statement counts: "Blu-ray; will not play on a DVD player".
    return [] if _ELSEWHERE.find(text.partition(";")[0].partition(",")[0]) else kinds[:1]
