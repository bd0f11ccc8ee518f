"""One query under several rankings, side by side."""

from itertools import combinations
from time import perf_counter
from typing import Annotated, Self

import msgspec
from msgspec import Meta

from graphsearch.errors import RequestError
from graphsearch.facets.filters import Selection
from graphsearch.keyword import rankers
from graphsearch.keyword.scoring.parameters import separate
from graphsearch.model import Column, Compared, Comparison, Overlap
from graphsearch.model.request import (
    MAX_LIMIT,
    MAX_QUERY_LENGTH,
    MAX_RANKING_LENGTH,
    MAX_REPEATS,
    Display,
    Logic,
    Match,
    SearchRequest,
    Value,
    parse_request,
)
from graphsearch.search.pipeline import Search
from graphsearch.storage.snapshot import Snapshot

FEWEST, MOST = 2, 4


class CompareRequest(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    q: Annotated[str, Meta(max_length=MAX_QUERY_LENGTH, description="As in a search.")] = ""
    ranking: Annotated[
        tuple[Annotated[str, Meta(max_length=MOST * MAX_RANKING_LENGTH)], ...],
        Meta(max_length=MOST, description="Two to four, repeated or separated by commas."),
    ] = ("branch", "bm25")
    match: Annotated[Match, Meta(description="As in a search.")] = "auto"
    display: Annotated[Display, Meta(description="As in a search.")] = "work"
    filter: Annotated[
        tuple[Value, ...], Meta(max_length=MAX_REPEATS, description="As in a search.")
    ] = ()
    logic: Annotated[Logic, Meta(description="As in a search.")] = "andor"
    limit: Annotated[int, Meta(ge=1, le=100, description="Results for each ranking.")] = 10

    @classmethod
    def parse(cls, parameters: dict[str, object]) -> Self:
        """Raises ``RequestError``."""
        return parse_request(cls, parameters, repeatable=("ranking", "filter"))

    @property
    def rankings(self) -> list[str]:
        return [name for given in self.ranking for name in separate(given)]

    def search(self, ranking: str) -> SearchRequest:
        return SearchRequest.parse({**msgspec.structs.asdict(self), "ranking": ranking})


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
        column["refusal"] = str(error)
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
