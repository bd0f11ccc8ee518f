"""What grouping decided, cut into batches from which any process can make the triples."""

from collections.abc import Callable, Iterator

from msgspec import Struct

from graphsearch.grouping.model import Work
from graphsearch.loaders.description import Heading, Title
from graphsearch.loaders.record import RecordKey
from graphsearch.ontology.terms import Kind

BATCH_SIZE = 2000
"""Records, or cited works."""


class Party(Struct, frozen=True, array_like=True, gc=False):
    """What a heading names: an agent, a subject or a series."""

    iri: str
    kind: Kind


class ExpressionPlan(Struct, array_like=True, gc=False):
    iri: str
    languages: tuple[str, ...]
    contents: tuple[str, ...]
    version: str
    members: list[int]
    """Places in the work's ``members``."""


class WorkPlan(Struct, array_like=True, gc=False):
    iri: str
    origin: int
    kind: Kind
    title: Title
    creator: Party | None
    links: list[tuple[str, str]]
    identifiers: list[str]
    members: list[tuple[bytes, bool]]
    """Each record's packed description, and whether the work is only a part of it."""
    expressions: list[ExpressionPlan]


class Batch(Struct, array_like=True):
    base: str
    works: list[WorkPlan]
    parties: dict[Heading, Party]
    """For every heading in the records."""


class Planner:
    def __init__(
        self, base: str, parties: dict[Heading, Party], packed: Callable[[RecordKey], bytes]
    ) -> None:
        """``packed`` fetches a record's description."""
        self._base, self._parties, self._packed = base, parties, packed

    def batches(self, works: list[Work]) -> Iterator[Batch]:
        batch, size = Batch(self._base, [], {}), 0
        for work in works:
            batch.works.append(self._plan(work))
            for member in work.members:
                for heading in member.description.headings():
                    batch.parties[heading] = self._parties[heading]
            size += len(work.members) or 1
            if size >= BATCH_SIZE:
                yield batch
                batch, size = Batch(self._base, [], {}), 0
        yield batch

    def _plan(self, work: Work) -> WorkPlan:
        places = {id(member): place for place, member in enumerate(work.members)}
        return WorkPlan(
            work.iri,
            work.origin,
            work.kind,
            work.title,
            self._parties[work.creator.names[0]] if work.creator else None,
            [(link, other.iri) for link, other in work.links],
            work.identifiers,
            [(self._packed(member.description.key), member.as_part) for member in work.members],
            [
                ExpressionPlan(
                    one.iri,
                    one.key.languages,
                    one.key.contents,
                    one.key.version,
                    [places[id(member)] for member in one.members],
                )
                for one in work.expressions
            ],
        )
