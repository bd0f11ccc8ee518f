"""The search path: check the request, rank, filter, count facets, then fetch a page of results.

A ranking has rows, each of which pairs a unit (an entity at the level that is displayed) with one
of its matching branches (a path from a work through an expression to a manifestation).
"""

from collections.abc import Callable
from functools import cached_property

from graphsearch.errors import RequestError
from graphsearch.facets.filters import Matches, Selection
from graphsearch.facets.index_counter import IndexCounter
from graphsearch.facets.listing import crumbs, list_facet, parse_facet_search
from graphsearch.facets.sparql_counter import SelectAll, SparqlCounter
from graphsearch.index.arrays import Ints
from graphsearch.keyword import rankers
from graphsearch.keyword.query import gosee, parser
from graphsearch.keyword.query.context import QueryContext
from graphsearch.keyword.scoring.rows import best_rows
from graphsearch.model import Aggregate, FacetCounts, SearchResult, TopResults, Unit
from graphsearch.model.request import CountMethod, SearchRequest
from graphsearch.ontology.facets import FACETS
from graphsearch.search.feedback import match_with_feedback
from graphsearch.search.matching import match, term_counts
from graphsearch.search.results import fetch_page, top_rows
from graphsearch.storage.snapshot import Snapshot


class Search:
    """One search of one snapshot. Creating it ranks and filters; its methods do the later steps."""

    def __init__(self, snapshot: Snapshot, request: SearchRequest) -> None:
        self._snapshot, self._request = snapshot, request
        self._index = index = snapshot.index

        # 1. Check the parameters, even those that this search will not use.
        selection = Selection.parse(request.filter, request.logic, index.columns)
        ranker = rankers.create_ranker(request.ranking)
        parse_facet_search(request.facet_search)

        # 2. Interpret the query, and rank its matches.
        word_list = gosee.load(snapshot.generation.catalog)  # stop words, synonyms, phrases
        self._context = context = QueryContext(index, word_list, request.display)
        if request.chosen or request.rejected:
            self.outcome = match_with_feedback(snapshot, context, request, ranker)
        else:
            self.outcome = match(context, request, ranker)
        self._ranking = ranking = self.outcome.ranking

        # 3. Apply the filters.
        group_masks = selection.group_masks(ranking.branches, index.columns, index.branches)
        self.matches = Matches(ranking.units, ranking.branches, selection, group_masks)

    def result(self, default_method: CountMethod, select_all: SelectAll) -> SearchResult:
        """Return the whole answer. ``default_method`` is how ``facets=auto`` counts."""
        outcome, ranking, rows = self.outcome, self._ranking, self.result_rows
        method = default_method if self._request.facets == "auto" else self._request.facets
        is_corrected, well_matched = outcome.searched != outcome.typed, ranking.well_matched

        # 4. Count the facets.
        facets = {} if method == "none" else self.facets(select_all if method == "sparql" else None)

        # 5. Sort, then fetch and explain one page.
        return SearchResult(
            total=len(rows),
            exact=ranking.exact,
            visited=ranking.visited,
            strategy=outcome.strategy,
            next=None,  # a URL, which is filled in later
            corrected=parser.format_query(outcome.searched) if is_corrected else None,
            well_matched=None if well_matched is None else int(well_matched[rows].sum()),
            terms=term_counts(self._context, outcome),
            filters=crumbs(self.matches.selection, self._index.columns),
            results=self.page(),
            facets=facets,
            counted_by=None if method == "none" else method,
        )

    def facets(self, select_all: SelectAll | None = None) -> dict[str, FacetCounts]:
        """Count and list every facet: by SPARQL if given a way to run it, else from the index."""
        matches, columns, request = self.matches, self._index.columns, self._request
        if select_all:
            counts = self._sparql_counter().count(select_all)
        else:
            counts = IndexCounter(columns, self._index.branches).count(matches)
        return {f.name: list_facet(f, counts, matches, columns, request) for f in FACETS.values()}

    def aggregate(self, name: str, select: Callable[[str], list[list[str]]]) -> Aggregate:
        """Return the SPARQL query that defines a facet's counts, and ``select``'s answer to it."""
        if name not in FACETS:
            raise RequestError(f"facet must be one of: {', '.join(FACETS)}")
        facet, columns = FACETS[name], self._index.columns
        query = self._sparql_counter().portable_query(facet, self._request)
        counts = IndexCounter(columns, self._index.branches).count(self.matches)
        counts.results[:] = 0  # keep only the counts of what selecting a value would add
        for value, count in select(query):
            if (value_id := columns.value_id(facet, value)) is not None:
                counts.results[value_id] = int(count)
        listing = list_facet(facet, counts, self.matches, columns, self._request)
        return Aggregate(facet=name, query=query, values=listing["values"])

    def page(self) -> list[Unit]:
        """Fetch the results on the requested page, each with its score and explanation."""
        rows = self.page_rows().tolist()
        return fetch_page(self._snapshot, self._request, self.outcome, self.matches.passing, rows)

    def page_rows(self) -> Ints:
        """Return the best row of each result on the requested page, in order."""
        return self._top_rows(self._request.offset + self._request.limit)[self._request.offset :]

    def top_units(self, depth: int) -> TopResults:
        """Return the entity ids of the first results, without fetching or counting anything."""
        units = self._ranking.units[self._top_rows(depth)].tolist()
        return TopResults(units, self.outcome.strategy, self._ranking.exact, self._ranking.visited)

    @cached_property
    def result_rows(self) -> Ints:
        """For each result, the best of its rows that pass the filters."""
        return best_rows(self._ranking.units, self._ranking.scores, self.matches.passing)

    def _top_rows(self, count: int) -> Ints:
        sort, entities = self._request.sort, self._index.entities
        return top_rows(self._ranking, self.result_rows, count, sort, entities)

    def _sparql_counter(self) -> SparqlCounter:
        index = self._index
        return SparqlCounter(self.matches, index.columns, index.branches, index.entities)
