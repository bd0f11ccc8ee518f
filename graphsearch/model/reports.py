"""What the catalogue says of itself, of a load and of a check."""

from typing import Literal, TypedDict


class Health(TypedDict):
    status: Literal["ok"]
    records: int


class Info(TypedDict):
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
    name: str
    description: str
    findings: list[Finding]


class CheckReport(TypedDict):
    ok: bool
    """Whether no finding is an error."""
    checks: list[Check]


class Group(TypedDict):
    record: str
    work: str
    expression: str
    reason: str


class LoadReport(TypedDict):
    """``read`` is the sum of ``added``, ``replaced``, ``deleted`` and ``skipped``."""

    read: int
    added: int
    replaced: int
    deleted: int
    skipped: int
    warnings: list[str]
