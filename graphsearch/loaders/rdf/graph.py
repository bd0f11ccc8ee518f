"""An in-memory graph of the triples of all RDF sources, which the translation adds to."""

from collections.abc import Iterator
from urllib.parse import unquote

from graphsearch.ontology.crosswalks import Path, Step, canonical_iri
from graphsearch.ontology.terms import TYPE, Iri

_Edge = tuple[str, str, bool]
"""A property, a value, and whether the value is an IRI, as an ``Iri`` equals the same ``str``."""


class Graph:
    """A set of triples, in the order in which they were added."""

    def __init__(self) -> None:
        self._edges: dict[str, dict[_Edge, None]] = {}

    def __iter__(self) -> Iterator[tuple[str, str, str]]:
        for subject, edges in self._edges.items():
            for predicate, value, _ in edges:
                yield subject, predicate, value

    def __contains__(self, subject: str) -> bool:
        return subject in self._edges

    def has(self, subject: str, predicate: str, value: object) -> bool:
        """Return whether the graph contains the triple."""
        return (predicate, value, type(value) is Iri) in self._edges.get(subject, ())

    def subjects(self) -> list[str]:
        """Return every node that is the subject of a triple."""
        return list(self._edges)

    def add(self, subject: str, predicate: str, value: str) -> None:
        """Add the triple, unless it is already present."""
        self._edges.setdefault(subject, {})[predicate, value, type(value) is Iri] = None

    def discard(self, subject: str, predicate: str, value: str) -> None:
        """Remove the triple, if it is present."""
        if edges := self._edges.get(subject):
            edges.pop((predicate, value, type(value) is Iri), None)

    def predicate_objects(self, subject: str) -> list[tuple[str, str]]:
        """Return the (property, value) pairs of a subject."""
        return [(predicate, value) for predicate, value, _ in self._edges.get(subject, ())]

    def values(self, subject: str, predicate: str) -> list[str]:
        """Return the subject's values for one property."""
        return [value for p, value, _ in self._edges.get(subject, ()) if p == predicate]

    def classes(self, subject: str) -> set[str]:
        """Return the canonical IRIs of the subject's classes."""
        return {canonical_iri(value) for value in self.values(subject, TYPE) if type(value) is Iri}

    def admits(self, step: Step, value: str) -> bool:
        """Return whether the value meets the class conditions of a crosswalk's path step."""
        if not step.required and not step.excluded:
            return True
        classes = self.classes(value)
        return step.required <= classes and step.excluded.isdisjoint(classes)

    def follow(self, start: str, path: Path) -> list[str]:
        """Return the values reached from a node by a crosswalk's property path."""
        ends = [start]
        for step in path:
            ends = [
                value
                for end in ends
                if type(end) is Iri
                for predicate, value, _ in self._edges.get(end, ())
                if canonical_iri(predicate) == step.property and self.admits(step, value)
            ]
        return ends


def is_web_address(text: str) -> bool:
    """Return whether the text begins like an HTTP or HTTPS URL."""
    return text.startswith(("http://", "https://"))


def local_name(iri: str) -> str:
    """Return the part of an IRI after its last slash, hash or colon, percent-decoded."""
    name = iri.rstrip("/#").replace("#", "/").rpartition("/")[2].rpartition(":")[2]
    return decoded if (decoded := unquote(name)).isprintable() else name
