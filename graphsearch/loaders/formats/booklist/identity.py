"""Gives each row of a book list its control number (001), the same at every load.

Stored catalogues hold these numbers, so the same row must give the same number in every release.
That is why the number is derived from a plain reading of the row, with fixed word lists, and not
from the record, whose reading improves.
"""

import re
from collections import Counter
from hashlib import blake2b

from graphsearch.analysis import tokenizer
from graphsearch.analysis.isbn import isbn13
from graphsearch.analysis.tables.delimited import SCIENTIFIC
from graphsearch.loaders.formats.booklist import cells, credits, names, records, titles, vocabulary
from graphsearch.loaders.formats.booklist.columns import BookRow
from graphsearch.loaders.record import SUBFIELD, Field


class Numbering:
    """The control numbers given so far in one file, which may have several sheets."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._keys: dict[str, str] = {}

    def next_number(self, content_id: str) -> str:
        """Return a row's content id, with a suffix if earlier rows have the same."""
        self._counts[content_id] += 1
        count = self._counts[content_id]
        return f"{content_id}-{count}" if count > 1 else content_id

    def key_of(self, stated_id: str) -> str:
        """Return the merge key of the last row with this id, or ""."""
        return self._keys.get(stated_id, "")

    def claim(self, stated_id: str, key: str) -> bool:
        """Give an id to the rows with this merge key. Returns false if other rows had it."""
        previous, self._keys[stated_id] = self._keys.get(stated_id, key), key
        return previous == key


def stated_id(book: BookRow) -> str:
    """Take the row's id. Returns "" if it has none, or if a spreadsheet has rounded it."""
    if any(map(SCIENTIFIC.fullmatch, book.peek("id")[:1])):
        book.problems.append("a spreadsheet has rounded the id; the row's content identifies it")
        return ""
    return re.sub(r"^(\d+)\.0$", r"\1", book.take("id"))


def content_id(book: BookRow) -> str:
    """Derive an id from a row's title and its ISBN, or else from what tells editions apart."""
    title = titles.take_title(book)
    parts = list(filter(None, map(_as_subfield, (title.main, "" if title.host else title.volume))))
    if isbns := sorted(filter(None, map(isbn13, records.take_isbns(book)))):
        parts.append(isbns[0])
    else:
        record_type = _record_type(book)
        main = credits.main_entry(credits.take_authors(book, names.has_identifying_body_word))
        imprint = [book.take("publisher"), *book.parse("year", cells.years)[:1]]
        edition = [
            main.name if main and not main.is_body else "",
            main.name if main and main.is_body else "",
            title.subtitle,
            " ".join(book.parse("language", cells.languages)),
            book.take("edition"),
            " ".join(filter(None, imprint)),
        ]
        parts += [record_type, *map(_as_subfield, edition)]
    content = "\n".join(map(tokenizer.normalize, parts))
    return "x" + blake2b(content.encode(), digest_size=8).hexdigest()


def _as_subfield(text: str) -> str:
    """Normalize text as reading it from a MARC field does."""
    return text and Field("500", f"  {SUBFIELD}a{text}").first("a")


def _record_type(book: BookRow) -> str:
    stated = tokenizer.normalize(" ".join(book.peek("format")))
    if not stated:
        return "i" if book.peek("nrt") else "a"
    types = vocabulary.IDENTIFYING_TYPES.items()
    return next((code for code, words in types if vocabulary.has_phrase(stated, words)), "a")
