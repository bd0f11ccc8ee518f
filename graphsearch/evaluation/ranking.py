"""Run one ranking over all topics, timing it and scoring it with trec_eval's measures."""

from collections.abc import Callable, Mapping
from statistics import fmean, median
from time import perf_counter
from typing import NamedTuple, TypedDict

import numpy as np

from graphsearch.errors import RequestError
from graphsearch.evaluation.judgments import Judgments, TopicJudgments
from graphsearch.index import lazy_jit
from graphsearch.keyword import rankers
from graphsearch.model import TopResults
from graphsearch.model.request import SearchRequest

MEASURES = ("nDCG@10", "AP", "RR", "Success@1")
FALLBACKS = ("corrected", "connected", "best")
"""The steps that ``match=auto`` falls back to when a search finds nothing."""

Searcher = Callable[[SearchRequest], TopResults]
Scores = dict[str, float]


class SearchStats(TypedDict):
    """How the search for one topic went. A refused search has only its ``refusal`` message."""

    results: int
    strategy: str | None  # the matching step that gave the results, such as "all" or "corrected"
    exact: bool | None  # False if the ranker stopped early, having spent its budget
    visited: int | None  # the nodes that a graph search reached
    milliseconds: float | None
    refusal: str | None


class RankingScores(TypedDict):
    """One ranking's part of the report: its measures, its costs, and what was not scored."""

    ranking: str
    parameters: dict[str, float]
    """The ranker's parameters, defaults included."""
    topics: int
    depth: int
    measures: Scores
    """The mean of each measure over the topics."""
    median_ms: float | None
    p95_ms: float | None
    median_visited: float | None
    inexact: int  # the number of topics on which the ranker stopped early
    fallbacks: dict[str, int]
    """Under ``match=auto``, the number of topics that each later step answered."""
    per_topic: dict[str, Scores]
    searches: dict[str, SearchStats]
    unanswered: list[str]
    """Topics whose search found nothing. They score 0."""
    refused: list[str]
    """Topics that the ranker rejected, as for too many words. They score 0 and are not timed."""
    unjudged_topics: list[str]
    """Topics with no relevant record in the catalogue. They are not scored."""
    unknown_topics: list[str]
    """Judged topics that have no text. They are not scored."""
    unknown_records: list[str]
    """Judged records that the catalogue lacks. They are left out of the judgments."""


class Run(NamedTuple):
    """One ranking's scores, and the results that they were computed from."""

    scores: RankingScores
    results: dict[str, list[int]]
    """For each topic, the entity ids of the results in rank order."""


def evaluate(search: Searcher, request: SearchRequest, judgments: Judgments, repeats: int) -> Run:
    """Search for each topic with the request's parameters, ``request.limit`` results deep."""
    results, searches = {}, {}
    with lazy_jit.eager_compilation():  # otherwise the first ranking would be timed as plain Python
        for topic, query in judgments.queries.items():
            topic_request = request.replace(q=query)
            results[topic], searches[topic] = _timed_search(search, topic_request, repeats)
    per_topic = score(results, judgments.judged)
    times = [ms for stats in searches.values() if (ms := stats["milliseconds"]) is not None]
    visits = [stats["visited"] for stats in searches.values() if stats["visited"] is not None]
    strategies = [stats["strategy"] for stats in searches.values()]
    refused = [topic for topic, stats in searches.items() if stats["refusal"]]
    # Any ranker's count may include the graph search that match=auto falls back to.
    is_graph_ranker = rankers.describe(request.ranking)["links_across_branches"]
    scores = RankingScores(
        ranking=request.ranking,
        parameters=rankers.parameter_values(request.ranking),
        topics=len(results),
        depth=request.limit,
        measures={name: fmean(row[name] for row in per_topic.values()) for name in MEASURES},
        median_ms=median(times) if times else None,
        p95_ms=float(np.percentile(times, 95)) if times else None,
        median_visited=median(visits) if visits and is_graph_ranker else None,
        inexact=sum(stats["exact"] is False for stats in searches.values()),
        fallbacks={step: strategies.count(step) for step in FALLBACKS if request.match == "auto"},
        per_topic=per_topic,
        searches=searches,
        unanswered=[topic for topic in results if not results[topic] and topic not in refused],
        refused=refused,
        unjudged_topics=judgments.unjudged_topics,
        unknown_topics=judgments.unknown_topics,
        unknown_records=judgments.unknown_records,
    )
    return Run(scores, results)


def _timed_search(
    search: Searcher, request: SearchRequest, repeats: int
) -> tuple[list[int], SearchStats]:
    """Return the results and the best time, since the first may include compiling or disk reads."""
    times = []
    for _ in range(repeats):
        start = perf_counter()
        try:
            found = search(request)
        except RequestError as error:
            return [], SearchStats(
                results=0,
                strategy=None,
                exact=None,
                visited=None,
                milliseconds=None,
                refusal=str(error),
            )
        times.append(perf_counter() - start)
    return found.units, SearchStats(
        results=len(found.units),
        strategy=found.strategy,
        exact=found.exact,
        visited=found.visited,
        milliseconds=round(1000 * min(times), 3),
        refusal=None,
    )


def score(
    run: Mapping[str, list[int]], judgments: Mapping[str, TopicJudgments]
) -> dict[str, Scores]:
    """Return each topic's measures, computed by ir-measures. A topic without results scores 0."""
    import ir_measures

    qrels = {t: {str(u): grade for u, grade in j.grades.items()} for t, j in judgments.items()}
    # Ranks replace scores, because trec_eval would not break ties in the order that readers see.
    ranked = {topic: judgments[topic].to_judged_units(ids) for topic, ids in run.items() if ids}
    trec_run = {t: {str(unit): -float(n) for n, unit in enumerate(ranked[t])} for t in ranked}
    scores = {topic: dict.fromkeys(MEASURES, 0.0) for topic in judgments}
    measures = [ir_measures.parse_measure(name) for name in MEASURES]
    for metric in ir_measures.iter_calc(measures, qrels, trec_run):
        scores[metric.query_id][str(metric.measure)] = metric.value
    return scores
