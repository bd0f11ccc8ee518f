"""Ranking by branch, and the rules of its user model."""

import pytest

from tests.records import book, records_of, titles

pytestmark = pytest.mark.slow


@pytest.fixture
def translated(catalog_of):
    return catalog_of(
        book(1, "The long thaw", "Moor, Ann", "260 __$bHeron Press"),
        book(
            2,
            "Le dégel",
            "Moor, Ann",
            "240 14$aThe long thaw",
            "700 1_$aRoux, Zoé$4trl",
            language="fre",
        ),
        book(
            3,
            "Tauwetter",
            "Moor, Ann",
            "240 14$aThe long thaw",
            "700 1_$aBaum, Udo$4trl",
            language="ger",
        ),
        book(4, "A thaw that lasts long", "Lake, Bo"),
    )


def test_the_words_may_be_spread_over_one_branch(translated):
    (unit,) = translated.search("long thaw roux", match="all")["results"]
    assert records_of(unit) == {"2"}
    assert len(unit["answer"]["edges"]) == 2  # work, expression, translator


def test_but_not_over_two(translated):
    assert translated.search("roux baum", match="all")["total"] == 0
    assert translated.search("roux baum", match="any")["total"] == 1


def test_without_subtree_the_whole_work_is_shown(translated):
    (unit,) = translated.search("roux", subtree=False)["results"]
    assert records_of(unit) == {"1", "2", "3"}


@pytest.mark.parametrize(
    ("query", "match", "total"),
    [
        ("long thaw", "all", 2),
        ("long thaw", "phrase", 1),
        ('"long thaw"', "all", 1),
        ("thaw long", "phrase", 0),
        ("thaw long", "near", 2),
        ("thaw heron", "near", 0),
        ("thaw zebra", "any", 2),
        ("thaw zebra", "all", 0),
    ],
)
def test_ways_of_matching(translated, query, match, total):
    assert translated.search(query, match=match)["total"] == total


def test_auto_says_which_step_answered(translated):
    assert translated.search("thaw")["strategy"] == "all"
    result = translated.search("thaw zebra")
    assert result["strategy"] == "best"
    assert [(term["text"], term["count"]) for term in result["terms"]] == [
        ("thaw", 2),
        ("zebra", 0),
    ]


@pytest.mark.parametrize(
    ("display", "query", "types"),
    [
        ("work", "moor", ["work"]),
        ("expression", "moor", ["expression"] * 3),
        ("manifestation", "roux", ["manifestation"]),
        ("entity", "roux", ["person"]),
        ("auto", "moor", ["work"]),
        ("auto", "roux", ["work"]),  # a hit on an expression alone is gathered under its work
        ("auto", "heron", ["manifestation"]),
    ],
)
def test_displays(translated, display, query, types):
    assert [u["type"] for u in translated.search(query, display=display)["results"]] == types


def test_an_agent_is_a_result_only_when_nothing_else_is(catalog_of):
    catalog = catalog_of(book(1, "Echo", "Moor, Ann", "700 1_$aOvid, Publius$tMetamorphoses"))
    assert [unit["type"] for unit in catalog.search("moor")["results"]] == ["work"]
    assert [unit["type"] for unit in catalog.search("ovid")["results"]] == ["person"]


def test_a_name_lists_the_most_published_works_before_those_about_the_person(catalog_of):
    catalog = catalog_of(
        *(book(f"a{n}", "Ann Moor", "Lake, Bo", "600 10$aMoor, Ann") for n in range(9)),
        book("b", "Moor and more Moor", "Moor, Ann"),
        *(book(f"c{n}", "Tides", "Moor, Ann") for n in range(3)),
        book("d", "Across the moor with Ann", "Hill, Cy"),
    )
    for name in ("moor", "ann moor", "Moor, Ann"):
        assert titles(catalog.search(name))[:3] == ["Tides", "Moor and more Moor", "Ann Moor"]


def test_a_rare_surname_does_not_capture_a_common_word(catalog_of):
    catalog = catalog_of(
        book("w", "Knots", "Water, Jo"),
        book("t", "Water", "Lake, Bo"),
        *(book(n, f"Water in county {n}", "Hill, Cy", "650 _0$aWater") for n in range(20)),
    )
    assert "Knots" not in titles(catalog.search("water"))[:1]


def test_an_exact_title_comes_first(catalog_of):
    wordy = [book(n, "Sea road to the sea", "Lake, Bo", "650 _0$aSea roads") for n in range(8)]
    catalog = catalog_of(*wordy, book("x", "The sea road", "Moor, Ann"))
    assert titles(catalog.search("the sea road"))[0] == "The sea road"


def test_the_work_precedes_a_study_of_it_however_often_that_is_printed(catalog_of):
    study = [book(n, "Tides", "Lake, Bo", "600 10$aMoor, Ann$tTides") for n in range(8)]
    result = catalog_of(*study, book("x", "Tides", "Moor, Ann")).search("tides")
    assert [unit["agents"][0]["name"] for unit in result["results"]] == ["Moor, Ann", "Lake, Bo"]


def test_agents_with_nothing_shared_get_their_works_in_order_of_date(catalog_of):
    catalog = catalog_of(
        book(1, "Late", "Moor, Ann", year=1990),
        book(2, "Early", "Moor, Ann", year=1960),
        book(3, "Second", "Lake, Bo", year=1980),
        book(4, "First", "Lake, Bo", year=1950),
    )
    assert titles(catalog.search("ann moor bo lake")) == ["Early", "Late", "First", "Second"]


def test_what_christie_and_suchet_share_comes_first(demo):
    for match in ("auto", "any"):
        for unit in demo.search("agatha christie david suchet", match=match)["results"][:3]:
            agents = unit["agents"] + [a for e in unit["expressions"] for a in e["agents"]]
            assert {"Christie, Agatha", "Suchet, David"} <= {agent["name"] for agent in agents}


@pytest.mark.parametrize(
    ("sort", "expected"),
    [("relevance", "CBA"), ("oldest", "CBA"), ("newest", "BCA"), ("title", "ABC")],
)
def test_sorting_and_paging(catalog_of, sort, expected):
    catalog = catalog_of(
        book(1, "A sea", "Moor, Ann", year="19uu"),
        book(2, "B sea", "Moor, Ann", year=1990),
        book(3, "C sea", "Moor, Ann", year=1950),
    )
    pages = [catalog.search("sea", sort=sort, limit=2, offset=offset) for offset in (0, 2)]
    assert "".join(title[0] for page in pages for title in titles(page)) == expected
    assert "offset=2" in pages[0]["next"]
    assert pages[1]["next"] is None
