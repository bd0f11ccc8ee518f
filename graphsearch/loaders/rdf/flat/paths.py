"""Reads values from a graph by the property paths of ``ontology/flat-rdf.toml``."""

import re
from functools import lru_cache

from graphsearch import resources
from graphsearch.loaders.rdf.document import was_blank
from graphsearch.loaders.rdf.graph import Graph, local_name
from graphsearch.loaders.rdf.naming import name_order, one_line
from graphsearch.ontology.crosswalks import canonical_iri
from graphsearch.ontology.reader import expand
from graphsearch.ontology.terms import Iri

Paths = tuple[tuple[str, ...], ...]  # alternatives, each a sequence of properties

DATA = resources.read_toml("flat-rdf.toml")

_FIRST, _REST, _NIL = expand("rdf:first"), expand("rdf:rest"), expand("rdf:nil")
_MEMBER = re.compile(re.escape(expand("rdf:_")) + r"(\d{1,9})")


def parse_paths(text: str) -> Paths:
    """Parse a list of paths, such as "dc:title dct:isPartOf/dc:title"."""
    steps = ((step.partition(":") for step in path.split("/")) for path in text.split())
    return tuple(tuple(DATA["prefixes"][prefix] + name for prefix, _, name in p) for p in steps)


ELEMENTS, CODED_ELEMENTS, ROLES, PATHS = (
    {key: parse_paths(text) for key, text in DATA[table].items()}
    for table in ("elements", "coded_elements", "roles", "paths")
)


class PathReader:
    """A view of a graph whose answers do not depend on the order of its triples."""

    def __init__(self, graph: Graph, base: str) -> None:
        self.graph, self._relative = graph, f"{base}source/"
        self.properties = lru_cache(maxsize=1024)(self._properties)

    def _properties(self, node: str) -> dict[str, list[str]]:
        """Return a node's values by canonical property, those in a preferred language first."""
        values: dict[str, list[str]] = {}
        for predicate, value in self.graph.predicate_objects(node):
            values.setdefault(canonical_iri(predicate), []).append(value)
        return {
            predicate: sorted(values[predicate], key=name_order) for predicate in sorted(values)
        }

    def values(self, node: str, paths: Paths) -> list[str]:
        """Return the literals and nodes at the ends of some paths from a node."""
        found = []
        for path in paths:
            ends = [node]
            for step in path:
                ends = [v for e in ends if type(e) is Iri for v in self.properties(e).get(step, ())]
            found += ends
        return found

    def text(self, value: str) -> str:
        """Return a literal's text, or a node's best name, or "" if it has none."""
        names = self.values(value, PATHS["name"]) if type(value) is Iri else [value]
        return next((one_line(n) for n in names if type(n) is not Iri and n.strip()), "")

    def texts(self, node: str, paths: Paths) -> list[str]:
        """Return the text of each value that has one."""
        return list(filter(None, map(self.text, self.values(node, paths))))

    def first(self, node: str, paths: Paths) -> str:
        """Return the text of the first value that has one, or ""."""
        return next(iter(self.texts(node, paths)), "")

    def class_names(self, node: str) -> set[str]:
        """Return the last parts of the IRIs of a node's classes."""
        return set(map(local_name, self.graph.classes(node)))

    def public_iri(self, value: str) -> str:
        """Return a node's IRI, or "" for a literal, a blank node or a relative IRI."""
        is_local = was_blank(value) or value.startswith(self._relative)
        return str(value) if type(value) is Iri and not is_local else ""

    def members(self, value: str) -> list[str]:
        """Return the members of an rdf:Seq or rdf:List in order. Any other value is its own."""
        properties = self.properties(value) if type(value) is Iri else {}
        if numbered := [(int(m[1]), p) for p in properties if (m := _MEMBER.fullmatch(p))]:
            return [member for _, p in sorted(numbered) for member in properties[p]]
        if _FIRST not in properties:
            return [] if value == _NIL else [value]
        cells: dict[str, list[str]] = {}
        while value not in cells and _FIRST in (properties := self.properties(value)):
            cells[value] = properties[_FIRST]
            value = properties.get(_REST, [_NIL])[0]
        return [member for members in cells.values() for member in members]
