"""Reads the copies in a book list's row, and merges the rows that are copies of one edition."""

import re
from collections import Counter
from hashlib import blake2b

from graphsearch.analysis import markup, tokenizer
from graphsearch.loaders.formats.booklist import cells
from graphsearch.loaders.formats.booklist.columns import BookRow
from graphsearch.loaders.formats.booklist.fields import field
from graphsearch.loaders.record import SUBFIELD, Field, Record

MEANINGS = ("library", "location", "shelf", "call_number", "barcode", "copy_number")

_CALL_NUMBER = re.compile(
    r"(?:[A-Za-z]{1,4} ?)?\d{3}(?:\.\d+.*| [^\W\d_]{3}\b.*)"  # Dewey: 720.1, J 599 MAR
    r"|[A-Z]{1,3} ?\d{1,4}(?:\.\d+)?(?: ?\.| )[A-Z]\d.*"  # Library of Congress: PR6063 .A7
    r"|(?:[A-Z]{1,2}|FIC|JFIC|BIO) [A-Z]{3}"  # fiction and biography: F MAR
)
# Without an ISBN or an id, rows that differ in one of these are different editions.
_EDITION_TAGS = ("007", "022", "245", "250", "264", "490", "700", "710", "773")
_NOT_REPEATED = ("007", "041", "046", "1", "240", "245", "250", "264", "300")


def copy_fields(book: BookRow, accession_number: str) -> list[str]:
    """Take the cells about copies, and return an 852 for each barcode, or one if there is none."""
    library, call_number = book.take("library"), book.take("call_number")
    location, shelf = book.take("location"), book.take("shelf")
    if not call_number and _CALL_NUMBER.fullmatch(shelf):
        call_number, shelf = shelf, ""
    location = ", ".join(filter(None, (location, shelf)))
    subfields = {
        "3": book.take("copy_volume"),
        "b" if location else "a": library,  # $b without $c would be read as a location
        "c": location,
        "h": call_number,
        "t": cells.whole_number(book.take("copy_number")),
        "z": markup.plain_text(book.take("copy_note")),
    }
    barcodes = book.parse("barcode", cells.barcodes) or [accession_number]
    return list(filter(None, (field("852", **subfields, p=barcode) for barcode in barcodes)))


def merge_key(edition: str, record: Record, *, lists_copies: bool, is_certain: bool) -> str:
    """Return a key that is equal for the rows that are copies of one edition.

    ``edition`` is an id, and ``is_certain`` if it rests on a number. Unless the list has columns
    for copies, rows must be equal throughout: what differs may be all that tells two books apart.
    """
    if not lists_copies:
        compared = record.fields
    elif is_certain:
        compared = []
    else:
        compared = [tokenizer.normalize(f) for f in record.fields if f.startswith(_EDITION_TAGS)]
    return blake2b("\n".join([edition, *compared]).encode(), digest_size=12).hexdigest()


def merge(records: list[Record]) -> Record:
    """Merge the rows of one edition. Where they disagree the first wins, and the rest are notes."""
    fields = dict.fromkeys(data for data in records[0].fields if not data.startswith("852"))
    tags = {_slot(data) for data in fields}
    for record in records[1:]:
        for data in record.fields:
            if data in fields or data.startswith(("001", "852")):
                continue
            if not data.startswith(_NOT_REPEATED) or _slot(data) not in tags:
                fields[data] = None
                tags.add(_slot(data))
            elif text := Field(data[:3], data[3:]).text("abcnp"):
                fields[field("500", a=f"Another copy has: {text}")] = None
    merged = [*fields, *_distinct_copies(records)]
    return Record(records[0].leader, sorted(merged, key=lambda data: data[:3]))


def _slot(data: str) -> str:
    """Return a field's tag, or "1" for any main entry."""
    return "1" if data.startswith("1") else data[:3]


def _distinct_copies(records: list[Record]) -> list[str]:
    """Return each row's 852. Equal ones are one copy if they have a barcode, or else numbered."""
    listed = [data for record in records for data in record.controls("852") or ["  "]]
    copies = []
    for data, count in Counter(listed).items():
        if SUBFIELD + "p" in data or SUBFIELD + "t" in data or (count == 1 and data.strip()):
            copies.append("852" + data)
        else:
            copies += [f"852{data}{SUBFIELD}t{number}" for number in range(1, count + 1)]
    return copies
