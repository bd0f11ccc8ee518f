"""MARC-in-JSON: one record, an array of them, one on each line, or one after the other.

Records are decoded one at a time, so memory stays flat and a broken one costs only itself.
"""

import json
import re
from collections.abc import Iterator

from graphsearch.analysis.encodings.decoding import TextSource, mend
from graphsearch.loaders.record import (
    MAX_RECORD_CHARACTERS,
    TOO_LONG,
    Finding,
    Notice,
    ParsedRecord,
    Record,
    UnreadableRecordError,
    data_field,
)

# Numbers stay text: a control number is sometimes written as one.
_DECODER = json.JSONDecoder(strict=False, parse_int=str, parse_float=str)
_OPENING = r'\{\s*"(?:leader|fields)"\s*:'
_WRAPPER = re.compile(rf'\s*\{{\s*"(?!fields")\w+"\s*:\s*(?=\[\s*{_OPENING})')
_NEXT_RECORD = re.compile(rf'{_OPENING}|(?<=\n)\{{(?=[^\n]*"fields")')
_STRAY_FIELD = re.compile(r'\s*,\s*\{\s*"\d{3}"\s*:')
_BETWEEN = re.compile(r"[\s,\[\]}\ufeff\x1a]*")
_UNUSABLE = re.compile("[\x1d-\x1f\ud800-\udfff]")
_BLOCK = 1 << 16


def recognizes(beginning: str) -> bool:
    begins_as_json = beginning.lstrip().startswith(("[", "{"))
    return begins_as_json and re.search(r'"(?:leader|subfields)"\s*:', beginning) is not None


def read(source: TextSource) -> Iterator[Finding]:
    scanner, number = _Scanner(source), 0
    while scanner.find_value():
        number += 1
        reading = ParsedRecord(f"record {number}, line {scanner.line}", None)
        try:
            reading.record = _record(scanner.take_value(reading.problems), reading.problems)
        except UnreadableRecordError as error:
            reading.problems = [str(error)]
        yield reading
    if scanner.in_array:
        yield Notice(f"line {scanner.line}", "the file is cut off: its array has no end", True)


class _Scanner:
    """A window on the text, and a place in it."""

    def __init__(self, source: TextSource) -> None:
        self._source, self._text, self._at = source, "", 0
        self.line, self.in_array = 1, False
        self._read_on()
        if wrapper := _WRAPPER.match(self._text):
            self._move_to(wrapper.end())

    def find_value(self) -> bool:
        while True:
            between = _BETWEEN.match(self._text, self._at)
            assert between  # it matches the empty text
            if brackets := re.findall(r"[\[\]]", between[0]):
                self.in_array = brackets[-1] == "["
            self._move_to(between.end())
            if self._at < len(self._text):
                return True
            if not self._read_on():
                return False

    def take_value(self, problems: list[str]) -> object:
        try:
            value, end = self._decode()
            if _STRAY_FIELD.match(self._text, end):
                raise UnreadableRecordError("the record's brackets close before its last field")
        except UnreadableRecordError:
            self._skip_to_next_record()
            raise
        text = self._text[self._at : end]
        self._move_to(end)
        if len(text) > MAX_RECORD_CHARACTERS:
            raise UnreadableRecordError(TOO_LONG)
        if (mended := mend(text, problems)) is text:
            return value
        try:
            return _DECODER.decode(mended)
        except json.JSONDecodeError:
            raise UnreadableRecordError("the record is in no known encoding") from None

    def _decode(self) -> tuple[object, int]:
        while True:
            try:
                return _DECODER.raw_decode(self._text, self._at)
            except RecursionError:
                raise UnreadableRecordError("the record is nested too deeply") from None
            except json.JSONDecodeError as error:
                # Unless a record follows, the fault may only be the end of the window.
                if not _NEXT_RECORD.search(self._text, error.pos + 1):
                    if len(self._text) - self._at > MAX_RECORD_CHARACTERS:
                        raise UnreadableRecordError(TOO_LONG) from None
                    if self._read_on():
                        continue
                line = self.line + self._text.count("\n", self._at, error.pos)
                cause = f"{error.msg.removesuffix(' at')} at line {line}"
                raise UnreadableRecordError(f"the record is not valid JSON: {cause}") from None

    def _skip_to_next_record(self) -> None:
        while not (found := _NEXT_RECORD.search(self._text, self._at + 1)):
            self._move_to(max(self._at, len(self._text) - 256))  # an opening may be cut in two
            if not self._read_on():
                self._move_to(len(self._text))
                self.in_array = False  # the fault has been reported
                return
        self._move_to(found.start())

    def _move_to(self, place: int) -> None:
        self.line += self._text.count("\n", self._at, place)
        self._at = place

    def _read_on(self) -> bool:
        block = self._source.read(max(_BLOCK, len(self._text) - self._at))
        if block:
            self._text, self._at = self._text[self._at :] + block, 0
        return bool(block)


def _record(value: object, problems: list[str]) -> Record:
    if not isinstance(value, dict) or not isinstance(value.get("fields"), list):
        raise UnreadableRecordError('it is not a MARC-in-JSON record: it has no list of "fields"')
    fields = [_field(tag, data, problems) for tag, data in _pairs(value["fields"], "a field")]
    return Record(_text(value.get("leader"), problems), fields)


def _field(tag: str, data: object, problems: list[str]) -> str:
    tag = _text(tag, problems).rjust(3, "0")
    if len(tag) > 3:
        raise UnreadableRecordError(f"{tag[:20]!r} is not a tag")
    if not isinstance(data, dict):
        return tag + _text(data, problems)
    indicators = "".join(_text(data.get(name), problems)[:1] or " " for name in ("ind1", "ind2"))
    subfields = []
    for code, value in _pairs(data.get("subfields") or [], f"a subfield of {tag}"):
        if len(code) == 1:
            subfields.append((_text(code, problems), _text(value, problems)))
        else:
            problems.append(f"field {tag} has {code[:20]!r} for a subfield code; left that out")
    return data_field(tag, indicators, subfields)


def _pairs(objects: object, what: str) -> Iterator[tuple[str, object]]:
    for one in objects if isinstance(objects, list) else [objects]:
        if not isinstance(one, dict):
            raise UnreadableRecordError(f"{what} is not a JSON object")
        yield from one.items()


def _text(value: object, problems: list[str]) -> str:
    if value is None:
        return ""
    if not isinstance(value, str):
        raise UnreadableRecordError("the record has something else where text must stand")
    if value.isprintable() or not _UNUSABLE.search(value):
        return value
    problems.append("the record has a delimiter or half a character in its text; read as a blank")
    return _UNUSABLE.sub(" ", value)
