"""Which stored record a record replaces or deletes, by its 001, its system's number or OAI-PMH."""

import io
import shutil
import sqlite3
from contextlib import closing

import pytest

from graphsearch import Catalog, GraphsearchError
from graphsearch.web import create_app
from tests.loaders.files import oai_list, oai_record, record
from tests.records import book, titles
from tests.storage.states import current, graph

pytestmark = pytest.mark.slow


def koha(biblionumber, title, *fields, number=None):
    text = book(
        number or "none", title, "Moor, Ann", f"999 __$c{biblionumber}$d{biblionumber}", *fields
    )
    return text if number else text.replace("=001  none\n", "")


def sierra(number, system_number, title, barcode):
    return book(
        number, title, "Moor, Ann", f"907 __$a{system_number}", f"945 __$aQB 1$i{barcode}$lmain"
    )


def holdings(number, target, *fields, status="n"):
    lines = [f"=LDR  00000{status}x  a22000001n 4500", f"=001  {number}", f"=004  {target}"]
    return "\n".join([*lines, *(f"={f[:3]}  \\\\{f[4:]}" for f in fields)]) + "\n"


@pytest.fixture
def catalog(tmp_path):
    return Catalog(tmp_path / "catalog")


@pytest.fixture
def load(catalog, tmp_path):
    def load(*texts, **options):
        (tmp_path / "input").write_text("\n".join(texts), encoding="utf-8")
        report = catalog.load(tmp_path / "input", **options)
        return {name: count for name, count in report.items() if count and name != "read"}

    return load


def editions(catalog):
    return catalog.search(display="manifestation", sort="title")["results"]


def barcodes(catalog):
    return sorted(item["barcode"] for edition in editions(catalog) for item in edition["items"])


def test_the_systems_number_identifies_a_record_without_001(catalog, load):
    assert load(koha(41, "Tides", "952 __$aMAIN$p100$l3"), strict=True) == {"added": 1}
    (before,) = editions(catalog)
    assert load(koha(41, "Tides", "952 __$aMAIN$p101$l4")) == {"replaced": 1}
    (after,) = editions(catalog)
    assert (after["id"], after["record"], barcodes(catalog)) == (before["id"], "41", ["101"])


def test_the_systems_number_tells_apart_records_that_share_a_001(catalog, load):
    paper, fiche = sierra(7, ".b10000011", "Tides", 100), sierra(7, ".b10000023", "Tides", 200)
    assert load(paper, fiche) == {"added": 2}
    iris = catalog.iris("manifestation")
    assert load(sierra(7, ".b10000023", "Tides", 201), paper) == {"replaced": 2}
    assert (catalog.iris("manifestation"), barcodes(catalog)) == (iris, ["100", "201"])
    with pytest.raises(GraphsearchError, match="is the number of 2 records"):
        catalog.delete("7")
    assert load(paper.replace("00000nam", "00000dam")) == {"deleted": 1}
    assert load(fiche) == {"replaced": 1} and barcodes(catalog) == ["200"]


def test_a_new_001_replaces_but_another_librarys_same_number_does_not(catalog, load):
    load(koha(1, "Tides", number="old"))
    other = koha(1, "Kilns", number="k9").replace("Moor, Ann", "Falk, Jan")
    assert load(koha(1, "Tides", number="ocm5"), other) == {"added": 1, "replaced": 1}
    assert [edition["record"] for edition in editions(catalog)] == ["k9", "ocm5"]


def test_a_record_stored_by_its_content_is_replaced_once_its_system_is_known(
    catalog, load, tmp_path
):
    """As in format 1, which stored no system numbers."""
    load(koha(41, "Tides", "952 __$aMAIN$p100"))
    shutil.rmtree(current(catalog.path) / "cache")
    (current(catalog.path) / "checksums").unlink()
    with closing(sqlite3.connect(current(catalog.path) / "records.sqlite")) as records, records:
        records.execute("UPDATE records SET number = 'x0123', organization = ''")
        records.execute("DROP TABLE systems")
    assert load(koha(41, "Tides", "952 __$aMAIN$p101"))["replaced"] == 1
    assert [edition["record"] for edition in editions(catalog)] == ["x0123"]


def test_a_suppressed_record_is_stored_and_never_shown(catalog, load):
    hidden = koha(2, "Secret reefs", "942 __$n1", "650 _0$aClassified corals", "952 __$aVAULT$p900")
    assert load(koha(1, "Tides"), hidden) == {"added": 2}
    assert titles(catalog.search()) == ["Tides"]
    assert not catalog.suggest("secret") and not catalog.search("900", match="all")["total"]
    assert not [
        line
        for line in graph(catalog.path)
        if b"Secret" in line or b"corals" in line or b"VAULT" in line
    ]
    assert create_app(catalog.path).test_client().get("/api/cite?id=2").status_code == 404
    catalog.export(export := io.BytesIO(), "marcxml")
    assert b"Secret reefs" in export.getvalue()

    load(hidden.replace("$n1", "$n0"))
    assert catalog.search("secret")["total"] == 1
    load(hidden)
    updated = graph(catalog.path)
    catalog.rebuild()
    assert updated == graph(catalog.path) and not catalog.search("secret", match="all")["total"]


def test_holdings_join_their_record_in_any_order_and_follow_updates(catalog, load, catalog_of):
    first, tides = holdings("h1", "b1", "852 $bMain$hQB 1$p100"), book("b1", "Tides", "Moor, Ann")
    report = load(first, book("b2", "Reefs"))
    assert report["added"] == 2 and "such as b1, is not in the collection" in report["warnings"][0]
    load(tides)
    assert graph(catalog.path) == graph(catalog_of(tides, book("b2", "Reefs"), first).path)
    assert barcodes(catalog) == ["100"]

    assert load(holdings("h1", "b2", "852 $bMain$p101")) == {"replaced": 1}
    assert [(e["record"], e["item_count"]) for e in editions(catalog)] == [("b2", 1), ("b1", 0)]
    catalog.export(export := io.BytesIO(), "marcxml")
    assert b"h1" in export.getvalue()
    assert load(holdings("h1", "b2", status="d")) == {"deleted": 1} and barcodes(catalog) == []
    load(first)
    assert catalog.delete("h1")["deleted"] == 1 and barcodes(catalog) == []


def test_a_wrong_system_name_is_refused_with_the_right_ones(load):
    with pytest.raises(GraphsearchError, match=r"(?i)koah.*koha"):
        load(book(1, "Tides"), system="koah")


def deletion(identifier):
    return oai_list(oai_record(identifier, deleted=True))


def test_an_oai_deletion_finds_a_record_from_an_export(catalog, load):
    load(
        book(991001, "Almanac"),
        koha(5, "Tides", number="6"),
        koha(6, "Reefs", number="ocm9"),
        koha(8, "Dunes", number="7"),
    )
    assert load(deletion("oai:alma.TOWN:991001")) == {"deleted": 1}
    assert load(deletion("KOHA-OAI:6")) == {"deleted": 1}
    assert load(deletion("KOHA-OAI:7"))["skipped"] == 1  # the 001 of another biblionumber
    assert titles(catalog.search(sort="title")) == ["Dunes", "Tides"]


def test_oai_identifiers_tell_apart_records_that_share_a_001(catalog, load):
    def harvested(identifier, title):
        return oai_record(identifier, record("1001", title))

    assert load(oai_list(harvested("t:1", "Reed boats"), harvested("t:2", "Clay ovens"))) == {
        "added": 2
    }
    renamed = oai_list(harvested("new:1", "Reed boats"), harvested("t:2", "Clay kilns"))
    assert load(renamed)["replaced"] == 2
    assert load(deletion("t:2")) == {"deleted": 1}
    assert titles(catalog.search()) == ["Reed boats"]
