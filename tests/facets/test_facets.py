import re

import pytest
import rdflib

from graphsearch import Catalog, GraphsearchError
from graphsearch.web import create_app
from tests.records import book

pytestmark = pytest.mark.slow


@pytest.fixture
def catalog(catalog_of):
    return catalog_of(
        book(1, "Tides", "Moor, Ann", year=1950),
        book(2, "Marées", "Moor, Ann", "240 10$aTides", language="fre", kind="im", year=1980),
        book(3, "Reefs", "Lake, Bo", kind="im", year=1970),
        book(4, "Dunes", "Lake, Bo", language="dan", year=1971),
    )


def values(result, facet, key="values"):
    return [(v["label"], v["count"], v["more"]) for v in result["facets"][facet][key]]


def test_one_and_the_same_branch_must_pass_every_filter(catalog):
    result = catalog.search(filter=["language:eng", "content:spoken word"])
    assert [unit["title"] for unit in result["results"]] == ["Reefs"]


def test_values_go_by_count_then_name(catalog):
    assert values(catalog.search(), "language") == [
        ("English", 2, 0),
        ("Danish", 1, 0),
        ("French", 1, 0),
    ]


def test_a_value_that_adds_only_versions_is_offered_apart(catalog):
    result = catalog.search(filter="language:eng")
    assert values(result, "language") == [("English", 2, 0), ("Danish", 0, 1)]
    assert values(result, "language", "versions") == [("French", 0, 0)]


@pytest.mark.parametrize(
    ("years", "total"), [("1950..1970", 2), ("1971..", 2), ("..1949", 0), ("1980", 1)]
)
def test_year_ranges(catalog, years, total):
    assert catalog.search(filter=f"year:{years}")["total"] == total


def test_an_iri_may_stand_in_angle_brackets(catalog):
    lake = catalog.search("lake")["results"][0]["agents"][0]["id"]
    for value in (lake, f"<{lake}>"):
        result = catalog.search(filter=f"author:{value}")
        assert (result["total"], result["filters"][0]["label"]) == (2, "Lake, Bo")


@pytest.mark.parametrize("method", ["index", "sparql"])
@pytest.mark.parametrize(
    ("typed", "value"),
    [
        *((f"language:{name}", "eng") for name in ("English", "english", "ENG", "en", "en-GB")),
        *((f"language:{name}", "fre") for name in ("fra", "FR", "Français", "francais")),
        *((f"language:{name}", "ger") for name in ("deu", "Deutsch", "German")),
        *((f"content:{name}", "spoken word") for name in ("Spoken Word", "SPW")),
        ("collection:MAIN", "main"),
    ],
)
def test_a_value_may_be_given_by_any_code_or_by_its_label(catalog, typed, value, method):
    exact = f"{typed.partition(':')[0]}:{value}"
    result, expected = (catalog.search(filter=text, facets=method) for text in (typed, exact))
    assert result["results"] == expected["results"]
    assert result["filters"] == [expected["filters"][0] | {"filter": typed}]
    for name, facet in expected["facets"].items():
        assert result["facets"][name]["values"] == facet["values"]


def test_every_listed_value_can_be_selected_by_its_label(catalog):
    for name, facet in catalog.search()["facets"].items():
        for value in facet["values"]:
            result = catalog.search(filter=f"{name}:{value['label'].upper()}")
            assert (result["total"], result["filters"][0]["label"]) == (
                value["count"],
                value["label"],
            )


def test_labels_work_wherever_filters_do(catalog):
    work = catalog.search("tides")["results"][0]["id"]
    assert catalog.family(work, filter="language:French")["filters"][0]["label"] == "French"
    assert catalog.compare(filter="language:DA")["columns"][0]["total"] == 1
    query = "ASK { SERVICE gs:search { ?w gs:matches '' ; gs:filter 'language:Dansk' } }"
    assert catalog.sparql(query)["boolean"]


def test_a_value_typed_as_a_label_can_be_deselected_on_the_page(catalog):
    page = (
        create_app(catalog.path).test_client().get("/search?q=tides&filter=language:English").text
    )
    links = re.findall(r'<a [^>]*?href="([^"]*)"[^>]*>((?:(?!</a>).)*)</a>', page, re.DOTALL)
    assert sum(href == "/search?q=tides" and "English" in text for href, text in links) == 2


def test_an_ambiguous_label_is_refused(catalog, tmp_path):
    for number, collection in enumerate(["east-wing", "east_wing"], 10):
        (tmp_path / "more.mrk").write_text(book(number, f"Title {number}"))
        catalog.load(tmp_path / "more.mrk", collection=collection)
    with pytest.raises(GraphsearchError, match=r"ambiguous.*east-wing, east_wing"):
        catalog.search(filter="collection:East Wing")


def test_a_cut_list_keeps_the_selected_value_and_says_how_many_there_are(catalog):
    facet = catalog.search(filter="language:fre", facet_limit=1, logic="or")["facets"]["language"]
    assert facet["value_count"] == 3
    assert [value["value"] for value in facet["values"] if value["selected"]] == ["fre"]


@pytest.mark.parametrize("method", ["sparql", "index"])
def test_a_filter_is_never_read_as_sparql(catalog, method):
    assert catalog.search(filter='language:") || true) } #', facets=method)["total"] == 0


@pytest.mark.parametrize(("text", "cause"), [("colour:red", "facet:value"), ("year:soon", "range")])
def test_a_bad_filter_is_explained(catalog, text, cause):
    with pytest.raises(GraphsearchError, match=cause):
        catalog.search(filter=text)


def test_the_published_aggregate_gives_the_same_counts_in_another_engine(demo, tmp_path):
    with (tmp_path / "demo.nt").open("wb") as output:
        demo.export(output, "ntriples")
    search = {"q": "quixote", "filter": ["content:text"]}
    query = demo.aggregate("language", **search)["query"]
    # rdflib would call the service by HTTP, so it is given the search's rows instead.
    service = re.search(r"SERVICE gs:search \{.*?\}", query, re.DOTALL)[0]
    header, *rows = demo.sparql(f"SELECT * {{ {service} }}", "tsv").decode().splitlines()
    query = query.replace(service, f"VALUES ({header}) {{ ({') ('.join(rows)}) }}")
    assert "SERVICE" not in query
    answer = rdflib.Graph().parse(output.name).query(query)
    counted = demo.search(**search, facets="index")["facets"]["language"]["values"]
    assert len(counted) > 3
    assert {str(v): int(n) for v, n in answer} == {v["value"]: v["count"] for v in counted}


def test_auto_counts_as_the_catalogue_was_told_to(demo):
    assert demo.search("christie")["counted_by"] == "index"
    by_sparql = Catalog(demo.path, facets="sparql")
    assert by_sparql.search("christie")["counted_by"] == "sparql"
    assert by_sparql.search("christie", facets="index")["counted_by"] == "index"
