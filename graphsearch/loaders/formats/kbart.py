"""Reads KBART (NISO RP-9, phases I and II): a provider's list of its online journals and books.

Each row becomes a MARC 21 record of an online resource, whose 856 says what the link covers.
"""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from hashlib import blake2b

from stdnum import issn

from graphsearch.analysis import markup, tokenizer
from graphsearch.analysis.isbn import isbn13
from graphsearch.analysis.tables.delimited import Row
from graphsearch.loaders.formats.booklist import cells
from graphsearch.loaders.formats.booklist.credits import name_field
from graphsearch.loaders.formats.booklist.fields import field
from graphsearch.loaders.formats.booklist.names import parse_headings
from graphsearch.loaders.formats.booklist.reader import is_total
from graphsearch.loaders.formats.merging import ParsedRow
from graphsearch.loaders.record import Notice, ParsedRecord, ReadResult, Record, data_field

_COLUMN_NAMES = """publication_title print_identifier online_identifier date_first_issue_online
    num_first_vol_online num_first_issue_online date_last_issue_online num_last_vol_online
    num_last_issue_online title_url first_author title_id embargo_info coverage_depth
    coverage_notes notes publisher_name publication_type date_monograph_published_print
    date_monograph_published_online monograph_volume monograph_edition first_editor
    parent_publication_title_id preceding_publication_title_id access_type"""
COLUMNS = frozenset(_COLUMN_NAMES.split())

_Title = dict[str, str]  # a row's cells, with every name in COLUMNS
_NO_VALUE = re.compile(r"(?i)null|n/a|#n/a|none|unknown|[-–—]")
_ISSN = re.compile(r"(?i)(?:e?-?issn:? *)?(\d{4})[-‐-― ]?(\d{3}[\dX])")
_EMBARGO = re.compile(r"([PR])(\d{1,5})([DMY])")
_DAY_ZERO = date(1899, 12, 30)  # from which spreadsheets count days
_UNITS = {"D": "day", "M": "month", "Y": "year"}
_FULL_TEXT = {"", "fulltext", "volltext", "ebook"}
_UNKNOWN_YEAR, _ONGOING = "uuuu", "9999"  # as 008 writes them
_NOT_REPEATED = ("001", "008", "100", "110", "245", "250", "264")


def _column(name: str) -> str:
    return re.sub(r"[\s-]+", "_", name.lower())


def header_score(row: Row) -> int:
    """Return how many KBART columns a row names, or 0 if it is not KBART's header."""
    names = COLUMNS.intersection(map(_column, row.cells))
    is_kbart = "publication_title" in names and len(names - {"notes"}) > 1
    return len(names) if is_kbart and "title" not in map(_column, row.cells) else 0


class Reader:
    """Reads the rows below a KBART header. ``remark`` names the columns that it leaves out."""

    def __init__(self, header: Row) -> None:
        self._names = [_column(name) for name in header.cells]
        others = [f"“{name}”" for name in header.cells if name and _column(name) not in COLUMNS]
        listed = ", ".join(others)
        self.remark = listed and f"columns that are not part of KBART are left out: {listed}"

    def read(self, row: Row, position: str) -> Iterator[ReadResult]:
        """Yield the record of one row."""
        if is_total(row):
            yield Notice(position, "passed over: it is a row of totals, not a title")
            return
        title = dict.fromkeys(COLUMNS, "")
        for name, cell in zip(self._names, row.cells, strict=False):
            if cell and (name == "publication_title" or not _NO_VALUE.fullmatch(cell)):
                title[name] = " ".join(_repair(name, cell).split())
        if not title["publication_title"]:
            yield ParsedRecord(position, None, ["the row has no publication_title"])
            return
        problems: list[str] = []
        record = _build_record(title, problems)
        yield ParsedRow(position, record, problems, key=record.control("001"), merge=_merge)


def _repair(column: str, cell: str) -> str:
    """Resolve references such as &#268; in text, and a spreadsheet's day number in a date."""
    if column.startswith("date_") and re.fullmatch("[1-5][0-9]{4}", cell):
        return str(_DAY_ZERO + timedelta(int(cell)))
    return cell if column == "title_url" else markup.unescape(cell)


def _build_record(title: _Title, problems: list[str]) -> Record:
    printed, online = (
        _identifier(title[f"{form}_identifier"], problems) for form in ("print", "online")
    )
    first, last = (_year(title[f"date_{end}_issue_online"], problems) for end in ("first", "last"))
    is_serial = _is_serial(title, printed or online, is_one_year=bool(first) and first == last)
    if is_serial:
        has_ended = title["date_last_issue_online"] or title["num_last_vol_online"]
        year, is_ongoing = "", first and not has_ended
        dates = _serial_dates(first, _ONGOING if is_ongoing else last)
    else:
        in_print = _year(title["date_monograph_published_print"], problems)
        year = in_print or _year(title["date_monograph_published_online"], problems) or first
        dates = f"s{year}    " if year else f"n{_UNKNOWN_YEAR * 2}"
    fields = [
        "001" + _record_number(title, printed or online),
        "007cr",
        # 008/21 is the type of serial (periodical), and 008/23 the form of item (online).
        f"008{'':6}{dates}xx {'':3}{'p' if is_serial else ' '} o".ljust(43, "|"),
        field("022" if _is_issn(online) else "020", a=online),
        *_name_fields(title),
        *_title_fields(title),
        field("264", " 1", b=title["publisher_name"], c=year),
        printed and field("776", "08", i="Print version:", **{_code_in_776(printed): printed}),
        _link(title, problems, is_serial=is_serial),
    ]
    leader = f"00000na{'s' if is_serial else 'm'} a22000003  4500"
    return Record(leader, sorted(filter(None, fields), key=lambda data: data[:3]))


def _identifier(cell: str, problems: list[str]) -> str:
    """Return the ISSN or the ISBN in a cell, or "" with a warning if it has neither."""
    number = cells.whole_number(cell)
    if number.isdecimal() and issn.is_valid(number.zfill(8)):  # a spreadsheet drops leading zeros
        number = number.zfill(8)
    if match := _ISSN.fullmatch(number):
        return f"{match[1]}-{match[2].upper()}"
    faults: list[str] = []
    isbns = cells.isbns(cell, faults)
    if cell and not isbns:
        problems.append(f"“{cell[:40]}” is neither an ISSN nor a valid ISBN; left it out")
    return isbns[0] if isbns else ""


def _is_issn(identifier: str) -> bool:
    return "-" in identifier


def _code_in_776(identifier: str) -> str:
    return "x" if _is_issn(identifier) else "z"


def _year(cell: str, problems: list[str]) -> str:
    years = cells.years(cell, [])
    if not years and re.search(r"\d", cell):
        problems.append(f"“{cell[:40]}” has no year of four digits")
    return "".join(years)


def _is_serial(title: _Title, identifier: str, *, is_one_year: bool) -> bool:
    """Return whether a row is a serial. Phase I has no publication_type, so other cells decide."""
    stated = title["publication_type"].lower()
    if stated.startswith(("serial", "journal", "monograph", "book")):
        return stated.startswith(("serial", "journal"))
    if identifier:
        return _is_issn(identifier)
    of_books = ("first_author", "date_monograph_published_print", "date_monograph_published_online")
    is_book = any(title[name] for name in of_books) or title["coverage_depth"].lower() == "ebook"
    return not is_book and not (is_one_year and not title["num_first_vol_online"])


def _serial_dates(first: str, last: str) -> str:
    """Return 008/06-14 of a serial: its status (current, or unknown) and its years."""
    return ("c" if last == _ONGOING else "d" if last else "u") + "".join(
        year or _UNKNOWN_YEAR for year in (first, last)
    )


def _record_number(title: _Title, identifier: str) -> str:
    """Derive the 001 from what a provider's next file keeps: not the coverage, nor the URL.

    A title_id alone will not do. It is unique only at one provider, and some providers give a
    journal's earlier titles the same one.
    """
    title_id = cells.whole_number(title["title_id"])
    named_by = ["publication_title"]
    if not title_id:
        named_by += ["first_author", "monograph_volume", "monograph_edition", "publisher_name"]
    names = [tokenizer.normalize(title[name]) for name in named_by]
    content = "\n".join([title_id, *([isbn13(identifier) or identifier] if identifier else names)])
    return "k" + blake2b(content.encode(), digest_size=8).hexdigest()


def _name_fields(title: _Title) -> Iterator[str]:
    for column, role in (("first_author", "aut"), ("first_editor", "edt")):
        for index, heading in enumerate(parse_headings(title[column], [])):
            yield name_field(heading.in_role(role), is_main=role == "aut" and not index)


def _title_fields(title: _Title) -> Iterator[str]:
    whole = markup.plain_text(title["publication_title"]) or title["publication_title"]
    main, _, subtitle = whole.partition(": ")
    if not main or main.count("(") > main.count(")"):
        main, subtitle = whole, ""
    volume, edition = map(
        cells.whole_number, (title["monograph_volume"], title["monograph_edition"])
    )
    in_series = title["parent_publication_title_id"]  # then the volume is that of the series
    yield field("245", "00", a=main.strip(), n="" if in_series else volume, b=subtitle)
    yield field("250", a=f"Edition {edition}" if edition.isdecimal() else edition)
    yield field("500", a=in_series and volume and f"Volume {volume} of a series")


def _link(title: _Title, problems: list[str], *, is_serial: bool) -> str:
    """Return the 856, with the coverage in $3 and any embargo in $z; without a URL, a note."""
    depth = tokenizer.normalize(title["coverage_depth"]).replace(" ", "")
    coverage = _coverage(title) if is_serial else ""
    notes = [
        *_embargo_notes(title["embargo_info"]),
        "" if depth in _FULL_TEXT else f"Coverage: {title['coverage_depth']}",
        markup.plain_text(title["coverage_notes"]),
        markup.plain_text(title["notes"]),
        "Free to read" if title["access_type"].upper() == "F" else "",
    ]
    note, url = "; ".join(filter(None, notes)), title["title_url"]
    if not re.match(r"(?i)https?://", url):
        problems.append("the row has no title_url that begins with http:// or https://")
        return field("500", a="; ".join(filter(None, (url, coverage, note))))
    subfields = [("3", coverage), ("u", url), ("z", note)]
    relation = "2" if depth in ("abstract", "abstracts") else "0"  # related, or the resource itself
    return data_field("856", "4" + relation, [pair for pair in subfields if pair[1]])


def _coverage(title: _Title) -> str:
    """Return the issues that are online, as in "v. 1, no. 2 (1968) - v. 29 (1996)"."""
    first, last = _issue(title, "first"), _issue(title, "last")
    return first if first == last else f"{first} - {last}".strip()


def _issue(title: _Title, end: str) -> str:
    numbers = {"v.": title[f"num_{end}_vol_online"], "no.": title[f"num_{end}_issue_online"]}
    numbering = ", ".join(f"{name} {cells.whole_number(n)}" for name, n in numbers.items() if n)
    stated = title[f"date_{end}_issue_online"]
    year = "".join(cells.years(stated, [])) or stated
    return f"{numbering} ({year})" if numbering and year else numbering or year


def _embargo_notes(cell: str) -> Iterator[str]:
    """Put embargoes into words. P1Y withholds the latest year, and R1Y gives only that year."""
    for code in filter(None, map(str.strip, cell.split(";"))):
        if not (match := _EMBARGO.fullmatch(code.upper())):
            yield f"Embargo: {code}"
            continue
        count, unit = int(match[2]), _UNITS[match[3]]
        period = f"most recent 1 {unit} is" if count == 1 else f"most recent {count} {unit}s are"
        yield (
            f"Embargo: the {period} not available"
            if match[1] == "P"
            else (f"Only the {period} available")
        )


def _merge(records: list[Record]) -> Record:
    """Merge the rows of one title. It gets every link, and a run of years that spans them all."""
    first = records[0]
    fields = first.fields + [
        data
        for record in records[1:]
        for data in record.fields
        if not (data.startswith(_NOT_REPEATED) and first.control(data[:3]))
    ]
    if first.leader[7] == "s":
        fixed = [record.control("008") for record in records]
        starts, ends = ([f[at : at + 4] for f in fixed if f[at].isdigit()] for at in (7, 11))
        dates = _serial_dates(min(starts, default=""), max(ends, default=""))
        fields[fields.index("008" + fixed[0])] = f"008{fixed[0][:6]}{dates}{fixed[0][15:]}"
    return Record(first.leader, sorted(dict.fromkeys(fields), key=lambda data: data[:3]))
