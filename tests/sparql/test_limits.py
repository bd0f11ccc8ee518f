"""A query past a limit costs an error and at most its own process."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path

import pytest
from click.testing import CliRunner

from graphsearch import Catalog, GraphsearchError, Limits, resources
from graphsearch.cli import main
from graphsearch.errors import BusyError, LimitError
from graphsearch.model.sparql import Dataset, Formats
from graphsearch.sparql.aggregates import Aggregates
from graphsearch.sparql.endpoint.worker import Worker
from tests.records import book

pytestmark = pytest.mark.slow

CROSS = "{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
ENDLESS = f"SELECT (COUNT(*) AS ?n) {CROSS}"
SEARCH = "SERVICE gs:search { ?w gs:matches '' ; gs:limit 60 }"

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc, or a limit on memory")


def workers_on(catalog):
    """The ids of the living processes that have one of this catalogue's stores open."""
    found = set()
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            if f"endpoint.worker_main\0{catalog.path}/".encode() in path.read_bytes():
                found.add(int(path.parent.name))
        except OSError:
            continue
    return found


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


@pytest.fixture
def small(catalog_of):
    return catalog_of(*(book(str(n), f"Title {n}", f"Author {n}") for n in range(100)))


@pytest.mark.parametrize(
    ("limits", "query", "cause"),
    [
        ({"result_mb": 1}, f"SELECT * {CROSS}", "larger than 1 MB"),
        ({"result_mb": 1}, f"CONSTRUCT {{ [] ?b ?i }} {CROSS}", "larger than 1 MB"),
        pytest.param({"memory_mb": 256}, f"SELECT * {CROSS} ORDER BY ?a", "256 MB", marks=on_linux),
        ({"query_length": 20}, "ASK {}" + " " * 15, "longer than 20"),
        ({}, f"ASK {{ FILTER({'(' * 5000}1{')' * 5000}) }}", "nested more than 64"),
        ({}, f"ASK {{ ?s ?p {'[ ?p ' * 65}1{']' * 65} }}", "nested"),
        ({}, f"ASK {{ {'<< ' * 65} }}", "nested"),
        ({}, f"ASK {{ FILTER(1<{'(' * 90_000}1>0) }}", "nested more than 64"),
        ({}, f"ASK {{ FILTER({'1+' * 45_000}1) }}", "overflowed"),
        ({}, f"ASK {{ ?s {'a|' * 45_000}a ?o }}", "overflowed"),
        ({}, f"ASK {{ ?s a ({'1 ' * 45_000}) }}", "overflowed"),
        ({"searches": 1}, f"ASK {{ {SEARCH * 2} }}", "more than 1 text searches"),
        ({"search_rows": 100}, f"ASK {{ {SEARCH * 2} }}", "more than 100 rows"),
        ({"search_rows": 100}, "ASK { SERVICE gs:search { ?w gs:matches '' } }", "100 rows"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_limit_is_named_and_the_next_query_runs(demo, limits, query, cause):
    catalog = Catalog(demo.path, limits=Limits(**limits))
    with pytest.raises(LimitError, match=cause):
        catalog.sparql(query)
    assert catalog.sparql("ASK { ?s ?p ?o }")["boolean"]


def test_a_query_at_the_limits_is_answered(demo):
    query = f"SELECT * {{ {SEARCH} FILTER((1)) }}"
    limits = Limits(query_length=len(query), nesting=3, searches=1, search_rows=60)
    assert len(Catalog(demo.path, limits=limits).sparql(query)["results"]["bindings"]) == 60


def test_standard_input_is_read_by_its_byte_order_mark_and_up_to_the_limit(demo):
    query = 'SELECT ("é" AS ?x) {}'
    arguments = ["sparql", "-", f"--catalog={demo.path}", f"--sparql-query-length={len(query)}"]

    def run(text, encoding):
        return CliRunner().invoke(main, arguments, input=text.encode(encoding)).output

    assert run(query, "utf-8-sig") == run(query, "utf-16") == '?x\n"é"\n'
    assert "not valid UTF-8" in run(query, "cp1252")
    assert "longer than" in run(query + " ", "utf-32")


@on_linux
def test_the_time_limit_ends_the_process(small):
    arguments = ["sparql", ENDLESS, f"--catalog={small.path}", "--sparql-seconds=0.5"]
    result = CliRunner().invoke(main, arguments)
    assert (result.exit_code, result.stdout) == (1, "")
    assert "time limit of 0.5 s" in result.stderr
    assert not workers_on(small)


@on_linux
def test_a_worker_is_kept_until_it_dies_or_the_catalogue_changes(small):
    count = "SELECT (COUNT(*) AS ?n) { ?work a frbrer:C1001 }"
    assert small.sparql(count, "csv").split() == [b"n", b"100"]
    (first,) = workers_on(small)
    with pytest.raises(GraphsearchError):
        small.sparql("SELECT")
    assert workers_on(small) == {first}

    os.kill(first, signal.SIGKILL)
    os.waitid(os.P_PID, first, os.WEXITED | os.WNOWAIT)
    assert small.sparql(count, "csv").split() == [b"n", b"100"]

    Catalog(small.path).delete("1")
    small.info()
    assert not workers_on(small)
    assert small.sparql(count, "csv").split() == [b"n", b"99"]


@on_linux
def test_a_busy_worker_dies_with_its_parent(small):
    def seconds_worked(pid):
        ticks = Path(f"/proc/{pid}/stat").read_text().split()[13]
        return int(ticks) / os.sysconf("SC_CLK_TCK")

    command = ["sparql", ENDLESS, f"--catalog={small.path}", "--sparql-seconds=600"]
    with subprocess.Popen([sys.executable, "-m", "graphsearch", *command]) as parent:
        try:
            (worker,) = eventually(lambda: workers_on(small))
            eventually(lambda: seconds_worked(worker) > 0.3)
        finally:
            parent.kill()
    eventually(lambda: not workers_on(small))


def test_queries_take_turns_and_each_gets_its_own_answer(demo):
    catalog = Catalog(demo.path, limits=Limits(running=2, waiting=6))
    with ThreadPoolExecutor(8) as threads:
        answers = threads.map(
            lambda n: catalog.sparql(f"SELECT ({n} AS ?n) {{}}", "csv"), range(80)
        )
        assert [int(answer.split()[1]) for answer in answers] == list(range(80))


@on_linux
def test_sparql_facets_are_counted_in_a_worker_that_is_killed_in_time(small, monkeypatch):
    monkeypatch.setattr(Aggregates, "count", lambda *_: ENDLESS)
    with pytest.raises(LimitError, match=r"time limit of 0\.5 s"):
        Catalog(small.path, limits=Limits(seconds=0.5), facets="sparql").search()
    assert not workers_on(small)


@on_linux
def test_sparql_facets_have_the_memory_limit(small, monkeypatch):
    monkeypatch.setattr(Aggregates, "count", lambda *_: f"SELECT * {CROSS} ORDER BY ?a")
    with pytest.raises(LimitError, match="256 MB"):
        Catalog(small.path, limits=Limits(memory_mb=256)).search(facets="sparql")


def test_the_aggregates_of_a_search_share_one_deadline(demo, monkeypatch):
    allowed, run = [], Worker.run
    monkeypatch.setattr(Worker, "run", lambda *given: allowed.append(given[-1]) or run(*given))
    demo.search("christie", facets="sparql")
    assert len(allowed) > 5
    assert all(later < earlier for earlier, later in pairwise([demo.limits.seconds, *allowed]))


def test_sparql_facets_need_a_turn_and_index_facets_do_not(demo):
    catalog = Catalog(demo.path, limits=Limits(running=1, waiting=0))
    with catalog._endpoint._turn():
        with pytest.raises(BusyError):
            catalog.search("christie", facets="sparql")
        assert catalog.search("christie")["facets"]
    assert catalog.search("christie", facets="sparql")["facets"]


def test_sparql_facets_may_be_longer_than_a_typed_query(demo):
    catalog = Catalog(demo.path, limits=Limits(query_length=20))
    assert catalog.search("christie", facets="sparql")["counted_by"] == "sparql"


def test_an_error_from_a_worker_names_no_path(tmp_path):
    (store := tmp_path / "secret place" / "store").mkdir(parents=True)
    worker = Worker(store, "http://a.test/", Limits())
    with pytest.raises(GraphsearchError, match="process ended") as caught:
        worker.run("ASK {}", Formats.named("json"), Dataset(), 60)
    assert not any(part in str(caught.value) for part in ("secret", "place", tmp_path.name))
    assert worker._without_paths("<http://a.test/b> in '/a b/c.py' and /d/e.rs:1") == (
        "<http://a.test/b> in <path> and <path>:1"
    )


def test_a_worker_imports_nothing_heavy():
    heavy = "{'numpy', 'msgspec', 'flask', 'graphsearch.ontology'}"
    code = f"import sys, graphsearch.sparql.endpoint.worker_main; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("limits", [{"seconds": 0}, {"memory_mb": 10}, {"running": "two"}])
def test_a_limit_that_cannot_hold_is_refused(limits):
    with pytest.raises(GraphsearchError, match=next(iter(limits))):
        Limits(**limits)


def test_the_manual_states_every_limit():
    manual = resources.SPARQL_MANUAL.read_text("utf-8")
    for name in Limits.__struct_fields__:
        assert f"| `{name}` | {getattr(Limits(), name):,} |" in manual
