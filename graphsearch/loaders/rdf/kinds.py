"""Decides which nodes of an RDF graph are works, expressions, manifestations and items."""

from collections.abc import Iterator
from functools import cache

from graphsearch.loaders.rdf.document import was_blank
from graphsearch.loaders.rdf.graph import Graph
from graphsearch.loaders.rdf.statements import NATIVE, Statement
from graphsearch.ontology.crosswalks import canonical_iri, crosswalks
from graphsearch.ontology.reader import expand
from graphsearch.ontology.terms import KINDS, LEVELS, RELATIONSHIPS, TYPE, Iri, Kind

# The crosswalk meanings (property names) that link a FRBR level to a lower one, with both ends.
DOWNWARD_LINKS = {
    "realized_through": (Kind.WORK, Kind.EXPRESSION),
    "embodied_in": (Kind.EXPRESSION, Kind.MANIFESTATION),
    "manifested_in": (Kind.WORK, Kind.MANIFESTATION),
    "exemplified_by": (Kind.MANIFESTATION, Kind.ITEM),
}
RELATED = {NATIVE[link] for link in RELATIONSHIPS if link in NATIVE}  # work-to-work meanings
WORKS = (Kind.WORK, Kind.CITED_WORK, Kind.SERIES)
BIBLIOGRAPHIC = {*LEVELS, *WORKS, Kind.ITEM}

# How fully a work is described: no manifestation (bare), a placeholder (stub), a real one (held).
_BARE, _BLANK_STUB, _STUB, _HELD = range(4)
_KIND_BY_TITLE = {
    "work_title": Kind.WORK,
    "expression_title": Kind.EXPRESSION,
    "manifestation_title": Kind.MANIFESTATION,
}
_SAME_OR_BROADER = (expand("rdfs:subClassOf"), expand("owl:equivalentClass"))


class NodeKinds(dict[str, Kind]):
    """The kind of each node: from the catalogue's own classes, else a crosswalk's, else its links.

    The class of an agent or subject in another vocabulary is only a hint, and becomes its kind once
    a work links to it. Otherwise every cataloguing agency in a record would be an author.
    """

    def __init__(self, graph: Graph, statements: list[Statement]) -> None:
        self.hints: dict[str, Kind | None] = {}  # None: an agent, either person or body
        self._read_classes(graph)
        self.declared = set(self)
        """The nodes to which the source gives one of the catalogue's own classes."""
        for node, kind in self.hints.items():
            if kind is not None and kind in BIBLIOGRAPHIC:
                self.setdefault(node, kind)
        links = [s for s in statements if s.meaning in DOWNWARD_LINKS and type(s.value) is Iri]
        self._read_links(links)
        for statement in statements:
            if statement.meaning in _KIND_BY_TITLE:
                self.setdefault(statement.subject, _KIND_BY_TITLE[statement.meaning])
        self._find_cited(graph, statements, links)

    def _read_classes(self, graph: Graph) -> None:
        kinds_of = cache(lambda class_: list(_kinds_of_class(graph, class_)))
        for node in graph.subjects():
            classes = [value for value in graph.values(node, TYPE) if type(value) is Iri]
            if native := [KINDS[class_] for class_ in classes if class_ in KINDS]:
                self[node] = min(native)
            if hints := [kind for c in classes if c not in KINDS for kind in kinds_of(c)]:
                self.hints[node] = min((kind for kind in hints if kind is not None), default=None)

    def _read_links(self, links: list[Statement]) -> None:
        for _, meaning, lower, _ in links:
            if meaning == "realized_through" and lower not in self.declared:
                self[lower] = Kind.EXPRESSION  # also a bf:Work that is the expression of another
        for upper, meaning, lower, _ in links:
            self.setdefault(upper, DOWNWARD_LINKS[meaning][0])
            self.setdefault(lower, DOWNWARD_LINKS[meaning][1])

    def _find_cited(
        self, graph: Graph, statements: list[Statement], links: list[Statement]
    ) -> None:
        """Reclassify a work with no real manifestation as cited, if a fuller one links to it."""
        references = [
            (end, other, meaning == "in_series" and end == value)
            for subject, meaning, value, _ in statements
            if type(value) is Iri and (meaning in RELATED or meaning == "about")
            for end, other in ((value, subject), (subject, value))
            if self.get(end) in WORKS
        ]
        stubs = {end for end, _, _ in references if _may_be_citation(graph, end)}
        stubs -= {link.subject for link in links if _is_described(graph, link.value)}
        stubs -= {node for node in self.declared if self[node] == Kind.WORK}
        held = {end for s in links if s.subject not in stubs for end in (s.subject, s.value)}
        fullness = {s.subject: _BLANK_STUB if was_blank(s.subject) else _STUB for s in links}
        fullness |= dict.fromkeys(held, _HELD)
        for end, other, is_series in references:
            if fullness.get(end, _BARE) < fullness.get(other, _BARE) and end not in self.declared:
                is_series |= self[end] == Kind.SERIES
                self[end] = Kind.SERIES if is_series else Kind.CITED_WORK
        for upper, _, lower, _ in links:
            is_cited = self.get(upper) in (Kind.CITED_WORK, Kind.SERIES)
            if is_cited and upper in stubs and lower not in held and lower not in self.declared:
                self.pop(lower, None)


def _may_be_citation(graph: Graph, work: str) -> bool:
    classes = crosswalks().citation_classes
    return not classes.isdisjoint(graph.classes(work)) and not _is_described(graph, work)


def _is_described(graph: Graph, node: str) -> bool:
    stated = (canonical_iri(predicate) for predicate, _ in graph.predicate_objects(node))
    return not crosswalks().signs_of_description.isdisjoint(stated)


def _kinds_of_class(graph: Graph, class_: str) -> Iterator[Kind | None]:
    """Yield the kinds that a class maps to, following the graph's own subclass declarations."""
    queue = [class_]
    for term in queue:
        if term in KINDS:
            yield KINDS[term]
        elif canonical_iri(term) in crosswalks().classes:
            yield crosswalks().classes[canonical_iri(term)]
        else:
            broader = (value for link in _SAME_OR_BROADER for value in graph.values(term, link))
            queue += [value for value in broader if value not in queue]
