"""Book lists as libraries keep them: a row for each copy, totals, and crowded cells."""

from dataclasses import astuple

import pytest

from graphsearch import Catalog
from graphsearch.loaders import marc21
from graphsearch.loaders.formats import merging
from graphsearch.loaders.formats.booklist import imprints, names
from graphsearch.loaders.record import Notice
from tests.loaders.files import numbers, read


def records(folder, content):
    results = read(folder, content)
    assert [getattr(result, "problems", result) for result in results] == [[]] * len(results)
    return [result.record for result in results]


def copies(record):
    return [field.text("abchtp") for field in record.get("852")]


def test_rows_of_one_edition_are_its_copies_however_far_apart(tmp_path):
    _, translated, tides = records(
        tmp_path,
        "Title,Translator,Library,Location,Call number,Barcode,Tags\n"
        "Tides,,East,Adults,F MOO,1; 2,sea\nReefs,,,,,3,\nTides,Bo Berg,,,,4,\n"
        "Tides,,West,,F MOO,5.0,moon\nTides,,West,,F MOO,5,\n",
    )
    assert copies(tides) == ["East Adults F MOO 1", "East Adults F MOO 2", "West F MOO 5"]
    assert (tides.values("653", "a"), copies(translated)) == (["sea", "moon"], ["4"])


def test_equal_rows_are_numbered_copies_and_a_disagreement_is_kept(tmp_path):
    row = "Tides,0806513284,Hall"
    (tides,) = records(tmp_path, f"Title,ISBN,Room,Year\n{row},1987\n{row},1991\n")
    assert copies(tides) == ["Hall 1", "Hall 2"]
    assert tides.values("264", "c") + tides.values("500", "a") == ["1987", "Another copy has: 1991"]


def test_an_edition_with_too_many_rows_costs_only_itself(tmp_path, monkeypatch):
    monkeypatch.setattr(merging, "MAX_ROWS", 2)
    tides, reefs = read(tmp_path, "Title,Barcode\nTides,1\nTides,2\nTides,3\nReefs,4\nReefs,5\n")
    assert (tides.record, tides.problems) == (None, ["the record has more than 2 rows"])
    assert copies(reefs.record) == ["4", "5"]


def test_a_report_in_the_manner_of_koha(tmp_path):
    (tides,) = records(
        tmp_path,
        "biblionumber,title,copyrightdate,publishercode,homebranch,location,itemcallnumber,"
        "barcode,itemnotes_nonpublic\n"
        "7,Tides,1987,Reef,CPL,GEN,551 MOO,1,secret\n7,,,,MPL,GEN,,2,\n",
    )
    assert (tides.control("001"), tides.values("264", "bc")) == ("7", ["Reef", "1987"])
    assert copies(tides) == ["CPL GEN 551 MOO 1", "MPL GEN 2"]
    assert "secret" not in repr(marc21.describe(tides.key("c"), tides))


def test_merged_rows_replace_the_records_that_they_were_alone(tmp_path):
    catalog, path = Catalog(tmp_path / "catalog"), tmp_path / "books.csv"
    path.write_text("Accession number,Title\nA1,Tides\nA2,Tidse\n")
    catalog.load(path)
    path.write_text("Accession number,Title\nA1,Tides\nA2,Tides\n")
    assert (catalog.load(path)["added"], numbers(catalog)) == (0, ["A1"])
    assert copies(records(tmp_path, path.read_text())[0]) == ["A1", "A2"]


def test_rows_keep_the_ids_that_stored_catalogues_have(tmp_path):
    content = (
        "Title,Author,Imprint,Format,Copyright date,ISBN\n"
        'Tides [North]: a log,Food and Drink Initiative,"Oslo: Reef, 1987",podcast,1986,\n'
        "Reefs [DVD],Oslo University,,music cd,,\nEbb,,,,,0806513284\n"
    )
    assert [record.control("001") for record in records(tmp_path, content)] == [
        "x761b35d00767bebe",
        "x0e330f1738a5af31",
        "x88ee5bb5f7075c9b",
    ]


def test_a_rounded_barcode_is_reported_and_not_used(tmp_path):
    rounded, exact = read(tmp_path, "Title,Barcode\nA,3.12E+13\nB,3.1234000012345E+13\n")
    assert ("rounded a number to 3.12E+13" in rounded.problems[0], copies(rounded.record)) == (
        True,
        [],
    )
    assert (exact.problems, copies(exact.record)) == ([], ["31234000012345"])


@pytest.mark.parametrize(
    ("shelf", "code"),
    [("551.46 MOO", "h"), ("GC301 .M66", "h"), ("F MOO", "h"), ("Room 101", "c"), ("B3", "c")],
)
def test_a_shelf_is_a_call_number_if_it_looks_like_one(tmp_path, shelf, code):
    (record,) = records(tmp_path, f"Title,Shelf location\nTides,{shelf}\n")
    assert record.get("852")[0].subfields == [(code, shelf)]


@pytest.mark.parametrize(
    ("row", "is_total"),
    [
        ("TOTAL:,,,$1 200.50", True),
        ("Total number of books: 12,,,", True),
        (",Summe,,20 EUR", True),
        ("Total,Ann Moor,,20", False),
        ("Sum,,2009,20", False),
        ("Total eclipse,,,20", False),
    ],
)
def test_a_row_of_totals_is_no_book(tmp_path, row, is_total):
    (result,) = read(tmp_path, f"Title,Author,Year,Price\n{row}\n")
    assert isinstance(result, Notice) == is_total


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("Oslo : Reef Press, c1987.", "Oslo|Reef Press|1987|||"),
        ("Bath, Me.: Little, Reef & Co., [1987?]", "Bath, Me.|Little, Reef & Co.|1987|||"),
        ("Oslo: Reef 1987", "Oslo|Reef|1987|||"),
        ("Oslo: Reef", "Oslo|Reef||||"),
        ("Reef (1987), Edition: 2nd, Paperback, 320 pages", "|Reef|1987|2nd|320|Paperback"),
        ("Editions 1900", "|Editions 1900||||"),
        ("Little, Reef", "|Little, Reef||||"),
    ],
)
def test_imprints(cell, expected):
    assert "|".join(astuple(imprints.parse(cell))) == expected


@pytest.mark.parametrize(
    "name",
    ["Blue Reef Trust", "World Bank", "Coastal Savings Bank", "Church of Norway", "Aid for Seals"],
)
def test_corporate_names_are_not_inverted(name):
    assert names.parse_headings(name, []) == [names.Heading(name, is_body=True)]


@pytest.mark.parametrize("name", ["Ann Bank", "Ann B. Court", "Bank, Ann Marie", "Ann MOOR"])
def test_people_with_such_surnames_are_people(name):
    assert ["," in heading.name for heading in names.parse_headings(name, [])] == [True]


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("Tides [West Coast]", ["24500$aTides$pWest Coast"]),
        ("Tides [2nd ed.] [signed]", ["24500$aTides", "250  $a2nd ed.", "500  $asigned"]),
        ("Tides: a log (DVD)", ["007vd  v", "24500$aTides$h[DVD]$ba log"]),
        ("Tides (and reefs)", ["24500$aTides (and reefs)"]),
        ("[Tides]", ["24500$a[Tides]"]),
    ],
)
def test_nothing_in_brackets_is_lost(tmp_path, title, expected):
    (record,) = records(tmp_path, f"Title\n{title}\n")
    assert [field.replace("\x1f", "$") for field in record.fields[1:]] == expected


def test_item_types_in_the_manner_of_zotero(tmp_path):
    article, chapter, page, thesis = records(
        tmp_path,
        "Key,Item Type,Title,Publication Title,Volume,Issue,Pages,ISBN,Url,Date\n"
        "A,journalArticle,Ebb,Sea,4,2,10-19,,,2001\nB,bookSection,Flow,Tides,,,,0806513284,,\n"
        "C,webpage,Neap,,,,,,https://sea.example/,\nD,thesis,Surf,,,,,,,\n",
    )
    assert [one.leader[7] for one in (article, chapter, page, thesis)] == list("baim")
    assert article.values("773", "tg") == ["Sea", "Vol. 4, no. 2 (2001), p. 10-19"]
    assert (chapter.values("773", "z"), chapter.get("020")) == (["0806513284"], [])
    assert marc21.describe(page.key("c"), page).types.carriers == ("online resource",)
    assert thesis.control("502")
