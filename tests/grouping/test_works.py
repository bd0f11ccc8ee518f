"""Which records are one work. All records here are made up."""

import pytest

from tests.grouping.outcomes import partition, reason_of
from tests.records import book

pytestmark = pytest.mark.slow

MOOR = "Moor, Ann"
TIDES = "The house of tides"


def novel(number, title=TIDES, *fields, **options):
    return book(number, title, MOOR, "380 __$aNovel", *fields, **options)


def test_one_title_in_all_its_printed_forms_is_one_work(catalog_of):
    forms = [
        TIDES,
        "House of tides",
        "The house of tides :$ba novel",
        "The house of tides, or, The keeper's daughter",
        "The house of tides$h[sound recording]",
        "The house of tides [sound recording]",
        "The house of tydes",
        "HOUSE OF TIDES, The",
        "Ann Moor's The house of tides",
    ]
    catalog = catalog_of(*(novel(n, title) for n, title in enumerate(forms)), novel(9, "The horse"))
    assert partition(catalog) == {"0 1 2 3 4 5 6 7 8", "9"}


@pytest.mark.parametrize(
    "field",
    [
        "240 14$aThe house of tides.$lGerman",
        "130 0_$aHouse of tides.$lGerman",
        "246 1_$iOriginaltitel:$aThe house of tides",
        "246 1_$iOriginalets tittel$aThe house of tides",
        "765 0_$tThe house of tides",
        "700 1_$iTranslation of:$aMoor, Ann.$tHouse of tides",
        "500 __$aTranslation of: The house of tides.",
        "500 __$aTitre original : The house of tides",
        "500 __$aTít. orig.: The house of tides",
        "500 __$aAlkuteos: The house of tides",
        "534 __$pOriginal:$tThe house of tides",
    ],
)
def test_a_translation_that_names_its_original_is_another_expression(catalog_of, field):
    catalog = catalog_of(novel(1), novel(2, "Das Haus der Gezeiten", field, language="ger"))
    assert partition(catalog) == {"1 2"}
    assert partition(catalog, "expression") == {"1", "2"}
    assert "of tides" in reason_of(catalog, 2)


def test_a_translation_follows_another_record_that_pairs_the_titles(catalog_of):
    catalog = catalog_of(
        novel(1),
        novel(2, "Das Haus der Gezeiten", "240 10$aHouse of tides", language="ger"),
        novel(3, "Haus der Gezeiten :$bRoman", language="ger"),
    )
    assert partition(catalog) == {"1 2 3"}
    assert "record 2" in reason_of(catalog, 3)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Saga.$nBook 1", "Saga.$nBook 2"),
        ("Saga.$pThe ebb", "Saga.$pThe flood"),
        ("Coasts :$bthe northern islands", "Coasts :$bthe river mouths"),
        ("Coasts :$bpart 1", "Coasts :$bpart II"),
        ("Letters from Iran", "Letters from Iraq"),
        ("The census of 1901", "The census of 1911"),
    ],
)
def test_volumes_that_share_a_main_title_are_different_works(catalog_of, one, other):
    catalog = catalog_of(book(1, one, MOOR), book(2, other, MOOR), book(3, other, MOOR))
    assert partition(catalog) == {"1", "2 3"}


def test_volumes_under_the_uniform_title_of_their_set_are_different_works(catalog_of):
    uniform = "130 0_$aCensus of trade (1982).$pArea series.$0http://example.org/w1"
    places = ["Maine", "Ohio", "Ohio"]
    records = [
        book(n, f"1982 census of trade.$pArea series.$p{place}", None, uniform)
        for n, place in enumerate(places)
    ]
    assert partition(catalog_of(*records)) == {"0", "1 2"}


@pytest.mark.parametrize("title", ["Annual report", "Poems", "Law"])
def test_a_common_title_joins_nothing(catalog_of, title):
    catalog = catalog_of(
        book(1, title, MOOR),
        book(2, title, "Reed, Tom"),
        book(3, title, None, "110 2_$aHarbour Board"),
        book(4, title),
        book(5, title),
    )
    assert partition(catalog) == {"1", "2", "3", "4", "5"}


@pytest.mark.parametrize("uniform", ["Novels", "Works", "Selections", "Novels.$kSelections"])
def test_a_collective_uniform_title_joins_nothing(catalog_of, uniform):
    titles = ["Three sea stories", "The island years"]
    catalog = catalog_of(*(novel(n, t, f"240 10$a{uniform}") for n, t in enumerate(titles)))
    assert partition(catalog) == {"0", "1"}


@pytest.mark.parametrize(
    "numbered", ["830 _0$aSurvey paper ;$v{}", "086 0_$aC 13.10:J 27/{}", "088 __$aSP-{}"]
)
def test_reports_of_one_title_are_distinguished_by_their_numbers(catalog_of, numbered):
    reports = [book(n, "Tide gauges", MOOR, numbered.format(v)) for n, v in enumerate("1123")]
    assert partition(catalog_of(*reports)) == {"0 1", "2", "3"}
    reissues = [novel(n, TIDES, numbered.format(v)) for n, v in enumerate("123")]
    assert partition(catalog_of(*reissues)) == {"0 1 2"}


def test_subtitles_split_a_title_that_mostly_stands_alone_only_if_the_subjects_differ(catalog_of):
    def records(first, second):
        yield from (book(n, "Japan", MOOR) for n in range(3))
        yield book(3, "Japan :$bincome taxes", MOOR, f"650 _0$a{first}")
        yield book(4, "Japan :$bpublic pensions", MOOR, f"650 _0$a{second}")

    assert partition(catalog_of(*records("Taxes", "Pensions"))) == {"0 1 2", "3", "4"}
    assert partition(catalog_of(*records("Law", "Law"))) == {"0 1 2 3 4"}


def test_a_qualified_uniform_title_sets_namesakes_apart(catalog_of):
    topics = ["Income taxes", "Public pensions"]
    records = [book(n, "Japan", MOOR, f"240 10$aJapan ({t})") for n, t in enumerate(topics)]
    assert partition(catalog_of(*records)) == {"0", "1"}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("758 __$1http://example.org/w1", "758 __$1https://example.org/w1"),
        ("020 __$a0806513284 (pbk.)", "020 __$a978-0-8065-1328-7"),
        ("035 __$a(OCoLC)ocm0077", "776 08$iPrint version:$w(OCoLC)77"),
    ],
)
def test_identifiers_and_links_join_what_the_titles_leave_apart(catalog_of, first, second):
    longer = "The house of tides and the keeper"
    assert partition(catalog_of(novel(1), novel(2, longer))) == {"1", "2"}
    assert partition(catalog_of(novel(1, TIDES, first), novel(2, longer, second))) == {"1 2"}


@pytest.mark.parametrize(
    "wrong",
    [
        "240 10$aSalt roads",
        "500 __$aTranslation of: Salt roads",
        "020 __$a0806513284",
        "758 __$1http://example.org/salt",
        "776 08$w(OCoLC)77",
        "246 3_$aSalt roads",
    ],
)
def test_one_bad_record_does_not_fuse_two_works(catalog_of, wrong):
    known = ("020 __$a0806513284", "758 __$1http://example.org/salt", "035 __$a(OCoLC)77")
    catalog = catalog_of(
        *(novel(n) for n in (1, 2, 3)),
        novel(4, "Salt roads", *known),
        novel(5, "Salt roads", known[1]),
        novel(6, TIDES, wrong),
    )
    assert partition(catalog) in ({"1 2 3 6", "4 5"}, {"1 2 3", "4 5 6"})


def test_readings_translators_and_abridgements_are_expressions(catalog_of):
    german = {"language": "ger"}
    original = "240 10$aHouse of tides"
    catalog = catalog_of(
        novel(1),
        novel(2, TIDES, "700 1_$aInk, Eva,$eillustrator"),
        novel(3, TIDES, "511 0_$aRead by Tom Reed.", kind="im"),
        novel(4, TIDES, "700 1_$aReed, Tom.$4nrt", kind="im"),
        novel(5, TIDES, "700 1_$aReed, Tom.$4nrt", "250 __$aAbridged.", kind="im"),
        novel(6, TIDES, "700 1_$aVoss, Ida,$enarrator", "250 __$aUnabridged.", kind="im"),
        novel(7, "Gezeitenhaus /$cAnn Moor ; übersetzt von Jan Falk", original, **german),
        novel(8, "Gezeitenhaus", original, "700 1_$aFalk, Jan$4trl", **german),
        novel(9, "Haus der Flut", original, "700 1_$aKern, Ute$4trl", **german),
    )
    assert partition(catalog) == {"1 2 3 4 5 6 7 8 9"}
    assert partition(catalog, "expression") == {"1 2", "3 4", "5", "6", "7 8", "9"}


def test_anonymous_papers_of_one_long_title_differ_by_their_summaries(catalog_of):
    title = "Notes on the buckling of thin shells"
    summaries = ["Cones.", "Cones.", "Spheres."]
    records = [book(n, title, None, f"520 __$a{text}") for n, text in enumerate(summaries)]
    assert partition(catalog_of(*records)) == {"0 1", "2"}
