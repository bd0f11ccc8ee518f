"""Mnemonic MARC (.mrk), as MarcEdit and MARCBreaker write it: ``=245  10$aTitle``."""

import re
from collections.abc import Iterator

from graphsearch.analysis.encodings.decoding import TextSource, resolve_references
from graphsearch.loaders.formats import character_names
from graphsearch.loaders.formats.lines import Block, numbered
from graphsearch.loaders.record import SUBFIELD, ParsedRecord, Record, is_control_tag

_FIELD = re.compile(r"\s*=([0-9A-Za-z]{3})(?:[ \xa0]{1,2}|\t|$)(.*)")
_OTHER_DELIMITER = re.compile(r"[^$]{0,3}?([‡ǂ]|\|(?=[A-Za-z68]))")
_LEADER_TAGS = ("LDR", "000")
_BLANK_INDICATORS = str.maketrans("\\#_\xa0", "    ")


def recognizes(beginning: str) -> bool:
    return re.search(r"^[ \t]*=(?:LDR|00\d|245)\s", beginning[:2000], re.M | re.I) is not None


def read(source: TextSource) -> Iterator[ParsedRecord]:
    for number, block in enumerate(_blocks(source), 1):
        yield block.reading(number, _record)


def _blocks(source: TextSource) -> Iterator[Block]:
    block, tags, after_gap = Block(0), set[str](), False
    for number, line in numbered(source):
        if field := _FIELD.match(line):
            tag = field[1].upper()
            if not block.lines or _begins_record(tag, block.lines[0][:3], tags, after_gap):
                if block.lines:
                    yield block
                block, tags = Block(number), set()
            tags.add(tag)
            block.add(tag + field[2])
        elif line.strip() and block.lines:
            if after_gap or re.match(r"=\w|\d{3}  ..\$", line):
                block.leave_out(number)
                continue
            block.continue_line(line)
        after_gap = not line.strip()
    if block.lines:
        yield block


def _begins_record(tag: str, first: str, tags: set[str], after_gap: bool) -> bool:
    """A blank line alone does not end a record: some files have one after every field."""
    if tag in _LEADER_TAGS:
        return True
    if tag == "001" and tag in tags:
        return after_gap or first == "001"
    return after_gap and first not in _LEADER_TAGS and "245" in tags and tag <= "245"


def _delimiter(data: str) -> str:
    """Cataloguing clients show other signs than the dollar, and people paste from them."""
    return found[1] if (found := _OTHER_DELIMITER.match(data)) else "$"


def _record(lines: list[str]) -> Record:
    leader, fields = "", []
    for line in lines:
        tag, data = line[:3], line[3:]
        if tag in _LEADER_TAGS:
            leader = (data[:24] + data[24:].rstrip()).replace("\\", " ")
        elif is_control_tag(tag):
            fields.append(tag + character_names.resolve(data.replace("\\", " ")))
        else:
            indicators, *subfields = data.split(_delimiter(data))
            if subfields:
                indicators = indicators.translate(_BLANK_INDICATORS).rjust(2)
            parts = [tag + indicators, *map(character_names.resolve, subfields)]
            fields.append(SUBFIELD.join(parts))
    if leader[9:10] != "a":
        fields = list(map(resolve_references, fields))
    return Record(leader, fields)
