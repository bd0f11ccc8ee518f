"""Records are found by any of their numbers, however these are typed."""

from collections import Counter

import pytest

from graphsearch import Catalog
from graphsearch.keyword import rankers
from tests.loaders.systems.test_real_exports import with_pymarc
from tests.records import book, load_records, records_of, titles

pytestmark = pytest.mark.slow

MATCHES = ("auto", "all", "any", "phrase", "near", "best")
RECORDS = [
    book(
        "990017",
        "Peat cutting",
        "Moor, Ann",
        "010 __$a   85012345 //r87$zsn 79000321",
        "015 __$aGBA7-12345$2bnb",
        "016 7_$a013300111$2Uk",
        "019 __$a7700123",
        "020 __$a0806513284 2 v.",
        "024 7_$ahttps://doi.org/10.4321/Peat(7)_x.1$2doi",
        "035 __$a(OCoLC)ocm00456789",
        "035 __$a(DE-599)GBV55501$z(OCoLC)31112223",
        "050 00$aTN837$b.M66 1985",
        "082 04$a553.2/1$bMOO$222",
        "852 __$aMain$hTN837$i.M66 1985$p3 1234 00056 7890",
    ),
    book("second", "Peat cutting", "Moor, Ann", "852 __$aMain$hTN837.5$i.M7$pB77", year=2010),
    book(
        "digital",
        "Turf on screen",
        "Lind, Bo",
        "020 __$z9780306406157",
        "776 08$iPrint version:$z978-0-8065-1328-7$x1111-2227",
        "099 __$aFIC$aLIN",
        year=1900,
    ),
    book("noted", "Bog notes", None, "500 __$aReviews 9780306406157.", "090 __$aTN8370$b.B6"),
    book("owner", "Wet ground, with a very long title", None, "020 __$a0-306-40615-2", year=2020),
    book("serial", "Mire", None, "022 0_$a1111-2227$l3333-444x$y5555-6661$z7777-8885", kind="as"),
    book(
        "disc",
        "Reed songs",
        None,
        "024 1_$a036000291452",
        "024 2_$aM230671187",
        "024 0_$aNOAAA0500123",
        "028 02$aRS 4410-2$bReed Records",
        kind="jm",
    ),
    book(
        "report",
        "Silt",
        None,
        "086 0_$aEP 1.23/2:600/3-86",
        "088 __$aXYZ/600/S 4-89 (Series B)",
    ),
    book("novel", "1984", "Blair, Eric", year=1949),
    book("spelled", "Catch-22", "Hall, Joe"),
    book("1984", "Drainage", None, "852 __$aMain$hFiction"),
    book("22", "Catch of the day"),
    book("almanac", "Almanac of fiction", year=1984),
    book("8675309", "Exchanges"),
    book("song", "8675309"),
    book("card", "Photo ID: a history"),
]


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    return load_records(tmp_path_factory.mktemp("numbers"), RECORDS)


def found(catalog, query, **options):
    result = catalog.search(query, display="manifestation", facets="none", **options)
    return [number for unit in result["results"] for number in sorted(records_of(unit))]


SPELLINGS = {
    "990017": [
        "990017",
        "id:990017",
        "85012345",
        "85-12345",
        "LCCN 85-12345",
        "(DLC)   85012345",
        "https://lccn.loc.gov/85012345",
        "sn79-321",
        "gba712345",
        "(Uk)013300111",
        "013300111",
        "7700123",
        "456789",
        "(OCoLC)ocm0000456789",
        "OCLC #456789",
        "ocn000456789",
        "oclc:31112223",
        "(DE-599)GBV55501",
        "gbv55501",
        "10.4321/peat(7)_X.1",
        "doi:10.4321/Peat(7)_x.1",
        "https://doi.org/10.4321/Peat%287%29_x.1",
        "31234000567890",
        "3 1234 00056 7890",
        "barcode 31234000567890",
        "TN837.M66 1985",
        '"tn 837 m66 1985"',
        "553.21 MOO",
    ],
    "second": ["second", "B77", "b-77", "id:b77", "TN837.5 .M7"],
    "digital": ["FIC LIN"],
    "serial": ["3333444X", "ISSN 3333-444x", "issn:5555-6661", "7777 8885", "ISSN-L 3333–444X"],
    "disc": [
        "0 36000 29145 2",
        "EAN 0036000291452",
        "979-0-2306-7118-7",
        "ISMN M-2306-7118-7",
        "NO-AAA-05-00123",
        "rs44102",
        "RS 4410-2",
    ],
    "report": ["EP1.23/2:600/3-86", "ep 1.23/2: 600/3-86", "XYZ-600-S4-89"],
}


@pytest.mark.parametrize("match", MATCHES)
def test_every_spelling_finds_its_edition(catalog, match):
    for record, queries in SPELLINGS.items():
        for query in queries:
            results = found(catalog, query, match=match)
            assert (results[:1] if match in ("any", "best") else results) == [record], query


@pytest.mark.parametrize("ranking", rankers.describe_all())
def test_the_owner_comes_first_under_every_ranking(catalog, ranking):
    for match in MATCHES:
        options = {"ranking": ranking, "match": match}
        assert found(catalog, "ISBN 0-8065-1328-4", **options) == ["990017", "digital"]
        assert found(catalog, "11112227", **options) == ["serial", "digital"]
        assert found(catalog, "978 0 306 40615 7", **options) == ["owner", "digital", "noted"]
        assert found(catalog, "31234000567890", **options) == ["990017"]
        assert found(catalog, "peat 31234000567890", **options)[0] == "990017"
        assert found(catalog, "1984", **options)[:2] == ["novel", "1984"]


@pytest.mark.parametrize("display", ["auto", "work", "expression", "entity"])
def test_an_items_number_leads_to_its_edition_in_every_display(catalog, display):
    (unit,) = catalog.search("31234000567890", display=display)["results"]
    assert records_of(unit) == {"990017"}


def test_a_number_among_other_words(catalog):
    for query in ("moor (OCoLC) 456789 peat", "peat 990017", "TN837 .M66 1985, Moor"):
        assert found(catalog, query, match="all") == ["990017"], query
    assert found(catalog, "turf isbn:0806513284", match="all") == ["digital"]
    assert found(catalog, "silt 0806513284", match="all") == []
    assert sorted(found(catalog, "id:22 id:B77 3333-444X", match="any")) == [
        "22",
        "second",
        "serial",
    ]


def test_a_corrected_query_keeps_its_number(catalog):
    result = catalog.search('cuting callnumber:"TN837 .M66" doi:10.4321/Peat(7)_x.1')
    assert result["corrected"] == 'cutting callnumber:"TN837 .M66" doi:10.4321/Peat(7)_x.1'
    assert found(catalog, result["corrected"]) == ["990017"]


def test_short_numbers_and_words_do_not_disturb_ordinary_searches(catalog):
    assert found(catalog, "1984") == ["novel", "1984", "almanac"]
    assert found(catalog, "catch 22") == ["spelled"]
    assert found(catalog, "22") == ["22", "spelled"]
    assert found(catalog, "id:1984") == ["1984"]
    assert found(catalog, "title:1984") == ["novel"]
    assert found(catalog, "8675309") == ["song", "8675309"]
    assert found(catalog, "fiction") == ["almanac"]
    assert found(catalog, "Photo ID: a history", match="all") == ["card"]


def test_a_number_that_the_catalogue_lacks_finds_nothing(catalog):
    for query in (
        "doi:10.4321/peat(7)_x.2",
        "ISSN 1984-0022",
        "id:peat",
        "isbn:22",
        "callnumber:Z",
    ):
        assert found(catalog, query) == [], query


def test_a_call_numbers_beginning_finds_the_run(catalog):
    runs = {
        "callnumber:TN837": ["990017", "second"],
        "callnumber:tn837*": ["990017", "noted", "second"],
        "callnumber:TN83": ["990017", "noted", "second"],
        "callnumber:TN837.5": ["second"],
        "callnumber:TN837 .M6 peat": ["990017"],
        "callnumber:55": ["990017"],
        "callnumber:fic": ["1984", "digital"],
        'callnumber:"EP 1.23"': ["report"],
        "TN837 .M66": ["990017", "second"],  # the work's class number has these words
    }
    for query, records in runs.items():
        assert sorted(found(catalog, query)) == records, query
    assert titles(catalog.search("4321")) == ["Peat cutting"]


def test_each_kind_of_number_has_its_label(catalog):
    (unit,) = catalog.search("id:990017", display="manifestation")["results"]
    shown = {a["label"]: sorted(a["values"]) for a in catalog.entity(unit["id"])["attributes"]}
    expected = {
        "ISBN": ["0806513284"],
        "LCCN": ["85012345"],
        "Cancelled LCCN": ["sn79000321"],
        "OCLC number": ["456789"],
        "Former OCLC number": ["31112223", "7700123"],
        "DOI": ["10.4321/Peat(7)_x.1"],
        "National bibliography number": ["GBA7-12345"],
        "Number in another system": ["(DE-599)GBV55501", "(Uk)013300111"],
        "LC call number": ["TN837 .M66 1985"],
        "Dewey call number": ["553.21 MOO"],
    }
    assert {label: shown.get(label) for label in expected} == expected


@pytest.mark.parametrize(
    ("name", "tag", "code"), [("alma.zip", "ITM", "b"), ("koha.mrc", "952", "p")]
)
def test_every_real_copy_is_found_by_its_barcode(shared, tmp_path, name, tag, code):
    catalog = Catalog(tmp_path / "catalog")
    catalog.load(shared / "items" / name)
    copies = {
        (field[code], record["001"].data)
        for record in with_pymarc(shared / "items" / name)
        for field in record.get_fields(tag)
        if field.get(code)
    }
    records_by_barcode = Counter(barcode for barcode, _ in copies)
    options = {"display": "manifestation", "match": "all", "facets": "none", "limit": 0}
    assert copies
    for barcode, record in copies:
        assert catalog.search(barcode, **options)["total"] == records_by_barcode[barcode], barcode
        assert catalog.search(f'id:"{barcode}" id:{record}', **options)["total"] == 1, barcode
