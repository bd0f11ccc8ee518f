"""What holds for every graph ranker, from the query to the units."""

import subprocess
import sys
from dataclasses import replace
from itertools import starmap

import networkx as nx
import pytest

from graphsearch.errors import RequestError
from graphsearch.keyword import rankers
from graphsearch.model.request import choices
from tests.keyword.graphs import as_networkx, covers_all_terms, random_graph, subgraphs
from tests.records import book, titles

pytestmark = pytest.mark.slow

SHARED = "agatha christie david suchet"


@pytest.fixture(
    params=["backward", "bidirectional", "rclique", "rclique-approx", "steiner", "size"]
)
def ranking(request):
    return request.param


@pytest.fixture
def shelf(catalog_of):
    reader = "700 1_$aReader, Rex$4nrt"
    return catalog_of(
        book(1, "Thaw", "Writer, Wanda", reader, kind="im"),
        book(2, "Thaw", "Writer, Wanda"),
        book(3, "Frost", "Writer, Wanda", reader, kind="im", year=1990),
        book(4, "Hail", "Writer, Wanda", year=1980),
        book(5, "A life", "Critic, Carl", "600 10$aWriter, Wanda"),
    )


def test_what_two_agents_share_comes_first(demo, ranking):
    shared = titles(demo.search(SHARED))
    found = titles(demo.search(SHARED, ranking=ranking))
    assert found[0] == "Murder on the Orient Express"
    assert set(found[: len(shared)]) == set(shared)


def test_two_agents_give_every_work_that_they_share_the_most_published_first(shelf, ranking):
    assert titles(shelf.search("writer reader", ranking=ranking)) == ["Thaw", "Frost"]


def test_an_agent_alone_gives_its_works_in_the_role_asked_for(shelf, ranking):
    assert titles(shelf.search("author:writer", ranking=ranking)) == ["Thaw", "Hail", "Frost"]
    assert titles(shelf.search("subject:writer", ranking=ranking)) == ["A life"]


def test_every_branch_of_a_unit_matches_and_that_of_the_answer_scores_most(shelf, ranking):
    read, printed = (
        shelf.search("writer reader", ranking=ranking, filter=f"content:{content}")["results"][0]
        for content in ("spoken word", "text")
    )
    assert read["title"] == printed["title"] == "Thaw"
    assert read["score"] > printed["score"]
    assert read["answer"] == printed["answer"]


@pytest.mark.parametrize("display", choices("display"))
@pytest.mark.parametrize("query", [SHARED, "fincher keeland", "java coffee", "murder"])
def test_each_display_has_its_units_with_connected_answers(demo, ranking, query, display):
    result = demo.search(query, ranking=ranking, display=display, match="all", limit=100)
    assert result["total"]
    for unit in result["results"]:
        assert display == "entity" or unit["type"] == display.replace("auto", "work")
        answer = nx.Graph((one, other) for one, _, other in unit["answer"]["edges"])
        answer.add_nodes_from(unit["answer"]["nodes"])
        assert nx.is_tree(answer) and len(answer) == len(unit["answer"]["nodes"])
        assert unit["id"] in answer or ("rclique" not in ranking and display != "entity")
    if ranking not in ("backward", "bidirectional"):
        weights = [unit["answer"]["weight"] for unit in result["results"]]
        assert weights == sorted(weights)


@pytest.mark.parametrize("display", choices("display"))
def test_a_facets_count_is_what_its_filter_leaves(demo, ranking, display):
    options = {"ranking": ranking, "display": display}
    values = demo.search("christie suchet", **options)["facets"]["language"]["values"]
    assert values
    for value in values:
        filtered = demo.search("christie suchet", filter=f"language:{value['value']}", **options)
        assert filtered["total"] == value["count"]


@pytest.mark.parametrize("display", choices("display"))
def test_with_any_word_the_linked_units_come_before_the_rest(demo, ranking, display):
    options = {"ranking": ranking, "display": display, "limit": 1000}
    linked = demo.search("david keeland", match="all", **options)["results"]
    loose = demo.search("david keeland qqqqqq", match="any", **options)["results"]
    assert loose[: len(linked)] == linked
    assert len(loose) > len(linked) and all(unit["answer"] for unit in loose)


@pytest.mark.parametrize("match", ["auto", "all", "any"])
def test_words_that_are_not_found_find_nothing(demo, ranking, match):
    result = demo.search("qqqqqq zzzzzz", ranking=ranking, match=match)
    assert result["total"] == 0 and result["exact"]


def test_no_limit_however_tight_spoils_an_answer(ranking):
    """The kernels' buffers are allocated in advance, so one that is too small would show here."""
    for seed in range(40):
        graph = random_graph(seed, size=60, ties=seed % 2, commonest=20, most_words=6)
        links, method = as_networkx(graph, graph.links.lengths), rankers.create_ranker(ranking)
        unbounded = method.search(graph)
        for budget in (1, 7, 50, 400):
            answers = replace(method, budget=budget).search(graph)
            assert not answers.exact or answers.scores == pytest.approx(unbounded.scores)
            for tree in subgraphs(answers):
                assert covers_all_terms(graph, tree.nodes) and all(
                    starmap(links.has_edge, tree.edges)
                )


def test_a_repeated_word_counts_once(demo, ranking):
    once = demo.search("christie suchet", ranking=ranking)
    assert (
        demo.search("Christie christie suchet " * 5, ranking=ranking)["results"] == once["results"]
    )


def test_the_most_words_are_linked_and_one_more_refused(demo, ranking):
    words = ["fincher", "keeland", "girl", "dragon", "tattoo", "stieg", "larsson", "david", "reg"]
    most = 6 if ranking in ("steiner", "size") else 8
    assert demo.search(" ".join(words[:most]), ranking=ranking, match="all")["total"]
    with pytest.raises(RequestError, match=f"at most {most} words"):
        demo.search(" ".join(words[: most + 1]), ranking=ranking)


def test_numba_waits_until_it_is_needed_and_warming_up_leaves_nothing_to_compile(demo):
    script = """if True:
        import sys
        from graphsearch import Catalog
        from graphsearch.keyword import rankers

        catalog = Catalog(sys.argv[1])
        catalog.search("christie suchet"), catalog.search("christie qqqqqq")
        assert "numba" not in sys.modules

        rankers.warm_up()
        from numba.core.event import install_recorder
        with install_recorder("numba:compiler_lock") as compilations:
            for name in rankers.describe_all():
                catalog.search("fincher keeland", ranking=name)
                catalog.search("christie", ranking=name)
        assert not compilations.buffer
    """
    subprocess.run([sys.executable, "-c", script, demo.path], check=True)
