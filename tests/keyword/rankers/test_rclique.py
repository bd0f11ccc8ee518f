from itertools import combinations, pairwise, product

import networkx as nx
import pytest

from graphsearch.keyword.rankers.rclique import RCliqueRanker
from graphsearch.keyword.rankers.rclique_approx import ApproximateRCliqueRanker
from tests.keyword.graphs import (
    as_networkx,
    covers_all_terms,
    make_graph,
    pairwise_sum,
    random_graph,
)

pytestmark = pytest.mark.slow


@pytest.fixture(params=[RCliqueRanker, ApproximateRCliqueRanker])
def method(request):
    return request.param


def brute_force(graph, r, minimal):
    """The weight of every clique."""
    lengths = as_networkx(graph, graph.links.lengths)
    distances = dict(nx.all_pairs_dijkstra_path_length(lengths, cutoff=r))
    return {
        clique: pairwise_sum(distances, clique)
        for clique in product(*(nodes.tolist() for nodes in graph.matches))
        if all(other in distances[one] for one, other in combinations(clique, 2))
        and not (minimal and any(covers_all_terms(graph, set(clique) - {node}) for node in clique))
    }


@pytest.mark.parametrize("minimal", [False, True])
@pytest.mark.parametrize("count", [1, 7, 1000])
def test_the_cliques_are_the_lightest_there_are(count, minimal):
    for seed in range(100):
        graph, r = random_graph(seed, ties=seed % 2), 3 + seed % 5
        expected = brute_force(graph, r, minimal)
        answers = RCliqueRanker(count, r, minimal).search(graph)
        cliques = list(map(tuple, answers.cliques.tolist()))
        assert answers.weights == pytest.approx(sorted(expected.values())[:count])
        assert answers.weights == pytest.approx([expected[clique] for clique in cliques])
        assert len(set(cliques)) == len(cliques)
        assert answers.exact == (len(expected) < count)


@pytest.mark.parametrize("count", [1, 7, 1000])
def test_each_approximate_clique_is_within_twice_the_exact_one_of_its_rank(count):
    for seed in range(100):
        graph, r = random_graph(seed, ties=seed % 2), 3 + seed % 5
        exact, within_2r = brute_force(graph, r, False), brute_force(graph, 2 * r, False)
        answers = ApproximateRCliqueRanker(count, r, minimal=False).search(graph)
        cliques = list(map(tuple, answers.cliques.tolist()))
        assert len(set(cliques)) == len(cliques) >= min(count, len(exact))
        for clique, weight in zip(cliques, answers.weights, strict=True):
            assert within_2r[clique] <= weight + 1e-9
        for weight, least in zip(answers.weights, sorted(exact.values()), strict=False):
            assert weight <= 2 * least + 1e-9
        assert answers.exact == (len(cliques) < count)
        assert not answers.exact or set(exact) <= set(cliques)


@pytest.mark.parametrize("count", [1, 1000])
def test_minimal_approximate_cliques_repeat_no_set_of_nodes(count):
    for seed in range(100):
        graph, r = random_graph(seed, ties=seed % 2, commonest=9), 3 + seed % 5
        exact, within_2r = brute_force(graph, r, True), brute_force(graph, 2 * r, True)
        answers = ApproximateRCliqueRanker(count, r).search(graph)
        cliques = list(map(tuple, answers.cliques.tolist()))
        sets = set(map(frozenset, cliques))
        assert len(sets) == len(cliques) and set(cliques) <= set(within_2r)
        assert not exact or answers.weights[0] <= 2 * min(exact.values()) + 1e-9
        assert not answers.exact or set(map(frozenset, exact)) <= sets


@pytest.mark.parametrize("budget", [30, 300, 100_000])
def test_a_cliques_tree_joins_its_nodes_by_links_of_the_graph(method, budget):
    for seed in range(40):
        graph = random_graph(seed)
        links = as_networkx(graph, graph.links.lengths)
        answers = method(20, budget=budget).search(graph)
        for number, clique in enumerate(answers.cliques.tolist()):
            tree = answers.trees.subgraph(number, 0)
            assert covers_all_terms(graph, clique) and set(clique) <= set(tree.nodes)
            assert len(set(tree.nodes)) == len(tree.nodes) == len(tree.edges) + 1
            assert all(links.has_edge(*edge) for edge in tree.edges)


def test_a_hub_does_not_join_everything_and_costs_little_at_the_rim(method):
    spokes = [(node, 0) for node in range(1, 5000)]
    answers = method(budget=100).search(make_graph(spokes, [1], [2]))
    assert answers.exact and not len(answers.trees)
    assert method().search(make_graph(spokes, [1], [0])).cliques.tolist() == [[1, 0]]


def test_a_spent_budget_is_reported(method):
    chain = make_graph(list(pairwise(range(9))), [0], [8])
    assert not method(budget=5).search(chain).exact


def test_r_reaches_from_a_prolific_author_to_each_of_her_translators(fiction):
    works = fiction.search("author:christie author:agatha", limit=1000)["results"]
    agents = [agent for w in works for e in w["expressions"] for agent in e["agents"]]
    names = {agent["name"] for agent in agents if agent["role"] == "translator"}
    assert names
    for name in sorted(names)[:10]:
        query = f'author:"christie agatha" author:"{name}"'
        assert fiction.search(query, ranking="rclique", match="all", facets="none")["total"]
