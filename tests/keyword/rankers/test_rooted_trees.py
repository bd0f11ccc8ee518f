"""``backward`` and ``bidirectional``: two ways to the same trees."""

from dataclasses import replace
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from graphsearch.keyword.rankers.backward import BackwardRanker
from graphsearch.keyword.rankers.bidirectional import BidirectionalRanker
from tests.keyword.graphs import as_networkx, is_minimal_tree, make_graph, random_graph, subgraphs

pytestmark = pytest.mark.slow


@pytest.fixture(params=[BackwardRanker, BidirectionalRanker])
def method(request):
    return request.param


@pytest.fixture
def exhaustive(method):
    return method(answers=1000, radius=7, depth=30)


def oracle(graph, radius):
    """Each root's shortest paths to the words: their score, and their nodes if they are minimal."""
    directed = as_networkx(graph, graph.links.out_costs)
    for root in directed:
        costs, paths = nx.single_source_dijkstra(directed, root, cutoff=radius)
        ends = [min(nodes.tolist(), key=lambda n: costs.get(n, np.inf)) for nodes in graph.matches]
        if all(end in costs for end in ends):
            edges = [edge for end in ends for edge in pairwise(paths[end])]
            nodes = frozenset(node for end in ends for node in paths[end])
            score = graph.prestige(root) ** 0.2 / (1 + sum(costs[end] for end in ends))
            yield root, score, nodes if is_minimal_tree(graph, nodes, edges) else None


@pytest.mark.parametrize("ties", [False, True])
@pytest.mark.parametrize("budget", [40, 100_000])
def test_every_answer_is_a_minimal_tree_of_the_graph_and_none_is_repeated(exhaustive, ties, budget):
    for seed in range(60):
        graph = random_graph(seed, ties=ties)
        directed = as_networkx(graph, graph.links.out_costs)
        trees = subgraphs(replace(exhaustive, budget=budget).search(graph))
        assert len({frozenset(tree.nodes) for tree in trees}) == len(trees)
        for tree in trees:
            assert is_minimal_tree(graph, tree.nodes, tree.edges)
            assert all(directed.has_edge(*edge) for edge in tree.edges)
            inside = directed.edge_subgraph(tree.edges) if tree.edges else directed
            costs = nx.single_source_dijkstra_path_length(inside, tree.nodes[0])
            nearest = [min(costs.get(n, np.inf) for n in nodes) for nodes in graph.matches]
            assert budget == 40 or tree.weight == pytest.approx(sum(nearest))


def test_run_to_the_end_it_finds_each_roots_shortest_paths_and_so_the_best(exhaustive):
    best_compared = 0
    for seed in range(200):
        graph = random_graph(seed)
        answers, expected = exhaustive.search(graph), list(oracle(graph, exhaustive.radius))
        assert answers.exact
        assert bool(expected) == bool(len(answers.scores))
        found = {
            frozenset(t.nodes): s for t, s in zip(subgraphs(answers), answers.scores, strict=True)
        }
        for _, score, nodes in expected:
            assert nodes is None or found[nodes] >= score - 1e-9
        bounds = {root: score for root, score, _ in expected}
        for root, score in zip(answers.trees.roots, answers.scores, strict=True):
            assert score <= bounds[root] + 1e-9
        if expected and (best := max(expected, key=lambda tree: tree[1]))[2]:
            assert answers.scores[0] == pytest.approx(best[1])
            best_compared += 1
    assert best_compared > 100


@pytest.mark.parametrize("count", [1, 3])
def test_stopping_early_loses_none_of_the_best(exhaustive, count):
    for seed in range(150):
        graph = random_graph(seed, size=80)
        every, first = exhaustive.search(graph), replace(exhaustive, answers=count).search(graph)
        assert first.scores == pytest.approx(every.scores[:count])
        assert first.complete and not (first.exact and len(every.scores) > count)


@pytest.mark.parametrize("ties", [False, True])
@pytest.mark.parametrize("count", [1, 5, 1000])
def test_both_methods_give_the_same_answers(count, ties):
    for seed in range(100):
        graph = random_graph(seed, size=200, ties=ties, commonest=60)
        one, other = (
            m(count, radius=8).search(graph) for m in (BackwardRanker, BidirectionalRanker)
        )
        assert one.complete and other.complete
        assert one.scores == pytest.approx(other.scores)
        assert ties or [set(t.nodes) for t in subgraphs(one)] == [
            set(t.nodes) for t in subgraphs(other)
        ]


def test_a_rare_word_finds_a_common_one_without_listing_its_nodes():
    graph = make_graph([(0, 1), (1, 2), (2, 199)], [0], range(3, 200))
    answers = BidirectionalRanker().search(graph)
    assert [set(tree.nodes) for tree in subgraphs(answers)] == [{0, 1, 2, 199}]
    assert answers.exact and answers.visited == 4
    assert BackwardRanker().search(graph).visited == 200


def test_leaving_out_seeds_is_reported(method):
    graph = make_graph([(n, n + 10) for n in range(10)], range(10), range(10, 20))
    assert method().search(graph).exact and not method(seeds=3).search(graph).exact


def test_a_hub_does_not_join_everything_but_can_be_reached(method):
    spokes = [(node, 0) for node in range(1, 2000)]
    through = method().search(make_graph(spokes, [1], [2]))
    assert through.exact and not len(through.trees)
    to_the_hub = method(seeds=10).search(make_graph(spokes, [1999], [0]))
    assert subgraphs(to_the_hub)[0].edges == [(1999, 0)]
    assert to_the_hub.visited < 20


def test_a_path_has_at_most_depth_links(method):
    chain = make_graph(list(pairwise(range(7))), [0], [6])
    assert not len(method(depth=2).search(chain).trees)
    assert method(depth=3).search(chain).trees.roots.tolist() == [3]


def test_a_spent_budget_is_reported(method):
    chain = make_graph(list(pairwise(range(9))), [0], [8])
    answers = method(budget=2).search(chain)
    assert not answers.exact and not len(answers.trees)
