import re
from pathlib import Path

from graphsearch.model.request import SearchRequest, choices

DOCS = (Path(__file__).parents[3] / "docs" / "api.md").read_text(encoding="utf-8")


def test_every_parameter_is_documented_with_its_values():
    for name in SearchRequest.__struct_fields__:
        row = re.search(rf"^\| [^|]*`{name}`[^|]* \|.*", DOCS, re.MULTILINE)
        assert row, name
        for value in choices(name):
            assert f"`{value}`" in row[0], (name, value)


def test_every_route_is_documented(client):
    for rule in client.application.url_map.iter_rules():
        if rule.endpoint != "static":
            path = re.sub(r"<[^<>]*:(\w+)>", r"<\1>", rule.rule).removeprefix("/<folder>")
            assert re.search(rf"`{re.escape(path)}[`?]", DOCS), path


def test_every_field_of_a_search_is_documented(demo):
    for field in demo.search(limit=0):
        assert f"`{field}`" in DOCS
