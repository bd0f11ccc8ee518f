"""A bad parameter is refused on every path, even one that would not use it."""

from functools import partial

import pytest

from graphsearch.errors import RequestError


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("ranking", "nonsense"),
        ("ranking", "bm25(nonsense=1)"),
        ("facet_search", "nonsense"),
        ("filter", "nonsense"),
        ("match", "nonsense"),
    ],
)
@pytest.mark.parametrize("q", ["", "murder"])
@pytest.mark.parametrize("feedback", [None, "chosen", "rejected"])
def test_a_bad_parameter_is_refused(demo, name, value, q, feedback):
    parameters = {name: value, "facets": "none", "limit": 0}
    if feedback:
        parameters[feedback] = demo.search("orient express")["results"][0]["id"]
    for call in (demo.search, demo.topics, partial(demo.aggregate, "language")):
        with pytest.raises(RequestError, match=f"{name}|nonsense"):
            call(q, **parameters)
