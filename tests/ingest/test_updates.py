import json

import pytest
from click.testing import CliRunner

from graphsearch import Catalog, GraphsearchError
from graphsearch.cli import main
from graphsearch.web import create_app
from tests.loaders.files import graph, numbers, oai_list, oai_record, record
from tests.records import book

pytestmark = pytest.mark.slow

TIDES = book("1", "Tides", "Marsh, Ada")
DUNES = book("2", "Dunes", "Sand, Bo", "650 _0$aDeserts")


@pytest.fixture
def update(tmp_path):
    def load(catalog, *records, **options):
        (tmp_path / "update").write_text("\n".join(records), encoding="utf-8")
        return catalog.load(tmp_path / "update", **options)

    return load


def run(catalog, *arguments, **options):
    arguments = [*arguments, "--catalog", str(catalog.path)]
    return CliRunner().invoke(main, arguments, catch_exceptions=False, **options)


def test_status_d_removes_a_record_and_its_orphans(catalog_of, update):
    catalog, deletion = catalog_of(TIDES, DUNES), book("2", "", status="d")
    report = update(catalog, deletion, strict=True)
    assert (report["read"], report["deleted"], report["warnings"]) == (1, 1, [])
    assert graph(catalog) == graph(catalog_of(TIDES))
    again = update(catalog, deletion)
    assert (again["deleted"], again["skipped"]) == (0, 1)
    assert "not in the collection (2)" in again["warnings"][0]


def test_a_deletion_touches_only_its_own_collection_and_kind(catalog_of, update):
    catalog = catalog_of(TIDES)
    update(catalog, book("1", "", status="d"), collection="other")
    update(catalog, book("1", "", status="d", kind="x "), DUNES)
    assert numbers(catalog) == ["1", "2"]


def test_deleting_the_last_record_leaves_a_working_catalogue(catalog_of, update):
    catalog = catalog_of(TIDES, DUNES)
    before = graph(catalog)
    assert catalog.delete("1", ["2", "1"])["deleted"] == 2
    assert (catalog.info()["works"], numbers(catalog), catalog.rebuild()) == (0, [], [])
    for ranking in catalog.rankings():
        for words in ("", "tides", "tides dunes"):
            assert catalog.search(words, ranking=ranking["name"])["total"] == 0
    client = create_app(catalog.path).test_client()
    assert {client.get(url).status_code for url in ("/", "/search", "/search?q=x")} == {200}
    update(catalog, TIDES, DUNES)
    assert graph(catalog) == before


def test_delete_takes_all_or_none(catalog_of):
    catalog = catalog_of(TIDES, DUNES)
    result = run(catalog, "delete", "1", "7")
    assert (result.exit_code, numbers(catalog)) == (1, ["1", "2"])
    assert "no record '7'" in result.stderr
    assert json.loads(run(catalog, "delete", "1", "--json").stdout)["deleted"] == 1
    assert numbers(catalog) == ["2"]


def test_an_ambiguous_number_is_refused_with_the_choices(catalog_of, update):
    catalog = catalog_of(TIDES, book("1", "Dunes", None, "003 DLC"))
    update(catalog, book("1", "Reefs"), collection="branch")
    with pytest.raises(GraphsearchError, match=r"\(\)1 in branch, \(\)1 in main, \(DLC\)1 in main"):
        catalog.delete("1")
    assert "Deleted 1 record." in run(catalog, "delete", "1", "--collection", "branch").stdout
    catalog.delete("()1")
    assert [unit["title"] for unit in catalog.search()["results"]] == ["Dunes"]


def test_delete_needs_a_catalogue(tmp_path):
    with pytest.raises(GraphsearchError, match="no catalogue"):
        Catalog(tmp_path / "none").delete("1")
    assert not (tmp_path / "none").exists()


@pytest.mark.parametrize(
    ("title", "author", "warned"),
    [
        ("Reefs", "Coral, Cy", True),
        ("Reefs", "Marsh, Ada,$d1950-", False),
        ("TIDES /", "Cy", False),
    ],
)
def test_a_replacement_by_another_book_is_warned_of(catalog_of, update, title, author, warned):
    report = update(catalog_of(TIDES), book("1", title, author))
    assert report["replaced"] == 1
    assert ["“Tides” by Marsh, Ada is now “Reefs”" in w for w in report["warnings"]] == [
        True
    ] * warned


@pytest.mark.parametrize(
    ("faulty", "cause"),
    [(book("4", ""), "no 245"), ("=LDR  00000nam a2200000 i 4500", "no fields")],
)
def test_a_strict_load_changes_nothing_at_a_fault(catalog_of, faulty, cause):
    catalog = catalog_of(TIDES)
    before, text = graph(catalog), "\n".join([book("1", "", status="d"), DUNES, faulty])
    result = run(catalog, "load", "-", "--strict", input=text)
    assert (result.exit_code, graph(catalog)) == (1, before)
    assert "standard input, record 3, line 12" in result.stderr
    assert cause in result.stderr
    assert run(catalog, "load", "-", input=text).exit_code == 0
    assert "1" not in numbers(catalog)


def test_holdings_are_no_fault_and_do_not_flood_the_report(catalog_of, update):
    holdings = [book(str(n), "", kind="x ") for n in range(50)]
    report = update(catalog_of(TIDES), DUNES, *holdings, strict=True)
    assert (report["skipped"], len(report["warnings"])) == (50, 21)


def test_an_oai_identifier_is_remembered_between_loads(tmp_path, update):
    catalog = Catalog(tmp_path / "catalog")
    update(
        catalog, oai_list(oai_record("oai:x:1", record("2")), oai_record("oai:x:2", record("1")))
    )
    catalog.rebuild()
    assert update(catalog, oai_list(oai_record("oai:x:1")))["deleted"] == 1
    assert numbers(catalog) == ["1"]
    assert update(catalog, oai_list(oai_record("oai:x:2", record("renumbered"))))["replaced"] == 1
    assert numbers(catalog) == ["renumbered"]
    moved = oai_list(oai_record("oai:y:9", record("renumbered")), oai_record("oai:x:2"))
    assert update(catalog, moved)["deleted"] == 0
    update(catalog, oai_list(oai_record("oai:z:0", record("renumbered"), deleted=True)))
    assert numbers(catalog) == []
