"""Small keyword graphs for the tests of the graph rankers, and their copies in networkx."""

from itertools import combinations

import networkx as nx
import numpy as np

from graphsearch.index.links import LinkGraph
from graphsearch.keyword.graph.keyword_graph import KeywordGraph


def make_graph(edges, *matches, lengths=None, editions=None, size=None):
    """Build a graph from (subject, object) pairs and, for each term, the nodes that match it."""
    subjects, objects = np.array(edges, np.int32).reshape(-1, 2).T
    size = size or int(max(subjects.max(), objects.max())) + 1
    lengths = np.ones(len(edges)) if lengths is None else lengths
    links = LinkGraph.from_edges(
        subjects, objects, np.zeros_like(subjects), lengths, ["link"], size
    )
    return KeywordGraph(
        links,
        np.zeros(size, np.int32) if editions is None else editions,
        [np.array(sorted(nodes), np.int32) for nodes in matches],
        [np.ones(len(nodes)) for nodes in matches],
        [f"word {number}" for number in range(len(matches))],
    )


def random_graph(seed, size=24, *, ties=False, commonest=5, most_words=4):
    """Build a sparse graph with hubs, often disconnected. Without ties, no paths cost the same."""
    random = np.random.default_rng(seed)
    count = int(size * random.uniform(0.9, 2))
    edges = np.stack([random.integers(size, size=count), size * random.random(count) ** 2], 1)
    words = random.integers(1, most_words + 1)
    counts = random.integers(1, [5 + 1, *[commonest + 1] * (words - 1)])
    matches = [random.choice(size, count, replace=False) for count in counts]
    lengths = None if ties else random.uniform(0.5, 2, count)
    return make_graph(
        edges, *matches, lengths=lengths, editions=random.integers(500, size=size), size=size
    )


def as_networkx(graph, costs):
    """Return a directed copy, weighted by one of the cost arrays of ``LinkGraph``."""
    links, copy = graph.links, nx.DiGraph()
    copy.add_nodes_from(range(len(links)))
    sources = np.repeat(np.arange(len(links)), np.diff(links.offsets))
    copy.add_weighted_edges_from(
        zip(sources.tolist(), links.targets.tolist(), costs.tolist(), strict=True)
    )
    return copy


def subgraphs(answers):
    return [answers.trees.subgraph(i, weight) for i, weight in enumerate(answers.weights)]


def covers_all_terms(graph, nodes):
    return all(set(matches.tolist()) & set(nodes) for matches in graph.matches)


def is_minimal_tree(graph, nodes, edges):
    """Return whether this is a tree that covers every term, and would lose one with any leaf."""
    tree = nx.Graph(edges)
    tree.add_nodes_from(nodes)
    ends = [node for node in tree if tree.degree(node) == 1]
    return (
        nx.is_tree(tree)
        and covers_all_terms(graph, tree)
        and not any(covers_all_terms(graph, set(tree) - {end}) for end in ends)
    )


def pairwise_sum(distances, nodes):
    return sum(distances[one][other] for one, other in combinations(nodes, 2))
