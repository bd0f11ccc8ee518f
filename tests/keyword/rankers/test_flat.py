"""The flat rankers (bm25, entity-hits, publications), checked against the exported triples."""

from collections import Counter
from math import log

import networkx as nx
import pytest

from graphsearch.ontology.terms import FRBR, RESPONSIBILITIES, SUBJECT_LINKS
from tests.keyword.questions import exported
from tests.records import book, titles

# Words with no other form in the demo but the genitive, so that the oracle needs no stemmer.
QUERIES = ["christie suchet", "quixote", "larsson keeland dragon", "alcott"]


@pytest.fixture(scope="module")
def triples(demo, tmp_path_factory):
    return exported(demo, tmp_path_factory.mktemp("triples"))


@pytest.fixture(scope="module")
def branches(triples):
    """For each path from a work to a manifestation, the entities on it."""
    graph, _ = triples

    def linked(node, links):
        return {end for _, end, link in graph.out_edges(node, keys=True) if link in links}

    attached = {*RESPONSIBILITIES, *SUBJECT_LINKS}
    return {
        (work, version, edition): {work, version, edition}.union(
            *(linked(node, attached) for node in (work, version, edition))
        )
        for work in graph
        for version in linked(work, [FRBR.realized_through])
        for edition in linked(version, [FRBR.embodied_in])
    }


def scores(catalog, words, **options):
    results = catalog.search(words, limit=1000, facets="none", **options)["results"]
    assert results
    return {unit["id"]: unit["score"] for unit in results}


def bm25(documents, query, k1, b):
    mean = sum(words.total() for words in documents.values()) / len(documents)
    totals = Counter()
    for word in query.split():
        matches = {name: words for name, words in documents.items() if words[word]}
        idf = log(1 + (len(documents) - len(matches) + 0.5) / (len(matches) + 0.5))
        for name, words in matches.items():
            norm = k1 * (1 - b + b * words.total() / mean)
            totals[name] += idf * words[word] * (k1 + 1) / (words[word] + norm)
    return totals


@pytest.mark.parametrize("query", QUERIES)
@pytest.mark.parametrize(("k1", "b"), [(1.2, 0.75), (3, 0.1)])
def test_bm25_is_the_textbook_formula(demo, triples, branches, query, k1, b):
    graph, words = triples
    members = {}
    for (*_, edition), entities in branches.items():
        members.setdefault(edition, set()).update(entities)
    records = {
        e: sum((words[entity] for entity in entities), Counter()) for e, entities in members.items()
    }
    options = {"ranking": f"bm25(k1={k1}, b={b})", "match": "any"}
    for display, documents in ("manifestation", records), ("entity", {e: words[e] for e in graph}):
        actual = scores(demo, query, display=display, **options)
        assert actual == pytest.approx(bm25(documents, query, k1, b), abs=1e-3)


def test_bm25_joins_the_works_of_one_record(catalog_of):
    parts = ["700 12$aAsh, Ann.$tThaw", "700 12$aBirch, Bo.$tFrost", "700 12$aCedar, Cy.$tHail"]
    catalog = catalog_of(book(1, "Three tales", None, *parts))
    assert not catalog.search("ash birch", match="all")["total"]
    result = catalog.search("ash birch", match="all", ranking="bm25")
    assert {"Thaw", "Frost"} <= set(titles(result)) and "Hail" not in titles(result)
    for unit in result["results"]:
        answer = nx.Graph((entity, other) for entity, _, other in unit["answer"]["edges"])
        assert nx.is_tree(answer) and unit["id"] in answer
        assert unit["answer"]["matches"].keys() == {"ash", "birch"}


@pytest.mark.parametrize("query", QUERIES)
@pytest.mark.parametrize(
    ("level", "display"), [(0, "work"), (1, "expression"), (2, "manifestation")]
)
def test_entities_and_editions_are_counted(demo, triples, branches, query, level, display):
    _, words = triples
    hit, matching, editions = {}, {}, {}
    for path, entities in branches.items():
        editions.setdefault(path[level], set()).add(path[2])
        matching_ids = [
            {entity for entity in entities if words[entity][word]} for word in query.split()
        ]
        if all(matching_ids):
            hit.setdefault(path[level], set()).update(*matching_ids)
            matching.setdefault(path[level], set()).add(path[2])
    for ranking, counted in (
        ("entity-hits", hit),
        ("publications", editions),
        ("publications(matching=true)", matching),
    ):
        actual = scores(demo, query, ranking=ranking, display=display, match="all")
        assert actual == {unit: len(counted[unit]) for unit in hit}


def test_an_entity_counts_itself_and_what_it_links_to(demo, triples):
    graph, words = triples
    actual = scores(demo, "christie", ranking="entity-hits", display="entity")
    hit = {entity for entity in graph if words[entity]["christie"]}
    assert actual == {entity: 1 + len(hit & set(graph[entity])) for entity in hit}


def test_bm25_keeps_to_a_field(catalog_of):
    catalog = catalog_of(book(1, "Thaw", "Ash, Ann"), book(2, "A life", None, "600 10$aAsh, Ann"))
    assert titles(catalog.search("author:ash", ranking="bm25")) == ["Thaw"]
    assert titles(catalog.search("subject:ash", ranking="bm25")) == ["A life"]
