from itertools import combinations

import pytest

from graphsearch.browse.neighbourhood import MAX_NEIGHBOURS
from graphsearch.errors import RequestError
from graphsearch.model.browsing import MAX_EXPANSIONS
from graphsearch.render import graph_layout
from tests.records import book


@pytest.fixture(scope="module")
def graphs(demo):
    units = demo.search("christie", display="entity", limit=60, facets="none")["results"]
    plain = [demo.graph(unit["id"]) for unit in units]
    ends = ([node["id"] for node in graph["nodes"]] for graph in plain[:20])
    return plain + [demo.graph(ids[0], ids[-3:]) for ids in ends]


def test_a_hub_is_cut_and_keeps_its_rarer_links(catalog_of):
    novels = [book(str(n), f"Novel {n}", "Ash, Ann") for n in range(100)]
    catalog = catalog_of(*novels, book("life", "A life", "Birch, Bo", "600 10$aAsh, Ann"))
    graph = catalog.graph(catalog.search("novel")["results"][0]["agents"][0]["id"])
    assert graph["nodes"][0]["label"] == "Ash, Ann"
    assert graph["omitted"] == 101 - MAX_NEIGHBOURS
    assert "A life" in [node["label"] for node in graph["nodes"]]

    (group,) = graph["groups"]
    assert (group["count"], group["inverse"]) == (graph["omitted"], True)
    opened = catalog.graph(group["node"], [group["expand"]] * MAX_EXPANSIONS)
    assert (len(opened["nodes"]) - len(graph["nodes"]), opened["groups"]) == (group["count"], [])
    assert len(set(opened["edges"])) == len(opened["edges"])
    assert catalog.graph(group["node"], "not drawn") == graph
    with pytest.raises(RequestError, match="at most 12"):
        catalog.graph(group["node"], [group["expand"]] * (MAX_EXPANSIONS + 1))


def test_versions_with_one_title_are_told_apart(demo, orient):
    notes = {node["note"] for node in demo.graph(orient["id"])["nodes"]}
    assert {"English, Text", "English, Spoken word"} <= notes


@pytest.mark.parametrize("layout", [graph_layout.fan, graph_layout.indented])
def test_every_edge_is_drawn_and_no_boxes_overlap(graphs, layout):
    for graph in graphs:
        boxes = layout(graph_layout.unfold(graph)).boxes
        assert {box.node["id"] for box in boxes} == {node["id"] for node in graph["nodes"]}
        lines = sum(bool(box.line and box.relation) for box in boxes)
        assert lines == len(graph["edges"]) + len(graph["groups"])
        for one, other in combinations(sorted(boxes, key=lambda box: box.x), 2):
            assert one.x + one.width < other.x or abs(one.y - other.y) > one.height


def test_wide_characters_take_more_room():
    assert graph_layout.shorten("Emma", 8) == "Emma"
    assert (
        len(graph_layout.shorten("東" * 30, 8)) <= 8 < len(graph_layout.shorten("e" * 30, 8)) < 30
    )
