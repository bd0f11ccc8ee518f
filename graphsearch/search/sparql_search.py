"""A text search within a query, answered as the rows of a VALUES block."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from graphsearch.errors import LimitError
from graphsearch.facets.matches import Matches
from graphsearch.index.arrays import Ints, contains
from graphsearch.index.entities import Entities
from graphsearch.model.limits import Limits
from graphsearch.ontology.ntriples import term
from graphsearch.search.pipeline import Search
from graphsearch.sparql.endpoint.search_clause import BRANCH, UNIT, SearchClause
from graphsearch.storage.snapshot import Snapshot


@dataclass(frozen=True)
class Solutions:
    rows: list[str]
    exact: bool
    """False if the ranker stopped at its bound."""


def solutions(snapshot: Snapshot, clause: SearchClause, limits: Limits, spent: int) -> Solutions:
    """A row for each result in order, or for each of its passing branches if those are asked for.

    ``spent`` counts the rows of the query's earlier searches.
    """
    room = limits.search_rows - spent
    count = room + 1 if clause.limit is None else min(clause.limit, room + 1)
    outcome, matches, best = Search(snapshot, clause.request.replace(limit=count)).rows()
    ranking = outcome.ranking
    levels = {level: key for level, key in enumerate(BRANCH) if key in clause.outputs}
    places: Ints = np.arange(len(best))
    parts: Iterable[Ints] = []
    if levels:
        places, parts = _branches(snapshot, matches, ranking.units[best], list(levels))
    if max(len(best), len(places)) > room:
        raise LimitError(
            f"gs:search gives more than {limits.search_rows:,} rows: add a word, or a gs:limit"
        )

    entities, rows = snapshot.index.entities, best[places]
    columns: dict[str, Iterable[str]] = {
        UNIT: _iris(entities, ranking.units[rows]),
        "score": (f"{score:.4f}" for score in ranking.scores[rows].tolist()),
        "rank": map(str, (places + clause.request.offset + 1).tolist()),
        "strategy": [term(outcome.strategy)] * len(rows),
        "exact": [str(ranking.exact).lower()] * len(rows),
        **{key: _iris(entities, part) for key, part in zip(levels.values(), parts, strict=True)},
    }
    table = zip(*(columns[name] for name in clause.outputs), strict=True)
    return Solutions(list(map(" ".join, table)), ranking.exact)


def _branches(
    snapshot: Snapshot, matches: Matches, units: Ints, levels: list[int]
) -> tuple[Ints, Ints]:
    """The units' passing branches, distinct at these levels: the units' places, and the parts."""
    by_number = np.argsort(units)
    wanted = matches.passing & (matches.branches >= 0) & contains(units[by_number], matches.units)
    places = by_number[np.searchsorted(units[by_number], matches.units[wanted])]
    parts = snapshot.index.branches.paths[:, matches.branches[wanted]][levels]
    table = np.vstack([places, parts])
    table = table[:, np.lexsort(table[::-1])]
    table = table[:, np.diff(table, prepend=-1).any(axis=0)]
    return table[0], table[1:]


def _iris(entities: Entities, numbers: Ints) -> Iterable[str]:
    return (f"<{entities.iris[number]}>" for number in numbers.tolist())
