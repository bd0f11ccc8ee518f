"""Facet counts as the store computes them, filters included."""

from dataclasses import dataclass

import numpy as np

from graphsearch.errors import RequestError
from graphsearch.facets.columns import FacetColumns
from graphsearch.facets.filters import Filter
from graphsearch.facets.matches import Matches, ValueCounts
from graphsearch.index.arrays import Ints, Mask
from graphsearch.index.branches import Branches
from graphsearch.index.entities import Entities
from graphsearch.model.request import SearchRequest
from graphsearch.ontology.facets import FACETS
from graphsearch.ontology.terms import LEVELS, Iri, Kind
from graphsearch.sparql.aggregates import Aggregates, Condition, branch_search
from graphsearch.sparql.store import Store

MAX_ROWS = 100_000
"""A query cannot be cancelled, and one over this many branches already takes seconds.

Each filter costs about as much again, so several share the number.
"""


@dataclass(frozen=True)
class SparqlCounter:
    store: Store
    columns: FacetColumns
    branches: Branches
    entities: Entities

    def tally(self, matches: Matches) -> ValueCounts:
        aggregates = self.aggregates(matches)
        size = len(self.columns.values)
        tally = ValueCounts(
            np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size, np.bool_)
        )
        for facet in FACETS.values():
            if not self.columns.of_facet(facet):
                continue
            queries: list[tuple[Ints | Mask, str]] = [(tally.count, aggregates.count(facet))]
            if group := matches.selection.widened_by(facet):
                queries += [
                    (tally.more, aggregates.more(facet, group)),
                    (tally.offered, aggregates.offered(facet, group)),
                ]
            for column, query in queries:
                for value, count in self.store.select(query):
                    column[self.columns.number(facet, value)] = int(count)
        return tally

    def aggregates(self, matches: Matches) -> Aggregates:
        """With the matching branches listed, for the store itself."""
        units, paths = self._on_branches(matches)
        if len(units) > (most := MAX_ROWS // max(len(matches.selection.filters), 1)):
            raise RequestError(
                f"SPARQL counts at most {most:,} matching branches in this search, which has "
                f"{len(units):,}: add a word, or use facets=index"
            )
        level, rows = _level_of(units, paths), None
        if level is None or len(units) < len(self.branches):
            table = paths if level is not None else np.vstack([paths, units])
            iris = {entity: self.entities.iris[entity] for entity in set(table.ravel().tolist())}
            rows = [[iris[entity] for entity in row] for row in table.T.tolist()]
        return Aggregates(rows, level, self._groups(matches), self._topics(matches))

    def published(self, matches: Matches, request: SearchRequest) -> Aggregates:
        """The same with ``gs:search`` in place of the list, for any client of the endpoint."""
        units, paths = self._on_branches(matches)
        level = _level_of(units, paths)
        is_everything = level is not None and len(units) == len(self.branches)
        search = None if is_everything else branch_search(request, level)
        return Aggregates(search, level, self._groups(matches), self._topics(matches))

    def _on_branches(self, matches: Matches) -> tuple[Ints, Ints]:
        on_branch = matches.branches >= 0
        return matches.units[on_branch], self.branches.paths[:, matches.branches[on_branch]]

    def _groups(self, matches: Matches) -> dict[str, list[Condition]]:
        groups = matches.selection.groups
        return {name: list(map(self._condition, group)) for name, group in groups.items()}

    def _topics(self, matches: Matches) -> list[Iri]:
        chosen = (f for f in matches.selection.filters if f.facet.upwards)
        return [Iri(self.columns.values[n]) for f in chosen for n in f.numbers.tolist()]

    def _condition(self, chosen: Filter) -> Condition:
        """Made of the catalogue's own values, so that nothing typed ever reaches a query."""
        values = [self.columns.values[number] for number in chosen.numbers.tolist()]
        if chosen.facet.ranged:
            return Condition(chosen.facet, [int(value) for value in values])
        linked = [value for value in values if self.entities.find(value) is not None]
        return Condition(chosen.facet, [*map(Iri, linked), *values])


def _level_of(units: Ints, paths: Ints) -> Kind | None:
    return next((level for level in LEVELS if (paths[level] == units).all()), None)
