"""What holds for every ranking method, and how its parameters are written."""

import dataclasses
from math import exp
from statistics import fmean

import networkx as nx
import pytest

from graphsearch import Catalog
from graphsearch.errors import RequestError
from graphsearch.keyword import rankers
from graphsearch.keyword.scoring import parameters
from graphsearch.model.request import choices
from tests.records import book

pytestmark = pytest.mark.slow

METHODS = rankers.describe_all()


@pytest.mark.parametrize("display", choices("display"))
@pytest.mark.parametrize("ranking", METHODS)
def test_counts_hold_and_answers_are_trees_with_their_words(demo, ranking, display):
    options = {"ranking": ranking, "display": display, "match": "all"}
    result = demo.search("orient murder", **options)
    assert result["facets"]["language"]["values"]
    for value in result["facets"]["language"]["values"][:3]:
        filtered = demo.search("orient murder", filter=f"language:{value['value']}", **options)
        assert filtered["total"] == value["count"]
    for answer in (unit["answer"] for unit in result["results"]):
        tree = nx.Graph((one, other) for one, _, other in answer["edges"])
        tree.add_nodes_from(answer["nodes"])
        assert nx.is_tree(tree) and [node["id"] for node in answer["entities"]] == answer["nodes"]
        assert answer["matches"].keys() == {"orient", "murder"} and answer["parts"]
        for word, node in answer["matches"].items():
            assert node in tree and word in str(demo.entity(node)["attributes"]).lower()


@pytest.mark.parametrize("display", ["work", "entity"])
@pytest.mark.parametrize("match", ["any", "best"])
@pytest.mark.parametrize("query", ["christie suchet nile", "girl who played fire in sweden murder"])
@pytest.mark.parametrize("ranking", [n for n in METHODS if not METHODS[n]["links_across_branches"]])
def test_the_parts_add_up_to_the_score(demo, ranking, query, match, display):
    results = demo.search(query, ranking=ranking, match=match, display=display)["results"]
    assert results
    for unit in results:
        assert sum(unit["answer"]["parts"].values()) == pytest.approx(unit["score"], abs=2e-3)


def test_the_parts_of_the_language_model_are_logarithms(demo):
    unit = demo.search("christie orient", ranking="lm")["results"][0]
    assert exp(fmean(unit["answer"]["parts"].values())) == pytest.approx(unit["score"], rel=0.011)


@pytest.mark.parametrize("ranking", METHODS)
def test_nothing_to_find(demo, catalog_of, ranking):
    for match in choices("match"):
        assert not demo.search("qqqqqq zzzzzz", ranking=ranking, match=match)["total"]
    assert demo.search("quixote qqqqqq", ranking=ranking, match="any")["total"]
    one_book = catalog_of(book(1, "Thaw"))
    assert one_book.search("thaw", ranking=ranking)["total"] == 1


@pytest.mark.parametrize("name", METHODS)
def test_every_field_is_a_parameter_that_works_at_both_its_bounds(demo, name):
    method, declared = rankers.create_ranker(name), METHODS[name]["parameters"]
    fields = dataclasses.fields(method) if dataclasses.is_dataclass(method) else ()
    assert [field.name for field in fields] == [one["name"] for one in declared]
    for one in declared:
        for value in (
            (True, False) if one["type"] == "boolean" else (one["minimum"], one["maximum"])
        ):
            ranking = f"{name}({one['name']}={value})"
            assert getattr(rankers.create_ranker(ranking), one["name"]) == value
            result = demo.search("larsson tattoo", ranking=ranking, match="all", facets="none")
            assert all(0 <= unit["score"] < 1e9 for unit in result["results"])


def test_parameters_may_be_spaced_and_in_any_order():
    assert rankers.create_ranker(" bm25 ( b = .5 , k1=2e0, ) ") == rankers.create_ranker(
        "bm25(k1=2,b=0.5)"
    )
    assert (
        rankers.create_ranker("bm25()")
        == rankers.create_ranker("bm25")
        != rankers.create_ranker("bm25(b=0)")
    )
    assert rankers.parameter_values("bm25(b=0)") == {"k1": 1.2, "b": 0}
    assert parameters.split_list("lm, bm25(k1=2, b=0),okapi") == ["lm", "bm25(k1=2, b=0)", "okapi"]


@pytest.mark.parametrize(
    ("ranking", "message"),
    [
        ("bm26", "must be one of: branch, "),
        ("bm25(k1=2", "must be a name, with any parameters"),
        ("bm25(2)", "give 2 one value"),
        ("bm25(b=0, b=1)", "give b one value"),
        ("bm25(k=2)", "no parameter 'k'; it has: k1, b"),
        ("branch(k=2)", "it has none"),
        ("bm25(b=nan)", "b of bm25 must be a number from 0 to 1"),
        ("bm25(b=)", "from 0 to 1"),
        ("lm(budget=1e99)", "whole number from 1 to 1000000"),
        ("lm(triples=1.5)", "whole number"),
        ("publications(matching=2)", "true or false"),
        ("bm25(" + " " * 300 + ")", "at most 300 characters"),
    ],
    ids=range(12),
)
def test_faults(demo, ranking, message):
    with pytest.raises(RequestError, match=message):
        demo.search("orient", ranking=ranking)


def test_a_number_cannot_be_declared_without_bounds():
    with pytest.raises(ValueError, match="a minimum and a maximum"):
        parameters.parameter(5, "steps", 0)


@pytest.mark.parametrize("ranking", METHODS)
def test_a_graph_without_branches(tmp_path, ranking):
    (tmp_path / "ice.ttl").write_text(
        """@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
        :glacier rdfs:label "Glacier" ; :madeOf :ice . :ice rdfs:label "Ice" .
        :age rdfs:label "Ice age of a glacier" . :sand rdfs:label "Sand" ."""
    )
    catalog = Catalog(tmp_path / "catalog")
    catalog.load(tmp_path / "ice.ttl")
    result = catalog.search("glacier ice", ranking=ranking, display="entity", match="all")
    found = {frozenset(unit["answer"]["nodes"]) for unit in result["results"]}
    assert frozenset(["http://example.org/age"]) in found
    assert len(found) == 1 + METHODS[ranking]["links_across_branches"]
    assert not catalog.search("glacier ice", ranking=ranking)["total"]
