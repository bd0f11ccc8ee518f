import csv

import pytest

from graphsearch import Catalog
from graphsearch.loaders import sources
from graphsearch.loaders.record import ParsedRecord
from tests.loaders.files import read
from tests.loaders.workbooks import xlsx

JOURNAL = {
    "publication_title": "Tide Tables &amp; Charts",
    "print_identifier": "0378-5955",
    "online_identifier": "2049-3630",
    "date_first_issue_online": "1968-03-01",
    "num_first_vol_online": "1",
    "num_first_issue_online": "2",
    "date_last_issue_online": "1996",
    "num_last_vol_online": "29",
    "title_url": "https://press.example/j?id=1&copy=2",
    "title_id": "ttc",
    "publisher_name": "Reef Press",
}
LATER = JOURNAL | {
    "date_first_issue_online": "2001",
    "num_first_vol_online": "",
    "num_first_issue_online": "",
    "date_last_issue_online": "",
    "num_last_vol_online": "",
    "embargo_info": "R10Y;P1M",
}
BOOK = {
    "publication_title": "Reefs: a guide",
    "print_identifier": "0-8065-1328-4",
    "online_identifier": "9782070360024",
    "title_url": "https://press.example/b",
    "first_author": "Moor, Ann",
    "first_editor": "Berg",
    "publication_type": "Monograph",
    "date_monograph_published_print": "1987",
    "date_monograph_published_online": "2015-06-01",
    "monograph_edition": "2",
}


def rows(*titles):
    names = list(dict.fromkeys(name for title in titles for name in title))
    return [names, *([title.get(name, "") for name in names] for title in titles)]


def kbart(*titles):
    return "".join("\t".join(row) + "\n" for row in rows(*titles))


def records(folder, *titles):
    return [parsed.record for parsed in read(folder, kbart(*titles))]


def test_the_coverage_rows_of_a_journal_are_one_record(tmp_path):
    _, journal = records(tmp_path, JOURNAL, BOOK, LATER)
    assert (journal.leader[7], journal.control("008")[6:15]) == ("s", "c19689999")
    assert len(journal.control("008")) == 40
    assert journal.values("245", "a") == ["Tide Tables & Charts"]
    assert journal.values("022", "a") + journal.values("776", "x") == ["2049-3630", "0378-5955"]
    assert journal.values("856", "3") == ["v. 1, no. 2 (1968) - v. 29 (1996)", "2001 -"]
    assert set(journal.values("856", "u")) == {JOURNAL["title_url"]}
    assert journal.values("856", "z") == [
        "Only the most recent 10 years are available; "
        "Embargo: the most recent 1 month is not available"
    ]


def test_a_monograph(tmp_path):
    (book,) = records(tmp_path, BOOK)
    assert (book.leader[7], book.control("007"), book.values("264", "c")) == ("m", "cr", ["1987"])
    assert book.values("020", "a") + book.values("776", "z") == ["9782070360024", "0806513284"]
    assert book.values("100", "a4") + book.values("700", "a4") == [
        "Moor, Ann",
        "aut",
        "Berg",
        "edt",
    ]
    assert book.values("245", "ab") + book.values("250", "a") == ["Reefs", "a guide", "Edition 2"]


@pytest.mark.parametrize(
    ("cells", "level"),
    [
        ({"print_identifier": "3785955"}, "s"),
        ({"online_identifier": "9782070360024"}, "m"),
        ({"first_author": "Moor"}, "m"),
        ({"date_first_issue_online": "2006", "date_last_issue_online": "2006-01-31"}, "m"),
        ({"date_first_issue_online": "2006"}, "s"),
    ],
)
def test_without_a_publication_type_the_other_cells_decide(tmp_path, cells, level):
    title = {"publication_title": "Reefs", "title_url": "https://press.example/"} | cells
    assert records(tmp_path, title)[0].leader[7] == level


def test_abstracts_are_not_the_resource_itself(tmp_path):
    (journal,) = records(tmp_path, JOURNAL | {"coverage_depth": "abstracts"})
    assert journal.get("856")[0].indicators == "42"


def test_next_months_file_replaces_and_another_providers_does_not(tmp_path):
    catalog, path = Catalog(tmp_path / "catalog"), tmp_path / "titles.txt"
    path.write_text(kbart(JOURNAL, BOOK))
    assert catalog.load(path, strict=True)["added"] == 2
    moved = {"title_url": "https://new.example/", "publication_title": "Tide tables"}
    path.write_text(kbart(BOOK, LATER | moved, JOURNAL | {"title_id": "8841"}))
    report = catalog.load(path)
    assert (report["added"], report["replaced"]) == (1, 2)


def test_a_bad_row_costs_only_itself(tmp_path):
    titles = [
        BOOK | {"publication_title": '"Open'},
        JOURNAL | {"publication_title": ""},
        JOURNAL | {"publication_title": 'Records, 12"', "online_identifier": "9.78E+12"},
        JOURNAL | {"title_id": "2", "title_url": "javascript:alert(1)"},
    ]
    quoted, untitled, rounded, unlinked = read(tmp_path, kbart(*titles))
    assert quoted.record.values("245", "a") == ['"Open']
    assert (untitled.record, untitled.position[-6:]) == (None, "line 3")
    assert "neither an ISSN nor a valid ISBN" in rounded.problems[0]
    assert ("no title_url" in unlinked.problems[0], unlinked.record.get("856")) == (True, [])


def test_what_a_spreadsheet_adds_is_undone(tmp_path):
    dated = JOURNAL | {"date_last_issue_online": "35431"}
    journal, total = read(tmp_path, kbart(dated, {"publication_title": "Total", "title_id": "1"}))
    assert (journal.record.control("008")[6:15], journal.problems) == ("d19681997", [])
    assert "row of totals" in total.text


def test_a_workbook_is_read_alike_and_other_columns_are_named(tmp_path):
    notice, parsed = read(tmp_path, xlsx(rows(JOURNAL | {"vendor_code": "7"})))
    assert notice.text.endswith("left out: “vendor_code”")
    assert parsed.record.text == records(tmp_path, JOURNAL)[0].text


def test_every_link_of_a_real_file_is_kept(shared):
    path = shared / "formats/other/kbart.txt"
    with path.open(encoding="utf-8") as file:
        listed = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    parsed = [r for r in sources.read(str(path), lambda _: None) if isinstance(r, ParsedRecord)]
    assert len(parsed) == len({row["title_id"] for row in listed})
    links = {url for one in parsed for url in one.record.values("856", "u")}
    assert links == {row["title_url"].strip() for row in listed}
