"""Reads the ontology's Turtle files into one small in-memory graph, ``ONTOLOGY``.

Oxigraph parses them: importing rdflib alone would take longer than a search from the command line.
"""

from collections import defaultdict
from collections.abc import Iterator

import pyoxigraph as ox

from graphsearch import resources

PREFIXES = {
    "frbrer": "http://iflastandards.info/ns/fr/frbr/frbrer/",
    "gs": "https://w3id.org/graphsearch#",
    "rel": "http://id.loc.gov/vocabulary/relators/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}
_ALL_PREFIXES = {
    **PREFIXES,
    "owl": "http://www.w3.org/2002/07/owl#",
    "sh": "http://www.w3.org/ns/shacl#",
}


def expand(name: str) -> str:
    """Return the IRI for a prefixed name such as ``gs:level``."""
    prefix, _, local = name.partition(":")
    return _ALL_PREFIXES[prefix] + local


class TurtleGraph:
    """The triples of some Turtle files, in file order. Properties are given as prefixed names."""

    def __init__(self, *names: str) -> None:
        self._statements: dict[str, dict[str, list[str]]] = defaultdict(dict)
        for name in names:
            for quad in ox.parse(path=resources.ONTOLOGY / name):
                assert not isinstance(quad.subject, ox.Triple)
                assert not isinstance(quad.object, ox.Triple)
                values = self._statements[quad.subject.value].setdefault(quad.predicate.value, [])
                values.append(quad.object.value)

    def values(self, subject: str, name: str) -> list[str]:
        """Return all the subject's values for the property."""
        return self._statements.get(subject, {}).get(expand(name), [])

    def value(self, subject: str, name: str) -> str:
        """Return the subject's first value for the property, or the empty string."""
        return next(iter(self.values(subject, name)), "")

    def flag(self, subject: str, name: str) -> bool:
        """Return whether the subject's value for the property is true."""
        return self.value(subject, name) == "true"

    def subjects_with(self, name: str) -> list[str]:
        """Return the subjects that have a value for the property."""
        return [subject for subject in self._statements if self.values(subject, name)]

    def list_members(self, head: str) -> Iterator[str]:
        """Yield the members of the RDF list that starts at ``head``."""
        while head != expand("rdf:nil"):
            yield self.value(head, "rdf:first")
            head = self.value(head, "rdf:rest")

    def subproperties(self, parent: str) -> list[str]:
        """Return the property, followed by all its direct and indirect sub-properties."""
        properties = [parent]
        for child in self.subjects_with("rdfs:subPropertyOf"):
            if parent in self.values(child, "rdfs:subPropertyOf"):
                properties += self.subproperties(child)
        return properties


_EXTRA_FILES = {path.name for path in resources.ONTOLOGY.glob("*.ttl")} - {"frbr.ttl", "shapes.ttl"}
FILES = ("frbr.ttl", *sorted(_EXTRA_FILES))
ONTOLOGY = TurtleGraph(*FILES)
