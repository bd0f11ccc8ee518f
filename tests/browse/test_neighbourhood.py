"""The graph around one entity."""

import pytest

from graphsearch.browse.neighbourhood import MAX_NEIGHBOURS
from graphsearch.errors import RequestError
from graphsearch.model.browsing import MAX_EXPANSIONS
from tests.records import book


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


def test_versions_with_one_title_are_told_apart(demo):
    orient = demo.search("murder on the orient express")["results"][0]
    notes = {node["note"] for node in demo.graph(orient["id"])["nodes"]}
    assert {"English, Text", "English, Spoken word"} <= notes
