"""The facets that ``frbr.ttl`` declares, each as a FRBR level and a property path."""

from dataclasses import dataclass

from graphsearch.ontology.reader import ONTOLOGY, expand
from graphsearch.ontology.terms import KINDS, Kind


@dataclass(frozen=True)
class Facet:
    """A facet's declaration, from which both its SPARQL aggregate and its index column are made."""

    name: str
    label: str
    level: Kind
    path: tuple[str, ...]
    """The properties that lead from the level's entity to a value; any one of them will do."""
    ranged: bool
    """Whether the values are whole numbers, which a filter may give as ``1950..1970``."""
    restricts: bool
    """Whether a filter on this facet must be met even under ``logic=or``."""
    upwards: str = ""
    """The property that leads from a value to a broader one, which then also applies."""
    span: tuple[str, ...] = ()
    """The properties for the ends of a run of years, each of which is then a value too."""


def _facet(node: str) -> Facet:
    path = ONTOLOGY.value(node, "sh:path")
    alternatives = ONTOLOGY.value(path, "sh:alternativePath")
    span = ONTOLOGY.value(node, "gs:span")
    return Facet(
        name=ONTOLOGY.value(node, "gs:name"),
        label=ONTOLOGY.value(node, "rdfs:label"),
        level=KINDS[ONTOLOGY.value(node, "gs:level")],
        path=tuple(ONTOLOGY.list_members(alternatives)) if alternatives else (path,),
        ranged=ONTOLOGY.flag(node, "gs:ranged"),
        restricts=ONTOLOGY.flag(node, "gs:restricts"),
        upwards=ONTOLOGY.value(node, "gs:upwards"),
        span=tuple(ONTOLOGY.list_members(span)) if span else (),
    )


_FACET_LIST = ONTOLOGY.value(expand("gs:facets"), "gs:members")
FACETS = {facet.name: facet for facet in map(_facet, ONTOLOGY.list_members(_FACET_LIST))}
TOPIC = FACETS["topic"]
