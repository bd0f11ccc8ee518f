"""Giving the SPARQL endpoint a snapshot to query, and answering its ``gs:search`` clauses."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from graphsearch.facets.filters import Matches
from graphsearch.index.arrays import Ints, contains
from graphsearch.ontology.ntriples import term
from graphsearch.search.pipeline import Search
from graphsearch.sparql.endpoint.search_clause import BRANCH, UNIT, SearchClause
from graphsearch.sparql.endpoint.service import QueryTarget, SearchRows
from graphsearch.storage.snapshot import Snapshot


def query_target(snapshot: Snapshot) -> QueryTarget:
    """Return what the endpoint needs in order to run queries on this snapshot."""
    path, base_iri = snapshot.generation.store, snapshot.manifest.base_iri
    return QueryTarget(snapshot.store, path, base_iri, partial(_search_rows, snapshot))


def _search_rows(snapshot: Snapshot, clause: SearchClause, max_rows: int) -> SearchRows | None:
    """Return a row per result and combination of the FRBR levels bound; None if too many."""
    limit = max_rows + 1 if clause.limit is None else min(clause.limit, max_rows + 1)
    search = Search(snapshot, clause.request.replace(limit=limit))
    ranking, page, index = search.outcome.ranking, search.page_rows(), snapshot.index
    levels = {level: key for level, key in enumerate(BRANCH) if key in clause.outputs}
    positions: Ints = np.arange(len(page))
    parts: Iterable[Ints] = []
    if levels:
        table = _branch_table(search.matches, ranking.units[page], index.branches.paths, [*levels])
        positions, parts = table[0], table[1:]
    if max(len(page), len(positions)) > max_rows:
        return None

    def iris(entity_ids: Ints) -> Iterable[str]:
        return (f"<{iri}>" for iri in index.entities.iris.take(entity_ids))

    rows = page[positions]
    columns: dict[str, Iterable[str]] = {
        UNIT: iris(ranking.units[rows]),
        "score": (f"{score:.4f}" for score in ranking.scores[rows].tolist()),
        "rank": map(str, (positions + clause.request.offset + 1).tolist()),
        "strategy": [term(search.outcome.strategy)] * len(rows),
        "exact": [str(ranking.exact).lower()] * len(rows),
        **dict(zip(levels.values(), map(iris, parts), strict=True)),
    }
    solutions = zip(*(columns[name] for name in clause.outputs), strict=True)
    return SearchRows(list(map(" ".join, solutions)), ranking.exact)


def _branch_table(matches: Matches, units: Ints, paths: Ints, levels: list[int]) -> Ints:
    """Return the distinct matches as sorted columns: position in ``units``, entity per level."""
    order = np.argsort(units)
    wanted = matches.passing & (matches.branches >= 0) & contains(units[order], matches.units)
    positions = order[np.searchsorted(units[order], matches.units[wanted])]
    table = np.vstack([positions, paths[:, matches.branches[wanted]][levels]])
    table = table[:, np.lexsort(table[::-1])]
    return table[:, np.diff(table, prepend=-1).any(axis=0)]
