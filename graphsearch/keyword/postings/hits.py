"""What a term of a query found."""

from dataclasses import dataclass, replace

from graphsearch.analysis import tokenizer
from graphsearch.index.arrays import Floats, Ints, distinct
from graphsearch.ontology.user_model import Field

Words = tuple[str, ...]


@dataclass(frozen=True)
class Term:
    """One word, or several that must stand together."""

    words: Words
    field: Field | None = None
    window: int | None = None
    """If set, the words may stand in any order within so many words."""
    equivalents: tuple[Words, ...] = ()
    """Other phrases that count as this one."""
    is_quoted: bool = False
    is_attached: bool = False
    """Whether only punctuation parts it from the term before: post-war, U.S.A."""
    is_stop: bool = False
    boost: float = 1.0
    """Below 1 for a weak word."""

    @property
    def text(self) -> str:
        if self.field == Field.CLASS:
            return ".".join(self.words).upper()
        unspaced = all(tokenizer.UNSPACED.match(word) for word in self.words)
        return ("" if unspaced else " ").join(self.words)

    @property
    def folded(self) -> Words:
        return tuple(map(tokenizer.fold, self.words))


@dataclass(frozen=True)
class Hits:
    """The entities that hold a term in their own text, and the branches that they lie on."""

    text: str
    entities: Ints
    """In ascending order."""
    scores: Floats
    branches: Ints
    """Once for each of the entities that lies on the branch, in no order."""
    branch_scores: Floats
    """Beside ``branches``: what the entity gives to the branch."""
    roles: Ints
    """Beside ``branches``: the entity's ``Seat`` on the branch."""
    weight: float
    """The term's inverse frequency among works, times its emphasis."""
    boost: float
    work_count: int

    def reweighted(self, weight: float) -> "Hits":
        factor = weight / self.weight
        scores, given = self.scores * factor, self.branch_scores * factor
        return replace(self, scores=scores, branch_scores=given, weight=weight)

    @property
    def branch_count(self) -> int:
        return len(distinct(self.branches))
