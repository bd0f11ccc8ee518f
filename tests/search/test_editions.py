"""A manifestation's copies, links, publishers and numbers, as answers and pages give them."""

import io

import pytest

from graphsearch import Catalog
from graphsearch.web.app import create_app
from tests.records import book, titles

RECORDS = [
    book(
        "k1",
        "Sluices",
        "Dahl, Di",
        "260 __$aOss :$bReed Press ;$aVell :$bWrenfield,$c2000.",
        "952 __$aANNEX$bANNEX$oTC3$p3001$01",
        "952 __$aMAIN$bMAIN$oTC3$p3002$hv. 10",
        "952 __$aMAIN$bMAIN$oTC3$p3003$hv. 2$zLacks the map",
        "999 __$c1984$d1984",
    ),
    book("k2", "Weirs", None, "952 __$aMAIN$bMAIN$p3004$11", "999 __$c5$d5"),
    book("k3", "1984", "Quist, Olga"),
    book("k4", "Sluices in 1984", "Falk, Jan"),
    book(
        "f1",
        "Locks",
        None,
        "856 40$uhttps://example.org/shown$t0",
        "856 40$uhttps://example.org/withheld$t1",
        "999 ff$i0b1c$t0",
    ),
]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    folder = tmp_path_factory.mktemp("editions")
    (folder / "records.mrk").write_text("\n".join(RECORDS))
    Catalog(folder / "catalog").load(folder / "records.mrk")
    return folder / "catalog"


def edition(path, query):
    (found,) = Catalog(path).search(query, display="manifestation")["results"]
    return found


def test_copies_on_the_shelf_come_first_in_the_order_of_their_volumes(path):
    main = {"library": "MAIN", "location": None, "call_number": "TC3"}
    assert edition(path, "id:k1")["items"] == [
        main | {"barcode": "3003", "volume": "v. 2", "note": "Lacks the map"},
        main | {"barcode": "3002", "volume": "v. 10"},
        main | {"library": "ANNEX", "barcode": "3001", "status": "withdrawn"},
    ]


def test_the_pages_say_which_copies_are_not_on_the_shelf(path):
    client = create_app(path).test_client()
    page = client.get("/entity", query_string={"id": edition(path, "id:k1")["id"]}).text
    assert all(text in page for text in ("Withdrawn", "TC3 · v. 2", "Lacks the map"))
    results = client.get("/search?q=dahl").text
    assert 'class="where"><bdi>MAIN</bdi>' in results
    assert "(lost)" in client.get("/search?q=weirs").text


def test_the_link_of_a_suppressed_holding_is_in_no_triple(path):
    assert [link["url"] for link in edition(path, "locks")["online"]] == [
        "https://example.org/shown"
    ]
    Catalog(path).export(dump := io.BytesIO(), "ntriples")
    assert b"withheld" not in dump.getvalue()


def test_a_co_publisher_is_found_and_the_first_is_shown(path):
    (work,) = Catalog(path).search("wrenfield")["results"]
    assert work["expressions"][0]["manifestations"][0]["publisher"] == "Reed Press"


def test_the_number_in_the_system_is_no_word(path):
    catalog = Catalog(path)
    assert titles(catalog.search("id:1984")) == ["Sluices"]
    assert titles(catalog.search("sluices 1984")) == ["Sluices in 1984"]
    assert titles(catalog.search("1984"))[0] == "1984"
