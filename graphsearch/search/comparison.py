"""Running one query under several rankings, to compare their results side by side."""

import logging
from itertools import combinations
from time import perf_counter

from graphsearch.errors import RequestError
from graphsearch.facets.filters import Selection
from graphsearch.keyword import rankers
from graphsearch.model import Column, Compared, Comparison, Overlap
from graphsearch.model.rankings import MAX_RANKINGS, MIN_RANKINGS, CompareRequest
from graphsearch.model.request import MAX_LIMIT, SearchRequest
from graphsearch.search.pipeline import Search
from graphsearch.storage.snapshot import Snapshot


def compare(snapshot: Snapshot, request: CompareRequest) -> Comparison:
    """Return a column for each ranking. One that refuses the query says so in its own column."""
    if not MIN_RANKINGS <= len(request.rankings) <= MAX_RANKINGS:
        raise RequestError(f"ranking must name {MIN_RANKINGS} to {MAX_RANKINGS} methods to compare")
    # A bad filter or an unknown ranking fails the whole request, rather than each column.
    Selection.parse(request.filter, request.logic, snapshot.index.columns)
    searches = [request.search(name) for name in request.rankings]
    for search in searches:
        rankers.create_ranker(search.ranking)

    columns, orders = zip(*(_column(snapshot, search) for search in searches), strict=True)
    baseline = {unit: rank for rank, unit in enumerate(orders[0], 1)}
    for column, order in zip(columns, orders, strict=True):
        for compared, unit in zip(column["results"], order, strict=False):
            compared["baseline_rank"] = baseline.get(unit)
    overlaps = [_overlap(*pair) for pair in combinations(columns, 2)]
    return Comparison(columns=list(columns), overlaps=overlaps)


def _column(snapshot: Snapshot, request: SearchRequest) -> tuple[Column, list[int]]:
    """Return one ranking's column, and the entity ids of its first ``MAX_LIMIT`` results."""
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
        top = search.top_units(MAX_LIMIT)
        milliseconds = round(1000 * (perf_counter() - start), 1)
        units = enumerate(search.page(), 1)
    except RequestError as error:
        if error.public_message:  # a comparison is also sent to the site's readers
            logging.getLogger(__name__).error("%s", error)
        column["refusal"] = error.public_message or str(error)
        return column, []
    column["results"] = [Compared(rank=rank, baseline_rank=None, unit=unit) for rank, unit in units]
    column["total"], column["milliseconds"] = len(search.result_rows), milliseconds
    column["exact"], column["strategy"], column["visited"] = top.exact, top.strategy, top.visited
    return column, top.units


def _overlap(left: Column, right: Column) -> Overlap:
    first, second = ({row["unit"]["id"] for row in column["results"]} for column in (left, right))
    return Overlap(
        rankings=(left["ranking"], right["ranking"]),
        shared=len(first & second),
        jaccard=round(len(first & second) / len(first | second), 4) if first or second else 1.0,
    )
