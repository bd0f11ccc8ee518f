"""What a term of a query found."""

from dataclasses import dataclass, replace

from graphsearch.index.arrays import Floats, Ints, distinct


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
