"""The entities that grouping arrives at."""

from dataclasses import dataclass, field
from typing import NamedTuple

from graphsearch.loaders.description import Evidence, Name, Title
from graphsearch.ontology.terms import Iri, Kind


@dataclass(eq=False, slots=True)
class Agent:
    names: list[Name]
    """The most used one first."""
    keys: list[str]
    """What it is recognized by in the next load."""
    iri: Iri = Iri()  # noqa: RUF009


class Member(NamedTuple):
    """A record that embodies a work."""

    description: Evidence
    reason: str
    as_part: bool
    """Whether the work is one of several in the record, whose main work is another."""


class ExpressionKey(NamedTuple):
    languages: tuple[str, ...]
    contents: tuple[str, ...]
    makers: frozenset[Agent]
    version: str


@dataclass(eq=False, slots=True)
class Expression:
    key: ExpressionKey
    members: list[Member]
    iri: Iri = Iri()  # noqa: RUF009


@dataclass(eq=False, slots=True)
class Work:
    title: Title
    creator: Agent | None
    keys: list[str]
    """What it is recognized by in the next load, beside its records."""
    origin: int
    """The serial of a record that embodies or cites it. It is made anew whenever that is."""
    kind: Kind = Kind.CITED_WORK
    members: list[Member] = field(default_factory=list)
    expressions: list[Expression] = field(default_factory=list)
    links: dict[tuple[str, "Work"], None] = field(default_factory=dict)
    """The property and target of each relationship, once and in order."""
    identifiers: list[str] = field(default_factory=list)
    iri: Iri = Iri()  # noqa: RUF009
