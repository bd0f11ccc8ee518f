"""MARCXML, with any prefix or none, and inside any envelope.

Each record is cut out of the text and parsed alone. So a record that is not well-formed costs
only itself, memory stays flat, and no entity that the file declares is ever expanded or fetched.
"""

import io
import re
from collections.abc import Iterable, Iterator
from typing import IO
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from graphsearch.analysis.encodings.decoding import mend
from graphsearch.errors import SourceError
from graphsearch.loaders.formats import envelopes
from graphsearch.loaders.formats.envelopes import PREFIX
from graphsearch.loaders.formats.xml_pieces import Piece, cut
from graphsearch.loaders.record import (
    MAX_RECORD_CHARACTERS,
    SUBFIELD,
    TOO_LONG,
    Finding,
    NoRecordsError,
    Notice,
    ParsedRecord,
    Record,
    data_field,
    is_control_tag,
)

MAX_DEPTH = 10
"""Of the elements within a record. MARCXML has two levels, and MarcXchange three."""

_TOO_DEEP = f"the record's elements are nested more than {MAX_DEPTH} deep"
_PAST_DEPTH = "/".join("*" * (MAX_DEPTH + 1))
_MARC_ELEMENT = re.compile(rf"<{PREFIX}(?:leader|controlfield|datafield)\b")
_ROOT_LINE = re.compile(rf"^<(?:\?xml|{PREFIX}(?:collection|record|OAI-PMH))[\s>]", re.MULTILINE)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_BAD_REFERENCE = re.compile(
    r"&#(?:x0*(?:[0-8bcef]|1[0-9a-f])|0*(?:[0-8]|1[124-9]|2\d|3[01]));", re.I
)
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")
_PREFIXES = re.compile(
    r"(?<=<)[\w.-]+:|(?<=</)[\w.-]+:"
    r"""|\s(?:xmlns|\w+:\w+)=(?:"[^"<]*"|'[^'<]*')(?=[^<>]{0,2000}+>)"""
)


def recognizes(beginning: str) -> bool:
    """A browser puts a line of its own above the XML that is copied from it."""
    return beginning.lstrip().startswith("<") or _ROOT_LINE.search(beginning[:2000]) is not None


def read(source: IO[str]) -> Iterator[Finding]:
    """Raises ``SourceError`` for a server's error response, and for XML of another kind."""
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    too_deep = etree.XPath(_PAST_DEPTH)
    envelope, number = envelopes.Envelope(), 0
    for piece in _unpacked(cut(source)):
        if _is_marc(piece):
            reading = _reading(piece, parser, too_deep)
            reading.item = envelope.item
        elif (finding := _between_records(piece, envelope)) is None:
            continue
        elif isinstance(finding, ParsedRecord):
            reading = finding
        elif number:
            yield finding
            continue
        else:
            raise SourceError(finding.text)
        number += 1
        reading.position = f"record {number}, line {piece.line}"
        yield reading
    if not number and not envelope.root:
        raise NoRecordsError("it is XML or HTML, but holds no MARCXML record")
    if envelope.is_open and not _is_marc(piece):
        cause = f"the file is cut off: {envelope.root} has no end tag"
        yield Notice(f"line {piece.line}", cause, is_fault=True)
    elif not number:
        yield Notice("line 1", "there are no records in it")


def _between_records(piece: Piece, envelope: envelopes.Envelope) -> ParsedRecord | Notice | None:
    """A deletion, a wrapper without its record, or a server's complaint."""
    text = mend(piece.text, [])
    envelope.follow(text)
    item = envelopes.oai_item(text) if piece.opened else None
    if piece.closed:
        envelope.item = None
    elif item:
        envelope.item = item
    if piece.opened and piece.closed:
        if item and item.deleted:
            return ParsedRecord("", None, item=item)
        return ParsedRecord("", None, [_absence(text)]) if envelope.root else None
    if envelope.root and (failure := envelopes.failure(text)):
        return Notice(f"line {piece.line}", f"the server answered with {failure}", is_fault=True)
    return None


def _unpacked(pieces: Iterator[Piece]) -> Iterator[Piece]:
    """With the records that are packed as strings in the place of their wrappers."""
    for piece in pieces:
        if packed := envelopes.packed_record(piece.text):
            inner = [one for one in cut(io.StringIO(packed)) if _is_marc(one)]
            for one in inner or [piece._replace(text=packed)]:
                yield one._replace(line=piece.line)
        else:
            yield piece


def _is_marc(piece: Piece) -> bool:
    return (piece.opened or piece.closed) and _MARC_ELEMENT.search(piece.text) is not None


def _absence(text: str) -> str:
    failure = envelopes.failure(text)
    return f"in the record's place is {failure}" if failure else "the record holds no MARCXML"


def _reading(piece: Piece, parser: etree.XMLParser, too_deep: etree.XPath) -> ParsedRecord:
    if len(piece.text) > MAX_RECORD_CHARACTERS:
        return ParsedRecord("", None, [TOO_LONG])
    if not piece.closed:
        return ParsedRecord("", None, ["the record is cut off: it has no end tag"])
    problems: list[str] = []
    try:
        element = _parse(piece.text, parser, problems)
    except etree.XMLSyntaxError as error:
        cause = "the record is not well-formed XML: " + re.sub(r",? line \d+.*", "", error.msg)
        return ParsedRecord("", None, [_TOO_DEEP if "Excessive depth" in cause else cause])
    if too_deep(element):
        return ParsedRecord("", None, [_TOO_DEEP])
    return ParsedRecord("", _record(element), problems)


def _parse(content: str, parser: etree.XMLParser, problems: list[str]) -> etree._Element:
    content = f"<record>{_PREFIXES.sub('', mend(content, problems))}</record>"
    try:
        return etree.fromstring(content, parser)
    except etree.XMLSyntaxError:
        mended = _BARE_AMPERSAND.sub("&amp;", _BAD_REFERENCE.sub(" ", _NOT_XML.sub(" ", content)))
        element = etree.fromstring(mended, parser)
        problems.append("the record has a control character or a bare &; read the rest as it is")
        return element


def _record(element: etree._Element) -> Record:
    leader, fields = "", []
    for child in element.iter("leader", "controlfield", "datafield"):
        tag = child.get("tag", "").rjust(3, "0")[:3]
        if child.tag == "leader":
            leader = child.text or ""
        elif child.tag == "controlfield":
            fields.append(tag + (child.text or ""))
        else:
            indicators = (child.get("ind1") or " ")[0] + (child.get("ind2") or " ")[0]
            subfields = (
                ((subfield.get("code") or " ")[0], _content(subfield))
                for subfield in child.iter("subfield")
            )
            fields.append(data_field(tag, indicators, subfields))
    return Record(leader, fields)


def _content(element: etree._Element) -> str:
    return "".join(map(str, element.itertext())) if len(element) else element.text or ""


def write(records: Iterable[Record], output: IO[bytes]) -> None:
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
