"""One search, step by step."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from graphsearch.errors import RequestError
from graphsearch.facets.filters import Selection
from graphsearch.facets.histogram import histogram
from graphsearch.facets.index_counter import IndexCounter
from graphsearch.facets.listing import crumbs, facet_counts, searched_facet
from graphsearch.facets.matches import Matches, ValueCounts
from graphsearch.facets.sparql_counter import SparqlCounter
from graphsearch.index.arrays import Ints, top_k_candidates
from graphsearch.keyword.query import gosee
from graphsearch.keyword.query.context import QueryContext
from graphsearch.keyword.scoring.interface import Subgraph
from graphsearch.keyword.scoring.rows import best_rows
from graphsearch.model import Aggregate, Answer, FacetCounts, Found, SearchResult, Unit
from graphsearch.model.request import CountMethod, SearchRequest
from graphsearch.ontology.facets import FACETS, Facet
from graphsearch.search import sorting
from graphsearch.search.feedback import similar
from graphsearch.search.fetch import fetch_units
from graphsearch.search.matching import MatchOutcome, match
from graphsearch.search.outlines import Outline, outline
from graphsearch.search.term_counts import corrected_query, term_counts
from graphsearch.storage.snapshot import Snapshot

MAX_EXPRESSIONS = 50
"""Listed for one result. Its entity has them all."""
MAX_EDITIONS = 20_000
"""Once a page lists so many, its further results have one for each expression."""
MAX_EXPLAINED = 100_000
"""A page's results times the query's terms: each answer says where every term stands."""


class Search:
    def __init__(
        self, snapshot: Snapshot, request: SearchRequest, facets: CountMethod = "index"
    ) -> None:
        """``facets`` is how to count where the request says ``auto``."""
        self._default_count_method = facets
        self._snapshot, self._index, self._request = snapshot, snapshot.index, request
        columns = self._index.columns
        self._selection = Selection.parse(request.filter, request.logic, columns)
        self._context = QueryContext(
            self._index, gosee.of_catalog(snapshot.generation.catalog), request.display
        )
        if request.chosen or request.rejected:
            self._outcome = similar(snapshot, self._context, request)
        else:
            self._outcome = match(self._context, request)
        self._ranking = ranking = self._outcome.ranking
        tests = self._selection.test(ranking.branches, columns, self._index.branches)
        self.matches = Matches(ranking.units, ranking.branches, self._selection, tests)

    def result(self) -> SearchResult:
        method, facets = self.facets()
        return SearchResult(
            total=len(self._best_rows),
            exact=self._ranking.exact,
            visited=self._ranking.visited,
            strategy=self._outcome.strategy,
            next=None,
            corrected=corrected_query(self._outcome),
            well_matched=self._well_matched(),
            terms=term_counts(self._context, self._outcome),
            filters=crumbs(self._selection, self._index.columns),
            results=self._page(),
            facets=facets,
            counted_by=method,
        )

    def aggregate(self, name: str, select: Callable[[str], list[list[str]]]) -> Aggregate:
        """The query that defines a facet's counts, and what ``select`` answers to it."""
        if name not in FACETS:
            raise RequestError(f"facet must be one of: {', '.join(FACETS)}")
        facet, columns = FACETS[name], self._index.columns
        query = self._sparql_counter.published(self.matches, self._request).count(facet)
        tally = IndexCounter(columns, self._index.branches).tally(self.matches)
        tally.count[:] = 0  # the index is asked only for `more`
        for value, count in select(query):
            if (number := columns.number(facet, value)) is not None:
                tally.count[number] = int(count)
        return Aggregate(facet=name, query=query, values=self._listing(facet, tally)["values"])

    def rows(self) -> tuple[MatchOutcome, Matches, Ints]:
        """The ranking, which of its rows pass the filters, and the page's rows in order."""
        return self._outcome, self.matches, self._page_rows()

    @cached_property
    def _best_rows(self) -> Ints:
        """The best passing row of each result."""
        return best_rows(self._ranking.units, self._ranking.scores, self.matches.passing)

    def found(self, depth: int) -> Found:
        """The first results, whatever the page. Nothing is described or counted."""
        ranking = self._ranking
        units = ranking.units[self._first_rows(depth)].tolist()
        return Found(units, self._outcome.strategy, ranking.exact, ranking.visited)

    def _page(self) -> list[Unit]:
        rows, terms = self._page_rows().tolist(), len(self._outcome.searched)
        if len(rows) * terms > MAX_EXPLAINED:
            most = MAX_EXPLAINED // terms
            raise RequestError(f"limit may be at most {most:,} for a query of {terms:,} words")
        units = fetch_units(self._snapshot, list(self._outlines(rows)))
        return list(map(self._explained, units, rows))

    def _page_rows(self) -> Ints:
        return self._first_rows(self._request.offset + self._request.limit)[self._request.offset :]

    def _first_rows(self, count: int) -> Ints:
        request, ranking, rows = self._request, self._ranking, self._best_rows
        if request.sort == "relevance":
            rows = rows[top_k_candidates(ranking.scores.take(rows), count)]
        first = sorting.first(
            count,
            ranking.units[rows],
            ranking.scores[rows],
            request.sort,
            self._index.entities,
            ranking.newest_first,
        )
        return rows[first]

    def _outlines(self, rows: list[int]) -> Iterator[Outline]:
        asked, listed = self._request.edition_limit, 0
        for row in rows:
            one = self._outline(row, asked if listed < MAX_EDITIONS else min(asked, 1))
            listed += sum(len(expression.manifestations) for expression in one.expressions)
            yield one

    def _outline(self, row: int, edition_limit: int) -> Outline:
        ranking, index = self._ranking, self._index
        entity = int(ranking.units[row])
        shown = index.branches.reach[entity]
        if self._request.subtree and len(shown):
            own = slice(*ranking.units.searchsorted(np.array([entity, entity + 1], np.int32)))
            shown = ranking.branches[own][self.matches.passing[own]]
        return outline(index, entity, shown, MAX_EXPRESSIONS, edition_limit)

    def _explained(self, unit: Unit, row: int) -> Unit:
        ranking = self._ranking
        unit["score"] = round(float(ranking.scores[row]), 4)
        if ranking.well_matched is not None:
            unit["matches_well"] = bool(ranking.well_matched[row])
        subgraph = ranking.explain(int(ranking.units[row]), int(ranking.branches[row]))
        unit["answer"] = self._answer(subgraph) if subgraph else None
        return unit

    def _answer(self, subgraph: Subgraph) -> Answer:
        iris = self._index.entities.iris
        triples = (self._index.links.triple(*edge) for edge in subgraph.edges)
        return Answer(
            nodes=[iris[node] for node in subgraph.nodes],
            edges=[(iris[subject], link, iris[target]) for subject, link, target in triples],
            weight=round(subgraph.weight, 4),
            entities=[self._index.entities.node(node) for node in subgraph.nodes],
            matches={word: iris[node] for word, node in subgraph.matches.items()},
            parts={name: round(value, 4) + 0.0 for name, value in subgraph.parts.items()},
        )

    def _well_matched(self) -> int | None:
        upper = self._ranking.well_matched
        return None if upper is None else int(np.count_nonzero(upper[self._best_rows]))

    def facets(self) -> tuple[CountMethod | None, dict[str, FacetCounts]]:
        """How they were counted, and the counts."""
        if (asked := self._request.facets) == "none":
            return None, {}
        method = self._default_count_method if asked == "auto" else asked
        index_counter = IndexCounter(self._index.columns, self._index.branches)
        counter = self._sparql_counter if method == "sparql" else index_counter
        tally = counter.tally(self.matches)
        return method, {name: self._listing(facet, tally) for name, facet in FACETS.items()}

    def _listing(self, facet: Facet, tally: ValueCounts) -> FacetCounts:
        request, columns = self._request, self._index.columns
        words = searched_facet(request.facet_search).get(facet.name, "")
        counts = facet_counts(facet, tally, self._selection, columns, request.facet_limit, words)
        if facet.ranged and request.bins:
            counts["histogram"] = histogram(facet, self.matches, tally, columns, request.bins)
        return counts

    @cached_property
    def _sparql_counter(self) -> SparqlCounter:
        index = self._index
        return SparqlCounter(self._snapshot.store, index.columns, index.branches, index.entities)
