"""Validates each MARC record after reading, and repairs the faults common to all file formats."""

import re

from graphsearch.loaders import sizes, unimarc
from graphsearch.loaders.record import (
    LEADER_LENGTH,
    SUBFIELD,
    ParsedRecord,
    Record,
    RecordKind,
    is_control_tag,
)

_DEFAULT_LEADER = "00000nam a2200000   4500"
_NOT_BIBLIOGRAPHIC = {  # the kind of record, worded for messages, by leader/06
    **dict.fromkeys("uvxy", "a holdings"),
    "z": "an authority",
    "w": "a classification",
    "q": "a community information",
}
_LINKED_KINDS: dict[str, RecordKind] = {"a holdings": "holdings", "an authority": "authority"}
# After the date entered, an 008 has a type of date and a year, or an authority's kind and rules.
_BIBLIOGRAPHIC_008 = re.compile(r".{6}[bcdeikmnpqrstu|][12u][\du]{3}.{27}")
_AUTHORITY_008 = re.compile(r".{6}[ din|][a-gn| ][ befg|][a-g][a-dnz|][a-dknrsvz|]")
_INDICATORS = re.compile(r"[\d #|\\_]{2}")
_CAPITAL_CODE = re.compile(f"{SUBFIELD}[A-Z]")


def check(parsed: ParsedRecord) -> ParsedRecord:
    """Repair a record in place, noting each repair in ``problems``.

    A record that is empty, too large or of a kind that is not loaded is replaced by None and
    the reason. Holdings and authority records are marked as such.
    """
    record, problems = parsed.record, parsed.problems
    if record is None:
        return parsed
    if len(record.leader) != LEADER_LENGTH or not record.leader.isascii():
        problems.append("the leader is not 24 ASCII characters; repaired")
        record.leader = _repair_leader(record.leader)
    is_unimarc = unimarc.is_unimarc(record)
    kind = unimarc.non_bibliographic_kind(record) if is_unimarc else None
    if kind := kind or _NOT_BIBLIOGRAPHIC.get(record.leader[6].lower()) or _kind_by_fields(record):
        if _looks_bibliographic(record):
            problems.append(f"the leader calls it {kind} record, but all else is bibliographic")
        elif kind in _LINKED_KINDS and not is_unimarc:
            parsed.kind = _LINKED_KINDS[kind]
        else:
            cause = f"it is {kind} record{' in UNIMARC' * is_unimarc}, not a bibliographic one"
            return ParsedRecord(parsed.position, None, [cause], parsed.oai_header, "other")
    if not record.fields:
        return ParsedRecord(parsed.position, None, ["the record has no fields"], parsed.oai_header)
    title_tag = "200" if is_unimarc else "245"
    _repair_indicators(record, problems)
    _repair_capital_codes(record, title_tag, problems)
    if excess := sizes.exceeded_limit(record, is_unimarc=is_unimarc):
        return ParsedRecord(parsed.position, None, [excess], parsed.oai_header)
    _repair_double_encoding(record, problems)
    if parsed.kind == "bibliographic" and not record.control(title_tag) and not record.is_deleted:
        problems.append(f"the record has no {title_tag} (title)")
    return parsed


def _kind_by_fields(record: Record) -> str:
    """Recognize a holdings or authority record whose leader is lost or wrongly says "book"."""
    if record.control("245") or record.control("200"):  # a title, in MARC 21 or UNIMARC
        return ""
    if record.control("004") and record.control("852"):  # a bibliographic link and a location
        return _NOT_BIBLIOGRAPHIC["x"]
    return _NOT_BIBLIOGRAPHIC["z"] if _AUTHORITY_008.match(record.control("008")) else ""


def _looks_bibliographic(record: Record) -> bool:
    """Return whether to overrule the leader. A title is not enough: holdings often carry one."""
    return bool(
        record.leader[7] in "abcdims"  # the bibliographic level, undefined in other kinds
        and record.control("245")
        and _BIBLIOGRAPHIC_008.match(record.control("008"))
        and not record.control("004")  # the link from holdings to their bibliographic record
    )


def _repair_leader(leader: str) -> str:
    """Rebuild a leader that lost blanks, taking its first letters as status, type and level."""
    leader = re.sub(r"[^ -~]", " ", leader)
    if len(leader) == LEADER_LENGTH:
        return leader
    if other := re.match(r"[^a-z]{0,6}([acdnosx][quvwxyz])(?![a-z])", leader):  # without a level
        return f"{_DEFAULT_LEADER[:5]}{other[1]} {_DEFAULT_LEADER[8:]}"
    codes = re.match(r"[^a-z]{0,6}([acdnp][a-z][a-z]|[a-z][a-z])", leader)
    return _DEFAULT_LEADER[:5] + (codes[1].rjust(3) if codes else "nam") + _DEFAULT_LEADER[8:]


def _repair_double_encoding(record: Record, problems: list[str]) -> None:
    """Undo UTF-8 that was read as Latin-1 and encoded again ("misÃ©rables"), if all fields fit."""
    if all(map(str.isascii, record.fields)):
        return
    try:
        record.fields[:] = [field.encode("latin-1").decode() for field in record.fields]
    except UnicodeError:
        return
    problems.append("the text was encoded as UTF-8 twice; repaired")


def _repair_indicators(record: Record, problems: list[str]) -> None:
    """Pad or cut each data field's indicators to two. Longer text in their place becomes $a."""
    for index, field in enumerate(record.fields):
        if field[5:6] == SUBFIELD or is_control_tag(field):
            continue
        tag, (prefix, delimiter, rest) = field[:3], field[3:].partition(SUBFIELD)
        if tag.isdecimal() and len(prefix.strip()) > 3:  # too much for indicators
            text_start = 2 if _INDICATORS.match(prefix) else 0
            problems.append(f"field {tag} has text before any subfield code; read it as $a")
            prefix = f"{prefix[:text_start]:2}{SUBFIELD}a{prefix[text_start:]}"
        elif delimiter:
            problems.append(f"field {tag} has the indicators {prefix[:10]!r}; kept two")
            prefix = prefix.ljust(2)[:2]
        record.fields[index] = tag + prefix + delimiter + rest


def _repair_capital_codes(record: Record, title_tag: str, problems: list[str]) -> None:
    """Lower-case the subfield codes if the title has $A. Other capitals are local subfields."""
    title = record.control(title_tag)
    if SUBFIELD + "A" in title and SUBFIELD + "a" not in title:
        problems.append("the subfield codes are capitals; read them as small letters")
        record.fields[:] = [_CAPITAL_CODE.sub(lambda c: c[0].lower(), f) for f in record.fields]
