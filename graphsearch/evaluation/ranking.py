"""How well and how fast one ranking does: trec_eval's measures, through ir-measures."""

from collections.abc import Callable, Mapping
from statistics import fmean, median
from time import perf_counter
from typing import NamedTuple, TypedDict

import numpy as np

from graphsearch.errors import GraphsearchError, RequestError
from graphsearch.evaluation.judgments import Judged, Judgments
from graphsearch.index import lazy_jit
from graphsearch.keyword import rankers
from graphsearch.model import Found
from graphsearch.model.request import SearchRequest

MEASURES = ("nDCG@10", "AP", "RR", "Success@1")
FALLBACKS = ("corrected", "connected", "best")
"""The steps that ``match=auto`` goes on to."""

Searcher = Callable[[SearchRequest], Found]
Scores = dict[str, float]


class Searched(TypedDict):
    """How the search for one topic went. One that was refused has only its ``refusal``."""

    results: int
    strategy: str | None
    exact: bool | None
    visited: int | None
    milliseconds: float | None
    refusal: str | None


class RankingScores(TypedDict):
    ranking: str
    parameters: dict[str, float]
    """Of the ranking, defaults included."""
    topics: int
    depth: int
    measures: Scores
    """The mean over the topics."""
    median_ms: float | None
    p95_ms: float | None
    median_visited: float | None
    inexact: int
    fallbacks: dict[str, int]
    """Under ``match=auto``, the number of topics that each later step answered."""
    per_topic: dict[str, Scores]
    searches: dict[str, Searched]
    unanswered: list[str]
    """Topics whose search found nothing. They score 0."""
    refused: list[str]
    """Topics that the method would not take. They score 0, and are not timed."""
    unjudged_topics: list[str]
    """Topics with no relevant record in the catalogue. They are not scored."""
    unknown_topics: list[str]
    """Judged topics that have no text. They are not scored."""
    unknown_records: list[str]
    """Judged records that the catalogue lacks. They are left out of the judgments."""


class Run(NamedTuple):
    scores: RankingScores
    found: dict[str, list[int]]
    """For each topic, the entities in order."""


def evaluate(search: Searcher, request: SearchRequest, judgments: Judgments, repeats: int) -> Run:
    """Search for each topic with the request's parameters, ``request.limit`` results deep."""
    found, searches = {}, {}
    with lazy_jit.compiling():  # or whichever ranking comes first would be timed as plain Python
        for topic, words in judgments.queries.items():
            found[topic], searches[topic] = _timed(search, request.replace(q=words), repeats)
    per_topic = score(found, judgments.judged)
    times = [one["milliseconds"] for one in searches.values() if one["milliseconds"] is not None]
    visits = [one["visited"] for one in searches.values() if one["visited"] is not None]
    strategies = [one["strategy"] for one in searches.values()]
    refused = [topic for topic, one in searches.items() if one["refusal"]]
    # The connected step of match=auto visits nodes too, but that is not this method's work.
    searches_the_graph = rankers.described(request.ranking)["links_across_branches"]
    scores = RankingScores(
        ranking=request.ranking,
        parameters=rankers.settings(request.ranking),
        topics=len(found),
        depth=request.limit,
        measures={name: fmean(one[name] for one in per_topic.values()) for name in MEASURES},
        median_ms=median(times) if times else None,
        p95_ms=float(np.percentile(times, 95)) if times else None,
        median_visited=median(visits) if visits and searches_the_graph else None,
        inexact=sum(one["exact"] is False for one in searches.values()),
        fallbacks={step: strategies.count(step) for step in FALLBACKS if request.match == "auto"},
        per_topic=per_topic,
        searches=searches,
        unanswered=[topic for topic, units in found.items() if not units and topic not in refused],
        refused=refused,
        unjudged_topics=judgments.unjudged_topics,
        unknown_topics=judgments.unknown_topics,
        unknown_records=judgments.unknown_records,
    )
    return Run(scores, found)


def _timed(search: Searcher, request: SearchRequest, repeats: int) -> tuple[list[int], Searched]:
    """The quickest time counts: the first may include compiling, or reading the disk."""
    times = []
    for _ in range(repeats):
        start = perf_counter()
        try:
            found = search(request)
        except RequestError as error:
            return [], Searched(
                results=0,
                strategy=None,
                exact=None,
                visited=None,
                milliseconds=None,
                refusal=str(error),
            )
        times.append(perf_counter() - start)
    return found.units, Searched(
        results=len(found.units),
        strategy=found.strategy,
        exact=found.exact,
        visited=found.visited,
        milliseconds=round(1000 * min(times), 3),
        refusal=None,
    )


def score(run: Mapping[str, list[int]], judgments: Mapping[str, Judged]) -> dict[str, Scores]:
    """Each topic's measures."""
    import ir_measures

    qrels = {t: {str(u): grade for u, grade in j.grades.items()} for t, j in judgments.items()}
    # Ranks stand in for scores: trec_eval would break ties in another order than readers see.
    ranked = {
        topic: {str(unit): -float(n) for n, unit in enumerate(judgments[topic].credited(found))}
        for topic, found in run.items()
        if found
    }
    scores = {topic: dict.fromkeys(MEASURES, 0.0) for topic in judgments}
    measures = [ir_measures.parse_measure(name) for name in MEASURES]
    for metric in ir_measures.iter_calc(measures, qrels, ranked):
        scores[metric.query_id][str(metric.measure)] = metric.value
    return scores


def require_measures() -> None:
    try:
        import ir_measures  # noqa: F401
        import scipy  # noqa: F401
    except ImportError:
        raise GraphsearchError(
            "measuring a ranking needs ir-measures and SciPy: "
            "install graphsearch with its extra “eval”"
        ) from None
