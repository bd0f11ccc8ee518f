"""Several rankings on one set of topics, with all that it takes to run them again."""

import hashlib
import os
import platform
from collections.abc import Iterable
from dataclasses import dataclass
from importlib.metadata import version
from typing import Annotated, Any, Self, TypedDict

import msgspec
from msgspec import Meta

from graphsearch.errors import RequestError
from graphsearch.evaluation import ranking, significance, trec
from graphsearch.evaluation.judgments import Judgments
from graphsearch.evaluation.ranking import RankingScores, Run, Searcher
from graphsearch.evaluation.significance import Difference, Test
from graphsearch.keyword import rankers
from graphsearch.model.rankings import separate
from graphsearch.model.request import SearchRequest, parse_request
from graphsearch.storage.snapshot import Snapshot

_LIBRARIES = ("graphsearch", "ir-measures", "numba", "numpy", "scipy")


class Design(msgspec.Struct, frozen=True):
    """How an experiment is run, besides the parameters of its searches."""

    depth: Annotated[int, Meta(ge=1, le=10**9)] = 1000
    repeats: Annotated[int, Meta(ge=1, le=100)] = 2
    test: Test = "randomization"
    all_pairs: bool = False
    seed: Annotated[int, Meta(ge=0, le=2**32)] = 0

    @classmethod
    def taken_from(cls, parameters: dict[str, object]) -> Self:
        """Removes its own from the parameters. Raises ``RequestError``."""
        own = {name: parameters.pop(name) for name in cls.__struct_fields__ if name in parameters}
        return parse_request(cls, own)


class Setup(TypedDict):
    design: dict[str, Any]
    search: dict[str, Any]
    """The parameters that decide the results, defaults included."""
    topics: dict[str, str]
    """The file's name, and the SHA-256 of what was read from it. ``qrels`` has the same."""
    qrels: dict[str, str]
    catalog: dict[str, Any]
    """Its manifest."""
    versions: dict[str, str]
    machine: str


class Report(TypedDict):
    setup: Setup
    runs: list[RankingScores]
    tests: list[Difference]


@dataclass(frozen=True)
class Experiment:
    report: Report
    runs: list[Run]
    judgments: Judgments


def conduct(
    snapshot: Snapshot,
    search: Searcher,
    files: tuple[str, str],
    rankings: Iterable[str],
    parameters: dict[str, object],
) -> Experiment:
    """``files`` are the topics and the judgments. Every fault is raised before the first run."""
    ranking.require_measures()
    if parameters.keys() & {"q", "limit", "offset", "ranking"}:
        raise RequestError("give a depth and a list of rankings, and no q, limit or offset")
    design = Design.taken_from(parameters)
    requests = [
        SearchRequest.parse({**parameters, "ranking": name}).replace(limit=design.depth)
        for name in _spelled_out(rankings)
    ]
    for request in requests:
        rankers.ranker(request.ranking)
    search(requests[0].replace(limit=0))  # or a bad filter would pass for a refusal of each topic
    topics, qrels = trec.read_topics(files[0]), trec.read_qrels(files[1])
    judgments = Judgments(snapshot, requests[0].display, topics, qrels)

    runs = [ranking.evaluate(search, request, judgments, design.repeats) for request in requests]
    scores = [run.scores for run in runs]
    setup = Setup(
        design=msgspec.structs.asdict(design),
        search=_deciding(requests[0]),
        topics=_fingerprint(files[0], topics),
        qrels=_fingerprint(files[1], qrels),
        catalog=msgspec.structs.asdict(snapshot.manifest),
        versions={"python": platform.python_version()} | {n: version(n) for n in _LIBRARIES},
        machine=f"{platform.system()} {platform.machine()}, {os.cpu_count()} processors",
    )
    tests = significance.differences(scores, design.test, design.seed, all_pairs=design.all_pairs)
    return Experiment(Report(setup=setup, runs=scores, tests=tests), runs, judgments)


def _spelled_out(rankings: Iterable[str]) -> list[str]:
    """``all`` stands for every method. One that is named twice is run once."""
    listed = [name for given in rankings for name in separate(given)]
    names = [
        one for name in listed for one in (rankers.descriptions() if name == "all" else [name])
    ]
    if not names:
        raise RequestError("name at least one ranking")
    return list(dict.fromkeys(" ".join(name.split()) for name in names))


def _deciding(request: SearchRequest) -> dict[str, Any]:
    names = ("match", "display", "filter", "logic", "sort", "chosen", "rejected")
    return {name: getattr(request, name) for name in names}


def _fingerprint(path: str, content: object) -> dict[str, str]:
    """Of the content, so that it stays the same if the file is saved with other line ends."""
    digest = hashlib.sha256(msgspec.json.encode(content, order="sorted")).hexdigest()
    return {"file": path, "sha256": digest}
