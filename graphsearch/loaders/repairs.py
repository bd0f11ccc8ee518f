"""Checking a record that was read, and mending what every format gets wrong."""

import re

from graphsearch.loaders import sizes, unimarc
from graphsearch.loaders.record import LEADER_LENGTH, SUBFIELD, ParsedRecord, Record, is_control_tag

_PLAIN_LEADER = "00000nam a2200000   4500"
_NOT_BIBLIOGRAPHIC = {
    **dict.fromkeys("uvxy", "a holdings"),
    "z": "an authority",
    "w": "a classification",
    "q": "a community information",
}
# 008 after the date of entry: a type of date and a year, or an authority's kind and rules.
_BIBLIOGRAPHIC_008 = re.compile(r".{6}[bcdeikmnpqrstu|][12u][\du]{3}.{27}")
_AUTHORITY_008 = re.compile(r".{6}[ din|][a-gn| ][ befg|][a-g][a-dnz|][a-dknrsvz|]")
_INDICATORS = re.compile(r"[\d #|\\_]{2}")
_CAPITAL_CODE = re.compile(f"{SUBFIELD}[A-Z]")


def check(reading: ParsedRecord) -> ParsedRecord:
    """The reading with a record that can be described, or with none and the cause."""
    record, problems = reading.record, reading.problems
    if record is None:
        return reading
    if len(record.leader) != LEADER_LENGTH or not record.leader.isascii():
        problems.append("the leader is not 24 ASCII characters; mended")
        record.leader = _mended_leader(record.leader)
    is_unimarc = unimarc.recognizes(record)
    kind = unimarc.other_kind(record) if is_unimarc else None
    if kind := kind or _NOT_BIBLIOGRAPHIC.get(record.leader[6].lower()) or _kind_by_fields(record):
        if not _is_miscoded(record):
            cause = f"it is {kind} record, not a bibliographic one"
            return ParsedRecord(reading.position, None, [cause], reading.item, is_foreign=True)
        problems.append(f"the leader calls it {kind} record, but all else is bibliographic")
    if not record.fields:
        return ParsedRecord(reading.position, None, ["the record has no fields"], reading.item)
    title_tag = "200" if is_unimarc else "245"
    _mend_indicators(record, problems)
    _mend_capital_codes(record, title_tag, problems)
    if excess := sizes.excess(record, is_unimarc=is_unimarc):
        return ParsedRecord(reading.position, None, [excess], reading.item)
    if not record.control("001").strip():
        problems.append("the record has no 001; it is known by its content")
    _mend_double_encoding(record, problems)
    if not record.control(title_tag) and not record.is_deleted:
        problems.append(f"the record has no {title_tag} (title)")
    return reading


def _kind_by_fields(record: Record) -> str:
    """For a record whose leader is lost, or was filled in by a program that knows only books."""
    if record.control("245") or record.control("200"):  # a title, in MARC 21 or UNIMARC
        return ""
    if record.control("004") and record.control("852"):
        return _NOT_BIBLIOGRAPHIC["x"]
    return _NOT_BIBLIOGRAPHIC["z"] if _AUTHORITY_008.match(record.control("008")) else ""


def _is_miscoded(record: Record) -> bool:
    """A title is not enough: systems copy one into holdings records, for people to read."""
    return bool(
        record.leader[7] in "abcdims"  # undefined in the other formats
        and record.control("245")
        and _BIBLIOGRAPHIC_008.match(record.control("008"))
        and not record.control("004")  # the link from holdings to their bibliographic record
    )


def _mended_leader(leader: str) -> str:
    """Blanks are what gets lost, so status, type and level are found as the first letters."""
    leader = re.sub(r"[^ -~]", " ", leader)
    if len(leader) == LEADER_LENGTH:
        return leader
    if other := re.match(r"[^a-z]{0,6}([acdnosx][quvwxyz])(?![a-z])", leader):  # these lack a level
        return f"{_PLAIN_LEADER[:5]}{other[1]} {_PLAIN_LEADER[8:]}"
    codes = re.match(r"[^a-z]{0,6}([acdnp][a-z][a-z]|[a-z][a-z])", leader)
    return _PLAIN_LEADER[:5] + (codes[1].rjust(3) if codes else "nam") + _PLAIN_LEADER[8:]


def _mend_double_encoding(record: Record, problems: list[str]) -> None:
    """UTF-8 that was taken for Latin-1 and encoded again: "misÃ©rables". All of it must fit."""
    if all(map(str.isascii, record.fields)):
        return
    try:
        record.fields[:] = [field.encode("latin-1").decode() for field in record.fields]
    except UnicodeError:
        return
    problems.append("the text was encoded as UTF-8 twice; mended")


def _mend_indicators(record: Record, problems: list[str]) -> None:
    for place, field in enumerate(record.fields):
        if field[5:6] == SUBFIELD or is_control_tag(field):
            continue
        tag, (opening, delimiter, rest) = field[:3], field[3:].partition(SUBFIELD)
        if tag.isdecimal() and len(opening.strip()) > 3:  # too much for indicators
            at = 2 if _INDICATORS.match(opening) else 0
            problems.append(f"field {tag} has text before any subfield code; read it as $a")
            opening = f"{opening[:at]:2}{SUBFIELD}a{opening[at:]}"
        elif delimiter:
            problems.append(f"field {tag} has the indicators {opening[:10]!r}; kept two")
            opening = opening.ljust(2)[:2]
        record.fields[place] = tag + opening + delimiter + rest


def _mend_capital_codes(record: Record, title_tag: str, problems: list[str]) -> None:
    """Systems use capitals for subfields of their own, but never for the title."""
    title = record.control(title_tag)
    if SUBFIELD + "A" in title and SUBFIELD + "a" not in title:
        problems.append("the subfield codes are capitals; read them as small letters")
        record.fields[:] = [_CAPITAL_CODE.sub(lambda c: c[0].lower(), f) for f in record.fields]
