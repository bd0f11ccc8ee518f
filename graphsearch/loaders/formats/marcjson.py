"""Reads MARC-in-JSON: one record, an array of them, one per line, or simply concatenated.

Records are decoded one at a time, so memory use stays flat and a broken one is skipped alone.
"""

import json
import re
from collections.abc import Iterator

from graphsearch.analysis.encodings.decoding import TextSource, decode_escaped
from graphsearch.loaders.record import Notice, ParsedRecord, Record, RecordError, data_field
from graphsearch.loaders.sizes import MAX_RECORD_CHARACTERS, TOO_LONG

# Numbers stay text: a control number is sometimes written as one.
_DECODER = json.JSONDecoder(strict=False, parse_int=str, parse_float=str)
_RECORD_START = r'\{\s*"(?:leader|fields)"\s*:'
_OUTER_OBJECT = re.compile(rf'\s*\{{\s*"(?!fields")\w+"\s*:\s*(?=\[\s*{_RECORD_START})')
_NEXT_RECORD = re.compile(rf'{_RECORD_START}|(?<=\n)\{{(?=[^\n]*"fields")')
_STRAY_FIELD = re.compile(r'\s*,\s*\{\s*"\d{3}"\s*:')
_BETWEEN_RECORDS = re.compile(r"[\s,\[\]}\ufeff\x1a]*")
_UNUSABLE = re.compile("[\x1d-\x1f\ud800-\udfff]")  # MARC's delimiters, and lone surrogates
_BLOCK_SIZE = 1 << 16


def recognizes(beginning: str) -> bool:
    """Return whether a file that begins with this text is MARC-in-JSON."""
    begins_as_json = beginning.lstrip().startswith(("[", "{"))
    return begins_as_json and re.search(r'"(?:leader|subfields)"\s*:', beginning) is not None


def read(source: TextSource) -> Iterator[ParsedRecord | Notice]:
    """Yield the records of a MARC-in-JSON file."""
    scanner, number = _Scanner(source), 0
    while scanner.skip_to_value():
        number += 1
        parsed = ParsedRecord(f"record {number}, line {scanner.line}", None)
        try:
            parsed.record = _build_record(scanner.read_value(parsed.problems), parsed.problems)
        except RecordError as error:
            parsed.problems = [str(error)]
        yield parsed
    if scanner.in_array:
        yield Notice(f"line {scanner.line}", "the file is cut off: its array has no end", True)


class _Scanner:
    """Reads one JSON value at a time from a sliding buffer, and counts lines."""

    def __init__(self, source: TextSource) -> None:
        self._source, self._text, self._offset = source, "", 0
        self.line, self.in_array = 1, False
        self._read_more()
        if wrapper := _OUTER_OBJECT.match(self._text):
            self._move_to(wrapper.end())

    def skip_to_value(self) -> bool:
        """Advance to the next value, and return whether there is one."""
        while True:
            between = _BETWEEN_RECORDS.match(self._text, self._offset)
            assert between  # the pattern matches the empty string
            if brackets := re.findall(r"[\[\]]", between[0]):
                self.in_array = brackets[-1] == "["
            self._move_to(between.end())
            if self._offset < len(self._text):
                return True
            if not self._read_more():
                return False

    def read_value(self, problems: list[str]) -> object:
        """Decode the next value. After an error, resume at the next record."""
        try:
            value, end = self._decode()
            if _STRAY_FIELD.match(self._text, end):
                raise RecordError("the record's brackets close before its last field")
        except RecordError:
            self._skip_to_next_record()
            raise
        text = self._text[self._offset : end]
        self._move_to(end)
        if len(text) > MAX_RECORD_CHARACTERS:
            raise RecordError(TOO_LONG)
        if (decoded := decode_escaped(text, problems)) is text:
            return value
        try:
            return _DECODER.decode(decoded)
        except json.JSONDecodeError:
            raise RecordError("the record is in no known encoding") from None

    def _decode(self) -> tuple[object, int]:
        while True:
            try:
                return _DECODER.raw_decode(self._text, self._offset)
            except RecursionError:
                raise RecordError("the record is nested too deeply") from None
            except json.JSONDecodeError as error:
                # Unless a record follows, the error may only mean that the buffer ended.
                if not _NEXT_RECORD.search(self._text, error.pos + 1):
                    if len(self._text) - self._offset > MAX_RECORD_CHARACTERS:
                        raise RecordError(TOO_LONG) from None
                    if self._read_more():
                        continue
                line = self.line + self._text.count("\n", self._offset, error.pos)
                cause = f"{error.msg.removesuffix(' at')} at line {line}"
                raise RecordError(f"the record is not valid JSON: {cause}") from None

    def _skip_to_next_record(self) -> None:
        while not (match := _NEXT_RECORD.search(self._text, self._offset + 1)):
            self._move_to(max(self._offset, len(self._text) - 256))  # a record's start may be split
            if not self._read_more():
                self._move_to(len(self._text))
                self.in_array = False  # the fault has been reported
                return
        self._move_to(match.start())

    def _move_to(self, offset: int) -> None:
        self.line += self._text.count("\n", self._offset, offset)
        self._offset = offset

    def _read_more(self) -> bool:
        block = self._source.read(max(_BLOCK_SIZE, len(self._text) - self._offset))
        if block:
            self._text, self._offset = self._text[self._offset :] + block, 0
        return bool(block)


def _build_record(value: object, problems: list[str]) -> Record:
    if not isinstance(value, dict) or not isinstance(value.get("fields"), list):
        raise RecordError('it is not a MARC-in-JSON record: it has no list of "fields"')
    fields = [_build_field(tag, data, problems) for tag, data in _pairs(value["fields"], "a field")]
    return Record(_string(value.get("leader"), problems), fields)


def _build_field(tag: str, data: object, problems: list[str]) -> str:
    tag = _string(tag, problems).rjust(3, "0")
    if len(tag) > 3:
        raise RecordError(f"{tag[:20]!r} is not a tag")
    if not isinstance(data, dict):
        return tag + _string(data, problems)
    indicators = "".join(_string(data.get(name), problems)[:1] or " " for name in ("ind1", "ind2"))
    subfields = []
    for code, value in _pairs(data.get("subfields") or [], f"a subfield of {tag}"):
        if len(code) == 1:
            subfields.append((_string(code, problems), _string(value, problems)))
        else:
            problems.append(f"field {tag} has {code[:20]!r} for a subfield code; left that out")
    return data_field(tag, indicators, subfields)


def _pairs(objects: object, what: str) -> Iterator[tuple[str, object]]:
    for item in objects if isinstance(objects, list) else [objects]:
        if not isinstance(item, dict):
            raise RecordError(f"{what} is not a JSON object")
        yield from item.items()


def _string(value: object, problems: list[str]) -> str:
    if value is None:
        return ""
    if not isinstance(value, str):
        raise RecordError("the record has something else where text must stand")
    if value.isprintable() or not _UNUSABLE.search(value):
        return value
    problems.append("the record has a delimiter or half a character in its text; read as a blank")
    return _UNUSABLE.sub(" ", value)
