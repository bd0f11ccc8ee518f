"""RDF term types, and the ontology's classes and properties by name: ``FRBR.realized_through``."""

from enum import IntEnum
from functools import lru_cache

from graphsearch.ontology.reader import ONTOLOGY, PREFIXES, expand


class Iri(str):
    """A string that names a resource. Any other object of a triple is a literal."""

    __slots__ = ()


class Literal(str):
    """A string with a language tag or a datatype. A plain literal is an ordinary ``str``."""

    __slots__ = ("datatype", "language")
    datatype: str
    language: str

    def __new__(cls, text: str, language: str = "", datatype: str = "") -> "Literal":
        self = super().__new__(cls, text)
        self.language, self.datatype = language, datatype
        return self

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Literal)
            and (self.language, self.datatype) == (other.language, other.datatype)
            and super().__eq__(other)
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__


TRUE = Literal("true", datatype=expand("xsd:boolean"))

Triple = tuple[str, str, Iri | str | int]


class Vocabulary:
    """The terms of one namespace, as attributes named by their ``gs:name`` in the ontology."""

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        for term in ONTOLOGY.subjects_with("gs:name"):
            if term.startswith(PREFIXES[prefix]):
                setattr(self, ONTOLOGY.value(term, "gs:name"), Iri(term))

    def __getattr__(self, name: str) -> Iri:
        raise AttributeError(f"the ontology declares no {self._prefix}: term named {name!r}")


FRBR = Vocabulary("frbrer")
GS = Vocabulary("gs")
SKOS = Vocabulary("skos")
TYPE = Iri(expand("rdf:type"))
LABEL = Iri(expand("rdfs:label"))
PREF_LABEL = Iri(expand("skos:prefLabel"))
LABELS = (GS.shown_as, LABEL, PREF_LABEL)
"""An entity's display label is its value for the first of these properties that it has."""

# Each is a list of the sub-properties of one general property, which [1:] leaves out.
RESPONSIBILITIES = ONTOLOGY.subproperties(expand("gs:responsibility"))[1:]
SUBJECT_LINKS = ONTOLOGY.subproperties(expand("gs:about"))[1:]
RELATIONSHIPS = ONTOLOGY.subproperties(expand("gs:relationship"))[1:]
DERIVATIONS = ONTOLOGY.subproperties(expand("gs:derivation"))[1:]


class Kind(IntEnum):
    """The classes of entity. The index assigns entity ids in this order."""

    WORK = 0
    EXPRESSION = 1
    MANIFESTATION = 2
    PERSON = 3
    CORPORATE_BODY = 4
    CONCEPT = 5
    PLACE = 6
    TOPIC = 7
    CITED_WORK = 8  # a work that records refer to, but that the catalogue does not hold
    SERIES = 9
    ITEM = 10
    ENTITY = 11  # of any other class, or of none

    @property
    def key(self) -> str:
        """The name in the ontology and in the API."""
        return self.name.lower()

    @property
    def iri(self) -> Iri:
        """The IRI of the RDF class."""
        return _CLASSES[self]


LEVELS = (Kind.WORK, Kind.EXPRESSION, Kind.MANIFESTATION)

_CLASSES: dict[Kind, Iri] = {
    kind: term
    for kind in Kind
    for vocabulary in (FRBR, GS, SKOS)
    if (term := getattr(vocabulary, kind.key, None))
}
KINDS: dict[str, Kind] = {term: kind for kind, term in _CLASSES.items()}


@lru_cache(maxsize=1024)
def label(term: str, *, inverse: bool = False) -> str:
    """Return the display label of a class or property, or "" if it is hidden from readers."""
    forward = ONTOLOGY.value(term, "rdfs:label")
    if not inverse:
        return forward
    return ONTOLOGY.value(term, "gs:inverseLabel") or (forward and f"{forward} of")


def name(term: str) -> str:
    """Return the ``gs:name`` of a class or property, such as "realized_through"."""
    return ONTOLOGY.value(term, "gs:name")
