import datetime
import gzip
import io

import pytest

from graphsearch.analysis.tables import workbooks
from graphsearch.errors import SourceError
from graphsearch.loaders import containers
from graphsearch.loaders.formats.spreadsheets import OLE_SIGNATURE
from graphsearch.loaders.record import Notice
from graphsearch.loaders.streams import buffered
from tests.loaders.files import read, zipped
from tests.loaders.workbooks import SHEET, edited, ods, parts, with_cell_at, xlsx

HEADER = ["Title", "Author", "Year", "ISBN", "Barcode"]
ROWS = [HEADER, [1984, "Ann Moor", 1949.0, 9780806513287, 31234000012345], ["Été", "", 2001]]
CSV = f"{','.join(HEADER)}\n1984,Ann Moor,1949,9780806513287,31234000012345\nÉté,,2001,,\n"
DATED = [HEADER, ROWS[1], ["Été", None, datetime.datetime(2001, 1, 1)]]


def texts(results):
    return [result.record.text for result in results if not isinstance(result, Notice)]


@pytest.mark.parametrize(
    "make",
    [
        lambda: xlsx(ROWS),
        lambda: ods(ROWS),
        lambda: xlsx([["Our books"], [], *([None, *row] for row in DATED)]),
        lambda: xlsx(ROWS[:2], [], [HEADER, ROWS[2]]),
        lambda: zipped({"lists/books.dat": xlsx(ROWS)}),
        lambda: gzip.compress(xlsx(ROWS)),
    ],
    ids=["xlsx", "ods", "heading, margin and date", "sheets", "zip", "gzip"],
)
def test_a_workbook_gives_the_records_of_its_csv(tmp_path, make):
    expected = texts(read(tmp_path, CSV))
    assert len(expected) == 2
    assert [result.record.text for result in read(tmp_path, make(), "books.csv")] == expected


def test_a_workbook_comes_through_a_pipe(tmp_path):
    pipe = buffered(io.BytesIO(xlsx(ROWS)).read)
    assert texts(containers.unpack("pipe", pipe)) == texts(read(tmp_path, CSV))


def test_sheets_that_are_not_read_are_named(tmp_path):
    book, *notices = read(tmp_path, xlsx([["Read me"]], ROWS[:2], ROWS, hidden=[3]))
    assert book.position.endswith("sheet “S2”, row 2")
    assert [(notice.position[-4:], notice.text) for notice in notices] == [
        ("“S1”", "passed over: no header names a column “title”"),
        ("“S3”", "passed over: it is hidden"),
    ]


def test_merged_cells_count_in_each_row_and_a_merged_heading_is_no_book(tmp_path):
    rows = [["Title", "Author", "Barcode"], ["Fiction"], ["Tides", "Ann Moor", 1], [None, None, 2]]
    merged = ["A2:C2", "A3:A4", "B3:B5"]
    heading, tides, reefs, other = read(tmp_path, xlsx([*rows, ["Reefs"], ["Ebb"]], merged=merged))
    assert "“Fiction” is a heading" in heading.text
    assert tides.record.values("852", "p") == ["1", "2"]
    assert [one.record.values("100", "a") for one in (reefs, other)] == [["Moor, Ann"], []]


def test_a_formula_gives_its_stored_value_or_a_warning(tmp_path):
    uncomputed = xlsx([["Title", "Year"], ["Tides", "=1900+87"]])
    notice, book = read(tmp_path, uncomputed)
    assert ("no stored value" in notice.text, book.record.get("264")) == (True, [])
    empty = b"<v></v>" if b"<v></v>" in parts(uncomputed)[SHEET] else b"<v />"
    (book,) = read(tmp_path, edited(uncomputed, empty, b"<v>1987</v>"))
    assert book.record.values("264", "c") == ["1987"]


def test_a_bad_row_costs_only_itself_and_lost_digits_are_reported(tmp_path):
    rows = [["Title", "Barcode"], [None, 5], ["Tides", 3.1234000012345678e17]]
    untitled, tides = read(tmp_path, xlsx(rows))
    assert (untitled.record, untitled.problems) == (None, ["the row has no title"])
    assert ("rounded" in tides.problems[0], tides.record.get("852")) == (True, [])


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: xlsx([["Name", "Age"], ["Ann", 7]]), "it is a workbook, but"),
        (lambda: xlsx(ROWS)[:-40], "damaged or cut off"),
        (lambda: edited(xlsx(ROWS), b"</sheetData>", b"<row><c"), "workbook is damaged"),
        (lambda: OLE_SIGNATURE + bytes(2000), "workbook is damaged"),
        (lambda: with_cell_at("XFD", 1_048_576), "stray cell"),
    ],
)
def test_a_workbook_that_cannot_be_read_is_refused_whole(tmp_path, make, cause):
    with pytest.raises(SourceError, match=cause):
        read(tmp_path, make())


@pytest.mark.parametrize(
    ("limit", "value", "cause"),
    [
        ("MAX_CELLS", 14, "more than 14 cells"),
        ("MAX_CHARACTERS", 50, "more than 50 characters"),
        ("MAX_SECONDS", 0, "more than 0 seconds"),
    ],
)
def test_each_limit_is_named(tmp_path, monkeypatch, limit, value, cause):
    monkeypatch.setattr(workbooks, limit, value)
    with pytest.raises(SourceError, match=cause):
        read(tmp_path, xlsx(ROWS))
