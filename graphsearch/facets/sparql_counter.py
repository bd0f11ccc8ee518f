"""Counting facet values with SPARQL aggregates, in which the store applies the filters too."""

from collections.abc import Callable, Iterable

import numpy as np

from graphsearch.errors import RequestError
from graphsearch.facets.columns import FacetColumns
from graphsearch.facets.filters import Filter, Matches
from graphsearch.facets.listing import ValueCounts
from graphsearch.index.branches import Branches
from graphsearch.index.entities import Entities
from graphsearch.model.request import SearchRequest
from graphsearch.ontology.facets import FACETS, Facet
from graphsearch.ontology.terms import LEVELS, Iri
from graphsearch.sparql.aggregates import Aggregates, Condition, branch_search
from graphsearch.sparql.endpoint.search_clause import SearchClause

SelectAll = Callable[[Iterable[str]], list[list[list[str]]]]
"""Runs SELECT queries within one time limit, and returns the rows of each."""

MAX_ROWS = 100_000
"""The most matching branches that a query may list. It is divided by the number of filters."""


class SparqlCounter:
    """Writes the aggregates for one search's matching branches (work, expression, edition)."""

    def __init__(
        self, matches: Matches, columns: FacetColumns, branches: Branches, entities: Entities
    ) -> None:
        self._selection, self._columns, self._entities = matches.selection, columns, entities
        on_branch = matches.branches >= 0
        units, paths = matches.units[on_branch], branches.paths[:, matches.branches[on_branch]]
        # The FRBR level that all the units (results) share, or None if they are mixed.
        self._level = next((level for level in LEVELS if (paths[level] == units).all()), None)
        self._rows = (np.vstack([paths, units]) if self._level is None else paths).T
        self._matches_all = self._level is not None and len(units) == len(branches)

    def count(self, select_all: SelectAll) -> ValueCounts:
        """Run every facet's aggregates. Raises ``RequestError`` if too many branches match."""
        if len(self._rows) > (limit := MAX_ROWS // max(len(self._selection.filters), 1)):
            raise RequestError(
                f"SPARQL counts at most {limit:,} matching branches in this search, which has "
                f"{len(self._rows):,}: add a word, or use facets=index"
            )
        aggregates = self._aggregates(None if self._matches_all else self._iri_rows())
        size = len(self._columns.values)
        counts = ValueCounts(np.zeros(size, int), np.zeros(size, int), np.zeros(size, np.bool_))
        facets = list(filter(self._columns.value_ids, FACETS.values()))
        # A generator, because each query repeats the rows and may have megabytes of text.
        answers = iter(select_all(query for f in facets for query in self._queries(aggregates, f)))
        for facet in facets:
            for array in counts if self._selection.group_widened_by(facet) else counts[:1]:
                for value, count in next(answers):
                    array[self._columns.value_id(facet, value)] = int(count)
        return counts

    def portable_query(self, facet: Facet, request: SearchRequest) -> str:
        """Return a facet's aggregate with ``gs:search`` in place of the rows, for any client."""
        search = None if self._matches_all else branch_search(request, self._level)
        return self._aggregates(search).count(facet)

    def _queries(self, aggregates: Aggregates, facet: Facet) -> Iterable[str]:
        """Yield the queries for the arrays of ``ValueCounts``, in their order."""
        yield aggregates.count(facet)
        if group := self._selection.group_widened_by(facet):
            yield aggregates.more(facet, group)
            yield aggregates.excluded(facet, group)

    def _iri_rows(self) -> list[list[str]]:
        iris = {entity: self._entities.iris[entity] for entity in set(self._rows.ravel().tolist())}
        return [[iris[entity] for entity in row] for row in self._rows.tolist()]

    def _aggregates(self, rows: list[list[str]] | SearchClause | None) -> Aggregates:
        selection = self._selection
        groups = {name: list(map(self._condition, g)) for name, g in selection.groups.items()}
        topics = [Iri(f.value) for f in selection.filters if f.facet.upwards and len(f.value_ids)]
        with_spans = (facet for facet in FACETS.values() if facet.span)
        spanned = {f: self._columns.spanned_numbers(self._columns.value_ids(f)) for f in with_spans}
        return Aggregates(rows, self._level, groups, topics, spanned)

    def _condition(self, filter_: Filter) -> Condition:
        """Use only the catalogue's own values, so that nothing typed ever reaches a query."""
        values = self._columns.values.take(filter_.value_ids)
        if filter_.facet.ranged:
            spanned = self._columns.spanned_numbers(filter_.value_ids)
            return Condition(filter_.facet, [int(value) for value in values], spanned)
        iris = [Iri(value) for value in values if self._entities.find(value) is not None]
        return Condition(filter_.facet, [*iris, *values])
