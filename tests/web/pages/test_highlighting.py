"""Highlighting on the results page."""

import pytest

from graphsearch.web import create_app
from tests.records import book
from tests.web.reading import texts


def test_the_page_marks_titles_names_and_contents(catalog_of, read):
    contents = " -- ".join([*(f"Chapter number {n}" for n in range(60)), "Tides of Łódź"])
    catalog = catalog_of(
        book("1", "The <i>tide</i> tables", "Müller, Ann", f"505 0_$a{contents}"),
        book("2", "新華字典"),
    )
    client = create_app(catalog.path).test_client()
    page = read("/search", client=client, q="tides mueller lodz", display="manifestation")
    assert set(texts(page, "//mark")) == {"tide", "Müller", "Tides", "Łódź"}
    assert texts(page, "//article/h2") == ["The <i>tide</i> tables"]
    assert texts(read("/search", client=client, q="新华"), "//h2//mark") == ["新華"]


@pytest.mark.parametrize(
    ("q", "expected"),
    [
        ("the tide of war", ["The tide of war", "the tide"]),
        ("of the", ["The", "of", "the", "of the", "the"]),
    ],
)
def test_stop_words_are_marked_only_beside_other_matches(catalog_of, read, q, expected):
    catalog = catalog_of(book("1", "The tide of war, and the end of the day at the tide"))
    page = read("/search", client=create_app(catalog.path).test_client(), q=q)
    assert texts(page, "//h2//mark") == expected
