"""Builds the MARC 21 record for one row of a book list (a CSV or TSV table of books)."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from hashlib import blake2b

from graphsearch.analysis import markup, tokenizer
from graphsearch.analysis.isbn import isbn13
from graphsearch.analysis.tables.delimited import SCIENTIFIC
from graphsearch.loaders.formats.booklist import cells
from graphsearch.loaders.formats.booklist.columns import BookRow
from graphsearch.loaders.formats.booklist.names import Heading, parse_headings, parse_person
from graphsearch.loaders.formats.booklist.vocabulary import FORMATS, ROLES
from graphsearch.loaders.record import Record, data_field
from graphsearch.ontology.roles import find_role

# "Mockingjay (The Hunger Games, #3)", as Goodreads writes titles.
_SERIES_IN_TITLE = re.compile(r" \(([^()#]+?),? #([\d.-]+)[^()]*\)$")
# The MARC tags of the columns that are copied as they are, as prose, and as lists of terms.
_PLAIN = {"issn": "022", "lcc": "050", "dewey": "082", "variant_title": "246", "edition": "250"}
_PROSE = {"note": "500", "contents": "505", "summary": "520"}
_TERMS = {"subject": "650", "keyword": "653", "genre": "655"}
# The tags and subfields that identify an edition which has no ISBN.
_EDITION = {"100": "a", "110": "a", "245": "b", "041": "a", "250": "a", "264": "bc"}


def build_record(book: BookRow, id_counts: Counter[str]) -> Record | None:
    """Build the record for a row, or None if it has no title. ``id_counts`` tracks ids in use."""
    if not book.peek("title"):
        book.problems[:] = ["the row has no title"]
        return None
    stated_id = _stated_id(book)
    record_type, carrier = _type_and_carrier(book)
    fields = [
        carrier and "007" + carrier,
        *_name_fields(book),
        *_title_fields(book),
        *_publication_fields(book),
        *_description_fields(book),
        *_note_fields(book),
    ]
    fields = sorted(filter(None, fields), key=lambda field: field[:3])
    leader = f"00000n{record_type}m a22000003  4500"  # a new monograph, at abbreviated level
    number = stated_id or _content_id(Record(leader, fields))
    id_counts[number] += 1
    if id_counts[number] > 1 and stated_id:
        book.problems.append(f"an earlier row also has the id {number}; this one replaces it")
    elif id_counts[number] > 1:
        number += f"-{id_counts[number]}"  # another copy, which may differ in its notes
    return Record(leader, ["001" + number, *fields])


def _stated_id(book: BookRow) -> str:
    if any(map(SCIENTIFIC.fullmatch, book.peek("id")[:1])):
        book.problems.append("a spreadsheet has rounded the id; the row's content identifies it")
        return ""
    return re.sub(r"^(\d+)\.0$", r"\1", book.take("id"))


def _content_id(record: Record) -> str:
    """Derive an id for a row without one. Subjects, notes and row order do not affect it."""
    isbns = sorted(filter(None, map(isbn13, record.values("020", "a"))))
    edition = [" ".join(record.values(tag, codes)) for tag, codes in _EDITION.items()]
    parts = [*record.values("245", "an"), *(isbns[:1] or [record.leader[6], *edition])]
    content = "\n".join(map(tokenizer.normalize, parts))
    return "x" + blake2b(content.encode(), digest_size=8).hexdigest()


def _field(tag: str, indicators: str = "  ", **subfields: str) -> str:
    """Build a data field from the subfields that are not empty, or return "" if all are."""
    filled = [(code, value) for code, value in subfields.items() if value]
    return data_field(tag, indicators, filled) if filled else ""


def _type_and_carrier(book: BookRow) -> tuple[str, str]:
    """Return leader/06 and the 007. The cell also stays as a note, since it may say more."""
    stated = f" {tokenizer.normalize(' '.join(book.peek('format')))} "
    for phrases, record_type, carrier in FORMATS if stated.strip() else ():
        if any(f" {phrase} " in stated for phrase in phrases):
            return record_type, carrier
    return "i" if book.peek("nrt") and not stated.strip() else "a", ""  # narrated, or else text


def _title_fields(book: BookRow) -> Iterator[str]:
    title, series = book.take("title"), book.take("series")
    title = markup.plain_text(title) or title  # Zotero marks italics with HTML
    subtitle = markup.plain_text(book.take("subtitle"))
    # The number is used only with a series: Calibre also numbers books that are in none.
    number = book.take("series_number") or (book.take("volume") if series else "")
    if (match := _SERIES_IN_TITLE.search(title)) and match.start():
        title, series, number = title[: match.start()], series or match[1], number or match[2]
    main, colon, rest = title.partition(": ")
    if colon and main:
        title, subtitle = main.strip(), " : ".join(filter(None, (rest, subtitle)))
    host, volume = book.take("host"), book.take("volume")
    yield _field("245", "00", a=title, n="" if host else volume, b=subtitle)
    yield _field("240", "10", a=book.take("original_title").partition(": ")[0].strip())
    yield _field("490", "0 ", a=series, v=series and cells.whole_number(number))
    yield _field("773", "0 ", t=host, g=host and volume)


def _publication_fields(book: BookRow) -> Iterator[str]:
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


def _description_fields(book: BookRow) -> Iterator[str]:
    languages = [("a", code) for code in book.parse("language", cells.languages)]
    originals = [("h", code) for code in book.parse("original_language", cells.languages)]
    translated = [(h, code) for h, code in originals if ("a", code) not in languages]
    if languages or translated:
        yield data_field("041", "1 " if translated else "0 ", languages + translated)
    for meaning, tag in _PLAIN.items():
        yield _field(tag, a=book.take(meaning))
    for meaning, tag in _TERMS.items():
        terms = [term for cell in book.take_all(meaning) for term in cells.terms(cell)]
        yield from (_field(tag, " 4", a=term) for term in dict.fromkeys(terms))
    for meaning, tag in _PROSE.items():
        yield from (_field(tag, a=markup.plain_text(cell)) for cell in book.take_all(meaning))


def _note_fields(book: BookRow) -> Iterator[str]:
    """Turn all remaining cells into notes. A 590 is stored with the record but never shown."""
    yield from (_field("590", "0 ", a=markup.plain_text(cell)) for cell in book.take_all("unshown"))
    for name, cell in book.remaining():
        yield _field("500", a=": ".join(filter(None, (name, markup.plain_text(cell)))))


def _name_fields(book: BookRow) -> Iterator[str]:
    """Yield the 1XX and 7XX fields. The first author in a creating role is the main entry."""
    authors = _with_roles(_authors(book), book.take("author_role"))
    others = [
        replace(heading, role=heading.role or role)
        for role in ROLES
        for heading in _take_names(book, role, book.problems)
    ]
    # Only programs write this column. Their commas always separate people, so warnings are dropped.
    others += _with_roles(_take_names(book, "contributor", []), book.take("contributor_role"))
    authors = [replace(heading, role=heading.role or "aut") for heading in authors]
    main = next((a for a in authors if (relator := find_role(a.role)) and relator.creates), None)
    for heading in dict.fromkeys(authors + others):
        yield _name_field(heading, is_main=heading == main)


def _take_names(book: BookRow, meaning: str, problems: list[str]) -> list[Heading]:
    return [name for cell in book.take_all(meaning) for name in parse_headings(cell, problems)]


def _authors(book: BookRow) -> list[Heading]:
    """Return the authors, using any columns of inverted names to find their surnames."""
    surname, forename = book.take("author_surname"), book.take("author_forename")
    sortable = _take_names(book, "author_filed", [])
    if surname:
        sortable.insert(0, parse_person(f"{surname}, {forename}") if forename else Heading(surname))
    authors = _take_names(book, "author", book.problems)
    if forename and not surname:
        authors = authors or [Heading(forename)]
    by_surname = sorted(sortable, key=lambda name: -len(name.surname))
    inverted = {name.tokens: name for name in reversed(by_surname) if "," in name.name}
    for index, heading in enumerate(authors):
        # Inverting by rule cuts surnames short, so of two inversions the longer surname is right.
        other = inverted.get(heading.tokens, heading)
        if not heading.is_body and len(other.surname) > len(heading.surname):
            authors[index] = replace(heading, name=other.name)
    return authors or sortable


def _with_roles(headings: list[Heading], cell: str) -> list[Heading]:
    """Assign roles from a cell that lists them in the order of the names."""
    roles = [role.code if (role := find_role(term)) else "" for term in re.split("[|;]", cell)]
    roles += [""] * len(headings)
    return [replace(h, role=h.role or role) for h, role in zip(headings, roles, strict=False)]


def _name_field(heading: Heading, *, is_main: bool) -> str:
    tag = ("1" if is_main else "7") + ("10" if heading.is_body else "00")
    name_type = "2" if heading.is_body else "1" if "," in heading.name else "0"
    subfields = {"a": heading.name, "c": heading.addition, "d": heading.dates, "4": heading.role}
    return _field(tag, name_type + " ", **subfields)
