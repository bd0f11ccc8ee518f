"""``pytest tests/web/test_openapi.py`` with FUZZ_EXAMPLES=1000 is the long run."""

import os

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from openapi_spec_validator import OpenAPIV31SpecValidator
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from graphsearch.model.request import SearchRequest
from graphsearch.web.api import routes as api

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 12))
PATHS = [operation.path for operation in api.routes.operations]
UNCOMPRESSED = {"Accept-Encoding": "identity"}  # schemathesis asks for gzip, and cannot read it
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture(scope="module")
def document(client):
    return client.get("/openapi.json").json


@pytest.fixture(scope="module")
def schema(client):
    return schemathesis.openapi.from_wsgi("/openapi.json", client.application)


@pytest.fixture(scope="module")
def sensible(demo, orient):
    """Values that mean something to the demo. Random text alone would only ever get errors."""
    units = demo.search(display="entity", limit=1000, facets="none", edition_limit=0)["results"]
    of_each_type = {unit["type"]: unit["id"] for unit in units}
    return {
        "id": [orient["id"], *of_each_type.values()],
        "q": ["orient express", "christie", "cristie nile", '"don quixote" dore', "java"],
        "ranking": [ranking["name"] for ranking in demo.rankings()],
        "filter": [[], ["language:eng"], ["year:1950..1970", "content:text"]],
        "chosen": [[], [orient["id"]]],
        "rejected": [[]],
        "class": ["", "823.912", "PR6005"],
        "scheme": [""],
        "levels": [""],
        "agent": [""],
        "limit": [3],
        "offset": [0],
    }


def test_the_description_is_valid(document):
    OpenAPIV31SpecValidator(document).validate()


def test_every_api_route_is_described(client, document):
    rules = client.application.url_map.iter_rules()
    routes = {r.rule for r in rules if r.rule.startswith("/api/") or r.endpoint.startswith("api.")}
    assert routes == set(document["paths"])
    for path, described in document["paths"].items():
        assert described["get"]["summary"], path
        assert all(parameter["description"] for parameter in described["get"]["parameters"]), path


def test_it_follows_the_types(document):
    listed = {p["name"]: p for p in document["paths"]["/api/aggregate"]["get"]["parameters"]}
    assert list(listed) == ["facet", *SearchRequest.__struct_fields__]
    assert [name for name in listed if listed[name]["required"]] == ["facet"]
    assert listed["limit"]["schema"] == {
        "type": "integer",
        "minimum": 0,
        "maximum": 1000,
        "default": 25,
    }
    assert "spelling" in str(document["components"]["schemas"]["SearchResult"]["properties"])


@pytest.mark.parametrize("path", PATHS)
def test_no_request_breaks_the_server_or_the_schema(schema, sensible, path):
    operation, statuses = schema[path]["GET"], set()
    names = [parameter.name for parameter in operation.query if parameter.name in sensible]
    meaningful = st.fixed_dictionaries({name: st.sampled_from(sensible[name]) for name in names})
    cases = st.one_of(operation.as_strategy(generation_mode=mode) for mode in GenerationMode)

    def check(case):
        statuses.add(case.call_and_validate(checks=CHECKS, headers=UNCOMPRESSED).status_code)

    def check_with(case, values):
        case.query = {**(case.query or {}), **values}
        check(case)

    quickly = settings(max_examples=EXAMPLES, phases=[Phase.generate])
    quickly(given(cases)(check))()
    quickly(given(operation.as_strategy(), meaningful)(check_with))()
    assert 200 in statuses
