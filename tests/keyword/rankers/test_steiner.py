"""``steiner`` and ``size``: the lightest tree, by the lengths of its links or by their number."""

from itertools import combinations, pairwise

import networkx as nx
import pytest

from graphsearch.keyword.rankers.size import SizeRanker
from graphsearch.keyword.rankers.steiner import SteinerRanker
from tests.keyword.graphs import (
    as_networkx,
    covers_all_terms,
    is_minimal_tree,
    make_graph,
    random_graph,
    subgraphs,
)


@pytest.fixture(params=[SteinerRanker, SizeRanker])
def method(request):
    return request.param


def weighted(graph, method):
    lengths = graph.links.lengths
    return as_networkx(graph, lengths if method is SteinerRanker else lengths**0).to_undirected()


def brute_force(graph, links):
    """The lightest spanning tree of any set of nodes that holds every word."""
    edges = sorted(links.edges(data="weight"), key=lambda edge: edge[2])
    weights = []
    for size in range(1, len(links) + 1):
        for nodes in filter(
            lambda nodes: covers_all_terms(graph, nodes), combinations(links, size)
        ):
            pieces, tree = nx.utils.UnionFind(), []
            for one, other, weight in edges:
                if one in nodes and other in nodes and pieces[one] != pieces[other]:
                    pieces.union(one, other)
                    tree.append(weight)
            weights += [sum(tree)] if len(tree) == size - 1 else []
    return min(weights, default=None)


def test_the_first_tree_is_the_lightest_there_is(method):
    for seed in range(80):
        graph = random_graph(seed, size=10, ties=seed % 2, commonest=2)
        lightest = brute_force(graph, weighted(graph, method))
        for count in (1, 100):
            answers = method(count, 20).search(graph)
            assert answers.complete
            assert answers.weights[:1] == pytest.approx([] if lightest is None else [lightest])


@pytest.mark.parametrize("budget", [60, 100_000])
def test_answers_are_distinct_minimal_trees_in_order_of_their_true_weight(method, budget):
    for seed in range(60):
        graph = random_graph(seed, size=40, ties=seed % 2)
        radius = {"links" if method is SizeRanker else "weight": 5}
        links = weighted(graph, method)
        trees = subgraphs(method(answers=100, budget=budget, **radius).search(graph))
        assert len({frozenset(tree.nodes) for tree in trees}) == len(trees)
        assert all(one.weight <= other.weight for one, other in pairwise(trees))
        for tree in trees:
            assert is_minimal_tree(graph, tree.nodes, tree.edges) and tree.weight <= 5
            assert tree.weight == pytest.approx(sum(links.edges[e]["weight"] for e in tree.edges))


def test_a_shared_stem_is_paid_for_once(method):
    stem, short_cuts = (
        [(0, 3), (3, 4), (4, 1), (4, 2)],
        [(0, 5), (5, 6), (6, 1), (0, 7), (7, 8), (8, 2)],
    )
    best = subgraphs(method().search(make_graph(stem + short_cuts, [0], [1], [2])))[0]
    assert set(best.nodes) == {0, 1, 2, 3, 4}


def test_a_hub_does_not_join_everything_but_can_be_reached(method):
    spokes = [(node, 0) for node in range(1, 20_000)]
    through = method().search(make_graph(spokes, [1], [2]))
    assert through.exact and not len(through.trees) and through.visited < 5
    to_the_hub = method(seeds=10).search(make_graph(spokes, [19_999], [0]))
    assert set(subgraphs(to_the_hub)[0].nodes) == {19_999, 0} and to_the_hub.visited < 20


def test_a_spent_budget_is_reported(method):
    chain = make_graph(list(pairwise(range(7))), [0], [6])
    assert method().search(chain).exact and not method(budget=4).search(chain).exact
