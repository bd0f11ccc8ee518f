"""The MARC 21 record for a row."""

import re
from collections.abc import Iterator
from hashlib import blake2b

from graphsearch.analysis import tokenizer
from graphsearch.analysis.isbn import isbn13
from graphsearch.analysis.tables.delimited import SCIENTIFIC
from graphsearch.loaders.formats.booklist import cells, credits
from graphsearch.loaders.formats.booklist.columns import Book
from graphsearch.loaders.formats.booklist.vocabulary import FORMATS
from graphsearch.loaders.record import Record, data_field

# "Mockingjay (The Hunger Games, #3)", as Goodreads writes titles.
_SERIES_IN_TITLE = re.compile(r" \(([^()#]+?),? #([\d.-]+)[^()]*\)$")
_SIMPLE = {"issn": "022", "lcc": "050", "dewey": "082", "variant_title": "246", "edition": "250"}
_PROSE = {"note": "500", "contents": "505", "summary": "520"}
_TERMS = {"subject": "650", "keyword": "653", "genre": "655"}
_EDITION = (("100", "a"), ("110", "a"), ("245", "b"), ("041", "a"), ("250", "a"), ("264", "bc"))


def stated_number(book: Book) -> str:
    if any(map(SCIENTIFIC.fullmatch, book.peek("id")[:1])):
        book.problems.append("a spreadsheet has rounded the id; the row is known by its content")
        return ""
    return re.sub(r"^(\d+)\.0$", r"\1", book.take("id"))


def identity(record: Record) -> str:
    """A number for a row without an id. Subjects, notes and the order of rows do not change it."""
    isbns = sorted(filter(None, map(isbn13, record.values("020", "a"))))
    edition = [" ".join(record.values(tag, codes)) for tag, codes in _EDITION]
    marks = [*record.values("245", "an"), *(isbns[:1] or [record.leader[6], *edition])]
    return (
        "x"
        + blake2b("\n".join(map(tokenizer.normalize, marks)).encode(), digest_size=8).hexdigest()
    )


def record(book: Book) -> Record:
    """Without a control number."""
    kind, carrier = _format(book)
    fields = [
        carrier and "007" + carrier,
        *credits.fields(book),
        *_titles(book),
        *_publication(book),
        *_description(book),
        *_notes(book),
    ]
    ordered = sorted(filter(None, fields), key=lambda field: field[:3])
    return Record(f"00000n{kind}m a22000003  4500", ordered)


def _field(tag: str, indicators: str = "  ", **subfields: str) -> str:
    filled = [(code, value) for code, value in subfields.items() if value]
    return data_field(tag, indicators, filled) if filled else ""


def _format(book: Book) -> tuple[str, str]:
    """The type of record and the carrier. The cell stays, as it may say more: "Paperback"."""
    stated = f" {tokenizer.normalize(' '.join(book.peek('format')))} "
    for phrases, kind, carrier in FORMATS if stated.strip() else ():
        if any(f" {phrase} " in stated for phrase in phrases):
            return kind, carrier
    return "i" if book.has("nrt") and not stated.strip() else "a", ""


def _titles(book: Book) -> Iterator[str]:
    title, subtitle, series = book.take("title"), book.take("subtitle"), book.take("series")
    title, subtitle = cells.prose(title) or title, cells.prose(subtitle)  # Zotero marks italics
    # Calibre numbers books that are in no series.
    place = book.take("series_number") or (book.take("volume") if series else "")
    if (named := _SERIES_IN_TITLE.search(title)) and named.start():
        title, series, place = title[: named.start()], series or named[1], place or named[2]
    main, colon, rest = title.partition(": ")
    if colon and main:
        title, subtitle = main.strip(), " : ".join(filter(None, (rest, subtitle)))
    host, volume = book.take("host"), book.take("volume")
    yield _field("245", "00", a=title, n="" if host else volume, b=subtitle)
    yield _field("240", "10", a=book.take("original_title").partition(": ")[0].strip())
    yield _field("490", "0 ", a=series, v=series and cells.whole_number(place))
    yield _field("773", "0 ", t=host, g=host and volume)


def _publication(book: Book) -> Iterator[str]:
    isbns = book.parse("isbn", cells.isbns)
    for listed in book.peek("identifiers"):
        for labelled in re.findall(r"isbn:([\dXx-]+)", listed):
            isbns += cells.isbns(labelled, book.problems)
    yield from (_field("020", a=isbn) for isbn in dict.fromkeys(isbns))
    year = "".join(book.parse("year", cells.years)[:1])
    yield _field("264", " 1", a=book.take("place"), b=book.take("publisher"), c=year)
    yield _field("046", k="".join(book.parse("original_year", cells.years)[:1]))
    pages = cells.whole_number(book.take("pages"))
    yield _field("300", a=f"{pages} pages" if pages.isdigit() else pages)
    yield _field("856", "4 ", u=book.take("url"))
    yield _field("852", b=book.take("location"), j=book.take("call_number"), p=book.take("barcode"))


def _description(book: Book) -> Iterator[str]:
    languages = [("a", code) for code in book.parse("language", cells.languages)]
    originals = [("h", code) for code in book.parse("original_language", cells.languages)]
    translated = [(h, code) for h, code in originals if ("a", code) not in languages]
    if languages or translated:
        yield data_field("041", "1 " if translated else "0 ", languages + translated)
    for meaning, tag in _SIMPLE.items():
        yield _field(tag, a=book.take(meaning))
    for meaning, tag in _TERMS.items():
        terms = [term for cell in book.take_all(meaning) for term in cells.terms(cell)]
        yield from (_field(tag, " 4", a=term) for term in dict.fromkeys(terms))
    for meaning, tag in _PROSE.items():
        yield from (_field(tag, a=cells.prose(cell)) for cell in book.take_all(meaning))


def _notes(book: Book) -> Iterator[str]:
    """Everything else. 590 is in the kept record, and is never shown."""
    yield from (_field("590", "0 ", a=cells.prose(cell)) for cell in book.take_all("unshown"))
    for name, cell in book.rest():
        yield _field("500", a=": ".join(filter(None, (name, cells.prose(cell)))))
