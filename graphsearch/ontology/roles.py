"""The roles that an agent can have, read from ``roles.ttl``."""

from dataclasses import dataclass

from graphsearch.ontology.reader import ONTOLOGY
from graphsearch.ontology.terms import FRBR, KINDS, RESPONSIBILITIES, Iri, Kind


@dataclass(frozen=True)
class Role:
    """A MARC relator, with the FRBR level from which an agent in that role is linked."""

    code: str
    iri: Iri
    label: str
    level: Kind
    creates: bool
    """Whether the agent is a creator of the work, and not only a contributor."""


def _last_segment(iri: str) -> str:
    return iri.rstrip("/").rpartition("/")[2]


ROLES = {
    _last_segment(term): Role(
        code=_last_segment(term),
        iri=Iri(term),
        label=ONTOLOGY.value(term, "rdfs:label"),
        level=KINDS[level],
        creates=ONTOLOGY.flag(term, "gs:creates"),
    )
    for term in RESPONSIBILITIES
    if (level := ONTOLOGY.value(term, "gs:level"))
}
ROLES_BY_IRI: dict[str, Role] = {role.iri: role for role in ROLES.values()}

_BY_SPELLING = {
    spelling.lower(): role
    for role in ROLES.values()
    for spelling in (
        *map(_last_segment, ONTOLOGY.values(role.iri, "gs:covers")),
        *ONTOLOGY.values(role.iri, "skos:altLabel"),
        role.label,
        role.code,
    )
}

FRBR_RESPONSIBILITY = {
    (Kind.WORK, Kind.PERSON): FRBR.created_by_person,
    (Kind.WORK, Kind.CORPORATE_BODY): FRBR.created_by_corporate_body,
    (Kind.EXPRESSION, Kind.PERSON): FRBR.realized_by_person,
    (Kind.EXPRESSION, Kind.CORPORATE_BODY): FRBR.realized_by_corporate_body,
    (Kind.MANIFESTATION, Kind.PERSON): FRBR.produced_by_person,
    (Kind.MANIFESTATION, Kind.CORPORATE_BODY): FRBR.produced_by_corporate_body,
}
"""FRBRer's general property for responsibility, by the level and the kind of agent."""


def find_role(spelling: str) -> Role | None:
    """Return the role for a relator code, term or IRI, or None if it is unknown."""
    return _BY_SPELLING.get(_last_segment(spelling).strip(" .,;:()[]").lower())
