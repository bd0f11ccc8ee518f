"""The language model against every small tree, and against its formulas in plain Python."""

from collections import Counter, defaultdict
from itertools import pairwise
from math import prod

import networkx as nx
import pytest

from graphsearch.keyword.graph.budget import LinkBudget
from graphsearch.keyword.rankers import lm
from graphsearch.keyword.rankers.lm import TripleJoiner
from tests.keyword.graphs import as_networkx, covers_all_terms, is_minimal_tree, random_graph
from tests.keyword.questions import exported, question_of


def small_trees(network, most_edges):
    """Each as its nodes and its edges."""
    trees = grown = {(frozenset([node]), frozenset()) for node in network}
    for _ in range(most_edges):
        grown = {
            (nodes | {other}, edges | {frozenset([node, other])})
            for nodes, edges in grown
            for node in nodes
            for other in network[node]
            if other not in nodes
        }
        trees = trees | grown
    return trees


@pytest.mark.parametrize("seed", range(60))
def test_the_subgraphs_with_every_word_are_all_found_once(seed):
    graph, hub = random_graph(seed, size=16), 4 + seed % 2 * 100
    network = as_networkx(graph, graph.links.lengths).to_undirected()

    def is_joinable(nodes, edges):
        sets = [graph.term_masks[one] | graph.term_masks[other] for one, other in edges]
        inner = [node for node in nodes if sum(node in edge for edge in edges) > 1]
        return (
            all(sets) and len(set(sets)) == len(sets) and all(len(network[n]) <= hub for n in inner)
        )

    expected = [
        (nodes, edges)
        for nodes, edges in small_trees(network, 4)
        if is_joinable(nodes, edges) and is_minimal_tree(graph, nodes, map(tuple, edges))
    ]
    found = [
        (frozenset(tree), frozenset(frozenset(edge) for edge in [*tree.items()][1:]))
        for trees in TripleJoiner(graph, LinkBudget(10**6), 4, hub).maximal_trees(graph.matches[0])
        for tree in map(trees.parents_of, range(len(trees)))
        if covers_all_terms(graph, tree)
    ]
    assert Counter(found) == Counter(expected)


@pytest.fixture(scope="module")
def documents(demo, tmp_path_factory):
    """Each triple's property and words."""
    _, words = exported(demo, tmp_path_factory.mktemp("triples"))
    question = question_of(demo, "a")
    iris, found = list(question.entities.iris), {}
    for node, iri in enumerate(iris):
        found[iri, iri] = "text", words[iri]
        for other in question.links.neighbours(node).tolist():
            subject, link, target = question.links.triple(node, other)
            found[iris[subject], iris[target]] = link, words[iri] + words[iris[other]]
    return found


@pytest.mark.parametrize(("beta", "smoothing"), [(0.9, 1), (0, 0.2)])
@pytest.mark.parametrize("query", ["christie poirot suchet", "alcott", "keeland quixote larsson"])
def test_the_score_is_the_likelihood_of_the_query(demo, documents, query, beta, smoothing):
    relations, collection = defaultdict(Counter), Counter()
    for link, words in documents.values():
        relations[link].update(words), collection.update(words)
    size = collection.total()
    prior = smoothing * size / len(documents)

    def likelihood(word, words):
        return (words[word] + prior * collection[word] / size) / (words.total() + prior)

    def in_triple(word, link, words):
        suits = {name: likelihood(word, text) for name, text in relations.items()}
        return likelihood(word, words) * (beta * suits[link] / sum(suits.values()) + 1 - beta)

    ranking = f"lm(beta={beta}, smoothing={smoothing})"
    results = demo.search(query, ranking=ranking, display="entity", match="any", limit=8)["results"]
    assert len(results) > 1
    for unit in (unit for unit in results if "text" not in unit["answer"]["parts"]):
        triples = [documents[one, other] for one, _, other in unit["answer"]["edges"]]
        triples = triples or [documents[unit["id"], unit["id"]]]
        ratios = [
            sum(in_triple(word, *triple) for triple in triples) / len(triples) / collection[word]
            for word in query.split()
        ]
        expected = prod(ratios) ** (1 / len(ratios)) * size
        assert expected * 0.999 < unit["score"] < expected * 1.011  # ties are broken within 1%
    assert "text" not in results[0]["answer"]["parts"]


def test_with_any_word_a_subgraph_is_maximal_and_names_only_its_own_words(demo):
    options = {"ranking": "lm", "display": "entity", "match": "any", "limit": 1000}
    results = demo.search("keeland quixote tattoo", **options)["results"]
    answers = [unit["answer"] for unit in results if "text" not in unit["answer"]["parts"]]
    held = {frozenset(answer["matches"]) for answer in answers}
    assert {frozenset(["quixote"]), frozenset(["keeland", "tattoo"])} <= held
    alone = [answer["entities"][0] for answer in answers if not answer["edges"]]
    assert alone and not [node for node in alone if node["label"].startswith("Keeland")]
    for answer in answers:
        tree = nx.Graph((one, other) for one, _, other in answer["edges"])
        assert not tree or nx.is_tree(tree)


def test_a_sample_of_the_links_gives_nearly_the_same_scores(demo, monkeypatch):
    def scores():
        found = demo.search("the of", ranking="lm", match="all", display="entity")["results"]
        return [unit["score"] for unit in found]

    whole = scores()
    monkeypatch.setattr(lm, "SAMPLE_SIZE", 200)
    assert whole != scores() == pytest.approx(whole, rel=0.1)
    assert all(better >= worse for better, worse in pairwise(whole))
