"""Detects a file's format from its content, and passes the file to that format's reader."""

import re
from collections.abc import Iterator

from graphsearch.analysis.encodings.decoding import TextSource, decode_escaped, decode_head
from graphsearch.errors import SourceError
from graphsearch.loaders.formats import (
    aleph,
    iso2709,
    marcjson,
    marcxml,
    merging,
    mnemonic,
    spreadsheets,
    tables,
    unsupported,
)
from graphsearch.loaders.rdf import syntax
from graphsearch.loaders.record import NoRecordsError, ReadResult
from graphsearch.loaders.streams import GapGuard, Stream, buffered

HEAD_SIZE = 1 << 17  # the bytes that decide the format: more than the longest ISO 2709 record

_TEXT_FORMATS = (marcxml, marcjson, mnemonic, aleph)


def read(rest: Stream, head: bytes) -> Iterator[ReadResult]:
    """Yield the records of a file, given its first bytes and the rest. Raises ``SourceError``."""
    if head.startswith(spreadsheets.OLE_SIGNATURE):
        return spreadsheets.read_ole(buffered(rest.read, head=head))
    beginning = decode_head(head)
    unsupported.refuse_binary(head)
    unsupported.refuse_text(beginning)
    guard = GapGuard()  # gives up on a long stretch without a readable record
    stream = buffered(rest.read, guard.count_bytes, head)
    if iso2709.recognizes(head):
        return guard.watch(iso2709.read(stream))
    if not beginning.strip():
        is_whole, blank = len(head) < HEAD_SIZE, f"its first {HEAD_SIZE:,} bytes are blank"
        raise NoRecordsError("it is empty" if is_whole else blank)
    if rdf_syntax := syntax.detect_syntax(beginning):  # one document, with limits of its own
        problems: list[str] = []
        text = syntax.read_text(TextSource(buffered(rest.read, head=head), head))
        return iter([syntax.read(decode_escaped(text, problems), rdf_syntax, problems)])
    for module in _TEXT_FORMATS:
        if module.recognizes(beginning):
            return guard.watch(module.read(TextSource(stream, head)))
    if tables.recognizes(head):
        return merging.merge_rows(guard.watch(tables.read_text(TextSource(stream, head))))
    if re.search(r"\btitle_url\b", beginning.partition("\n")[0]):
        raise SourceError("its header is KBART's, but has no column “publication_title”")
    unsupported.refuse_below_heading(beginning)
    start = re.search(r"^[\[{]", beginning, re.M)
    if start and marcjson.recognizes(beginning[start.start() :]):
        raise SourceError("there is text above its JSON; remove that")
    raise NoRecordsError(
        "it is not ISO 2709, MARCXML, MARC-in-JSON, mnemonic MARC, Aleph sequential, MODS, "
        "Dublin Core, RDF or KBART, nor a workbook or a table whose header names a column “title”"
    )
