"""gs:search gives what a search gives, and a facet's query gives the facet's counts."""

from itertools import cycle, product

import pytest
from click.testing import CliRunner

from graphsearch import GraphsearchError, resources
from graphsearch.cli import main
from graphsearch.search.pipeline import Search
from graphsearch.sparql.endpoint.search_clause import INPUTS, OUTPUTS
from graphsearch.web import create_app
from graphsearch.web.rdf.query_page import cookbook_examples
from tests.records import book


def rows(catalog, query):
    solutions = catalog.sparql(query)["results"]["bindings"]
    return [{name: term["value"] for name, term in row.items()} for row in solutions]


def found(catalog, statements):
    return rows(catalog, f"SELECT * {{ SERVICE gs:search {{ {statements} }} }}")


@pytest.mark.parametrize(
    ("statements", "parameters"),
    [
        ("gs:matches 'orient express'", {"q": "orient express"}),
        ("gs:matches 'oreint express'@en", {"q": "oreint express"}),
        (r'gs:matches "\"don qui\u0078ote\""^^xsd:string', {"q": '"don quixote"'}),
        ("gs:matches '''no\nzzzzqq''' ; gs:match 'all'", {"q": "no zzzzqq", "match": "all"}),
        ("gs:matches '' ; gs:limit 0", {"limit": 0}),
        ("gs:matches 'murder' ; gs:level frbrer:C1002", {"q": "murder", "display": "expression"}),
        ("gs:matches 'christie' ; gs:level 'entity'", {"q": "christie", "display": "entity"}),
        ("gs:matches 'java' ; gs:ranking 'okapi'", {"q": "java", "ranking": "okapi"}),
        (
            "gs:matches '' ; gs:sort 'title' ; gs:limit 3 ; gs:offset 2",
            {"sort": "title", "limit": 3, "offset": 2},
        ),
        (
            "gs:matches '' . $u gs:filter 'language:fre', 'year:2010..' ; # or\n gs:logic 'or' ;",
            {"filter": ["language:fre", "year:2010.."], "logic": "or"},
        ),
    ],
)
def test_the_rows_are_the_search_s_results(demo, statements, parameters):
    expected = demo.search(**{"limit": 1000, **parameters})
    answer = found(demo, f"?u gs:score ?score ; gs:rank ?rank ; gs:strategy ?how ; {statements}")
    assert [(r["u"], float(r["score"]), int(r["rank"]), r["how"]) for r in answer] == [
        (unit["id"], unit["score"], rank, expected["strategy"])
        for rank, unit in enumerate(expected["results"], 1 + parameters.get("offset", 0))
    ]


def test_branches_are_those_that_passed(demo):
    results = demo.search("quixote", filter="language:eng", limit=3, edition_limit=1000)["results"]
    branches = sorted(
        (work["id"], expression["id"], edition["id"])
        for work in results
        for expression in work["expressions"]
        for edition in expression["manifestations"]
    )
    search = "?w gs:matches 'quixote' ; gs:filter 'language:eng' ; gs:limit 3 ; gs:expression ?e"
    whole = found(demo, f"{search} ; gs:manifestation ?m")
    assert sorted((row["w"], row["e"], row["m"]) for row in whole) == branches
    pairs = sorted((row["w"], row["e"]) for row in found(demo, search))
    assert pairs == sorted({branch[:2] for branch in branches})
    assert len(pairs) < len(branches)


def test_searches_join_and_take_any_prefix(demo):
    query = """PREFIX s: <https://w3id.org/graphsearch#> SELECT ?service {
        SERVICE SILENT <https://w3id.org/graphsearch#search> { ?service s:matches "orient" }
        MINUS { service s:search{?service s:matches "orient christie";s:match "all".} } }"""
    first = {u["id"] for u in demo.search("orient")["results"]}
    second = {u["id"] for u in demo.search("orient christie", match="all")["results"]}
    assert {row["service"] for row in rows(demo, query)} == first - second != first


@pytest.mark.parametrize("join", ["%s", "FILTER EXISTS { %s }"])
def test_a_search_restricts_what_was_bound_before(demo, join):
    search = join % "SERVICE gs:search { ?w gs:matches 'orient' }"
    works = [row["w"] for row in rows(demo, f"SELECT ?w {{ ?w a frbrer:C1001 {search} }}")]
    assert sorted(works) == sorted(unit["id"] for unit in demo.search("orient")["results"])


def test_nothing_found_is_counted_as_zero(demo):
    search = "SERVICE gs:search { ?w gs:matches 'zzzzqq' ; gs:expression ?e }"
    assert rows(demo, f"SELECT (COUNT(*) AS ?n) {{ {search} ?w ?p ?o }}") == [{"n": "0"}]


def test_the_word_service_can_be_searched_for_and_be_in_an_iri(catalog_of):
    catalog = catalog_of(book("1", "Secret service", "Doe, Jane"), book("2", "Other", "Roe, Jo"))
    catalog.rebuild(base_iri="https://service.test/")
    (unit,) = catalog.search("service")["results"]
    assert found(catalog, "?w gs:matches 'SERVICE'") == [{"w": unit["id"]}]


def test_a_ranking_that_stopped_early_is_not_passed_off_as_whole(demo, monkeypatch):
    start = Search.__init__

    def stop_early(search, *arguments):
        start(search, *arguments)
        object.__setattr__(search.outcome.ranking, "exact", False)

    query = "ASK { SERVICE gs:search { ?w gs:matches 'orient' } }"
    command = ["sparql", query, f"--catalog={demo.path}"]
    client, url = create_app(demo.path).test_client(), f"/sparql?query={query}"
    assert not CliRunner().invoke(main, command).stderr
    assert "Search-Exact" not in client.get(url).headers

    monkeypatch.setattr(Search, "__init__", stop_early)
    with pytest.warns(match="stopped at its bound"):
        assert found(demo, "?w gs:matches 'orient' ; gs:exact ?exact")[0]["exact"] == "false"
    assert "stopped at its bound" in CliRunner().invoke(main, command).stderr
    assert client.get(url).headers["Search-Exact"] == "false"
    assert "stopped at its bound" in client.get(url, headers={"Accept": "text/html"}).text


@pytest.mark.parametrize(
    ("statements", "cause"),
    [
        ("", "must give the words"),
        ("?w gs:matches ?words", "takes a constant"),
        ("?w gs:matches 'a', 'b'", "given twice"),
        ("?w gs:matches 'a' . ?v gs:score ?s", "same variable"),
        ("?w gs:matches 'a' ; gs:score ?w", "only once"),
        ("?w gs:matches 'a' ; gs:score 1", "expected a variable"),
        ("?w gs:matches 'a' gs:score ?s", "expected ;"),
        ("?w gs:matches 'a' ; a ?class", "none of its properties"),
        ("?w gs:matches 'a' ; gs:limit 1.5", "whole number"),
        ("?w gs:matches 'a' ; gs:level 'shelf'", "level must be one of"),
        ("?w gs:matches 'a' ; gs:ranking 'luck'", "ranking must be one of"),
    ],
)
def test_a_mistake_is_named(demo, statements, cause):
    with pytest.raises(GraphsearchError, match=cause):
        found(demo, statements)


@pytest.mark.parametrize("logic", ["andor", "and", "or"])
def test_a_facet_s_query_gives_its_counts(demo, logic):
    author = demo.search("christie")["facets"]["author"]["values"][0]["value"]
    chosen = demo.search("orient express")["results"][0]["id"]
    searches = [
        {},
        {"q": 'murder "orient express" \\ }'},
        {"q": "quixote java", "match": "any", "display": "expression", "ranking": "okapi"},
        {"q": "cristie", "display": "manifestation"},
        {"q": "murder", "display": "auto", "limit": 1, "offset": 1},
        {"q": "christie", "display": "entity"},
        {"chosen": chosen},
    ]
    selections = [
        [],
        ["language:eng", "language:fre", "year:1990.."],
        [f"author:{author}", "content:text"],
    ]
    counted, names = 0, cycle(["language", "subject", "year", "author"])
    for (search, filters), name in zip(product(searches, selections), names, strict=False):
        parameters = {**search, "filter": filters, "logic": logic, "facet_limit": 10_000}
        values = demo.search(**parameters, facets="index")["facets"][name]["values"]
        aggregate = demo.aggregate(name, **parameters)
        counts = {row["value"]: int(row["count"]) for row in rows(demo, aggregate["query"])}
        assert counts == {value["value"]: value["count"] for value in values if value["count"]}
        assert aggregate["values"] == values
        # It lists no results. The year's query lists only the numbers that expand a run.
        assert "VALUES" not in aggregate["query"].replace("VALUES (?isSpan ?number)", "")
        counted += bool(counts)
    assert counted > 10


@pytest.mark.parametrize("title", cookbook_examples())
def test_an_example_finds_something(demo, title):
    answer = demo.sparql(cookbook_examples()[title])
    if isinstance(answer, list):  # JSON-LD
        assert answer
    elif "boolean" in answer:
        assert answer["boolean"]
    else:
        assert set(answer["head"]["vars"]) == set().union(*answer["results"]["bindings"])


def test_the_manual_is_whole():
    manual = resources.SPARQL_MANUAL.read_text("utf-8")
    assert len(cookbook_examples()) == manual.count("```sparql") > 0
    for name in (*INPUTS, *OUTPUTS):
        assert f"`gs:{name}`" in manual
