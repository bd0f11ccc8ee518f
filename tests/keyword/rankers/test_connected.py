import networkx as nx
import pytest

from graphsearch.keyword.rankers.connected import ConnectedRanker
from tests.keyword.graphs import as_networkx, pairwise_sum, random_graph
from tests.records import book, titles


@pytest.mark.parametrize("query", ["fincher keeland", "oplev grumbach", "kuhn oplev"])
def test_a_film_and_its_novel_are_found_by_the_director_and_a_translator(demo, query):
    assert demo.search(query, match="all")["total"] == 0
    result = demo.search(query)
    assert result["strategy"] == "connected"
    novel, film = result["results"][:2]
    assert novel["title"] == "Män som hatar kvinnor"
    assert "director" in {agent["role"] for agent in film["agents"]}
    assert {novel["id"], film["id"]} <= set(film["answer"]["nodes"])
    weights = [unit["answer"]["weight"] for unit in result["results"]]
    assert weights == sorted(weights)


def test_filters_choose_among_the_connected_units(demo):
    result = demo.search("fincher keeland", filter="language:fre")
    assert result["strategy"] == "connected"
    assert titles(result)[0] == "Män som hatar kvinnor"


@pytest.mark.parametrize(
    "query",
    [
        "fincher cervantes",
        "fincher keeland qqqqqq",
        "fincher keeland girl dragon tattoo stieg larsson david reg",
    ],
    ids=["not linked", "not found", "too many"],
)
def test_words_that_cannot_be_linked_go_on_to_the_best_match(demo, query):
    result = demo.search(query)
    assert result["strategy"] == "best" and result["total"]


def test_a_common_subject_is_no_link(catalog_of):
    def shelf(others):
        names = ["Aardvarks", "Zebras", *(f"Volume {n}" for n in range(others))]
        return catalog_of(*(book(n, t, None, "650 _0$aAnimals") for n, t in enumerate(names)))

    assert shelf(0).search("aardvarks zebras")["strategy"] == "connected"
    assert shelf(30).search("aardvarks zebras")["strategy"] == "best"


def test_the_weight_is_the_sum_of_the_distances_between_the_words():
    for seed in range(60):
        graph = random_graph(seed)
        lengths = as_networkx(graph, graph.links.lengths).to_undirected()
        answers = ConnectedRanker().search(graph)
        matches = answers.trees.nodes[answers.trees.term_positions(graph)].tolist()
        assert list(answers.weights) == sorted(answers.weights)
        for number, weight in enumerate(answers.weights):
            tree = answers.trees.subgraph(number, weight)
            inside = lengths.edge_subgraph(tree.edges) if tree.edges else lengths
            distances = dict(nx.all_pairs_dijkstra_path_length(inside))
            assert weight == pytest.approx(pairwise_sum(distances, matches[number]))
