"""Runs, numbers in series, further titles and original scripts, from the load to the page."""

import dataclasses

import pytest
from werkzeug.datastructures import MultiDict

from graphsearch.errors import RequestError
from graphsearch.ontology.facets import FACETS
from graphsearch.web import create_app
from graphsearch.web.pages.search_state import SearchState
from tests.records import book, load_records, titles
from tests.web.reading import texts, words

RECORDS = [
    book(1, "Atolls", "Moor, Ann", "490 0_$aCoasts ;$v11"),
    book(2, "Bays", "Moor, Ann", "830 _0$aCoasts ;$vv. 9.", "830 _0$aInlets ;$v30"),
    book(3, "Capes", "Moor, Ann", "830 _0$aCoasts."),
    book(4, "Deltas", "Moor, Ann", "830 _0$aCoasts ;$vII"),
    book(
        5,
        "Kelp review",
        None,
        "210 0_$aKlp. rvw.",
        "222 _0$aKelp review$b(Oban)",
        "247 10$aWrack letter$f1931-1940",
        "310 __$aQuarterly",
        "362 0_$aNo. 1 (1931)-no. 70 (1948)",
        year="19311948",
        kind="as",
    ).replace("000101s", "000101d"),
    book(
        6,
        "Rify$6880-02",
        "Orlova, Vera.$6880-01",
        "260 __$6880-03$aOmsk :$bVolna",
        "880 1_$6100-01$aОрлова, Вера.",
        "880 10$6245-02$aРифы",
        "880 __$6260-03$aОмск :$bВолна",
    ),
]


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    return load_records(tmp_path_factory.mktemp("titles"), RECORDS)


@pytest.fixture(scope="module")
def page(catalog, read):
    client = create_app(catalog.path).test_client()

    def page(title=None, iri=None):
        return read("/entity", client=client, id=iri or catalog.search(title)["results"][0]["id"])

    return page


def test_a_series_lists_its_works_by_number(catalog, page):
    series = catalog.search("atolls")["results"][0]["related"][0]["id"]
    listed = texts(page(iri=series), "//ul[@class='shelf']/li")
    assert [text.partition(" by ")[0] for text in listed] == [
        "II Deltas",
        "9 Bays",
        "11 Atolls",
        "Capes",
    ]
    assert {"Coasts no. 9", "Inlets no. 30"} <= set(texts(page("bays"), "//dd"))


def test_a_serial_shows_its_run(page):
    serial = page("kelp review")
    assert "1931-1948" in words(serial.find(".//header[@class='heading']"))
    shown = {"Quarterly", "No. 1 (1931)-no. 70 (1948)", "Wrack letter, 1931-1940"}
    assert shown <= set(texts(serial, "//dd"))


@pytest.mark.parametrize("query", ["title:wrack", "klp rvw", "kelp oban"])
def test_former_abbreviated_and_key_titles_are_found(catalog, query):
    assert titles(catalog.search(query, match="all")) == ["Kelp review"]


def test_original_scripts_stand_beside_the_romanized(catalog, page):
    heading = words(page("рифы").find(".//header[@class='heading']"))
    assert "Rify Рифы by Orlova, Vera (Орлова, Вера)" in heading
    assert "Омск : Волна" in texts(page("волна"), "//dd")
    assert titles(catalog.search("author:орлова")) == ["Rify"]


def test_the_range_form_filters_by_the_facet_that_it_names(monkeypatch):
    monkeypatch.setitem(FACETS, "height", dataclasses.replace(FACETS["year"], name="height"))
    state = SearchState().with_filter("year", "1950").with_filter("height", "9")
    changed = state.apply_form(MultiDict({"range": "height", "from": "25", "to": "20"}))
    assert changed.request.filter == ("year:1950", "height:20..25")
    with pytest.raises(RequestError, match="range must name"):
        state.apply_form(MultiDict({"range": "author", "from": "1"}))
