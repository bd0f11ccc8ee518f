"""Aleph sequential: ``000000001 24510 L $$aTitle``, a system number before every field."""

import re
from collections.abc import Iterator
from functools import partial

from graphsearch.analysis.encodings.decoding import TextSource
from graphsearch.loaders.formats.lines import Block, numbered
from graphsearch.loaders.record import SUBFIELD, ParsedRecord, Record, is_control_tag

_LINE = re.compile(r"\s*(\d{9})\s([0-9A-Za-z]{3})([^$]{0,2}?)\s{1,3}[A-Za-z](?:\s(.*)|$)")
_CONTINUATION = re.compile(r"\$\$9\^(?:(\^)\$\$.|(?=\$\$))")
_OWN_TAGS = ("LDR", "FMT", "DEL", "STA")
_DELETED = ("DEL  $$aY", "STA  $$aDELETED")


def recognizes(beginning: str) -> bool:
    lines = [line for line in beginning[:4000].splitlines() if line.strip()]
    return "$$" in beginning and any(map(_LINE.match, lines[:10]))


def read(source: TextSource) -> Iterator[ParsedRecord]:
    for number, (system_number, block) in enumerate(_blocks(source), 1):
        yield block.reading(number, partial(_record, system_number))


def _blocks(source: TextSource) -> Iterator[tuple[str, Block]]:
    system_number, block, has_leader, after_gap = "", Block(0), False, False
    for number, line in numbered(source):
        if field := _LINE.match(line):
            tag = field[2].upper() if field[2].upper() in _OWN_TAGS else field[2]
            is_leader = tag == "LDR"
            if field[1] != system_number or (is_leader and has_leader):
                if block.lines:
                    yield system_number, block
                system_number, block, has_leader = field[1], Block(number), False
            has_leader |= is_leader
            block.add(tag + field[3].ljust(2) + (field[4] or ""))
        elif line.strip() and block.lines:
            if after_gap or line[:9].isdecimal():
                block.leave_out(number)
                continue
            block.continue_line(line)
        after_gap = not line.strip()
    if block.lines:
        yield system_number, block


def _record(system_number: str, lines: list[str]) -> Record:
    leader, fields = "", list[str]()
    for line in _joined(lines):
        tag, indicators, data = line[:3], line[3:5], line[5:]
        if tag == "LDR":
            leader = re.sub(r"[\^-]", " ", data.strip())
        elif is_control_tag(tag):
            fields.append(tag + data.replace("^", " "))
        elif tag != "FMT":
            fields.append(tag + indicators + _subfields(data))
    if not any(field.startswith("001") for field in fields):
        fields.insert(0, "001" + system_number)
    if any(line.rstrip() in _DELETED for line in lines):
        leader = leader[:5].ljust(5) + "d" + (leader[6:] or "am a2200000   4500")
    return Record(leader, fields)


def _joined(lines: list[str]) -> list[str]:
    """Aleph splits a long field, and marks a split within a subfield on both sides."""
    fields: list[list[str]] = []
    for line in lines:
        if fields and fields[-1][0][:3] == line[:3] and (continued := _CONTINUATION.match(line, 5)):
            if continued[1]:
                fields[-1][-1] = fields[-1][-1].removesuffix("^") + " "
            fields[-1].append(line[continued.end() :])
        else:
            fields.append([line])
    return list(map("".join, fields))


def _subfields(data: str) -> str:
    """A price may begin or end with a dollar sign, so only the last two of a run delimit."""
    return re.sub(r"\$\$(?!\$)", SUBFIELD, data.lstrip())
