"""Formats, audiences, places and forms in a loaded catalogue."""

import pytest

from tests.records import book, load_records, titles

LOOM = ("The loom", "Vane, Ida")
RECORDS = [
    book(1, "Salt roads", None, "007 vd cs", "380 __$aFilmverk", kind="gm"),
    book(2, "Slow ferry", None, "007 vd cv", "380 __$aMotion pictures", kind="gm"),
    book(3, *LOOM, "250 __$aLarge type ed.", "380 __$aRoman", "521 __$aAges 8-11."),
    *(book(n, *LOOM, "521 __$aAdults.") for n in (4, 5, 6)),
    book(7, "Piers", "Ash, Bo", "650 _0$aPiers$zOregon$zAstoria."),
    book(8, "Walks", "Ash, Bo", "651 _0$aAstoria (Or.)$vGuidebooks."),
    book(
        9,
        "Siege",
        "Ash, Bo",
        "647 _7$aSiege$c(Malta :$d1565)$2fast",
        "041 0_$amlt$aara",
        language="mlt",
    ),
    book(10, "Rock", "Ash, Bo", "647 _7$aSiege$c(Gibraltar :$d1727)$2fast", language="far"),
    book(11, "Airs", "Ash, Bo", "338 __$bsd", "338 __$bnc", kind="cm"),
]


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    return load_records(tmp_path_factory.mktemp("values"), RECORDS)


def counts(catalog, facet):
    return {v["label"]: v["count"] for v in catalog.search("")["facets"][facet]["values"]}


def objects(catalog, predicate):
    answer = catalog.sparql(f"SELECT ?o {{ ?s {predicate} ?o }}")
    return sorted(row["o"]["value"] for row in answer["results"]["bindings"])


@pytest.mark.parametrize(
    ("filter_", "expected"),
    [
        ("format:video", ["Salt roads", "Slow ferry"]),
        ("format:dvd", ["Slow ferry"]),
        ("format:Large print", ["The loom"]),
        ("form:Film", ["Salt roads", "Slow ferry"]),
        ("form:Filmverk", ["Salt roads", "Slow ferry"]),
        ("form:Fiction", ["The loom"]),
        ("audience:adults", ["The loom"]),
        ("audience:children", []),  # outvoted
        ("place:Astoria (Or.)", ["Piers", "Walks"]),
        ("subject:Astoria (Or.)", ["Piers", "Walks"]),
        ("subject:Oregon", ["Piers"]),
        ("language:far", ["Rock"]),
        ("language:Faroese", ["Rock"]),
    ],
)
def test_filters(catalog, filter_, expected):
    assert sorted(titles(catalog.search("", filter=[filter_]))) == expected


def test_facets_have_labels_and_keep_events_apart(catalog):
    assert counts(catalog, "format").items() >= {"Video": 2, "Blu-ray": 1, "Score": 1}.items()
    assert counts(catalog, "audience") == {"Adults": 1}
    assert counts(catalog, "subject").keys() >= {"Siege (Malta : 1565)", "Siege (Gibraltar : 1727)"}


def test_the_main_value_is_stated_only_among_several(catalog):
    assert objects(catalog, "gs:mainFormat") == ["blu-ray", "dvd", "large-print"]
    assert objects(catalog, "gs:mainCarrier") == ["volume"]
    assert objects(catalog, "gs:mainLanguage") == ["mlt"]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("blu-ray", ["Salt roads"]),
        ("loom large print", ["The loom"]),
        ("book", []),
        ("oregon", ["Piers"]),
        ("astoria", ["Walks", "Piers"]),  # a heading ranks above a subdivision
    ],
)
def test_searches(catalog, query, expected):
    assert titles(catalog.search(query, match="all")) == expected


def test_a_subdivision_is_no_topic_of_its_own(catalog):
    labels = objects(catalog, "skos:prefLabel")
    assert "Piers" in labels
    assert "Oregon" not in labels


def test_a_topic_that_is_miscoded_as_a_place_is_no_place(catalog_of):
    catalog = catalog_of(
        book(1, "Masks", None, "650 _0$aDrama"),
        book(2, "Stages", None, "650 _0$aDrama"),
        book(3, "Nets", None, "650 _0$aFisheries$zDrama", "650 _0$aEels$zNorway"),
    )
    places = catalog.search()["facets"]["place"]["values"]
    assert [place["label"] for place in places] == ["Norway"]
    assert catalog.check()["ok"]
