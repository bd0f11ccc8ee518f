"""One query under several rankings, side by side."""

import logging
from itertools import combinations
from time import perf_counter

from graphsearch.errors import RequestError
from graphsearch.facets.filters import Selection
from graphsearch.keyword import rankers
from graphsearch.model import Column, Compared, Comparison, Overlap
from graphsearch.model.rankings import FEWEST, MOST, CompareRequest
from graphsearch.model.request import (
    MAX_LIMIT,
    SearchRequest,
)
from graphsearch.search.pipeline import Search
from graphsearch.storage.snapshot import Snapshot


def compare(snapshot: Snapshot, asked: CompareRequest) -> Comparison:
    """A method that refuses the query costs only its own column."""
    if not FEWEST <= len(asked.rankings) <= MOST:
        raise RequestError(f"ranking must name {FEWEST} to {MOST} methods to compare")
    Selection.parse(asked.filter, asked.logic, snapshot.index.columns)
    requests = [asked.search(name).replace(facets="none") for name in asked.rankings]
    for request in requests:
        rankers.ranker(request.ranking)

    columns, orders = zip(*(_column(snapshot, request) for request in requests), strict=True)
    baseline = {unit: rank for rank, unit in enumerate(orders[0], 1)}
    for column, order in zip(columns, orders, strict=True):
        for compared, unit in zip(column["results"], order, strict=False):
            compared["baseline_rank"] = baseline.get(unit)
    overlaps = [_overlap(*pair) for pair in combinations(columns, 2)]
    return Comparison(columns=list(columns), overlaps=overlaps)


def _column(snapshot: Snapshot, request: SearchRequest) -> tuple[Column, list[int]]:
    column = Column(
        ranking=request.ranking,
        refusal=None,
        total=0,
        exact=True,
        strategy=None,
        visited=None,
        milliseconds=0.0,
        results=[],
    )
    start = perf_counter()
    try:
        search = Search(snapshot, request)
        found = search.found(MAX_LIMIT)
        milliseconds = round(1000 * (perf_counter() - start), 1)
        result = search.result()
    except RequestError as error:
        if error.public_message:  # a comparison is also sent to the site's readers
            logging.getLogger(__name__).error("%s", error)
        column["refusal"] = error.public_message or str(error)
        return column, []
    units = enumerate(result["results"], 1)
    column["results"] = [Compared(rank=rank, baseline_rank=None, unit=unit) for rank, unit in units]
    column["total"], column["exact"] = result["total"], found.exact
    column["strategy"], column["visited"] = found.strategy, found.visited
    column["milliseconds"] = milliseconds
    return column, found.units


def _overlap(one: Column, other: Column) -> Overlap:
    first, second = ({row["unit"]["id"] for row in column["results"]} for column in (one, other))
    return Overlap(
        rankings=(one["ranking"], other["ranking"]),
        shared=len(first & second),
        jaccard=round(len(first & second) / len(first | second), 4) if first or second else 1.0,
    )
