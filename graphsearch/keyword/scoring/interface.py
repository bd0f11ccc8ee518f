"""The ranker interface: a question in, ranked units out."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Protocol

from graphsearch.index.arrays import Floats, Ints, Mask
from graphsearch.index.branches import Branches
from graphsearch.index.entities import Entities
from graphsearch.index.links import LinkGraph
from graphsearch.keyword.postings.doc_lengths import DocLengths
from graphsearch.keyword.postings.hits import Hits
from graphsearch.keyword.postings.name_index import Mention
from graphsearch.keyword.scoring.element_rank import ElementRank
from graphsearch.model.request import Display
from graphsearch.ontology.user_model import UserModel

NO_BRANCH = -1


@dataclass(frozen=True)
class Question:
    """What was found for each term, and the graph to rank it in."""

    terms: list[Hits]
    """At least one. A term may have found nothing."""
    require_all: bool
    display: Display
    mentions: list[Mention]
    """The whole titles and names that the query spells out."""
    entities: Entities
    branches: Branches
    links: LinkGraph
    model: UserModel
    elements: ElementRank
    lengths: DocLengths
    counts: Callable[[Hits], Ints]
    """Beside a term's entities: how often it occurs in each one's text."""
    pairs: Callable[[], list[Hits]] = list
    """Looks up where terms that follow each other in the query do so in the text."""


@dataclass(frozen=True)
class Subgraph:
    """Why a unit is a result: connected entities that hold the words."""

    nodes: list[int]
    edges: list[tuple[int, int]]
    weight: float
    parts: dict[str, float] = field(default_factory=dict)
    """The named figures that the score is made of."""
    matches: dict[str, int] = field(default_factory=dict)
    """For the text of each term, the node that holds it."""


@dataclass(frozen=True)
class Ranking:
    """The matches, as rows: a unit, one of its matching branches, and a score.

    Rows are sorted by unit, then branch. A unit that lies on no branch has one row, with
    NO_BRANCH. The filters choose among the rows, and a unit scores what its best row does.
    A ranker sees neither filters nor paging, so facet counts hold for the next click.
    """

    units: Ints
    branches: Ints
    scores: Floats
    explain: Callable[[int, int], Subgraph | None]
    """The answer for a unit and its best branch. Called only for the units that are shown."""
    exact: bool = True
    """False if the ranker stopped at a bound, and may have missed units."""
    newest_first: bool = False
    """How equal scores are ordered."""
    well_matched: Mask | None = None
    """If the rows are divided into bands, those in the upper one."""
    visited: int | None = None
    """How many nodes a search of the graph reached. None for a method that makes no such search."""

    def only(self, rows: Mask) -> "Ranking":
        upper = None if self.well_matched is None else self.well_matched[rows]
        return replace(
            self,
            units=self.units[rows],
            branches=self.branches[rows],
            scores=self.scores[rows],
            well_matched=upper,
        )


class Ranker(Protocol):
    """A ranking method. The first line of its docstring describes it to users.

    A request may set those of its dataclass fields that are made by ``parameter``. One that joins
    words which no one branch holds says so with a class attribute ``links_across_branches``.
    """

    def rank(self, question: Question) -> Ranking:
        """Raises ``RequestError`` for a question that the method cannot take."""
        ...
