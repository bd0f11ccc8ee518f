"""The entities that grouping produces: agents, works, expressions and manifestations.

Their IRIs are empty until ``iris.IriMinter`` assigns them.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from graphsearch.loaders.description import GroupingFields, Name, Title
from graphsearch.loaders.marc21.authorities import Authority
from graphsearch.loaders.record import RecordKey
from graphsearch.ontology.terms import Iri, Kind


@dataclass(eq=False, slots=True)
class Agent:
    """A person or corporate body, with all the headings that name it."""

    names: list[Name]  # the most used first
    keys: list[str]  # normalized names, by which the next load recognizes the agent
    iri: Iri = Iri()  # noqa: RUF009
    authority: Authority | None = None


@dataclass(eq=False, slots=True)
class Manifestation:
    """An edition that several records describe."""

    key: RecordKey  # the least of its records' keys, of which its IRI is made
    records: list[GroupingFields]  # the fullest first


class Member(NamedTuple):
    """A record that embodies a work, with the reason for this grouping, which users see."""

    description: GroupingFields
    reason: str
    as_part: bool  # the work is one of several in the record, whose main work is another
    shared: Manifestation | None = None  # if other records describe the same edition

    @property
    def records(self) -> list[GroupingFields]:
        """All the records of this record's manifestation, the fullest first."""
        return self.shared.records if self.shared else [self.description]

    @property
    def manifestation_key(self) -> RecordKey:
        """The key of the record that gives the manifestation its IRI."""
        return self.shared.key if self.shared else self.description.key


class CloseCall(NamedTuple):
    """Two records that only just were, or only just were not, taken to be one work."""

    record: GroupingFields
    other: GroupingFields
    score: float  # in log odds above the threshold, so positive if they were
    evidence: str


class ExpressionKey(NamedTuple):
    """What records of one work must have in common to be one expression."""

    languages: tuple[str, ...]
    contents: tuple[str, ...]  # RDA content types
    contributors: frozenset[Agent]  # translators, narrators, performers and the like
    version: str  # "abridged", or empty


@dataclass(eq=False, slots=True)
class Expression:
    """One text, translation or performance of a work, with its records."""

    key: ExpressionKey
    members: list[Member]
    iri: Iri = Iri()  # noqa: RUF009


@dataclass(eq=False, slots=True)
class Work:
    """A work with its records. A series, or a work that is only cited, has no records."""

    title: Title
    creator: Agent | None
    keys: list[str]  # the next load recognizes the work by these, and by its records
    source_serial: int
    """The id of a record that embodies or cites the work. Regrouping it rebuilds the work."""
    kind: Kind = Kind.CITED_WORK
    members: list[Member] = field(default_factory=list)
    expressions: list[Expression] = field(default_factory=list)
    links: dict[tuple[str, "Work"], None] = field(default_factory=dict)
    """An ordered set of the work's relationships, each a property and a target."""
    identifiers: list[str] = field(default_factory=list)  # from authority files
    close_calls: tuple[CloseCall, ...] = ()
    iri: Iri = Iri()  # noqa: RUF009


def work_key(creator: Agent | None, work_type: str, title: object) -> str:
    """Return the common beginning of a work's keys: "person moor, ann 1901/text/tides||"."""
    return f"{creator.keys[0] if creator else ''}/{work_type}/{title}"
