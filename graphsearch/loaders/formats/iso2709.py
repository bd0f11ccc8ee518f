"""ISO 2709, the binary exchange format.

Records and fields are found by their terminators, and the lengths are only checked: the lengths
are what real exports get wrong. It is also sixteen times as fast as building pymarc's objects.
"""

import codecs
import io
import re
from collections.abc import Iterator

from graphsearch.analysis.encodings import decoding
from graphsearch.loaders.formats import unimarc_charsets
from graphsearch.loaders.record import (
    FIELD_END,
    LEADER_LENGTH,
    ParsedRecord,
    Record,
    UnreadableRecordError,
)
from graphsearch.loaders.sizes import MAX_FIELDS, TOO_MANY_FIELDS

MAX_RECORD_BYTES = 1 << 22
"""The format stops at 99,999 bytes, but systems do export longer records."""

_RECORD_END, _FIELD_END = b"\x1d", b"\x1e"
_FILLER = b" \t\r\n\x00\x1a"
_ENTRY = 12
_TOO_LONG = f"the record is longer than {MAX_RECORD_BYTES:,} bytes"
_DIRECTORY = re.compile(rb"(?:[\w ]{3}\d{9})+\x1e")
_LEADER = re.compile(rb"(?=(\d{5})[a-z ][a-z].{3}22\d{5}.{3}45..\w{3}\d{9})", re.DOTALL)


def recognizes(head: bytes) -> bool:
    return re.search(rb"\d{9}\x1e", head) is not None and b"\x1f" in head


def read(stream: io.BufferedIOBase) -> Iterator[ParsedRecord]:
    number = 0
    for offset, chunk in _chunks(stream):
        content = chunk.lstrip(_FILLER).removeprefix(codecs.BOM_UTF8)
        start = offset + len(chunk) - len(content)
        for data in _separate(content):
            number += 1
            reading = ParsedRecord(f"record {number}, byte {start}", None)
            start += len(data)
            try:
                reading.record = _parse(data, reading.problems)
            except UnreadableRecordError as error:
                reading.problems = [str(error)]
            yield reading


def _chunks(stream: io.BufferedIOBase) -> Iterator[tuple[int, bytes]]:
    """What lies between record terminators, and where; no more than the limit of it."""
    offset, dropped, rest = 0, 0, b""
    while block := stream.read(1 << 20):
        *whole, rest = (rest + block).split(_RECORD_END)
        for chunk in whole:
            yield offset, chunk
            offset, dropped = offset + len(chunk) + dropped + 1, 0
        dropped += len(rest[MAX_RECORD_BYTES + 1 :])
        rest = rest[: MAX_RECORD_BYTES + 1]
    yield offset, rest


def _separate(chunk: bytes) -> list[bytes]:
    """One record, unless a cut-off one has run into the next."""
    if not chunk.strip(_FILLER):
        return []
    if chunk[:5] == b"%05d" % (len(chunk) + 1):
        return [chunk]
    starts = [0, *(m.start() for m in _LEADER.finditer(chunk, LEADER_LENGTH // 2))]
    return [chunk[a:b] for a, b in zip(starts, [*starts[1:], len(chunk)], strict=True)]


def _parse(data: bytes, problems: list[str]) -> Record:
    if len(data) > MAX_RECORD_BYTES:
        raise UnreadableRecordError(_TOO_LONG)
    head, _, body = data.partition(_FIELD_END)
    # The directory is measured from its end, as the leader may be short or long.
    leader_length = LEADER_LENGTH + (len(head) + _ENTRY // 2) % _ENTRY - _ENTRY // 2
    leader, directory = head[:leader_length], head[leader_length:].decode("latin-1")
    if not body or not _DIRECTORY.fullmatch(data, leader_length, len(head) + 1):
        raise UnreadableRecordError("the record has no readable directory")
    if len(directory) > MAX_FIELDS * _ENTRY:
        raise UnreadableRecordError(TOO_MANY_FIELDS)
    entries = [directory[at : at + _ENTRY] for at in range(0, len(directory), _ENTRY)]
    body = _in_directory_order(body, entries, problems)
    if data[:5] != b"%05d" % (len(data) + 1):
        problems.append("the record's length is wrong; read it by its terminators")

    tags = {entry[:3] for entry in entries}
    if "200" in tags and "245" not in tags:
        text = unimarc_charsets.decode(body, problems)
    else:
        text = _decode(body, leader, problems)
    fields = [
        entry[:3] + value for entry, value in zip(entries, text.split(FIELD_END), strict=False)
    ]
    return Record(leader.decode(errors="replace"), fields)


def _decode(body: bytes, leader: bytes, problems: list[str]) -> str:
    claims_marc8 = leader[9:10] != b"a"
    encoding = decoding.guess_encoding(body, claims_marc8=claims_marc8)
    try:
        text = body.decode() if encoding == decoding.UTF8 else decoding.decode(body, encoding)
    except UnicodeDecodeError:
        text = decoding.decode(body, encoding)
        problems.append(decoding.describe_guess(encoding))
    claimed = decoding.MARC8 if claims_marc8 else decoding.UTF8
    if encoding != claimed and text != body.decode("ascii", "ignore"):
        problems.append(f"the leader says {claimed}; read as {encoding}")
    return text


def _in_directory_order(body: bytes, entries: list[str], problems: list[str]) -> bytes:
    """The fields, one for each entry, with a terminator between them."""
    starts = [entry[7:] for entry in entries]
    values = body.rstrip(_FILLER).removesuffix(_FIELD_END).split(_FIELD_END)
    if len(values) == len(entries):
        if _FIELD_END not in body[-3:] and len(values[-1]) < int(entries[-1][3:7]) - 1:
            raise UnreadableRecordError("the record is cut off in its last field")
        if starts == sorted(starts) or len(set(starts)) < len(starts) or len(body) > 99_999:
            return body
        stored = dict(zip(sorted(starts), values, strict=True))
        return _FIELD_END.join(stored[start] for start in starts)
    spans = [(int(entry[7:]), int(entry[7:]) + int(entry[3:7])) for entry in entries]
    if max(stop for _, stop in spans) > len(body) + 1:
        raise UnreadableRecordError(
            f"the record is cut off: {len(values)} of {len(entries)} fields"
        )
    if sum(stop - start for start, stop in spans) > MAX_RECORD_BYTES:  # they may overlap
        raise UnreadableRecordError(_TOO_LONG)
    problems.append("the field terminators do not match the directory; followed the directory")
    return _FIELD_END.join(body[a:b].replace(_FIELD_END, b"") for a, b in spans)
