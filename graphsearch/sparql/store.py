"""The interface for reading the catalogue's graph, and the embedded Oxigraph store."""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import pyoxigraph as ox

from graphsearch.errors import DamageError
from graphsearch.ontology.reader import PREFIXES
from graphsearch.ontology.serialization import rdf_format
from graphsearch.ontology.terms import Iri

Statements = dict[str, list[str]]
"""An entity's values by property. A value that names a resource is an ``Iri``."""
Rows = list[list[str]]
"""The solutions of a SELECT query whose variables are all bound, as plain values."""

_DEFAULT_GRAPH = ox.DefaultGraph()


class Store(ABC):
    """Read access to the graph, whether it is in the embedded store or in an external one."""

    @abstractmethod
    def quads(
        self, subject: str | None = None, predicate: str | None = None, target: str | None = None
    ) -> Iterator[ox.Quad]:
        """Yield the quads that match a pattern of IRIs, in which None matches anything."""

    @abstractmethod
    def select(self, query: str) -> Rows:
        """Run one of our own SELECT queries. Users' queries go through the endpoint instead."""

    def statements(self, subject: str) -> Statements:
        """Return everything that is stated about a subject."""
        statements: Statements = {}
        for quad in self.quads(subject):
            value: Any = quad.object
            text = Iri(value.value) if type(value) is ox.NamedNode else value.value
            statements.setdefault(quad.predicate.value, []).append(text)
        return statements

    def values(self, subject: str, predicate: str) -> list[str]:
        """Return a subject's values for one property."""
        quads: Iterator[Any] = self.quads(subject, predicate)
        return [quad.object.value for quad in quads]

    def incoming_links(
        self, target: str, predicate: str | None = None
    ) -> Iterator[tuple[str, str]]:
        """Yield the property and the subject of each link to an entity."""
        quads: Iterator[Any] = self.quads(None, predicate, target)
        return ((quad.predicate.value, quad.subject.value) for quad in quads)


class EmbeddedStore(Store):
    """An Oxigraph store on disk, opened read-only. Open it after a fork, never before."""

    def __init__(self, folder: Path) -> None:
        try:
            self._store = ox.Store.read_only(str(folder))
        except (OSError, RuntimeError) as error:
            raise DamageError(f"cannot open the graph in {folder}: {error}") from None

    def quads(
        self, subject: str | None = None, predicate: str | None = None, target: str | None = None
    ) -> Iterator[ox.Quad]:
        return self._store.quads_for_pattern(
            ox.NamedNode(subject) if subject else None,
            ox.NamedNode(predicate) if predicate else None,
            ox.NamedNode(target) if target else None,
            _DEFAULT_GRAPH,
        )

    def select(self, query: str) -> Rows:
        solutions = self._store.query(query)
        assert isinstance(solutions, ox.QuerySolutions)
        # Read to the end here: solutions abort the process if another thread drops them.
        return [[value.value for value in solution] for solution in solutions]

    def dump(self, output: IO[bytes], format: str) -> None:
        """Write the whole graph in an RDF format."""
        self._store.dump(output, rdf_format(format), from_graph=_DEFAULT_GRAPH, prefixes=PREFIXES)


def parse_rows(content: bytes) -> Rows:
    """Parse an answer in the SPARQL JSON results format."""
    answer = json.loads(content)
    names = answer["head"]["vars"]
    return [[row[name]["value"] for name in names] for row in answer["results"]["bindings"]]
