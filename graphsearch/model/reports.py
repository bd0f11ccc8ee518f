"""The reports on a catalogue's contents, on a load and on an integrity check."""

from typing import Literal, TypedDict


class Health(TypedDict):
    """The answer to a health check."""

    status: Literal["ok"]
    records: int


class Info(TypedDict):
    """The size and the settings of a catalogue."""

    records: int
    works: int
    expressions: int
    manifestations: int
    agents: int
    triples: int
    format_version: int
    collections: list[str]
    rdf_sources: list[str]
    """Each counts as one of the ``records``."""
    base_iri: str


class Finding(TypedDict):
    """One kind of fault, with the number of things that have it and a few of them."""

    severity: Literal["error", "warning"]
    message: str
    count: int
    examples: list[str]


class Check(TypedDict):
    """One integrity check, and the faults that it found."""

    name: str
    description: str
    findings: list[Finding]


class CheckReport(TypedDict):
    """The outcome of all integrity checks."""

    ok: bool
    """Whether no finding is an error."""
    checks: list[Check]


class Group(TypedDict):
    """The work and expression that a source record was grouped under, and why."""

    record: str
    work: str
    expression: str
    reason: str
    manifestation: str


class DoubtfulPair(TypedDict):
    """Two records that only just were, or only just were not, grouped as one work."""

    decision: Literal["one work", "two works"]
    score: float  # the log odds that they are one work, less the threshold
    record: str  # its creator, title and year
    other: str
    evidence: str
    correction: str  # the line of ``corrections.txt`` that reverses the decision


class LoadReport(TypedDict):
    """Counts of a load's records. ``read`` is the sum of the other four."""

    read: int
    added: int
    replaced: int
    deleted: int
    skipped: int
    warnings: list[str]
