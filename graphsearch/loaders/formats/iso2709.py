"""Reads ISO 2709, the binary exchange format of MARC 21 and UNIMARC.

Records and fields are found by their terminators, and the lengths are only checked, because real
exports get them wrong. This is also sixteen times as fast as building pymarc's objects.
"""

import codecs
import io
import re
from collections.abc import Iterator

from graphsearch.analysis.encodings import decoding, iso5426
from graphsearch.loaders.record import FIELD_END, LEADER_LENGTH, ParsedRecord, Record, RecordError
from graphsearch.loaders.sizes import MAX_FIELDS, TOO_MANY_FIELDS

MAX_RECORD_BYTES = 1 << 22  # the format stops at 99,999, but systems do export longer records

_RECORD_END, _FIELD_END = b"\x1d", b"\x1e"
_PADDING = b" \t\r\n\x00\x1a"
_ENTRY = 12  # bytes in a directory entry: 3 of tag, 4 of length, 5 of offset
_TOO_LONG = f"the record is longer than {MAX_RECORD_BYTES:,} bytes"
_DIRECTORY = re.compile(rb"(?:[\w ]{3}\d{9})+\x1e")
_LEADER = re.compile(rb"(?=(\d{5})[a-z ][a-z].{3}22\d{5}.{3}45..\w{3}\d{9})", re.DOTALL)
_FIELD_100 = re.compile(rb"\x1fa[\d |-]{8}[^\x1e\x1f]{18}(\d\d)(..)")  # UNIMARC's character sets
_UNIMARC_CHARSETS = {b"03": decoding.ISO5426, b"50": decoding.UTF8}
_UNIMARC_CHARSETS |= {b"79": "CP866", b"89": decoding.CYRILLIC, b"99": "KOI8-R"}  # RUSMARC's codes
_NONFILING_MARKS = str.maketrans("ˆ‰", "\x98\x9c")  # bytes 88 and 89, misread as Windows-1252


def recognizes(head: bytes) -> bool:
    """Return whether a file that begins with these bytes is ISO 2709."""
    return re.search(rb"\d{9}\x1e", head) is not None and b"\x1f" in head


def read(stream: io.BufferedIOBase) -> Iterator[ParsedRecord]:
    """Yield the records of an ISO 2709 file."""
    number = 0
    for offset, chunk in _split_at_terminators(stream):
        content = chunk.lstrip(_PADDING).removeprefix(codecs.BOM_UTF8)
        start = offset + len(chunk) - len(content)
        for data in _split_at_leaders(content):
            number += 1
            parsed = ParsedRecord(f"record {number}, byte {start}", None)
            start += len(data)
            try:
                parsed.record = _parse(data, parsed.problems)
            except RecordError as error:
                parsed.problems = [str(error)]
            yield parsed


def _split_at_terminators(stream: io.BufferedIOBase) -> Iterator[tuple[int, bytes]]:
    """Yield the offset and bytes of each record. An overlong one is cut just past the limit."""
    offset, dropped, rest = 0, 0, b""
    while block := stream.read(1 << 20):
        *complete, rest = (rest + block).split(_RECORD_END)
        for chunk in complete:
            yield offset, chunk
            offset, dropped = offset + len(chunk) + dropped + 1, 0
        dropped += len(rest[MAX_RECORD_BYTES + 1 :])
        rest = rest[: MAX_RECORD_BYTES + 1]
    yield offset, rest


def _split_at_leaders(chunk: bytes) -> list[bytes]:
    """Return the chunk as one record, or as several if a truncated one has run into the next."""
    if not chunk.strip(_PADDING):
        return []
    if chunk[:5] == b"%05d" % (len(chunk) + 1):  # the length in the leader is right
        return [chunk]
    starts = [0, *(m.start() for m in _LEADER.finditer(chunk, LEADER_LENGTH // 2))]
    return [chunk[a:b] for a, b in zip(starts, [*starts[1:], len(chunk)], strict=True)]


def _parse(data: bytes, problems: list[str]) -> Record:
    if len(data) > MAX_RECORD_BYTES:
        raise RecordError(_TOO_LONG)
    head, _, body = data.partition(_FIELD_END)
    # The directory is measured from its end, as the leader may be short or long.
    leader_length = LEADER_LENGTH + (len(head) + _ENTRY // 2) % _ENTRY - _ENTRY // 2
    leader, directory = head[:leader_length], head[leader_length:].decode("latin-1")
    if not body or not _DIRECTORY.fullmatch(data, leader_length, len(head) + 1):
        raise RecordError("the record has no readable directory")
    if len(directory) > MAX_FIELDS * _ENTRY:
        raise RecordError(TOO_MANY_FIELDS)
    entries = [directory[at : at + _ENTRY] for at in range(0, len(directory), _ENTRY)]
    body = _in_directory_order(body, entries, problems)
    if data[:5] != b"%05d" % (len(data) + 1):
        problems.append("the record's length is wrong; read it by its terminators")

    tags = {entry[:3] for entry in entries}
    is_unimarc = "200" in tags and "245" not in tags  # the title fields of the two formats
    text = _decode_unimarc(body, problems) if is_unimarc else _decode_marc21(body, leader, problems)
    values = text.split(FIELD_END)
    fields = [entry[:3] + value for entry, value in zip(entries, values, strict=False)]
    return Record(leader.decode(errors="replace"), fields)


def _decode_marc21(body: bytes, leader: bytes, problems: list[str]) -> str:
    claims_marc8 = leader[9:10] != b"a"  # "a" is Unicode
    encoding = decoding.guess_encoding(body, claims_marc8=claims_marc8)
    try:
        text = body.decode() if encoding == decoding.UTF8 else decoding.decode(body, encoding)
    except UnicodeDecodeError:
        text = decoding.decode(body, encoding)
        problems.append(decoding.guess_warning(encoding))
    claimed = decoding.MARC8 if claims_marc8 else decoding.UTF8
    if encoding != claimed and text != body.decode("ascii", "ignore"):
        problems.append(f"the leader says {claimed}; read as {encoding}")
    return text


def _in_directory_order(body: bytes, entries: list[str], problems: list[str]) -> bytes:
    """Return the fields' data in the order of the directory, separated by field terminators."""
    starts = [entry[7:] for entry in entries]  # each field's offset
    values = body.rstrip(_PADDING).removesuffix(_FIELD_END).split(_FIELD_END)
    if len(values) == len(entries):
        if _FIELD_END not in body[-3:] and len(values[-1]) < int(entries[-1][3:7]) - 1:
            raise RecordError("the record is cut off in its last field")
        if starts == sorted(starts) or len(set(starts)) < len(starts) or len(body) > 99_999:
            return body  # it is in order already, or the offsets cannot be trusted
        stored = dict(zip(sorted(starts), values, strict=True))
        return _FIELD_END.join(stored[start] for start in starts)
    spans = [(int(entry[7:]), int(entry[7:]) + int(entry[3:7])) for entry in entries]
    if max(stop for _, stop in spans) > len(body) + 1:
        raise RecordError(f"the record is cut off: {len(values)} of {len(entries)} fields")
    if sum(stop - start for start, stop in spans) > MAX_RECORD_BYTES:  # they may overlap
        raise RecordError(_TOO_LONG)
    problems.append("the field terminators do not match the directory; followed the directory")
    return _FIELD_END.join(body[a:b].replace(_FIELD_END, b"") for a, b in spans)


def _decode_unimarc(body: bytes, problems: list[str]) -> str:
    """Decode the fields of a UNIMARC record. Field 100 declares the encoding, often wrongly."""
    if body.isascii():
        return body.decode()
    match = _FIELD_100.search(body)
    codes = match.groups() if match else ()
    declared = next(filter(None, map(_UNIMARC_CHARSETS.get, codes)), None)
    encoding = _unimarc_encoding(body, declared)
    if declared and encoding != declared:
        problems.append(f"field 100 says {declared}; read as {encoding}")
    elif encoding != declared and encoding != decoding.UTF8:
        problems.append(decoding.guess_warning(encoding))
    text = decoding.decode(body, encoding)
    if encoding == decoding.UTF8 and text.encode() != body:
        problems.append(decoding.guess_warning(encoding))
    if encoding == decoding.WESTERN:
        return re.sub("ˆ[^\x1f]{0,80}?‰", lambda m: m[0].translate(_NONFILING_MARKS), text)
    return text


def _unimarc_encoding(body: bytes, declared: str | None) -> str:
    guessed = decoding.guess_encoding(body, claims_marc8=False)
    if guessed != decoding.UTF8 and declared not in (None, decoding.ISO5426, decoding.UTF8):
        return declared
    if guessed in (decoding.UTF8, decoding.CYRILLIC):
        return guessed
    fits = iso5426.fits(body, declared=declared == decoding.ISO5426)
    return decoding.ISO5426 if fits else decoding.WESTERN
