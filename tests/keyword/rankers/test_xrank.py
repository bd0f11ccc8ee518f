"""XRANK against a linear solve, and against its definition written as a recursion."""

import networkx as nx
import numpy as np
import pytest

from graphsearch.keyword.graph.keyword_graph import KeywordGraph
from graphsearch.keyword.rankers.xrank import XRankRanker
from graphsearch.ontology.terms import FRBR
from tests.keyword.questions import question_of
from tests.records import book, titles

NESTING = {FRBR.realized_through, FRBR.embodied_in, FRBR.exemplified_by}


@pytest.fixture(scope="module")
def document(demo):
    """The question's graph, as containment and references."""
    links = question_of(demo, "a").links
    nested, referring = nx.DiGraph(), nx.DiGraph()
    for graph in nested, referring:
        graph.add_nodes_from(range(len(links)))
    for node in range(len(links)):
        for other in links.neighbours(node).tolist():
            subject, link, target = links.triple(node, other)
            (nested if link in NESTING else referring).add_edge(subject, target)
    return nested, referring


def test_element_ranks_are_where_the_surfer_settles(demo, document):
    nested, referring = document
    size = len(nested)

    def root(node):
        return root(min(nested.pred[node])) if nested.pred[node] else node

    roots = [root(node) for node in range(size)]
    jumps = np.array([1 / len(set(roots)) / roots.count(one) for one in roots])
    moves = np.zeros((size, size))
    for node in range(size):
        ways = [(0.35, referring[node]), (0.25, nested[node]), (0.25, nested.pred[node])]
        ways = [(share, list(ends)) for share, ends in ways if ends]
        for share, ends in ways:
            moves[ends, node] += 0.85 * share / sum(share for share, _ in ways) / len(ends)
    settled = np.linalg.solve(np.eye(size) - moves, jumps)
    ranks = question_of(demo, "a").elements.ranks
    assert ranks == pytest.approx(settled / settled.sum() * size, rel=2e-3)


@pytest.mark.parametrize("decay", [0.5, 0.9])
@pytest.mark.parametrize(
    "query",
    ["murder", "christie suchet", "orient express christie french", "fincher dragon", "of the a"],
)
def test_the_results_are_the_innermost_elements_with_all_the_words(demo, document, query, decay):
    nested, referring = document
    question = question_of(demo, query)
    matches = [set(term.entities.tolist()) for term in question.terms]

    def best(node, is_leaf=False):
        """The words inside, and each one's rank outside what has them all."""
        words = {word for word, nodes in enumerate(matches) if node in nodes}
        ranks = dict.fromkeys(words, float(question.elements.ranks[node]))
        inner = (
            [] if is_leaf else [*map(best, nested[node]), *(best(n, 1) for n in referring[node])]
        )
        for held, offered in inner:
            words |= held
            for word in offered if len(held) < len(matches) else ():
                ranks[word] = max(ranks.get(word, 0), decay * offered[word])
        return words, ranks

    ranks = {node: best(node)[1] for node in nested}
    expected = {n: sum(found.values()) for n, found in ranks.items() if len(found) == len(matches)}
    graph = KeywordGraph.from_question(question, question.terms)
    answers = XRankRanker(decay=decay, answers=5000).search(question, graph)
    assert answers.exact and expected
    assert dict(zip(answers.trees.roots, answers.scores, strict=True)) == pytest.approx(expected)
    for answer in range(len(expected)):
        tree = answers.subgraph(answer, graph)
        assert all(nodes & set(tree.nodes) for nodes in matches)
        assert all(nested.has_edge(*edge) or referring.has_edge(*edge) for edge in tree.edges)
        assert sum(tree.parts.values()) == pytest.approx(answers.scores[answer])


@pytest.mark.parametrize("ranking", ["xrank", "lm"])
def test_a_hub_is_not_read_and_a_spent_budget_is_told(catalog_of, ranking):
    novels = [book(n, f"Novel {n}", "Ash, Ann") for n in range(300)]
    catalog = catalog_of(*novels, book("t", "Thaw", "Ash, Anne", "650 _0$aIce"))
    options = {"match": "all", "facets": "none"}
    result = catalog.search("ash 217", ranking=ranking, **options)
    assert titles(result) == ["Novel 217"] and result["exact"] and result["visited"] < 10
    cut = catalog.search("ash novel", ranking=f"{ranking}(budget=200)", **options)
    assert 0 < cut["total"] < 300 and not cut["exact"] and cut["visited"] <= 200
    whole = catalog.search("ash novel", ranking=ranking, **options)
    assert whole["total"] == 300 and whole["exact"]
