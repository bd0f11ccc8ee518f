"""The corrections file, and IRIs that outlast loads."""

import pytest

from graphsearch import GraphsearchError
from graphsearch.grouping.corrections import Correction, parse
from graphsearch.web import create_app
from tests.grouping.outcomes import partition, reason_of, work_of
from tests.records import book

pytestmark = pytest.mark.slow

MOOR = "Moor, Ann"
RECORDS = [book(1, "Tides", MOOR), book(2, "Tides", MOOR), book(3, "Gezeiten", MOOR)]


def correct(catalog, text):
    (catalog.path / "corrections.txt").write_text(text)
    return catalog.rebuild()


def load(catalog, *records):
    source = catalog.path.with_name("more.mrk")
    source.write_text("\n".join(records))
    catalog.load(source)


def test_corrections_overrule_the_rules_and_survive_loads(catalog_of):
    catalog = catalog_of(*RECORDS)
    assert correct(catalog, "# by the shelf list\nmerge 1 3\napart 1, 2\n") == []
    load(catalog, *RECORDS, book(4, "Gezeiten", MOOR))
    assert partition(catalog) == {"1 3 4", "2"}
    assert reason_of(catalog, 2) == "kept apart by corrections.txt, line 3"


def test_a_correction_for_a_missing_record_is_a_warning(catalog_of):
    (warning,) = correct(catalog_of(*RECORDS), "merge 1 99")
    assert "line 1" in warning and "99" in warning


@pytest.mark.parametrize("text", ["\njoin 1 2", "\nmerge 1", "merge 1 3\napart 3 1"])
def test_a_faulty_correction_names_its_line_and_changes_nothing(catalog_of, text):
    catalog = catalog_of(*RECORDS)
    with pytest.raises(GraphsearchError, match="line 2"):
        correct(catalog, text)
    assert partition(catalog) == {"1 2", "3"}


@pytest.mark.parametrize(
    "line",
    ['MERGE:1;"a 3";;', '"merge","1","a 3",""', '"merge 1, ""a 3"""', "\u200bmerge|1|“a\xa03” # x"],
)
def test_a_correction_however_it_was_saved(line):
    assert parse(f'sep=;\n,,\n"# a, b"\n{line}\n\x1a') == [Correction(4, True, ["1", "a 3"])]


@pytest.mark.parametrize(
    "line", ["merge editions 1 2", "Merge Edition: 1, 2", '"merge","editions","1","2"']
)
def test_a_line_about_editions(line):
    assert parse(line) == [Correction(1, True, ["1", "2"], "editions")]


@pytest.mark.parametrize(
    "line",
    [
        'apart agents "Moor, Ann" “Tide Trust” # two',
        'apart,agents,"Moor, Ann",Tide Trust,,',
        "apart;agents;Moor, Ann;Tide Trust",
        "apart agents\tMoor, Ann\tTide  Trust",
        '"apart agents ""Moor, Ann"" ""Tide Trust"""',
    ],
)
def test_a_line_about_agents(line):
    assert parse(line) == [Correction(1, False, ["Moor, Ann", "Tide Trust"], "agents")]


@pytest.mark.parametrize(
    ("line", "title"),
    [
        ("title 7 Tides, reefs; salt # as on the spine", "Tides, reefs; salt"),
        ('Title: 7 "Pier #5" # as on the spine', "Pier #5"),
        ('title,7,"The ""Tern"", a ship",,', 'The "Tern", a ship'),
        ('"title","7","Tides, reefs","",""', "Tides, reefs"),
        ("title\t7\tWorks", "Works"),
    ],
)
def test_a_line_that_sets_a_title(line, title):
    assert parse(line) == [Correction(1, False, ["7"], "title", title)]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("title 7", "a record number and the title"),
        ("title 7 " + "a" * 301, "at most 300"),
        ("merge editions 1", "two record numbers"),
        ("merge agents Moor, Ann Moor, A.", "each in quotation marks"),
        ("retitle 7 Tides", "“merge”, “apart” or “title”"),
    ],
)
def test_a_faulty_line_says_what_was_expected(line, expected):
    with pytest.raises(GraphsearchError, match=f"line 2: .*{expected}"):
        parse(f"\n{line}")


def test_merged_editions_are_one_work_and_parted_editions_stay_one(catalog_of):
    catalog = catalog_of(*RECORDS)
    assert correct(catalog, "merge editions 1 3\napart editions 1 2") == []
    assert partition(catalog) == {"1 2 3"}
    with pytest.raises(GraphsearchError, match="line 2: it keeps apart"):
        correct(catalog, "merge editions 1 3\napart editions 3 1")


def test_a_title_is_set_and_unset_under_one_iri(catalog_of):
    catalog = catalog_of(*RECORDS)
    work = work_of(catalog, 1)
    assert correct(catalog, "title 1 Ebb\ntitle 2 Ebb and flood") == []
    for query in ("ebb and flood", "tides"):
        (found,) = catalog.search(query)["results"]
        assert (found["id"], found["title"]) == (work, "Ebb and flood")
    correct(catalog, "")
    assert catalog.entity(work)["title"] == "Tides"


def test_agents_are_joined_and_parted(catalog_of):
    catalog = catalog_of(
        book(1, "Tides", "Moor, Ann,$d1901-1980", year=1950),
        book(2, "Reefs", "Moor, Ann", year=1951),
        book(3, "Reefs", "Reed, Tom", year=1990),
    )

    def agent_of(record):
        works = {work["id"]: work for work in catalog.search("")["results"]}
        return works[work_of(catalog, record)]["agents"][0]["id"]

    assert agent_of(1) == agent_of(2) != agent_of(3)
    lines = 'apart agents "Moor, Ann, 1901-1980" "Moor, Ann"\nmerge agents "Moor, Ann" "Reed, Tom"'
    (warning,) = correct(catalog, lines + ' "Vik, Per"')
    load(catalog, book(4, "Salt", "Holt, Gus"))
    assert "line 2" in warning and "Vik, Per" in warning
    assert partition(catalog) == {"1", "2 3", "4"}
    assert agent_of(1) != agent_of(2)


def test_check_finds_a_line_that_would_stop_the_next_load(catalog_of):
    catalog = catalog_of(*RECORDS)
    (catalog.path / "corrections.txt").write_text("merge 1 2\nmerged 1 3")
    report = catalog.check()
    (finding,) = (finding for check in report["checks"] for finding in check["findings"])
    assert not report["ok"] and "corrections.txt, line 2" in finding["message"]


def test_iris_stay_when_new_records_change_a_name_or_a_title(catalog_of):
    catalog = catalog_of(book(3, "Gezeiten", MOOR, language="ger"))
    (before,) = catalog.search("")["results"]
    dated = "Moor, Ann,$d1901-1980"
    load(
        catalog,
        book(4, "Gezeiten", dated, "240 10$aTides", language="ger"),
        book(5, "Tides", dated),
    )
    (after,) = catalog.search("")["results"]
    assert (before["title"], after["title"]) == ("Gezeiten", "Tides")
    assert after["id"] == before["id"]
    assert after["agents"][0]["id"] == before["agents"][0]["id"]
    assert before["expressions"][0]["id"] in [e["id"] for e in after["expressions"]]


def test_the_iri_of_a_merged_work_redirects_until_it_is_split_again(catalog_of):
    catalog = catalog_of(*RECORDS)
    larger, smaller = work_of(catalog, 1), work_of(catalog, 3)
    correct(catalog, "merge 3 1")
    load(catalog, book(9, "Salt", MOOR))
    assert work_of(catalog, 3) == catalog.entity(smaller)["id"] == larger
    base = catalog.info()["base_iri"]
    response = create_app(catalog.path).test_client().get("/" + smaller.removeprefix(base))
    assert response.status_code == 301
    assert response.location.endswith(larger.removeprefix(base))
    correct(catalog, "")
    assert (work_of(catalog, 1), work_of(catalog, 3)) == (larger, smaller)
