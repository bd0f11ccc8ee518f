"""Turns each row of a book list into a numbered record, or says why it is not one."""

import re
from collections.abc import Iterator

from graphsearch.analysis import tokenizer
from graphsearch.analysis.tables.delimited import Row
from graphsearch.loaders.formats.booklist import cells, copies, identity, records, vocabulary
from graphsearch.loaders.formats.booklist.columns import BookRow, Header
from graphsearch.loaders.formats.merging import ParsedRow
from graphsearch.loaders.record import Notice, ParsedRecord, ReadResult, Record

_UNKNOWN = "columns that are not understood are kept as notes"
_AMOUNT = re.compile(r"(?:[A-Z]{3}|kr\.?)?[\W\d]*(?:[A-Z]{3}|kr\.?)?")


class Reader:
    """Reads the rows below a book list's header. ``remark`` names the columns not understood."""

    def __init__(self, header: Row, numbering: identity.Numbering) -> None:
        self._header = Header(header, vocabulary.COLUMNS)
        self._identifying = Header(header, vocabulary.IDENTIFYING_COLUMNS)
        self._numbering = numbering
        self._lists_copies = any(meaning in self._header.indexes for meaning in copies.MEANINGS)
        self._unnamed = set(self._header.unnamed)  # each is reported when a row first fills it
        listed = ", ".join(f"“{name}”" for name in self._header.unknown)
        self.remark = listed and f"{_UNKNOWN}: {listed}"

    def read(self, row: Row, position: str) -> Iterator[ReadResult]:
        """Yield the record of one row, after any notices about it."""
        book = BookRow(self._header, row, [])
        if is_total(row) and not _has_isbn_or_year(book):
            yield Notice(position, "passed over: it is a row of totals, not a book")
            return
        for index in [i for i, cell in enumerate(row.cells) if cell and i in self._unnamed]:
            self._unnamed.remove(index)
            yield Notice(position, f"{_UNKNOWN}: column {index + 1}, which has no name")
        yield self._parse(row, book, position)

    def _parse(self, row: Row, book: BookRow, position: str) -> ParsedRecord:
        is_copy_id = book.column_name("id") in vocabulary.COPY_IDS
        stated_id, has_title = identity.stated_id(book), bool(book.peek("title"))
        copy_fields = copies.copy_fields(book, stated_id if is_copy_id else "")
        known_key = "" if is_copy_id else self._numbering.key_of(stated_id)
        if not has_title and not (known_key and copy_fields):  # a report may print a title once
            return ParsedRecord(position, None, ["the row has no title"])
        record = records.build_record(book, copy_fields)
        if is_record_id := bool(stated_id) and not is_copy_id:
            number, edition = stated_id, stated_id + _title_key(record)
        else:
            edition = identity.content_id(BookRow(self._identifying, row, []))
            number = stated_id or self._numbering.next_number(edition)
        key = (
            known_key
            if not has_title
            else copies.merge_key(
                edition,
                record,
                lists_copies=self._lists_copies or is_copy_id,
                is_certain=is_record_id or bool(record.control("020")),
            )
        )
        if stated_id and not self._numbering.claim(stated_id, key):
            book.problems.append(f"an earlier row also has the id {number}; this one replaces it")
        record = Record(record.leader, ["001" + number, *record.fields])
        return ParsedRow(position, record, book.problems, key=key, merge=copies.merge)


def _title_key(record: Record) -> str:
    return "\n" + tokenizer.normalize(" ".join(record.values("245", "a")))


def is_total(row: Row) -> bool:
    """Return whether a row has only a word such as "Total" and amounts."""
    texts = [cell for cell in row.cells if not _AMOUNT.fullmatch(cell) or cell.isalpha()]
    if not 0 < len(texts) < 4:
        return False
    words = [word for text in texts for word in tokenizer.folded_tokens(text)]
    label = [word for word in words if word.isalpha() and word not in vocabulary.COUNTED]
    has_amount = any(re.search(r"\d", cell) for cell in row.cells)
    return " ".join(label) in vocabulary.TOTALS and (has_amount or row.width > 1)


def _has_isbn_or_year(book: BookRow) -> bool:
    has_isbn = any(cells.isbns(cell, []) for cell in book.peek("isbn"))
    return has_isbn or any(cells.years(cell, []) for cell in book.peek("year"))
