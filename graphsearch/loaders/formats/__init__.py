"""The file formats, one reader each, and telling them apart by content."""

import re
from collections.abc import Iterator

from graphsearch.analysis.encodings.decoding import TextSource, decode_head, mend
from graphsearch.errors import SourceError
from graphsearch.loaders.formats import aleph, booklist, iso2709, marcjson, marcxml, mnemonic
from graphsearch.loaders.rdf import syntax
from graphsearch.loaders.record import Finding, NoRecordsError
from graphsearch.loaders.streams import Gap, Stream, watched

HEAD_SIZE = 1 << 17
"""More than the longest record that ISO 2709 can hold."""

_TEXT_FORMATS = (marcxml, marcjson, mnemonic, aleph)
# What people do try to load, and is better named than misread.
_NOT_READ = {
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


def read(rest: Stream, head: bytes) -> Iterator[Finding]:
    """The records of a file, of which ``head`` has been read. Raises ``SourceError``."""
    for signature, kind in _NOT_READ.items():
        if re.match(signature, head, re.DOTALL):
            raise NoRecordsError(f"it is {kind}")
    gap = Gap()
    stream = watched(rest, gap.count, head)
    if iso2709.recognizes(head):
        return gap.follow(iso2709.read(stream))
    beginning = decode_head(head)
    if not beginning.strip():
        is_whole = len(head) < HEAD_SIZE
        raise NoRecordsError(
            "it is empty" if is_whole else f"its first {HEAD_SIZE:,} bytes are blank"
        )
    if rdf_syntax := syntax.recognize(beginning):  # which is one record, and has its own limits
        problems: list[str] = []
        text = mend(syntax.whole_text(TextSource(watched(rest, head=head), head)), problems)
        return iter([syntax.read(text, rdf_syntax, problems)])
    for module in _TEXT_FORMATS:
        if module.recognizes(beginning):
            return gap.follow(module.read(TextSource(stream, head)))
    if booklist.recognizes(head):
        return gap.follow(booklist.read(TextSource(stream, head)))
    if (start := re.search(r"^[\[{]", beginning, re.M)) and marcjson.recognizes(
        beginning[start.start() :]
    ):
        raise SourceError("there is text above its JSON; remove that")
    raise NoRecordsError(
        "it is not ISO 2709, MARCXML, MARC-in-JSON, mnemonic MARC, Aleph sequential or RDF, "
        "nor a table whose header names a column “title”"
    )
