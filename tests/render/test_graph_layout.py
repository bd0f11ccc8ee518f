from itertools import combinations

import pytest

from graphsearch.render import graph_layout
from graphsearch.render.svg_text import shorten


@pytest.fixture(scope="module")
def graphs(demo):
    units = demo.search("christie", display="entity", limit=60, facets="none")["results"]
    plain = [demo.graph(unit["id"]) for unit in units]
    ends = ([node["id"] for node in graph["nodes"]] for graph in plain[:20])
    return plain + [demo.graph(ids[0], ids[-3:]) for ids in ends]


@pytest.mark.parametrize("layout", [graph_layout.draw_columns, graph_layout.draw_indented])
def test_every_edge_is_drawn_and_no_boxes_overlap(graphs, layout):
    for graph in graphs:
        boxes = layout(graph_layout.build_tree(graph)).boxes
        assert {box.node["id"] for box in boxes} == {node["id"] for node in graph["nodes"]}
        lines = sum(bool(box.line and box.relation) for box in boxes)
        assert lines == len(graph["edges"]) + len(graph["groups"])
        for one, other in combinations(sorted(boxes, key=lambda box: box.x), 2):
            assert one.x + one.width < other.x or abs(one.y - other.y) > one.height


def test_wide_characters_take_more_room():
    assert shorten("Emma", 8) == "Emma"
    assert len(shorten("東" * 30, 8)) <= 8 < len(shorten("e" * 30, 8)) < 30
