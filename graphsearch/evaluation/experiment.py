"""Compare several rankings on one test collection, recording all that is needed to repeat it."""

import hashlib
import os
import platform
from collections.abc import Iterable
from dataclasses import dataclass
from importlib.metadata import version
from importlib.util import find_spec
from itertools import chain
from typing import Annotated, Any, TypedDict

import msgspec
from msgspec import Meta

from graphsearch.errors import GraphsearchError, RequestError
from graphsearch.evaluation import ranking, significance, trec
from graphsearch.evaluation.judgments import Judgments
from graphsearch.evaluation.ranking import RankingScores, Run, Searcher
from graphsearch.evaluation.significance import Difference, Test
from graphsearch.keyword import rankers
from graphsearch.model.rankings import split_list
from graphsearch.model.request import Request, SearchRequest
from graphsearch.storage.snapshot import Snapshot

_REPORTED = ("graphsearch", "ir-measures", "numba", "numpy", "scipy")  # versions to report
_REQUIRED = ("ir_measures", "matplotlib", "scipy", "tabulate")
_SEARCH_FIELDS = ("match", "display", "filter", "logic", "sort", "chosen", "rejected")


class Design(Request, frozen=True):
    """The options of an experiment, other than the parameters of its searches."""

    depth: Annotated[int, Meta(ge=1, le=10**9)] = 1000  # results scored for each topic
    repeats: Annotated[int, Meta(ge=1, le=100)] = 2  # runs of each search; the fastest counts
    test: Test = "randomization"
    all_pairs: bool = False  # test every pair of rankings, not only each against the first
    seed: Annotated[int, Meta(ge=0, le=2**32)] = 0


class Setup(TypedDict):
    """The inputs and environment of an experiment, as its report records them."""

    design: dict[str, Any]
    search: dict[str, Any]
    """The search parameters that affect the results, defaults included."""
    topics: dict[str, str]
    """The file's name, and the SHA-256 of what was read from it. ``qrels`` has the same."""
    qrels: dict[str, str]
    catalog: dict[str, Any]
    """The catalogue's manifest."""
    versions: dict[str, str]
    machine: str


class Report(TypedDict):
    """The content of ``report.json``: the setup, each ranking's scores and the tests."""

    setup: Setup
    runs: list[RankingScores]
    tests: list[Difference]


@dataclass(frozen=True)
class Experiment:
    """A finished experiment: its report, and the results and judgments behind it."""

    report: Report
    runs: list[Run]
    judgments: Judgments


def run_experiment(
    snapshot: Snapshot,
    search: Searcher,
    files: tuple[str, str],
    rankings: Iterable[str],
    parameters: dict[str, object],
) -> Experiment:
    """Run and compare the rankings. ``files`` are the paths of the topics and the qrels.

    All input is validated before the first run.
    """
    _require_libraries()
    if parameters.keys() & {"q", "limit", "offset", "ranking"}:
        raise RequestError("give a depth and a list of rankings, and no q, limit or offset")
    options = {n: parameters.pop(n) for n in Design.__struct_fields__ if n in parameters}
    design = Design.parse(options)
    requests = [
        SearchRequest.parse({**parameters, "ranking": name}).replace(limit=design.depth)
        for name in _expand_names(rankings)
    ]
    for request in requests:
        rankers.create_ranker(request.ranking)
    search(requests[0].replace(limit=0))  # a bad filter must fail now, not refuse every topic
    topics, qrels = trec.read_topics(files[0]), trec.read_qrels(files[1])
    judgments = Judgments(snapshot, requests[0].display, topics, qrels)

    runs = [ranking.evaluate(search, request, judgments, design.repeats) for request in requests]
    scores = [run.scores for run in runs]
    setup = Setup(
        design=msgspec.structs.asdict(design),
        search={name: getattr(requests[0], name) for name in _SEARCH_FIELDS},
        topics=_fingerprint(files[0], topics),
        qrels=_fingerprint(files[1], qrels),
        catalog=msgspec.structs.asdict(snapshot.manifest),
        versions={"python": platform.python_version()} | {n: version(n) for n in _REPORTED},
        machine=f"{platform.system()} {platform.machine()}, {os.cpu_count()} processors",
    )
    tests = significance.compare(scores, design.test, design.seed, all_pairs=design.all_pairs)
    return Experiment(Report(setup=setup, runs=scores, tests=tests), runs, judgments)


def _require_libraries() -> None:
    if missing := [name for name in _REQUIRED if not find_spec(name)]:
        raise GraphsearchError(
            f"measuring a ranking needs {', '.join(missing)}: "
            "install graphsearch with its extra “eval”"
        )


def _expand_names(rankings: Iterable[str]) -> list[str]:
    """Split lists of rankings, replace ``all`` by every ranker, and drop repeats."""
    names: list[str] = []
    for name in chain.from_iterable(map(split_list, rankings)):
        names += rankers.describe_all() if name == "all" else [name]
    if not names:
        raise RequestError("name at least one ranking")
    return list(dict.fromkeys(" ".join(name.split()) for name in names))


def _fingerprint(path: str, content: object) -> dict[str, str]:
    """Return a checksum of a file's parsed content, which does not depend on its line endings."""
    digest = hashlib.sha256(msgspec.json.encode(content, order="sorted")).hexdigest()
    return {"file": path, "sha256": digest}
