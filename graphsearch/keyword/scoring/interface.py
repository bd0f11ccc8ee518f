"""The ranker interface: a ``Question`` goes in, and a ``Ranking`` of units comes out.

A unit is an entity that is shown as one result, usually a work. A branch is a path from a work
through an expression to a manifestation, with the agents and subjects of all three.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Protocol

from graphsearch.index.arrays import Floats, Ints, Mask
from graphsearch.index.branches import Branches
from graphsearch.index.entities import Entities
from graphsearch.index.links import LinkGraph
from graphsearch.keyword.postings.doc_lengths import DocLengths
from graphsearch.keyword.postings.name_index import Mention
from graphsearch.keyword.postings.term_hits import Hits
from graphsearch.keyword.scoring.element_rank import ElementRank
from graphsearch.model.request import Display
from graphsearch.ontology.user_model import UserModel

NO_BRANCH = -1


@dataclass(frozen=True)
class Question:
    """A ranker's input: the hits of each query term, and the graph to rank them in."""

    terms: list[Hits]
    """There is at least one term. A term may have no hits."""
    require_all: bool  # whether a result must match every term
    display: Display  # the FRBR level of the results, or "auto" or "entity"
    mentions: list[Mention]
    """The spans of ``terms`` that are whole titles or names."""
    entities: Entities
    branches: Branches
    links: LinkGraph
    model: UserModel  # the ranking's weights and boosts
    elements: ElementRank  # each entity's PageRank-like score
    lengths: DocLengths
    counts: Callable[[Hits], Ints]
    """Returns a term's frequency in each of its entities, in the order of ``Hits.entities``."""
    pairs: Callable[[], list[Hits]] = list
    """Returns the hits of each pair of adjacent query terms that is also adjacent in the text."""


@dataclass(frozen=True)
class Subgraph:
    """The explanation of a result: connected entities that contain the query terms."""

    nodes: list[int]
    edges: list[tuple[int, int]]
    weight: float  # the subgraph's size or cost, by the ranker's own measure
    parts: dict[str, float] = field(default_factory=dict)
    """The named components of the score."""
    matches: dict[str, int] = field(default_factory=dict)
    """Maps the text of each term to the node that contains it."""


@dataclass(frozen=True)
class Ranking:
    """A ranker's output, as rows of a unit, one of its matching branches, and a score.

    Rows are sorted by unit, then branch. A unit that lies on no branch has one row, with
    ``NO_BRANCH``. Filters later select among the rows, and a unit gets the score of its best row. A
    ranker sees neither filters nor paging, so facet counts stay true for the next click.
    """

    units: Ints
    branches: Ints
    scores: Floats
    explain: Callable[[int, int], Subgraph | None]
    """Explains a unit and its best branch. It is called only for the units that are shown."""
    exact: bool = True
    """False if the ranker stopped at a bound, and may have missed units."""
    newest_first: bool = False
    """Whether equal scores are ordered newest first, instead of oldest first."""
    well_matched: Mask | None = None
    """For a best-match search, marks the rows that have most of the query's weight."""
    visited: int | None = None
    """How many nodes a graph search reached, or None if the ranker made no such search."""

    def select(self, rows: Mask) -> "Ranking":
        """Return the ranking with only these rows."""
        units, branches, scores = self.units[rows], self.branches[rows], self.scores[rows]
        good = None if self.well_matched is None else self.well_matched[rows]
        return replace(self, units=units, branches=branches, scores=scores, well_matched=good)


class Ranker(Protocol):
    """A ranking method. The first line of its docstring describes it to users.

    A request may set the dataclass fields that are declared with ``parameter``. A ranker that
    connects terms which no single branch contains sets the class attribute
    ``links_across_branches``.
    """

    def rank(self, question: Question) -> Ranking:
        """Rank the matches. Raises ``RequestError`` for a query that the method cannot handle."""
        ...
