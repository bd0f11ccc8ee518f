"""Each limit on a request or a file, at its value and past it, under a cap on memory and time."""

import json
import resource
import subprocess
import sys
from contextlib import suppress
from functools import partial
from itertools import cycle, islice, product
from pathlib import Path

import pytest
from click.testing import CliRunner

from graphsearch import Catalog, GraphsearchError
from graphsearch.cli import main
from graphsearch.errors import RequestError
from graphsearch.evaluation import grouping, trec
from graphsearch.facets import sparql_counter
from graphsearch.grouping import corrections
from graphsearch.keyword.postings import term_scorer
from graphsearch.keyword.query import gosee
from graphsearch.search import results
from graphsearch.web import create_app

pytestmark = pytest.mark.slow

MEMORY, SECONDS = 2 << 30, 300
"""The time allows for compiling the graph rankers."""

SEARCH = "SERVICE gs:search { ?w gs:matches 'java' }"


class Trials:
    """The child's side. A method makes a request of size ``n``."""

    def __init__(self, path, scratch):
        self.catalog, self.scratch = Catalog(path), Path(scratch)
        self.client = create_app(path).test_client()
        self.work = self.catalog.search("orient express")["results"][0]["id"]

    def get(self, route, **parameters):
        response = self.client.get(route, query_string=parameters)
        if response.status_code == 400:
            raise RequestError(response.json["detail"])
        assert response.status_code == 200

    def command(self, *arguments):
        result = CliRunner().invoke(
            main, [*arguments, f"--catalog={self.catalog.path}"], catch_exceptions=False
        )
        if result.exit_code:
            raise RequestError(result.stderr)

    def file(self, name, content, size):
        """Filled up with lines of spaces."""
        lines, rest = divmod(size - len(content), 10_000)
        (self.scratch / name).write_text(content + (" " * 9999 + "\n") * lines + "\n" * rest)
        return str(self.scratch / name)

    def gosee(self, n):
        self.file("gosee.txt", "stop: etc\n", n)
        for fault in gosee.check(self.scratch):
            raise RequestError(fault)

    def unknown(self, n):
        with suppress(LookupError):
            self.catalog.entity("x" * n)


def words(*kinds):
    return lambda n: " ".join(islice(cycle(kinds), n))


def search(parameter, value=lambda n: n, **others):
    return lambda t, n: t.catalog.search(**{parameter: value(n)}, **others)


def each_match(q):
    def trial(t, n):
        for match in ("auto", "any", "near"):  # the others are steps of these
            t.catalog.search(q(n), match=match, limit=5)

    return trial


def each_ranking(t, n):
    for method in t.catalog.rankings():
        most = 1000 if not method["links_across_branches"] else 8
        q = words("murder", "orient", "the", *(f"w{i}" for i in range(n) if most > 8))(n)
        t.catalog.search(q, ranking=method["name"], match="any", limit=5)


def each_parameter(t, n):
    """All at their greatest, or one of them ``n`` beyond it."""
    for method in t.catalog.rankings():
        most = {p["name"]: p["maximum"] for p in method["parameters"] if p["maximum"]}
        given = ",".join(f"{name}={value + n}" for name, value in most.items())
        t.catalog.search("christie suchet murder", ranking=f"{method['name']}({given})", limit=5)


LETTERS = ["".join(letters) for letters in product("aeinorst", repeat=4)]
HAN = [chr(0x4E00 + n) for n in range(1001)]
TOO_LONG, TOO_MANY = "q may have at most 10,000 characters", "q may have at most 1,000 words"

# By name: the limit, a trial, and what the refusal says.
LIMITS = {
    "q": (10_000, each_match(lambda n: "a" * n), TOO_LONG),
    "q of elisions": (10_000, each_match(lambda n: ("l'" * n)[: n - 2] + "ab"), TOO_LONG),
    "q over HTTP": (10_000, lambda t, n: t.get("/api/search", q="é" * n), TOO_LONG),
    "q in a command": (10_000, lambda t, n: t.command("search", "a" * n), TOO_LONG),
    "repeated words": (1000, each_match(words("the")), TOO_MANY),
    "stop words": (1000, each_match(words(*["that", "then"] * 499, "java", "poirot")), TOO_MANY),
    "initials": (1000, each_match(words(*"aeiost")), TOO_MANY),
    "misspelt words": (1000, each_match(words(*LETTERS)), TOO_MANY),
    "phrases": (500, each_match(words(*(f'"the {w}"' for w in LETTERS))), TOO_MANY),
    "hyphens": (1000, each_match(lambda n: "-".join(LETTERS[:n])), TOO_MANY),
    "Chinese words": (1000, each_match(words(*HAN)), TOO_MANY),
    "a Chinese run": (1000, each_match(lambda n: "".join(HAN[:n])), TOO_MANY),
    "signs that are four words": (250, each_match(words("\ufdfa")), TOO_MANY),
    "words for each ranking": (1000, each_ranking, TOO_MANY),
    "words with feedback": (
        1000,
        lambda t, n: t.catalog.similar(words(*LETTERS)(n), chosen=t.work),
        TOO_MANY,
    ),
    "words to link": (8, search("q", words(*LETTERS), ranking="xrank", match="any"), "most 8"),
    "words of a tree": (6, search("q", words(*LETTERS), ranking="size", match="any"), "most 6"),
    "results times words": (
        100,
        search("limit", q=words("the", "a")(1000), match="any", display="entity"),
        "most 100",
    ),
    "ranking": (300, search("ranking", "bm25".ljust), "ranking may have at most 300"),
    "a ranking's parameters": (0, each_parameter, "must be a number from"),
    "filters": (
        100,
        search("filter", lambda n: [f"year:{i}.." for i in range(n)], logic="and"),
        "100 val",
    ),
    "a filter": (4000, search("filter", "form:".ljust), "filter may have at most 4,000"),
    "offset": (10**9, search("offset"), "offset: expected int <= 1000000000"),
    "limit": (1000, search("limit", edition_limit=1000, facet_limit=10_000), "<= 1000"),
    "edition_limit": (1000, search("edition_limit"), "<= 1000"),
    "facet_limit": (10_000, search("facet_limit"), "<= 10000"),
    "facet_search": (300, search("facet_search", lambda n: "author:".ljust(n, "a")), "most 300"),
    "bins": (100, search("bins"), "<= 100"),
    "chosen": (
        100,
        lambda t, n: t.catalog.similar(chosen=t.catalog.iris("manifestation")[:n]),
        "100 val",
    ),
    "rejected": (100, lambda t, n: t.get("/api/search", rejected=[t.work] * n), "100 values"),
    "id": (4000, Trials.unknown, "id may have at most 4,000"),
    "compared rankings": (4, lambda t, n: t.catalog.compare(ranking="bm25," * n), "2 to 4"),
    "their list": (
        1200,
        lambda t, n: t.catalog.compare(ranking="bm25,okapi".ljust(n, ",")),
        "1,200",
    ),
    "compared results": (100, lambda t, n: t.catalog.compare(limit=n), "<= 100"),
    "suggest": (500, lambda t, n: t.catalog.suggest(words(*LETTERS)(n)[:n]), "at most 500"),
    "suggestions": (50, lambda t, n: t.catalog.suggest("a", n), "from 1 to 50"),
    "class": (200, lambda t, n: t.catalog.shelf(class_=("PR1." * n)[:n]), "most 200"),
    "shelf": (1000, lambda t, n: t.catalog.shelf(class_="823", limit=n), "<= 1000"),
    "shelf offset": (10**9, lambda t, n: t.catalog.shelf(class_="823", offset=-n), "offset"),
    "family": (1000, lambda t, n: t.catalog.family(t.work, limit=n, fan_out=n), "<= 1000"),
    "family depth": (100, lambda t, n: t.catalog.family(t.work, depth=n), "<= 100"),
    "family node": (1000, lambda t, n: t.catalog.family(t.work, node="." * n), "most 1,000"),
    "cite": (1000, lambda t, n: t.catalog.cite([t.work] * n), "at most 1,000"),
    "expand": (12, lambda t, n: t.get("/api/graph", id=t.work, expand=[t.work] * n), "most 12"),
    "SPARQL": (100_000, lambda t, n: t.catalog.sparql("ASK {}".ljust(n)), "longer than 100,000"),
    "nesting": (64, lambda t, n: t.catalog.sparql(f"ASK {'{' * n}{'}' * n}"), "more than 64"),
    "searches": (8, lambda t, n: t.catalog.sparql(f"ASK {{ {SEARCH * n} }}"), "more than 8"),
    "names in full": (
        20,
        lambda t, n: t.catalog.sparql(
            f"PREFIX p: <{'urn:'.ljust(50_000, 'a')}> ASK {{ VALUES ?a {{ {'p:service ' * n} }} }}"
        ),
        "written in full",
    ),
    "go/see list": (1 << 20, Trials.gosee, "larger than 1,048,576"),
    "corrections": (1 << 22, lambda t, n: corrections.parse("merge 1 2".ljust(n)), "4,194,304"),
    "records a line": (1000, lambda t, n: corrections.parse("apart" + " “" * n), "most 1,000"),
    "a record's name": (300, lambda t, n: corrections.parse("merge 1 " + "/" * n), "most 300"),
    "topics": (1 << 24, lambda t, n: trec.read_topics(t.file("t", "1\tjava\n", n)), "larger"),
    "judgments": (1 << 24, lambda t, n: trec.read_qrels(t.file("t", "1 0 a 1\n", n)), "larger"),
    "labels": (
        1 << 26,
        lambda t, n: grouping.read_labels(t.file("t", "record,work\n1,a\n", n)),
        "larger",
    ),
}


def outcome(trial, *arguments):
    try:
        trial(*arguments)
    except GraphsearchError as error:
        return str(error)
    return "answered"


@pytest.fixture(scope="module")
def child(demo, tmp_path_factory):
    command = [sys.executable, __file__, demo.path, tmp_path_factory.mktemp("limits")]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return dict(map(json.loads, done.stdout.splitlines())), done.stderr


@pytest.mark.parametrize("name", LIMITS)
def test_a_limit_is_answered_and_one_more_is_refused(child, name):
    outcomes, errors = child
    assert name in outcomes, errors
    at, past = outcomes[name]
    assert at == "answered"
    assert LIMITS[name][2] in past


def test_common_words_may_not_be_gone_through_without_end(demo, monkeypatch):
    monkeypatch.setattr(
        term_scorer, "MAX_READS", 0
    )  # as in a catalogue so large that it is nothing
    assert demo.search("what is the story of the murder on the orient express")["total"]
    for q in ("the " * 200, " ".join(f"the-{word}" for word in LETTERS[:100])):
        with pytest.raises(RequestError, match="too many common words"):
            demo.search(q, match="any")


def test_a_page_that_is_full_of_editions_lists_one_for_each_further_version(demo, monkeypatch):
    def listed():
        first, *others = demo.search(limit=3, edition_limit=1000)["results"]
        return [max(len(e["manifestations"]) for e in w["expressions"]) for w in (first, *others)]

    whole = listed()
    monkeypatch.setattr(results, "MAX_EDITIONS", 2)
    assert min(whole) > 1
    assert listed() == [whole[0], 1, 1]


def test_filters_share_the_branches_that_sparql_counts(demo, monkeypatch):
    monkeypatch.setattr(sparql_counter, "MAX_ROWS", 100)
    java = partial(demo.search, "java", facets="sparql")
    assert java(filter="year:1900..")["total"]
    with pytest.raises(RequestError, match="at most 2 matching branches"):
        java(filter=[f"year:{year}.." for year in range(1900, 1950)])


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    with suppress(ValueError):  # macOS declines
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    trials = Trials(*sys.argv[1:])
    for name, (limit, trial, _) in LIMITS.items():
        found = [outcome(trial, trials, n) for n in (limit, limit + 1)]
        print(json.dumps([name, found]), flush=True)
