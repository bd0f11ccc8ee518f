"""Reads MARCXML, with any namespace prefix and inside any envelope, and writes it.

MODS and Dublin Core records come in the same envelopes, and are passed on to ``metadata``.
The text is split at the records' tags, and each record is parsed alone. So a broken record spoils
no other, memory use stays flat, and no declared entity is ever expanded or fetched.
"""

import io
import re
from collections.abc import Iterable, Iterator
from typing import IO
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from graphsearch.analysis.encodings.decoding import decode_escaped
from graphsearch.errors import SourceError
from graphsearch.loaders.formats import envelopes
from graphsearch.loaders.formats.envelopes import PREFIX
from graphsearch.loaders.formats.metadata import dublin_core, mods
from graphsearch.loaders.formats.metadata.records import ControlNumbers, build_record
from graphsearch.loaders.formats.xml_segments import DUBLIN_CORE_ROOTS, Segment, split_segments
from graphsearch.loaders.record import (
    SUBFIELD,
    NoRecordsError,
    Notice,
    OaiHeader,
    ParsedRecord,
    Record,
    RecordError,
    data_field,
    is_control_tag,
)
from graphsearch.loaders.sizes import MAX_RECORD_CHARACTERS, TOO_LONG

MAX_DEPTH = 10  # of elements within a record; MARCXML has two levels, and MarcXchange three
MAX_ELEMENTS = 100_000  # of a MODS or Dublin Core record

_TOO_DEEP = f"the record's elements are nested more than {MAX_DEPTH} deep"
_NO_RECORDS = "it is XML or HTML, but holds no MARCXML record, nor one in MODS or Dublin Core"
_OTHER_FORMAT = "the record holds no MARCXML, MODS or Dublin Core"
_find_too_deep = etree.XPath("/".join("*" * (MAX_DEPTH + 1)))
_MARC_ELEMENT = re.compile(rf"<{PREFIX}(?:leader|controlfield|datafield)\b")
_DUBLIN_CORE_TITLE = re.compile(r"<dc(?:terms)?:title[\s>]")
_ROOTS = "collection|record|OAI-PMH|mods|modsCollection|dc"
_ROOT_LINE = re.compile(rf"^<(?:\?xml|{PREFIX}(?:{_ROOTS}))[\s>]", re.MULTILINE)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_BAD_REFERENCE = re.compile(  # to a control character
    r"&#(?:x0*(?:[0-8bcef]|1[0-9a-f])|0*(?:[0-8]|1[124-9]|2\d|3[01]));", re.I
)
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")
_PREFIXES = re.compile(  # namespace prefixes, default namespaces and prefixed attributes
    r"(?<=<)[\w.-]+:|(?<=</)[\w.-]+:"
    r"""|\s(?:xmlns|\w+:\w+)=(?:"[^"<]*"|'[^'<]*')(?=[^<>]{0,2000}+>)"""
)
_PREFIXED_ATTRIBUTE = re.compile(r"""(\s\w{1,40}):(?=[\w.-]{1,80}\s?=\s?["'][^<>]{0,2000}+>)""")


def recognizes(beginning: str) -> bool:
    """Return whether a file is XML, allowing for the line that a browser puts above a copy."""
    return beginning.lstrip().startswith("<") or _ROOT_LINE.search(beginning[:2000]) is not None


def read(source: IO[str]) -> Iterator[ParsedRecord | Notice]:
    """Yield the records. Raises ``SourceError`` for an error response or other kinds of XML."""
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    envelope, control_numbers, number = envelopes.Envelope(), ControlNumbers(), 0
    for segment in _unescape_sru_records(split_segments(source)):
        if _is_marc(segment):
            parsed = _parse_marc(segment, parser)
            parsed.oai_header = envelope.header
        elif _is_metadata(segment):
            if envelope.in_about:  # it describes the record, not the resource
                continue
            header = envelopes.oai_header(segment.text) if segment.name == "record" else None
            parsed = _parse_metadata(segment, parser, header or envelope.header, control_numbers)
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
        raise NoRecordsError(_NO_RECORDS)
    if envelope.is_open and not _is_record(segment):
        cause = f"the file is cut off: {envelope.root} has no end tag"
        yield Notice(f"line {segment.line}", cause, is_fault=True)
    elif not number:
        yield Notice("line 1", "there are no records in it")


def _read_envelope(segment: Segment, envelope: envelopes.Envelope) -> ParsedRecord | Notice | None:
    """Interpret text outside the records: a deletion, an empty wrapper or a server's error."""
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
        cause = f"in the record's place is {failure}" if failure else _OTHER_FORMAT
        return ParsedRecord("", None, [cause]) if envelope.root else None
    if envelope.root and (failure := envelopes.failure(text)):
        return Notice(f"line {segment.line}", f"the server answered with {failure}", is_fault=True)
    return None


def _unescape_sru_records(segments: Iterator[Segment]) -> Iterator[Segment]:
    """Replace each SRU wrapper whose records are escaped as a string by those records."""
    for segment in segments:
        if packed := envelopes.packed_record(segment.text):
            inner = list(filter(_is_record, split_segments(io.StringIO(packed))))
            for record in inner or [segment._replace(text=packed)]:
                yield record._replace(line=segment.line)
        else:
            yield segment


def _is_record(segment: Segment) -> bool:
    return _is_marc(segment) or _is_metadata(segment)


def _is_marc(segment: Segment) -> bool:
    return segment.name == "record" and _MARC_ELEMENT.search(segment.text) is not None


def _is_metadata(segment: Segment) -> bool:
    """Return whether a segment is a MODS or Dublin Core record, or what is left of one."""
    if segment.name == "record":
        return _DUBLIN_CORE_TITLE.search(segment.text) is not None
    if segment.name == "dim":  # DSpace's; in TEI it is a measurement
        return "element" in segment.text
    return segment.name in ("mods", "metadata", *DUBLIN_CORE_ROOTS)


def _parse_marc(segment: Segment, parser: etree.XMLParser) -> ParsedRecord:
    problems: list[str] = []
    try:
        return ParsedRecord("", _build_record(_parse_segment(segment, parser, problems)), problems)
    except RecordError as error:
        return ParsedRecord("", None, [str(error)])


def _parse_metadata(
    segment: Segment, parser: etree.XMLParser, header: OaiHeader | None, numbers: ControlNumbers
) -> ParsedRecord:
    problems: list[str] = []
    try:
        element = _parse_segment(segment, parser, problems, keep_attributes=True)
        if sum(1 for _ in element.iter()) > MAX_ELEMENTS:
            raise RecordError(f"the record has more than {MAX_ELEMENTS:,} elements")
        resource = (mods if segment.name == "mods" else dublin_core).read(element)
        if not resource.first("title", "variant_title", "translated_title"):
            raise RecordError("the record has no title")
    except RecordError as error:
        return ParsedRecord("", None, [str(error)], header)
    record = build_record(resource, problems)
    stated = resource.first("record_number") or (header.identifier if header else "")
    numbers.assign(record, " ".join(stated.split()), resource.first("record_source"))
    return ParsedRecord("", record, problems, header)


def _parse_segment(
    segment: Segment, parser: etree.XMLParser, problems: list[str], *, keep_attributes: bool = False
) -> etree._Element:
    """Parse a record without its namespaces. Raises ``RecordError``.

    With ``keep_attributes``, a prefixed attribute such as ``xlink:href`` becomes ``xlink-href``.
    """
    if len(segment.text) > MAX_RECORD_CHARACTERS:
        raise RecordError(TOO_LONG)
    if not segment.closed:
        raise RecordError("the record is cut off: it has no end tag")
    text = _PREFIXED_ATTRIBUTE.sub(r"\1-", segment.text) if keep_attributes else segment.text
    try:
        element = _parse_xml(text, parser, problems)
    except etree.XMLSyntaxError as error:
        cause = "the record is not well-formed XML: " + re.sub(r",? line \d+.*", "", error.msg)
        raise RecordError(_TOO_DEEP if "Excessive depth" in cause else cause) from None
    if segment.name == "mods":
        etree.strip_elements(element, "extension")  # any XML at all, which is not read
    if _find_too_deep(element):
        raise RecordError(_TOO_DEEP)
    return element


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
