"""Detects a file's format from its content, and passes the file to that format's reader."""

import re
from collections.abc import Iterator

from graphsearch.analysis.encodings.decoding import TextSource, decode_escaped, decode_head
from graphsearch.errors import SourceError
from graphsearch.loaders.formats import aleph, booklist, iso2709, marcjson, marcxml, mnemonic
from graphsearch.loaders.rdf import syntax
from graphsearch.loaders.record import NoRecordsError, ReadResult
from graphsearch.loaders.streams import GapGuard, Stream, buffered

HEAD_SIZE = 1 << 17  # the bytes that decide the format: more than the longest ISO 2709 record

_TEXT_FORMATS = (marcxml, marcjson, mnemonic, aleph)
# Signatures of files that people do try to load, so that the error can say what they are.
_UNSUPPORTED = {
    rb".{257}ustar[\0 ]": "a tar archive; unpack it first",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": (
        "packed with neither gzip nor zip; unpack it first"
    ),
    rb"SQLite format 3\0": "a database, not a file of records",
    rb"[^\t\n]+\tLDR\t\d{5}": (
        "in Catmandu's Breaker form (line 1), which has lost the indicators and the bounds of "
        "fields; load the file that it was made from"
    ),
}


def read(rest: Stream, head: bytes) -> Iterator[ReadResult]:
    """Yield the records of a file, given its first bytes and the rest. Raises ``SourceError``."""
    for signature, kind in _UNSUPPORTED.items():
        if re.match(signature, head, re.DOTALL):
            raise NoRecordsError(f"it is {kind}")
    guard = GapGuard()  # gives up on a long stretch without a readable record
    stream = buffered(rest.read, guard.count_bytes, head)
    if iso2709.recognizes(head):
        return guard.watch(iso2709.read(stream))
    beginning = decode_head(head)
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
    if booklist.recognizes(head):
        return guard.watch(booklist.read(TextSource(stream, head)))
    start = re.search(r"^[\[{]", beginning, re.M)
    if start and marcjson.recognizes(beginning[start.start() :]):
        raise SourceError("there is text above its JSON; remove that")
    raise NoRecordsError(
        "it is not ISO 2709, MARCXML, MARC-in-JSON, mnemonic MARC, Aleph sequential or RDF, "
        "nor a table whose header names a column “title”"
    )
