"""Which records are one manifestation, and what the catalogue then says of it."""

import random
from itertools import permutations

import pytest

from graphsearch import Catalog
from graphsearch.errors import NotFoundError
from graphsearch.grouping.manifestations import clusters
from tests.grouping.outcomes import partition
from tests.records import book

pytestmark = pytest.mark.slow

MOOR = "Moor, Ann"
ISBN, OTHER_ISBN = "020 __$a9780306406157", "020 __$a9781861972712"
OCLC = "035 __$a(OCoLC)4711"


def edition(
    number,
    *fields,
    title="Tides",
    imprint="$aHull :$bTern Press",
    extent="212 p. ;$c21 cm",
    year=1984,
    date=None,
    **options,
):
    described = [f"260 __{imprint},$c{date or year}"] + [f"300 __$a{extent}"] * bool(extent)
    return book(number, title, MOOR, *described, *fields, year=year, **options)


def editions(catalog):
    return partition(catalog, "manifestation")


def iris(catalog):
    return {row["record"]: row["manifestation"] for row in catalog.groups()}


def load(catalog, *records, **options):
    source = catalog.path.with_suffix(".more.mrk")
    source.write_text("\n".join(records), encoding="utf-8")
    catalog.load(source, **options)


def correct(catalog, text):
    (catalog.path / "corrections.txt").write_text(text, encoding="utf-8")
    catalog.rebuild()


TWINS = {
    "a fuller imprint": edition(2, imprint="$aHull, Eng. :$bPublished by J. Tern & Sons"),
    "a joint imprint": edition(2, imprint="$aOslo :$bVik ;$aHull :$bTern"),
    "a printer": edition(2, imprint="$aHull :$bPrinted by W. Gale"),
    "other rules": edition(2, "250 __$aFirst edition", extent="ix, 211, [1] pages ;$c22 cm"),
    "a subtitle": edition(2, title="Tides :$ba novel"),
    "an inferred year": edition(2, year=1985, date="[1985?]"),
    "a short record": book(2, "Tides", MOOR, ISBN, year=1984),
}
OTHERS = {
    "printing": edition(2, ISBN, year=1985),
    "printing with the first's copyright": edition(2, ISBN, year=1991, date="c1984"),
    "publisher": edition(2, imprint="$aHull :$bGannet Books"),
    "binding": edition(2, OTHER_ISBN),
    "setting": edition(2, ISBN, extent="340 p."),
    "large print": edition(2, "250 __$aLarge print ed."),
    "e-book": edition(2, ISBN, "338 __$aonline resource", extent="1 online resource (212 p.)"),
    "microform": edition(2, "007 he amb024baca", "338 __$amicrofiche"),
    "recording": edition(2, ISBN, extent="", kind="im"),
    "language": edition(2, language="fre"),
    "an ISBN alone": book(2, "Tides", MOOR, ISBN, year="uuuu"),
}


@pytest.mark.parametrize("twin", TWINS.values(), ids=TWINS)
def test_one_edition_described_twice(catalog_of, twin):
    assert editions(catalog_of(edition(1, ISBN), twin)) == {"1 2"}


@pytest.mark.parametrize("other", OTHERS.values(), ids=OTHERS)
def test_another_edition_stays_apart(catalog_of, other):
    assert editions(catalog_of(edition(1, ISBN), other)) == {"1", "2"}


@pytest.mark.parametrize(
    "records",
    [
        [book(n, "Tides", MOOR) for n in (1, 2)],
        [edition(n, OCLC, title=f"Tides.$nVolume {n}") for n in (1, 2)],
        [edition(1, "250 __$a2nd ed."), edition(2, "250 __$aThird edition")],
        [edition(1, "700 1_$aVik, Eva,$etranslator"), edition(2, "700 1_$aAas, Bo,$etranslator")],
        [edition(n, f"035 __$a(OCoLC){n}", extent="1 online resource") for n in (1, 2)],
    ],
    ids=["nothing but a year", "volumes", "edition numbers", "translators", "control numbers"],
)
def test_records_that_look_alike_stay_apart(catalog_of, records):
    assert editions(catalog_of(*records)) == {"1", "2"}


def test_a_sparse_record_does_not_chain_two_editions(catalog_of):
    catalog = catalog_of(edition(1), edition(2, extent=""), edition(3, extent="96 p."))
    assert editions(catalog) in ({"1 2", "3"}, {"1", "2 3"})


def test_a_large_work_is_compared_in_blocks(catalog_of, monkeypatch):
    records = [edition(f"{n}{c}", extent=f"{20 * n} p.") for n in range(10, 160) for c in "ab"]
    random.Random(1).shuffle(records)
    compare, compared = clusters.compare, []
    monkeypatch.setattr(clusters, "compare", lambda *pair: compared.append(1) or compare(*pair))
    assert editions(catalog_of(*records)) == {f"{n}a {n}b" for n in range(10, 160)}
    assert 0 < len(compared) < 25 * len(records)


NORTH = edition("n1", ISBN, "852 __$aNorth$p111", "500 __$aSigned by the author.", extent="")
SOUTH = edition(
    "s1",
    OCLC,
    "700 1_$aVik, Eva,$etranslator",
    "852 __$aSouth$p222",
    "856 40$uhttps://example.org/tides",
    title="Tides :$ba novel",
    imprint="$aHull :$bTern",
)


@pytest.fixture
def union(tmp_path):
    catalog = Catalog(tmp_path / "union")
    load(catalog, NORTH, edition("n2", year=1999), collection="north")
    load(catalog, SOUTH, collection="south")
    return catalog


def test_a_manifestation_has_all_that_its_records_say(union):
    merged = union.entity(iris(union)["s1"])
    assert (merged["record"], merged["record_numbers"]) == ("n1", ["n1", "s1"])
    assert [item["barcode"] for item in merged["items"]] == ["111", "222"]
    assert [link["url"] for link in merged["online"]] == ["https://example.org/tides"]
    assert "Signed by the author" in str(merged["attributes"])
    assert merged["title"] == "Tides : a novel"  # of the fuller record
    assert merged["expressions"][0]["manifestations"][0]["publisher"] == "Tern"
    assert partition(union, "expression") == {"n1 s1", "n2"}
    work = union.entity(merged["works"][0]["id"])
    assert work["manifestation_count"] == 2
    assert sorted(row["record"] for row in work["records"]) == ["n1", "n2", "s1"]
    assert union.check()["ok"]


@pytest.mark.parametrize("number", ["n1", "s1"])
def test_each_record_number_finds_and_cites_it(union, number):
    found = union.search(f"id:{number}", display="manifestation")["results"]
    assert [unit["record_numbers"] for unit in found] == [["n1", "s1"]]
    assert f"AN  - {number}" in union.cite([number], format="ris")


@pytest.mark.parametrize("counter", ["index", "sparql"])
def test_counts_by_collection(union, counter):
    options = {"display": "manifestation", "facets": counter}
    answer = union.search("", **options)
    counts = {v["value"]: v["count"] for v in answer["facets"]["collection"]["values"]}
    assert (answer["total"], counts) == (2, {"north": 2, "south": 1})
    for name, count in counts.items():
        assert union.search("", filter=[f"collection:{name}"], **options)["total"] == count


def test_the_order_of_loads_does_not_matter(tmp_path):
    query = "SELECT * { ?s <https://w3id.org/graphsearch#record> [] ; ?p ?o }"
    graphs = []
    for run, records in enumerate(permutations([NORTH, SOUTH])):
        catalog = Catalog(tmp_path / str(run))
        for record in records:
            load(catalog, record)
        graphs.append(sorted(map(str, catalog.sparql(query)["results"]["bindings"])))
    assert graphs[0] == graphs[1] != []


def test_every_iri_resolves_as_records_join_leave_and_part(catalog_of):
    others = [book(f"x{n}", f"{word} harbour", f"{word}, Bo") for n, word in enumerate("ABCDEFGH")]
    catalog = catalog_of(
        *(edition(n, f"852 __$aHull$p{n}", year=1980 + n) for n in (1, 2, 3)), *others
    )
    own = iris(catalog)
    items = "SELECT ?i { ?i a <http://iflastandards.info/ns/fr/frbr/frbrer/C1004> } ORDER BY ?i"
    copies = catalog.sparql(items)

    def resolved():
        return [" ".join(catalog.entity(own[n])["record_numbers"]) for n in "123"]

    load(catalog, *(edition(n, f"852 __$aHull$p{n}") for n in (1, 2, 3)))
    assert resolved() == ["1 2 3"] * 3
    assert catalog.sparql(items) == copies
    load(catalog, book("y", "Unrelated", "Gale, Bo"))
    assert resolved() == ["1 2 3"] * 3
    catalog.delete(["1"])
    assert resolved() == ["2 3"] * 3
    catalog.rebuild()
    assert resolved() == ["2 3"] * 3
    load(catalog, book(1, "Another book", "Reed, Al"))
    assert resolved() == ["1", "2 3", "2 3"]
    load(catalog, edition(3, year=2001))
    assert resolved() == ["1", "2", "3"]
    catalog.delete(["2"])
    with pytest.raises(NotFoundError):
        catalog.entity(own["2"])


def test_corrections_join_and_part_editions(catalog_of):
    catalog = catalog_of(edition(1), edition(2), edition(3), book(4, "Gezeiten", year=1990))
    correct(catalog, "apart editions 1 2\nmerge editions 2 4")
    assert editions(catalog) in ({"1 3", "2 4"}, {"1", "2 3 4"})
    assert partition(catalog) == {"1 2 3 4"}
    assert catalog.check()["ok"]


def test_an_omnibus_embodies_the_parts_that_any_of_its_records_names(catalog_of):
    parts = [f"700 12$a{MOOR}$t{title}" for title in ("Reefs", "Salt")]
    catalog = catalog_of(
        edition(1, title="Sea novels"),
        edition(2, *parts, title="Sea novels"),
        book(3, "Reefs", MOOR),
    )
    correct(catalog, "merge editions 1 2")
    assert len(catalog.entity(iris(catalog)["1"])["works"]) == 3
    assert catalog.check()["ok"]


def test_one_translation_is_one_expression_however_its_translator_is_named(catalog_of):
    def translation(number, title, *fields):
        return book(number, title, MOOR, "240 10$aTides", *fields, language="ger")

    catalog = catalog_of(
        translation(1, "Gezeiten", "700 1_$aVik, Eva,$d1950-$etranslator"),
        translation(2, "Gezeiten /$cDeutsch von Eva Vik"),
        translation(3, "Gezeiten", "700 1_$aVik, Ewa,$etranslator"),
        translation(4, "Gezeiten", "700 1_$aAas, Olaf,$etranslator"),
        translation(5, "Gezeiten"),
    )
    assert partition(catalog, "expression") == {"1 2 3", "4", "5"}
