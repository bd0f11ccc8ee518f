"""Converts the UNIMARC leader and coded data (1XX) to MARC 21's leader, 007, 008, 041 and 33X."""

from collections.abc import Iterator

from graphsearch.loaders.unimarc.fields import UnimarcRecord, fixed_subfield, marc_field, recode

# Each table goes from UNIMARC's code to MARC 21's.
_RECORD_TYPES = {"b": "t", "l": "m", "m": "o"}  # manuscript, electronic resource, kit
_DATE_TYPES = dict(zip("abcdefghijku", "cdusrqmtpemn", strict=True))
_LITERATURE = dict(zip("abcdefghyz", "1dehijps0m", strict=True))
_NATURES = {"m": "m", "v": "m", "t": "6"}  # theses, comics
_FORMS_OF_ITEM = {"d": "d", "f": "f", "s": "s"}  # large print, braille, electronic
_RECORDED_TEXTS = {"a": "p", "b": "d", "c": "f", "h": "a", "i": "b", "j": "e"}  # spoken genres

_SOUND_CARRIERS = dict(zip("abcdefgh", "dtsgweqi", strict=True))
_VIDEO_CARRIERS = dict(zip("abcd", "cdfr", strict=True))
_FILM_CARRIERS = dict(zip("abc", "rcf", strict=True))
_PROJECTED_CARRIERS = dict(zip("ghijkl", "cdffst", strict=True))

_MEDIA = dict(zip("abcdefgn", "schpgevn", strict=True))
_CONTENTS = {"a": "cod", "e": "tdf", "f": "cop", "g": "snd", "h": "spw"}  # ISBD form to RDA


def convert_leader(source: UnimarcRecord) -> str:
    """Return the MARC 21 leader."""
    record_type = _RECORD_TYPES.get(source.leader[6], source.leader[6])
    if record_type == "m" and (source.codes("135")[0] == "d" or source.get("105")):
        record_type = "a"  # MARC 21 codes an e-book as text, not as a computer file
    return f"00000{source.leader[5]}{record_type}{source.leader[7]} a2200000   4500"


def convert(source: UnimarcRecord, record_type: str) -> Iterator[str]:
    """Yield the coded fields. ``record_type`` is leader/06 of the MARC 21 record."""
    yield "008" + _fixed_field(source, record_type)
    yield from ("007" + code for code in _carriers(source))
    yield from _languages(source)
    for data in source.coded_fields("181"):
        yield marc_field("336", "  ", [("b", fixed_subfield(data, "c").strip() or _content(data))])
    for field in source.get("182"):
        media = field.first("c") or _MEDIA.get(field.first("a")[:1], "")
        yield marc_field("337", "  ", [("b", media)])
    for field in source.get("183"):
        yield marc_field("338", "  ", recode(field, {"a": "b", "c": "b"}))


def _fixed_field(source: UnimarcRecord, record_type: str) -> str:
    """Return the 40 characters of 008. ``values`` has the codes by their starting position."""
    general, book = source.codes("100"), source.codes("105")
    values = {6: _DATE_TYPES.get(general[8], "s") + general[9:17]}
    form_position = 29 if record_type in "efgkor" else 23  # 29 for maps and visual materials
    values[form_position] = _FORMS_OF_ITEM.get(source.codes("106")[0], " ")
    if record_type in "at":  # text: nature of contents, conference, literary form, biography
        values[24] = "".join(_NATURES.get(code, " ") for code in book[4:8])
        values[29] = book[8]
        values[33] = _LITERATURE.get(book[11], " ") + (book[12] if book[12] in "abcd" else " ")
    elif record_type == "i":  # a spoken recording
        values[30] = "".join(_RECORDED_TEXTS.get(c, " ") for c in source.codes("125", "b")[:2])
    elif record_type == "m":  # a computer file
        values[26] = source.codes("135")[0]
    elif record_type == "g" and source.codes("115")[0] == "b":
        values[33] = "s"  # slides and the like do not move
    fixed = [" "] * 40
    for start, codes in values.items():
        fixed[start : start + len(codes)] = codes
    return "".join(fixed)


def _carriers(source: UnimarcRecord) -> Iterator[str]:
    """Yield the start of each 007, for films (115), sound (126), microforms (130), files (135)."""
    for data in source.coded_fields("115"):
        codes = fixed_subfield(data, "a")
        if codes[0] == "a":
            yield "m" + _FILM_CARRIERS.get(codes[8], "")
        elif codes[0] == "b":
            yield "g" + _PROJECTED_CARRIERS.get(codes[8], "")
        elif codes[0] == "c":
            yield "v" + _VIDEO_CARRIERS.get(codes[15], "")
    for data in source.coded_fields("126"):
        yield "s" + _SOUND_CARRIERS.get(fixed_subfield(data, "a")[0], "")
    # For microforms and computer files the two formats have the same codes.
    for data in source.coded_fields("130"):
        yield "h" + fixed_subfield(data, "a")[0].strip()
    for data in source.coded_fields("135"):
        yield "c" + fixed_subfield(data, "a")[1].strip()
    if source.codes("106")[0] == "t" and not source.coded_fields("130"):  # microform
        yield "h"


def _languages(source: UnimarcRecord) -> Iterator[str]:
    for field in source.get("101"):
        languages = recode(field, {"a": "a", "b": "k", "c": "h"})
        is_translation = field.indicators[0] in "12"
        if field.indicators[0] == "0" or field.all("c") == field.all("a"):
            languages = recode(field, {"a": "a"})  # some repeat the language as the original's
        if is_translation and all(code != "h" for code, _ in languages):
            languages.append(("h", "und"))  # else a second $a would be read as the original
        yield marc_field("041", "1 " if is_translation else "0 ", languages)


def _content(data: str) -> str:
    """Return the RDA content type code for the ISBD content form and qualifiers in a 181."""
    form, qualifiers = fixed_subfield(data, "a")[0], fixed_subfield(data, "b")
    if form == "i":  # text, tactile or not
        return "tct" if "d" in qualifiers[3:6] else "txt"
    if form == "d":  # music, notated or performed
        return {"a": "ntm", "b": "prm"}.get(qualifiers[0], "")
    if form == "b":  # an image: cartographic, moving or still
        return "cri" if qualifiers[0] == "c" else {"a": "tdi", "b": "sti"}.get(qualifiers[1], "")
    return _CONTENTS.get(form, "")
