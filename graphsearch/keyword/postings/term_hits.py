"""A query term, and its hits: the entities and branches that it matches, with their scores.

A branch is a path from a work to a manifestation, with its agents and subjects.
"""

from dataclasses import dataclass, field, replace

from graphsearch.analysis import tokenizer
from graphsearch.index.arrays import Floats, Ints
from graphsearch.keyword.postings.number_index import NO_HITS, NumberHits
from graphsearch.ontology.user_model import Field

Words = tuple[str, ...]


@dataclass(frozen=True)
class Number:
    """A span of a query that is read as a number, such as an ISBN or a call number."""

    text: str  # as typed
    prefix: str = ""  # such as "id"
    is_certain: bool = True
    """Whether it is one term. If not, each of its words is a term, and has this number."""
    hits: NumberHits = field(default=NO_HITS, compare=False)


@dataclass(frozen=True)
class Term:
    """A query term: one word, or a phrase of several."""

    words: Words
    field: Field | None = None  # set by a prefix such as title:
    window: int | None = None
    """If set, the words may occur in any order within a window of this many words."""
    equivalents: tuple[Words, ...] = ()
    """Synonyms and other spellings that match in place of ``words``."""
    is_quoted: bool = False
    is_attached: bool = False
    """Whether only punctuation separates it from the previous term, as in post-war or U.S.A."""
    is_stop: bool = False  # whether it is a stop word
    boost: float = 1.0
    """A factor on the term's weight. It is below 1 for a weak word, such as "introduction"."""
    number: Number | None = None
    """If set, the term also matches the manifestations that have this number."""

    @property
    def is_number(self) -> bool:
        """Whether the term is certainly a number, and the whole of it."""
        return self.number is not None and self.number.is_certain

    @property
    def text(self) -> str:
        """The term as it is shown to the reader."""
        if self.number and self.is_number:
            return self.number.text
        if self.field == Field.CLASS:
            return ".".join(self.words).upper()
        unspaced = all(tokenizer.UNSPACED.match(word) for word in self.words)
        return ("" if unspaced else " ").join(self.words)

    @property
    def folded(self) -> Words:
        """The words with case and accents folded."""
        return tuple(map(tokenizer.fold, self.words))


@dataclass(frozen=True)
class Hits:
    """The entities whose own text contains a term, and the branches that they lie on."""

    text: str
    entities: Ints
    """Ascending entity ids. ``scores`` has the term's BM25F score in each."""
    scores: Floats
    branches: Ints
    """Unsorted branch ids. A branch occurs once for each matching entity that lies on it."""
    branch_scores: Floats
    """The score that the entity contributes to the branch, in the order of ``branches``."""
    roles: Ints
    """The entity's ``BranchRole`` on the branch, in the order of ``branches``."""
    weight: float
    """The term's idf, counted in works, times its boost."""
    boost: float
    doc_freq: int  # the document frequency, in works

    def reweighted(self, weight: float) -> "Hits":
        """Return the same hits with the scores scaled to another term weight."""
        factor = weight / self.weight
        scores, branch_scores = self.scores * factor, self.branch_scores * factor
        return replace(self, scores=scores, branch_scores=branch_scores, weight=weight)
