"""Works that are related, and not one. All records here are made up."""

import pytest

from tests.grouping.outcomes import PREFIXES, partition, relationships, work_of
from tests.records import book, records_of

pytestmark = pytest.mark.slow

MOOR = "Moor, Ann"
TIDES = "The house of tides"
NOVEL = book(1, f"{TIDES} :$ba novel", MOOR, "380 __$aNovel")
CITED = "$aMoor, Ann.$tHouse of tides"


@pytest.mark.parametrize(
    ("record", "relation"),
    [
        (
            book(2, TIDES, None, f"700 1_$iMotion picture adaptation of:{CITED}", kind="gm"),
            "adapts",
        ),
        (book(2, TIDES, None, "500 __$aBased on the novel by Ann Moor.", kind="gm"), "adapts"),
        (book(2, TIDES, MOOR, kind="gm"), "adapts"),
        (book(2, f"Ann Moor's {TIDES}", None, kind="gm"), "adapts"),
        (book(2, f"Mysteries.$p{TIDES}", None, f"700 1_$a{MOOR}", kind="gm"), "adapts"),
        (book(2, "Ebb", None, f"500 __$aBased on the novel {TIDES}, by Ann Moor."), "adapts"),
        (book(2, "Ebb", None, f'500 __$aBased on the book "{TIDES}" by A. Moor.'), "adapts"),
        (book(2, "Tides", "Reed, Tom", f"700 1_{CITED}"), "adapts"),
        (book(2, "Sea comics", None, "655 _7$aComics", f"700 12{CITED}"), "adapts"),
        (book(2, "Tides at war", "Reed, Tom", "700 1_$aMoor, Ann$4ant"), "adapts"),
        (book(2, f"{TIDES} :$ba play in three acts", MOOR), "adapts"),
        (book(2, f"{TIDES} /$cAnn Moor ; adapted by Tom Reed", MOOR, "655 _7$aComics"), "adapts"),
        (
            book(
                2, "Ebb", "Reed, Tom", f"700 1_{CITED}$4http://rdaregistry.info/Elements/w/P10127"
            ),
            "adapts",
        ),
        (book(2, f"{TIDES} :$bstudy guide", MOOR), "is about"),
        (book(2, "Reading Moor", "Reed, Tom", f"600 10{CITED}"), "is about"),
        (book(2, "Salt roads", MOOR, f"500 __$aSequel to: {TIDES}."), "follows"),
        (book(2, "Salt roads", MOOR, f"780 00{CITED}"), "follows"),
        (book(2, "Maps of the coast", MOOR, f"772 0_{CITED}"), "supplements"),
        (book(2, "The cellar", MOOR, f"773 0_{CITED}"), "is part of"),
    ],
)
def test_a_work_made_from_or_for_another_is_related_to_it(catalog_of, record, relation):
    catalog = catalog_of(NOVEL, record)
    assert partition(catalog) == {"1", "2"}
    assert relationships(catalog) == {f"2 {relation} 1"}


def test_a_series_gathers_its_works_without_merging_them(catalog_of):
    catalog = catalog_of(
        book(1, TIDES, MOOR, "830 _0$aCoast library ;$v1"),
        book(2, "Salt roads", MOOR, "490 0_$aCoast library ;$v2"),
    )
    assert relationships(catalog) == {f"{n} is in series Coast library" for n in (1, 2)}


@pytest.mark.parametrize(
    ("title", "fields"),
    [
        ("Two sea novels", [f"700 12{CITED}", "700 12$aMoor, Ann.$tSalt roads"]),
        ("A Moor omnibus", [f"505 0_$a{TIDES} -- Salt roads."]),
        (f"{TIDES} ;$band, Salt roads", []),
        (f"{TIDES} :$b[and], Salt roads", []),
        ("A Moor omnibus", [f"505 0_$aContents: {TIDES} -- Salt roads."]),
        (TIDES, [f"700 12{CITED}", "700 12$aMoor, Ann.$tSalt roads"]),
    ],
)
def test_an_omnibus_embodies_its_parts_and_never_fuses_them(catalog_of, title, fields):
    catalog = catalog_of(NOVEL, book(2, "Salt roads", MOOR), book(3, title, MOOR, *fields))
    assert partition(catalog) == {"1", "2", "3"}
    assert relationships(catalog) == {"1 is part of 3", "2 is part of 3"}
    embodied = {" ".join(sorted(records_of(work))) for work in catalog.search("")["results"]}
    assert embodied == {"1 3", "2 3", "3"}


def test_chapters_do_not_become_works(catalog_of):
    catalog = catalog_of(book(1, "Sailing", MOOR, "505 0_$aKnots -- Sails -- Weather."))
    assert catalog.info()["works"] == 1


def test_the_first_date_of_an_omnibus_is_not_that_of_its_parts(catalog_of):
    omnibus = book(3, f"{TIDES} ;$band, Salt roads", MOOR, "534 __$pFirst published:$c1923-1976")
    works = catalog_of(NOVEL, omnibus).search("")["results"]
    assert {work["title"]: work["year"] for work in works}[TIDES] == 2000


def editions(title, first, count=12):
    return [book(number, title, MOOR) for number in range(first, first + count)]


SALT = "700 12$aMoor, Ann.$tSalt roads"


@pytest.mark.parametrize(
    "field",
    [
        SALT,
        f"505 0_$a{TIDES} -- Salt roads -- Reefs.",
        "500 __$aBased on: Salt roads, by Ann Moor.",
        "772 0_$aMoor, Ann.$tSalt roads",
        "773 0_$aMoor, Ann.$tSalt roads",
        "787 0_$tCoast courier",
    ],
)
def test_what_one_of_many_editions_says_is_not_true_of_the_work(catalog_of, field):
    others = [*editions(TIDES, 10), *editions("Salt roads", 30), book(50, "Reefs", MOOR)]
    catalog = catalog_of(book(1, TIDES, MOOR, field), *others)
    assert relationships(catalog) == set()
    assert not catalog.sparql("ASK { ?a <https://w3id.org/graphsearch#relatedTo> ?b }")["boolean"]


def test_a_work_that_is_bound_with_another_is_still_found_in_that_edition(catalog_of):
    catalog = catalog_of(
        book(1, TIDES, MOOR, SALT), *editions(TIDES, 2, 2), book(9, "Salt roads", MOOR)
    )
    works = {work["title"]: set(records_of(work)) for work in catalog.search("")["results"]}
    assert relationships(catalog) == set()
    assert works["Salt roads"] == {"1", "9"}


def test_few_records_need_list_the_parts_of_a_trilogy(catalog_of):
    trilogy = book(1, "The coast saga", MOOR, f"505 0_$a{TIDES} -- Salt roads.")
    parts = book(20, TIDES, MOOR), book(21, "Salt roads", MOOR)
    catalog = catalog_of(trilogy, *editions("The coast saga", 2, 6), *parts)
    assert relationships(catalog) == {"20 is part of 1", "21 is part of 1"}


def test_one_record_suffices_for_the_authors_own_sequel(catalog_of):
    sequel = book(2, "Salt roads", MOOR, f"500 __$aSequel to: {TIDES}.This ed. 1950.")
    catalog = catalog_of(NOVEL, sequel, *editions("Salt roads", 20))
    assert relationships(catalog) == {"2 follows 1"}


def test_a_film_that_is_named_after_a_trilogy_adapts_it_and_the_volume(catalog_of):
    film = book(3, f"The coast saga :$b{TIDES}", None, f"700 1_$a{MOOR}", kind="gm")
    catalog = catalog_of(NOVEL, book(2, "The coast saga", MOOR), film)
    assert relationships(catalog) == {"3 adapts 1", "3 adapts 2"}


def test_a_film_is_not_also_about_its_source_nor_part_of_a_donors_collection(catalog_of):
    fields = f"600 10{CITED}$vFilm adaptations", "773 0_$tReed Collection (Coast Library)"
    catalog = catalog_of(NOVEL, book(2, TIDES, None, *fields, kind="gm"))
    assert relationships(catalog) == {"2 adapts 1"}


def test_only_the_result_of_a_merger_follows_a_serial(catalog_of):
    fields = "785 07$tReef herald", "785 07$tCoast and reef news"
    catalog = catalog_of(book(1, "Coast news", None, *fields, kind="as"))
    assert relationships(catalog) == {"Coast and reef news follows 1"}


def test_a_cited_title_that_proves_to_be_a_volumes_redirects_to_its_work(catalog_of):
    sequel = book(2, "Salt roads", MOOR, "780 00$aMoor, Ann.$tGezeitenhaus")
    catalog = catalog_of(NOVEL, sequel)
    (row,) = catalog.sparql(f"{PREFIXES} SELECT ?b {{ ?a frbr:P2044 ?b }}")["results"]["bindings"]
    source = catalog.path.with_name("more.mrk")
    source.write_text(book(3, "Die Saga.$pGezeitenhaus", MOOR, "240 10$aHouse of tides"))
    catalog.load(source)
    assert relationships(catalog) == {"2 follows 1"}
    assert catalog.entity(row["b"]["value"])["id"] == work_of(catalog, 1)
