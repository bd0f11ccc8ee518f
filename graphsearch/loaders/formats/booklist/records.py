"""Builds the MARC 21 record for one row of a book list."""

import re
from collections.abc import Iterator

from graphsearch.analysis import markup, tokenizer
from graphsearch.loaders.formats.booklist import cells, credits, imprints, titles, vocabulary
from graphsearch.loaders.formats.booklist.columns import BookRow
from graphsearch.loaders.formats.booklist.fields import field
from graphsearch.loaders.formats.booklist.titles import RowTitle
from graphsearch.loaders.formats.booklist.vocabulary import Format
from graphsearch.loaders.record import SUBFIELD, Record, data_field

# The MARC tags of the columns that are copied as they are, as prose, and as lists of terms.
_PLAIN = {"lcc": "050", "dewey": "082", "variant_title": "246"}
_PROSE = {"note": "500", "contents": "505", "summary": "520"}
_TERMS = {"subject": "650", "keyword": "653", "genre": "655"}
_COMPONENT_LEVELS = "ab"  # leader/07 of a part of a book, and of a serial


def build_record(book: BookRow, copy_fields: list[str]) -> Record:
    """Build the record, without its 001, from the cells that are left in a row."""
    title = titles.take_title(book)
    titles.split_brackets(title)
    imprint = imprints.take_imprint(book)
    kind = _format(book, title, imprint.remark)
    is_component = bool(title.host) and kind.level in _COMPONENT_LEVELS
    fields = [
        kind.carrier and "007" + kind.carrier,
        kind.field.replace("$", SUBFIELD),
        *credits.name_fields(book),
        *_title_fields(book, title),
        *(_host_fields(book, title, kind, imprint.year) if is_component else ()),
        *_number_fields(book),
        *_publication_fields(book, imprint, title),
        *_description_fields(book),
        "" if is_component else field("773", "0 ", t=title.host, g=title.host and title.volume),
        field("856", "40" if kind.carrier.startswith("cr") else "4 ", u=book.take("url")),
        *copy_fields,
        *_note_fields(book),
    ]
    leader = f"00000n{kind.type}{kind.level} a22000003  4500"  # new, and at abbreviated level
    return Record(leader, sorted(filter(None, fields), key=lambda data: data[:3]))


def take_isbns(book: BookRow) -> list[str]:
    """Take the row's valid ISBNs, also from Calibre's list of identifiers."""
    isbns = book.parse("isbn", cells.isbns)
    for listed in book.peek("identifiers"):
        for labelled in re.findall(r"isbn:([\dXx-]+)", listed):
            isbns += cells.isbns(labelled, book.problems)
    return list(dict.fromkeys(isbns))


def _format(book: BookRow, title: RowTitle, remark: str) -> Format:
    """Return the row's format. Its cell also stays as a note, since it may say more."""
    stated = tokenizer.normalize(" ".join([*book.peek("format"), title.medium, remark]))
    for kind in vocabulary.FORMATS if stated else ():
        if vocabulary.has_phrase(stated, kind.words):
            return kind
    if book.peek("nrt") and not stated:
        return Format(type="i")
    return Format(level="a" if title.host and not stated else "m")


def _title_fields(book: BookRow, title: RowTitle) -> Iterator[str]:
    issue = "" if title.host else book.take("issue")
    volume = "" if title.host else ", ".join(filter(None, (title.volume, issue and f"no. {issue}")))
    medium = title.medium and f"[{title.medium}]"
    yield field("245", "00", a=title.main, n=volume, p=title.part, h=medium, b=title.subtitle)
    yield field("240", "10", a=book.take("original_title").partition(": ")[0].strip())
    yield field(
        "490", "0 ", a=title.series, v=title.series and cells.whole_number(title.series_number)
    )
    yield field("500", a=title.remark)


def _host_fields(book: BookRow, title: RowTitle, kind: Format, year: str) -> Iterator[str]:
    """Yield the 773 of an article or a chapter. The row's ISSN and ISBN are those of the host."""
    numbers = {"Vol.": title.volume, "no.": book.take("issue")}
    place = ", ".join(f"{name} {cells.whole_number(n)}" for name, n in numbers.items() if n)
    place += f" ({year})" if place and year else ""
    if any(re.search(r"\d ?[-–]+ ?\w", cell) for cell in book.peek("pages")[:1]):
        place = ", ".join(filter(None, (place, f"p. {book.take('pages')}")))
    subfields = [("t", title.host), ("g", place), ("x", book.take("issn"))]
    subfields += [("z", isbn) for isbn in take_isbns(book)]
    if book.peek("format"):  # $7 says whether the host is a serial or a monograph
        subfields.insert(0, ("7", "nnas" if kind.level == "b" else "nnam"))
    yield data_field("773", "0 ", [pair for pair in subfields if pair[1]])


def _number_fields(book: BookRow) -> Iterator[str]:
    yield from (field("020", a=isbn) for isbn in take_isbns(book))
    yield field("022", a=book.take("issn"))
    yield from (field("010", a=number) for number in book.parse("lccn", cells.exact_number))
    for number in book.parse("oclc", cells.exact_number):
        yield field("035", a="(OCoLC)" + number.removeprefix("(OCoLC)"))
    if doi := book.take("doi"):
        yield data_field("024", "7 ", [("a", doi), ("2", "doi")])


def _publication_fields(book: BookRow, imprint: imprints.Imprint, title: RowTitle) -> Iterator[str]:
    editions = dict.fromkeys((book.take("edition") or imprint.edition, title.edition))
    yield field("250", a=", ".join(filter(None, editions)))
    yield field("264", " 1", a=imprint.place, b=imprint.publisher, c=imprint.year)
    yield field("046", k="".join(book.parse("original_year", cells.years)[:1]))
    pages = cells.whole_number(book.take("pages")) or imprint.pages
    yield field("300", a=f"{pages} pages" if pages.isdigit() else pages)
    yield field("500", a="" if imprint.remark in book.peek("format") else imprint.remark)


def _description_fields(book: BookRow) -> Iterator[str]:
    languages = [("a", code) for code in book.parse("language", cells.languages)]
    originals = [("h", code) for code in book.parse("original_language", cells.languages)]
    translated = [(h, code) for h, code in originals if ("a", code) not in languages]
    if languages or translated:
        yield data_field("041", "1 " if translated else "0 ", languages + translated)
    for meaning, tag in _PLAIN.items():
        yield field(tag, a=book.take(meaning))
    for meaning, tag in _TERMS.items():
        terms = [term for cell in book.take_all(meaning) for term in cells.terms(cell)]
        indicators = "  " if tag == "653" else " 4"  # 4: the source is not specified
        yield from (field(tag, indicators, a=term) for term in dict.fromkeys(terms))
    for meaning, tag in _PROSE.items():
        yield from (field(tag, a=markup.plain_text(cell)) for cell in book.take_all(meaning))


def _note_fields(book: BookRow) -> Iterator[str]:
    """Turn all remaining cells into notes. A 590 is stored with the record but never shown."""
    yield from (field("590", "0 ", a=markup.plain_text(cell)) for cell in book.take_all("unshown"))
    for name, cell in book.remaining():
        yield field("500", a=": ".join(filter(None, (name, markup.plain_text(cell)))))
