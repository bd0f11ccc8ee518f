"""A page of results: sorting a ranking's rows, then fetching and explaining their units.

A row pairs a unit (a result) with one of its branches (work, expression, manifestation).
"""

import numpy as np

from graphsearch.errors import RequestError
from graphsearch.index.arrays import Ints, Mask, arg_smallest, top_k_candidates
from graphsearch.index.entities import NO_YEAR, Entities
from graphsearch.keyword.scoring.interface import Ranking, Subgraph
from graphsearch.model import Answer, Unit
from graphsearch.model.request import SearchRequest, Sort
from graphsearch.search.fetch import fetch_units, outline_unit
from graphsearch.search.matching import MatchOutcome
from graphsearch.storage.snapshot import Index, Snapshot

MAX_EXPRESSIONS = 50
"""The expressions listed for one result. The entity's own page has them all."""
MAX_EDITIONS = 20_000
"""Once a page lists this many editions, its further results list one for each expression."""
MAX_EXPLAINED = 100_000
"""The limit on a page's results times the query's terms, as each result locates every term."""


def top_rows(ranking: Ranking, rows: Ints, count: int, sort: Sort, entities: Entities) -> Ints:
    """Return the first ``count`` of the rows, sorted. Ties go by date, with the undated last."""
    if sort == "relevance":
        rows = rows[top_k_candidates(ranking.scores.take(rows), count)]
    # Non-negative floats sort as their bits do, so one integer can be the whole sort key.
    relevance = -ranking.scores[rows].astype(np.float32).view(np.int32).astype(np.int64)
    years = entities.years[ranking.units[rows]].astype(np.int64)
    match sort:
        case "relevance":
            dates = NO_YEAR - years % NO_YEAR if ranking.newest_first else years
            keys = (relevance << 16) + dates
        case "newest":
            keys = (-(years % NO_YEAR) << 32) + relevance
        case "oldest":
            keys = (years << 32) + relevance
        case "title":
            keys = entities.filing_ranks[ranking.units[rows]].astype(np.int64)
    return rows[arg_smallest(keys, count)]


def fetch_page(
    snapshot: Snapshot,
    request: SearchRequest,
    outcome: MatchOutcome,
    passing: Mask,
    rows: list[int],
) -> list[Unit]:
    """Fetch and explain the units of these rows. ``passing`` marks rows that pass the filters."""
    index, ranking, term_count = snapshot.index, outcome.ranking, len(outcome.searched)
    if len(rows) * term_count > MAX_EXPLAINED:
        limit = MAX_EXPLAINED // term_count
        raise RequestError(f"limit may be at most {limit:,} for a query of {term_count:,} words")

    outlines, listed = [], 0
    for entity in ranking.units[rows].tolist():
        branches = index.branches.reach[entity]
        if request.subtree and len(branches):  # list only the editions that match
            own_rows = slice(*ranking.units.searchsorted(np.array([entity, entity + 1], np.int32)))
            branches = ranking.branches[own_rows][passing[own_rows]]
        limit = request.edition_limit if listed < MAX_EDITIONS else min(request.edition_limit, 1)
        outlines.append(outline_unit(index, entity, branches, MAX_EXPRESSIONS, limit))
        listed += sum(len(expression.manifestations) for expression in outlines[-1].expressions)

    units = fetch_units(snapshot, outlines)
    for unit, row in zip(units, rows, strict=True):
        unit["score"] = round(float(ranking.scores[row]), 4)
        if ranking.well_matched is not None:
            unit["matches_well"] = bool(ranking.well_matched[row])
        subgraph = ranking.explain(int(ranking.units[row]), int(ranking.branches[row]))
        unit["answer"] = _describe_subgraph(subgraph, index) if subgraph else None
    return units


def _describe_subgraph(subgraph: Subgraph, index: Index) -> Answer:
    iris = index.entities.iris
    triples = (index.links.triple(*edge) for edge in subgraph.edges)
    return Answer(
        nodes=[iris[node] for node in subgraph.nodes],
        edges=[(iris[subject], link, iris[target]) for subject, link, target in triples],
        weight=round(subgraph.weight, 4),
        entities=[index.entities.node(node) for node in subgraph.nodes],
        matches={word: iris[node] for word, node in subgraph.matches.items()},
        parts={name: round(value, 4) + 0.0 for name, value in subgraph.parts.items()},  # no -0.0
    )
