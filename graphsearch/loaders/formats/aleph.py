"""Reads Aleph sequential, where a system number starts each line: ``000000001 24510 L $$aEmma``."""

import re
from collections.abc import Iterator
from functools import partial

from graphsearch.analysis.encodings.decoding import TextSource
from graphsearch.loaders.formats.lines import Block, read_blocks
from graphsearch.loaders.record import SUBFIELD, ParsedRecord, Record, is_control_tag

_LINE = re.compile(r"\s*(\d{9})\s([0-9A-Za-z]{3})([^$]{0,2}?)\s{1,3}[A-Za-z](?:\s(.*)|$)")
_DAMAGED = re.compile(r"\d{9}|\d+$")  # a broken field, not the rest of a wrapped line
_CONTINUATION = re.compile(r"\$\$9\^(?:(\^)\$\$.|(?=\$\$))")
_ALEPH_TAGS = ("LDR", "FMT", "DEL", "STA")
_DELETED = ("DEL  $$aY", "STA  $$aDELETED")  # Aleph's two ways to mark a deleted record


def recognizes(beginning: str) -> bool:
    """Return whether a file that begins with this text is Aleph sequential."""
    lines = [line for line in beginning[:4000].splitlines() if line.strip()]
    return "$$" in beginning and any(map(_LINE.match, lines[:10]))


def read(source: TextSource) -> Iterator[ParsedRecord]:
    """Yield the records of an Aleph sequential file."""
    for number, block in enumerate(read_blocks(source, _parse_line, _starts_record, _DAMAGED), 1):
        yield block.parse(number, partial(_build_record, block.record_id))


def _parse_line(line: str) -> tuple[str, str, str] | None:
    if not (match := _LINE.match(line)):
        return None
    system_number, tag, indicators, data = match.groups("")
    tag = tag.upper() if tag.upper() in _ALEPH_TAGS else tag
    return system_number, tag, f"{indicators:2}{data}"


def _starts_record(tag: str, block: Block, _after_blank: bool) -> bool:
    return tag == "LDR" and tag in block.tags


def _build_record(system_number: str, lines: list[str]) -> Record:
    leader, fields = "", list[str]()
    for line in _join_split_fields(lines):
        tag, indicators, data = line[:3], line[3:5], line[5:]
        if tag == "LDR":
            leader = re.sub(r"[\^-]", " ", data.strip())
        elif is_control_tag(tag):
            fields.append(tag + data.replace("^", " "))
        elif tag != "FMT":  # Aleph's own code for the type of material
            # A price may begin or end with a dollar sign, so only the last two of a run delimit.
            fields.append(tag + indicators + re.sub(r"\$\$(?!\$)", SUBFIELD, data.lstrip()))
    if not any(field.startswith("001") for field in fields):
        fields.insert(0, "001" + system_number)
    if any(line.rstrip() in _DELETED for line in lines):
        leader = leader[:5].ljust(5) + "d" + (leader[6:] or "am a2200000   4500")
    return Record(leader, fields)


def _join_split_fields(lines: list[str]) -> list[str]:
    """Rejoin long fields that Aleph split over lines with ``$$9^``, or ``$$9^^`` in a subfield."""
    fields: list[list[str]] = []
    for line in lines:
        if fields and fields[-1][0][:3] == line[:3] and (continued := _CONTINUATION.match(line, 5)):
            if continued[1]:
                fields[-1][-1] = fields[-1][-1].removesuffix("^") + " "
            fields[-1].append(line[continued.end() :])
        else:
            fields.append([line])
    return list(map("".join, fields))
