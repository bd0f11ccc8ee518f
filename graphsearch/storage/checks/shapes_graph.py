"""Reads a file of SHACL shapes, for ``shacl.py`` to compile."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from graphsearch.errors import SourceError
from graphsearch.ontology import terms
from graphsearch.ontology.ntriples import prefixed_name
from graphsearch.ontology.reader import expand
from graphsearch.ontology.terms import KINDS, LABEL

Term = Any
"""An IRI, blank node or literal of Oxigraph's. Its ``str`` is its SPARQL."""

SH = expand("sh:")
_FIRST, _REST, _NIL = (expand(f"rdf:{name}") for name in ("first", "rest", "nil"))


class UnsupportedShapeError(SourceError):
    """The shapes use a part of SHACL that we cannot check. Skipping it would hide violations."""

    def __init__(self, what: str) -> None:
        super().__init__(f"the shapes use {what}, which graphsearch cannot evaluate")


class ShapesGraph:
    """The triples of a shapes file. SHACL parameters go by their local names: ``minCount``."""

    def __init__(self, path: Path) -> None:
        self._statements: dict[Term, dict[str, list[Term]]] = defaultdict(dict)
        try:
            for quad in ox.parse(path=path):
                values = self._statements[quad.subject]
                values.setdefault(quad.predicate.value, []).append(quad.object)
        except (OSError, SyntaxError) as error:
            raise SourceError(f"cannot read the shapes in {path}: {error}") from None

    def nodes(self) -> list[Term]:
        return list(self._statements)

    def parameters(self, node: Term) -> Iterator[tuple[str, Term]]:
        """Yield the local name and the value of each SHACL parameter of a node."""
        for predicate, values in self._statements.get(node, {}).items():
            if predicate.startswith(SH):
                yield from ((predicate.removeprefix(SH), value) for value in values)

    def values(self, node: Term, parameter: str) -> list[Term]:
        return self.objects(node, SH + parameter)

    def objects(self, node: Term, predicate: str) -> list[Term]:
        return self._statements.get(node, {}).get(predicate, [])

    def members(self, head: Term) -> Iterator[Term]:
        """Yield the members of an RDF list."""
        while head.value != _NIL:
            yield self.objects(head, _FIRST)[0]
            head = self.objects(head, _REST)[0]

    def path(self, shape: Term) -> str:
        """Return a property shape's path in SPARQL syntax; for a node shape, an empty string."""
        return "".join(map(self._path, self.values(shape, "path")))

    def alternatives(self, shape: Term) -> list[str]:
        """Return the alternatives of a property shape's path, or the path alone."""
        return list(map(self._path, self._alternatives(shape)))

    def _alternatives(self, shape: Term) -> Iterator[Term]:
        for path in self.values(shape, "path"):
            heads = self.values(path, "alternativePath")
            yield from self.members(heads[0]) if heads else [path]

    def _path(self, path: Term) -> str:
        if isinstance(path, ox.NamedNode):
            return str(path)
        match list(self.parameters(path)):
            case [("inversePath", inner)]:
                return f"^({self._path(inner)})"
            case [("alternativePath", head)]:
                return f"({'|'.join(map(self._path, self.members(head)))})"
        raise UnsupportedShapeError("a path that is no property, inverse or alternative")

    def describe(self, shape: Term) -> str:
        """Return a shape's name for a message, or else the names of its properties."""
        if names := self.values(shape, "name") or self.objects(shape, LABEL):
            return str(names[0].value)
        options = list(self._alternatives(shape))
        if options and all(isinstance(option, ox.NamedNode) for option in options):
            return " or ".join(describe_term(option.value) for option in options)
        return self.path(shape) or str(shape)


def describe_term(term: str) -> str:
    """Name a term for a message, such as ``frbrer:P3055 (year)``."""
    name = KINDS[term].key if term in KINDS else terms.name(term)
    prefixed = prefixed_name(term)
    is_cryptic = any(map(str.isdigit, prefixed))
    return f"{prefixed} ({name.replace('_', ' ')})" if name and is_cryptic else prefixed
