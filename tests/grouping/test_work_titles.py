"""Which title a work goes by. All records here are made up."""

import pytest

from tests.records import book, titles

pytestmark = pytest.mark.slow

MOOR = "Moor, Ann"
OLD, NEW = "The drowned sailors", "And the tide came in"
UNIFORM = "240 10$aDrowned sailors"


def old(*years, **options):
    return [book(year, OLD, MOOR, year=year, **options) for year in years]


def new(*years, title=NEW, fields=(), **options):
    return [book(year, title, MOOR, UNIFORM, *fields, year=year, **options) for year in years]


@pytest.mark.parametrize(
    ("records", "expected"),
    [
        pytest.param([*old(1939, 1941, 1950), *new(2001, 2015)], NEW, id="recent editions"),
        pytest.param([*old(1939, 2005, 2010), *new(2001, 2015)], OLD, id="most editions"),
        pytest.param([*old(1939, 1941), *new(2015)], OLD, id="one publisher's title"),
        pytest.param(new(2015, fields=["655 _7$aNovels"]), NEW, id="only the new title held"),
        pytest.param([*old(1939), *new(2001, 2015, language="ger")], OLD, id="translations"),
        pytest.param(
            new(2001, 2015, fields=["041 1_$aeng$hnor", "655 _7$aNovels"]),
            "Drowned sailors",
            id="only translations held",
        ),
        pytest.param([*old(1939), *new(2001, 2015, title="Poems")], OLD, id="generic title"),
        pytest.param(
            [*old(1939, language="lat"), *new(2001, 2015, language="lat")], OLD, id="ancient work"
        ),
        pytest.param([*old(1939, kind="cm"), *new(2001, 2015, kind="cm")], OLD, id="music"),
    ],
)
def test_the_title_of_a_work(catalog_of, records, expected):
    assert titles(catalog_of(*records).search("")) == [expected]


def test_a_replaced_uniform_title_is_still_found(catalog_of):
    catalog = catalog_of(*new(2015, fields=["655 _7$aNovels"]))
    assert titles(catalog.search("drowned sailors")) == [NEW]


def test_a_new_title_keeps_the_iri(catalog_of):
    catalog = catalog_of(*old(1939))
    (before,) = catalog.search("")["results"]
    source = catalog.path.with_name("more.mrk")
    source.write_text("\n".join(new(2001, 2015)))
    catalog.load(source)
    (after,) = catalog.search(OLD)["results"]
    assert (after["id"], after["title"]) == (before["id"], NEW)
