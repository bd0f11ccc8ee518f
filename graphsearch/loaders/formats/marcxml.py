"""Reads MARCXML, with any namespace prefix and inside any envelope, and writes it.

The text is split at ``record`` tags, and each record is parsed alone. So a broken record spoils
no other, memory use stays flat, and no declared entity is ever expanded or fetched.
"""

import io
import re
from collections.abc import Iterable, Iterator
from typing import IO, NamedTuple
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from graphsearch.analysis.encodings.decoding import decode_escaped
from graphsearch.errors import SourceError
from graphsearch.loaders.formats import envelopes
from graphsearch.loaders.formats.envelopes import PREFIX
from graphsearch.loaders.record import (
    SUBFIELD,
    NoRecordsError,
    Notice,
    ParsedRecord,
    Record,
    data_field,
    is_control_tag,
)
from graphsearch.loaders.sizes import MAX_RECORD_CHARACTERS, TOO_LONG

MAX_DEPTH = 10  # of elements within a record; MARCXML has two levels, and MarcXchange three

_TOO_DEEP = f"the record's elements are nested more than {MAX_DEPTH} deep"
_find_too_deep = etree.XPath("/".join("*" * (MAX_DEPTH + 1)))
_MARC_ELEMENT = re.compile(rf"<{PREFIX}(?:leader|controlfield|datafield)\b")
_ROOT_LINE = re.compile(rf"^<(?:\?xml|{PREFIX}(?:collection|record|OAI-PMH))[\s>]", re.MULTILINE)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_BAD_REFERENCE = re.compile(  # to a control character
    r"&#(?:x0*(?:[0-8bcef]|1[0-9a-f])|0*(?:[0-8]|1[124-9]|2\d|3[01]));", re.I
)
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")
_PREFIXES = re.compile(  # namespace prefixes, default namespaces and prefixed attributes
    r"(?<=<)[\w.-]+:|(?<=</)[\w.-]+:"
    r"""|\s(?:xmlns|\w+:\w+)=(?:"[^"<]*"|'[^'<]*')(?=[^<>]{0,2000}+>)"""
)
_BOUNDARY = re.compile(rf"<!--|<!\[CDATA\[|<(/?){PREFIX}record(?:\s[^<>]*)?(?<!/)>")
_CLOSERS = {"<!--": "-->", "<![CDATA[": "]]>"}
_MAX_TAG_LENGTH = 1 << 12


class _Segment(NamedTuple):
    """The text between two ``record`` tags (start or end tags), without its comments."""

    line: int
    text: str
    opened: bool  # whether a start tag precedes it
    closed: bool  # whether an end tag follows it


def recognizes(beginning: str) -> bool:
    """Return whether a file is XML, allowing for the line that a browser puts above a copy."""
    return beginning.lstrip().startswith("<") or _ROOT_LINE.search(beginning[:2000]) is not None


def read(source: IO[str]) -> Iterator[ParsedRecord | Notice]:
    """Yield the records. Raises ``SourceError`` for an error response or other kinds of XML."""
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    envelope, number = envelopes.Envelope(), 0
    for segment in _unescape_sru_records(_split_segments(source)):
        if _is_marc(segment):
            parsed = _parse_record(segment, parser)
            parsed.oai_header = envelope.header
        elif (result := _read_envelope(segment, envelope)) is None:
            continue
        elif isinstance(result, ParsedRecord):
            parsed = result
        elif number:  # after some records, a server's error is only a notice
            yield result
            continue
        else:
            raise SourceError(result.text)
        number += 1
        parsed.position = f"record {number}, line {segment.line}"
        yield parsed
    if not number and not envelope.root:
        raise NoRecordsError("it is XML or HTML, but holds no MARCXML record")
    if envelope.is_open and not _is_marc(segment):
        cause = f"the file is cut off: {envelope.root} has no end tag"
        yield Notice(f"line {segment.line}", cause, is_fault=True)
    elif not number:
        yield Notice("line 1", "there are no records in it")


def _read_envelope(segment: _Segment, envelope: envelopes.Envelope) -> ParsedRecord | Notice | None:
    """Interpret text outside the MARC records: a deletion, an empty wrapper or a server's error."""
    text = decode_escaped(segment.text, [])
    envelope.update(text)
    header = envelopes.oai_header(text) if segment.opened else None
    if segment.closed:
        envelope.header = None
    elif header:
        envelope.header = header
    if segment.opened and segment.closed:
        if header and header.deleted:
            return ParsedRecord("", None, oai_header=header)
        failure = envelopes.failure(text)
        cause = f"in the record's place is {failure}" if failure else "the record holds no MARCXML"
        return ParsedRecord("", None, [cause]) if envelope.root else None
    if envelope.root and (failure := envelopes.failure(text)):
        return Notice(f"line {segment.line}", f"the server answered with {failure}", is_fault=True)
    return None


def _unescape_sru_records(segments: Iterator[_Segment]) -> Iterator[_Segment]:
    """Replace each SRU wrapper whose records are escaped as a string by those records."""
    for segment in segments:
        if packed := envelopes.packed_record(segment.text):
            inner = list(filter(_is_marc, _split_segments(io.StringIO(packed))))
            for record in inner or [segment._replace(text=packed)]:
                yield record._replace(line=segment.line)
        else:
            yield segment


def _is_marc(segment: _Segment) -> bool:
    return (segment.opened or segment.closed) and _MARC_ELEMENT.search(segment.text) is not None


def _parse_record(segment: _Segment, parser: etree.XMLParser) -> ParsedRecord:
    if len(segment.text) > MAX_RECORD_CHARACTERS:
        return ParsedRecord("", None, [TOO_LONG])
    if not segment.closed:
        return ParsedRecord("", None, ["the record is cut off: it has no end tag"])
    problems: list[str] = []
    try:
        element = _parse_xml(segment.text, parser, problems)
    except etree.XMLSyntaxError as error:
        cause = "the record is not well-formed XML: " + re.sub(r",? line \d+.*", "", error.msg)
        return ParsedRecord("", None, [_TOO_DEEP if "Excessive depth" in cause else cause])
    if _find_too_deep(element):
        return ParsedRecord("", None, [_TOO_DEEP])
    return ParsedRecord("", _build_record(element), problems)


def _parse_xml(content: str, parser: etree.XMLParser, problems: list[str]) -> etree._Element:
    content = f"<record>{_PREFIXES.sub('', decode_escaped(content, problems))}</record>"
    try:
        return etree.fromstring(content, parser)
    except etree.XMLSyntaxError:
        repaired = _BARE_AMPERSAND.sub("&amp;", _BAD_REFERENCE.sub(" ", _NOT_XML.sub(" ", content)))
        element = etree.fromstring(repaired, parser)
        problems.append("the record has a control character or a bare &; read the rest as it is")
        return element


def _build_record(element: etree._Element) -> Record:
    leader, fields = "", []
    for child in element.iter("leader", "controlfield", "datafield"):
        tag = child.get("tag", "").rjust(3, "0")[:3]
        if child.tag == "leader":
            leader = child.text or ""
        elif child.tag == "controlfield":
            fields.append(tag + (child.text or ""))
        else:
            indicators = (child.get("ind1") or " ")[0] + (child.get("ind2") or " ")[0]
            pairs = [((s.get("code") or " ")[0], _inner_text(s)) for s in child.iter("subfield")]
            fields.append(data_field(tag, indicators, pairs))
    return Record(leader, fields)


def _inner_text(element: etree._Element) -> str:
    return "".join(map(str, element.itertext())) if len(element) else element.text or ""


def write(records: Iterable[Record], output: IO[bytes]) -> None:
    """Write records as a MARCXML collection in UTF-8."""
    output.write(b'<?xml version="1.0" encoding="UTF-8"?>\n')
    output.write(b'<collection xmlns="http://www.loc.gov/MARC21/slim">\n')
    for record in records:
        leader = f"{record.leader[:9]}a{record.leader[10:]}"  # the text is Unicode now
        lines = ["<record>", f"  <leader>{escape(leader)}</leader>"]
        for field in record.fields:
            lines += _field_lines(field[:3], field[3:])
        output.write(_NOT_XML.sub(" ", "\n".join([*lines, "</record>\n"])).encode())
    output.write(b"</collection>\n")


def _field_lines(tag: str, data: str) -> list[str]:
    if is_control_tag(tag) or (SUBFIELD not in data and len(data) > 2):
        return [f"  <controlfield tag={quoteattr(tag)}>{escape(data)}</controlfield>"]
    indicators, *subfields = data.split(SUBFIELD)
    first, second = map(quoteattr, indicators.ljust(2)[:2])
    return [
        f"  <datafield tag={quoteattr(tag)} ind1={first} ind2={second}>",
        *(f"    <subfield code={quoteattr(s[:1])}>{escape(s[1:])}</subfield>" for s in subfields),
        "  </datafield>",
    ]


def _split_segments(source: IO[str]) -> Iterator[_Segment]:
    """Split XML at its ``record`` tags. An overlong segment comes in parts, none of them closed."""
    text, start, line = "", 0, 1  # the buffer; the next segment's offset and line number
    opened, is_whole, has_ended = False, True, False  # is_whole: not the rest of an overlong one
    unclosed: set[str] = set()
    while True:
        buffered = len(text) - start
        is_final = has_ended or buffered > MAX_RECORD_CHARACTERS + _MAX_TAG_LENGTH
        tag, comments, searched = _find_record_tag(text, start, unclosed, is_final=is_final)
        if tag:
            stop, after = tag.span()
        elif is_final:  # an overlong segment must not be cut within a tag
            cut = -1 if has_ended else text.rfind("<", max(searched, len(text) - _MAX_TAG_LENGTH))
            stop = after = len(text) if cut < 0 else cut
        else:
            block = source.read(max(1 << 14, buffered))
            text, start, has_ended = text[start:] + block, 0, not block
            unclosed.clear()
            continue
        bounds = [start, *comments, stop]
        content = "".join([text[bounds[i] : bounds[i + 1]] for i in range(0, len(bounds), 2)])
        yield _Segment(line, content, opened, is_whole and bool(tag and tag[1]))
        if tag is None and has_ended:
            return
        line, start = line + text.count("\n", start, after), after
        opened, is_whole = bool(tag and not tag[1]), tag is not None


def _find_record_tag(
    text: str, offset: int, unclosed: set[str], *, is_final: bool
) -> tuple[re.Match[str] | None, list[int], int]:
    """Return the next record tag, the bounds of the comments before it, and the offset reached.

    Tags in comments and CDATA do not count. If no more text will come (``is_final``), one that
    never closes must not hide later records; ``unclosed`` saves searching for its end again.
    """
    comments: list[int] = []
    while (match := _BOUNDARY.search(text, offset)) and (closer := _CLOSERS.get(match[0])):
        end = -1 if closer in unclosed else text.find(closer, match.end())
        if end < 0 and not is_final:
            return None, comments, offset
        if end < 0:
            unclosed.add(closer)
        elif closer == "-->":
            comments += match.start(), end + len(closer)
        offset = max(match.end(), end)
    return match, comments, offset
