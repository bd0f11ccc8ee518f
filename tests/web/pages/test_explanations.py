"""Answers in words and as drawings, and the page that compares rankings."""

import pytest

from graphsearch.errors import RequestError
from graphsearch.web import create_app
from tests.records import book
from tests.web.reading import href, texts

SHARED = "christie suchet"
NINE = "fincher keeland girl dragon tattoo stieg larsson david reg"


def test_an_ordinary_result_has_its_reason_a_click_away(read):
    page = read("/search", q=SHARED)
    assert not page.xpath("//details[@class='why'][@open] | //article/p[@class='connection']")
    assert texts(page, "//*[@class='connection']")[0] == (
        "Written by Christie, Agatha; in a version narrated by Suchet, David"
    )


def test_a_connected_result_tells_and_draws_its_links(read, demo):
    page, units = read("/search", q="oplev grumbach"), demo.search("oplev grumbach")["results"]
    told = texts(page, "//article/p[@class='connection']")
    assert any("adaptation of Män som hatar kvinnor, in " in sentence for sentence in told)
    assert any("directed by Oplev, Niels Arden" in sentence for sentence in told)
    drawings = page.xpath("//details[@class='why'][@open]/svg")
    assert len(drawings) == len(told) == len(units)
    for drawing, sentence, unit in zip(drawings, told, units, strict=True):
        answer = unit["answer"]
        assert len(drawing.xpath("a")) == len(answer["nodes"])
        assert len(drawing.xpath("path")) == len(answer["edges"])
        marked = texts(drawing, "a[contains(@class, 'matching')]//tspan")
        assert sorted(marked) == sorted(answer["matches"]) == ["grumbach", "oplev"]
        assert "grumbach" in sentence.lower()


def test_markup_in_a_record_stays_text(catalog_of, read):
    catalog = catalog_of(book(1, "Thaw </text><script>x</script>", "Ash <img src=x>, Ann"))
    client = create_app(catalog.path).test_client()
    for url in "/search", "/compare":
        page = read(url, client=client, q="thaw ash", ranking="xrank")
        assert page.xpath("//svg[@class='answer']") and not page.xpath("//main//script|//main//img")


def test_a_ranking_keeps_its_parameters_in_the_menu(read):
    page = read("/search", q=SHARED, ranking="bm25(b=0)")
    assert page.xpath("//select[@name='ranking']/option[@selected]/@value") == ["bm25(b=0)"]


def test_a_comparison_is_the_searches_side_by_side(client, demo):
    rankings, shared = ["branch", "bm25(k1=2, b=0)", "xrank"], {"filter": "language:eng"}
    asked = {"q": "murder", "ranking": rankings, "limit": 4, **shared}
    compared = client.get("/api/compare", query_string=asked).json
    searches = [demo.search("murder", ranking=one, limit=1000, **shared) for one in rankings]
    orders = [[unit["id"] for unit in search["results"]] for search in searches]
    for column, search, order in zip(compared["columns"], searches, orders, strict=True):
        assert (column["total"], column["visited"]) == (search["total"], search["visited"])
        assert [(row["unit"]["id"], row["baseline_rank"]) for row in column["results"]] == [
            (id, orders[0].index(id) + 1 if id in orders[0] else None) for id in order[:4]
        ]
    assert orders[0][:4] != orders[1][:4]
    for overlap in compared["overlaps"]:
        one, other = (set(orders[rankings.index(name)][:4]) for name in overlap["rankings"])
        assert overlap["shared"] == len(one & other)
        assert overlap["jaccard"] == round(len(one & other) / len(one | other), 4)
    assert len(compared["overlaps"]) == 3


def test_a_refusal_costs_only_its_column(demo, read):
    taken, refused = demo.compare(NINE, ranking="branch,lm")["columns"]
    assert taken["results"] and not refused["results"] and "at most 8" in refused["refusal"]
    assert "at most 8" in texts(read("/compare", q=NINE, ranking="branch,lm"), "//header/p")[-1]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"ranking": "branch"}, "2 to 4"),
        ({"ranking": "lm,lm,lm,lm,lm"}, "2 to 4"),
        ({"ranking": ["branch", "bm25(b=2)"]}, "from 0 to 1"),
        ({"filter": "colour:red"}, "colour"),
        ({"limit": 101}, "limit"),
    ],
)
def test_faults(demo, client, parameters, message):
    with pytest.raises(RequestError, match=message):
        demo.compare("murder", **parameters)
    assert client.get("/api/compare", query_string=parameters).status_code == 400


def test_the_results_page_leads_to_a_comparison_of_its_search(read):
    results = read("/search", q="murder", ranking="publications", filter="language:eng")
    page = read(href(results, "Compare"))
    assert texts(page, "//section/header/h2") == ["publications", "branch"]
    assert (
        dict(page.xpath("//form[@class='comparing']")[0].form_values())["filter"] == "language:eng"
    )
    assert len(page.xpath("//svg[@class='answer']")) == len(page.xpath("//li[@class='unit']")) > 2
    assert any("up from" in change for change in texts(page, "//*[@class='rank']"))
    assert read("/compare").xpath("//details[@class='methods'][@open]")
