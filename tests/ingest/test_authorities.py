"""Authority records make a variant find its heading, and join the agents that they name."""

import gzip

import pymarc
import pytest

from tests.records import book, load_records, titles
from tests.storage.states import graph


def authority(number, *fields, status="n"):
    text = book(number, None, None, "003 DLC", *fields, kind="z ", status=status)
    return "".join(line for line in text.splitlines(True) if not line.startswith("=008"))


AUTHORITIES = [
    authority(
        "n1",
        "010 __$an 79000001",
        "024 7_$a12345$2viaf",
        "100 1_$aMoor, A. B.$q(Ann Beth),$d1901-1980",
        "400 1_$aQuillfeather, Dora,$d1901-1980",
        "400 1_$aМур, Анна",
        "400 1_$aMoor, A.",
        "500 1_$aSeealso, Sam",
    ),
    authority("n2", "110 2_$aHarbour Board of Skerry", "410 2_$aHafenamt Schären"),
    authority("n3", "100 1_$aFell, Ian,$d1850-", "400 1_$aShared, Pen"),
    authority("n4", "100 1_$aGale, Una,$d1950-", "400 1_$aShared, Pen", "400 1_$aWindy, Una"),
    authority(
        "t1",
        "100 1_$aMoor, A. B.,$d1901-1980.$tTides",
        "400 1_$aMoor, A. B.,$d1901-1980.$tRestless brine",
    ),
    authority("t2", "130 _0$aSkerry saga", "430 _0$aSkerjasaga"),
    authority("s1", "150 __$aCooking", "450 __$aCookery", "750 _6$aCuisine"),
    authority("s2", "151 __$aSkerry$xHistory$yRevolt, 1701", "450 __$aHerring rebellion"),
    authority("s3", "151 __$aSkerry", "451 __$aSkjer"),
    authority("g1", "155 __$aDetective fiction", "455 __$aWhodunits"),
]
BOOKS = [
    book("1", "Tides", "Moor, A. B.,$d1901-", "655 _7$aDetective fiction."),
    book("2", "Reefs", "Quillfeather, Dora,$d1901-1980", "650 _0$aCookery."),
    book("3", "Shoals", "Mur, Anna$0http://viaf.org/viaf/12345", "650 _0$aCooking$vJuvenile."),
    book("4", "Ledger", None, "110 2_$aHarbour Board of Skerry."),
    book("5", "The saga", None, "130 0_$aSkerry saga.$lEnglish", "651 _0$aSkerry."),
    book("6", "Revolt", "Moor, A.", "651 _0$aSkerry$xHistory$yRevolt, 1701$vSources."),
    book("7", "Masks", "Shared, Pen"),
    book("8", "Squalls", "Gale, Una"),
    book("9", "Tides", "Fell, Ian,$d1850-1920"),
]


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    return load_records(tmp_path_factory.mktemp("authorities"), AUTHORITIES + BOOKS)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("quillfeather", {"Tides", "Reefs", "Shoals"}),
        ("Мур Анна", {"Tides", "Reefs", "Shoals"}),
        ("hafenamt", {"Ledger"}),
        ("restless brine", {"Tides"}),
        ("skerjasaga", {"Skerry saga"}),
        ("cuisine", {"Reefs", "Shoals"}),
        ("subject:cookery", {"Reefs", "Shoals"}),
        ("herring rebellion", {"Revolt"}),
        ("skjer", {"Skerry saga", "Revolt"}),
        ("whodunits", {"Tides"}),
        ("windy", {"Squalls"}),  # an undated heading, with no dated one in the catalogue
        ("seealso", set()),
    ],
)
def test_a_variant_finds_its_heading(catalog, query, expected):
    found = titles(catalog.search(query))
    assert sorted(found) == sorted(expected)


def test_one_records_headings_are_one_agent_under_the_authorized_name(catalog):
    works = {u["title"]: u for u in catalog.search("author:moor")["results"]}
    agents = {title: works[title]["agents"][0] for title in ("Tides", "Reefs", "Shoals")}
    assert len({agent["id"] for agent in agents.values()}) == 1
    assert agents["Reefs"]["name"] == "Moor, A. B."
    page = str(catalog.entity(agents["Reefs"]["id"]))
    assert "http://id.loc.gov/authorities/names/n79000001" in page


def test_an_ambiguous_reference_joins_nobody(catalog):
    assert titles(catalog.search("author:fell")) == ["Tides"]
    assert catalog.search("masks")["results"][0]["agents"][0]["name"] == "Shared, Pen"
    assert catalog.search("title:revolt")["results"][0]["agents"][0]["name"] == "Moor, A."


def test_authorities_may_come_later_and_be_deleted(catalog_of, tmp_path):
    def load(*records):
        (tmp_path / "update.mrk").write_text("\n".join(records), encoding="utf-8")
        catalog.load(tmp_path / "update.mrk")

    catalog = catalog_of(*BOOKS)
    assert titles(catalog.search("whodunits")) == []
    load(*AUTHORITIES)
    load(book("10", "Stews", "Fell, Ian,$d1850-1920", "650 _0$aCooking."))
    assert set(titles(catalog.search("cuisine"))) == {"Reefs", "Shoals", "Stews"}
    assert titles(catalog.search("restless brine")) == ["Tides"]
    load(authority("g1", "155 __$aDetective fiction", status="d"))
    assert titles(catalog.search("whodunits")) == []
    updated = graph(catalog.path)
    catalog.rebuild()
    assert graph(catalog.path) == updated


def test_every_reference_of_a_real_thesaurus_finds_its_heading(shared, catalog_of):
    path = shared / "items/authorities.mrc.gz"
    with gzip.open(path) as file:
        records = [record for record in pymarc.MARCReader(file) if record.get("403")][::10]
    catalog = catalog_of(
        *(
            book(f"b{n}", f"Book {n}", None, f"650 _7$a{r['103']['a']}")
            for n, r in enumerate(records)
        )
    )
    catalog.load(path)
    for number, record in enumerate(records):
        reference = record["403"].subfields[0].value
        assert f"Book {number}" in titles(catalog.search(f'"{reference}"', limit=50)), reference
