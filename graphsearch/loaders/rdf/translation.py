"""Translates the stored RDF sources into the catalogue's own terms, at each build.

The source's triples stay, and their translations are added. A graph that is already in the
catalogue's terms gains nothing, so an export loads unchanged.
"""

from collections import defaultdict

from graphsearch.loaders.rdf import attributes, document, formats, labels, links, naming
from graphsearch.loaders.rdf.context import Context
from graphsearch.loaders.rdf.graph import Graph
from graphsearch.loaders.rdf.kinds import DOWNWARD_LINKS, NodeKinds
from graphsearch.loaders.rdf.levels import LINKS, LevelLinks
from graphsearch.loaders.rdf.statements import Statement, map_statements
from graphsearch.loaders.record import DEFAULT_COLLECTION, StoredDocument
from graphsearch.ontology.reader import expand
from graphsearch.ontology.terms import GS, TRUE, TYPE, Iri, Kind

_BROADER = expand("skos:broader")
_NOT_ATTRIBUTES = {*DOWNWARD_LINKS, *links.MEANINGS, *naming.RANKS, "name_part", "broader"}


class MergedSources:
    """All stored documents as one graph, with what the crosswalks make of its triples and nodes."""

    def __init__(self, documents: list[StoredDocument], base: str) -> None:
        self.graph = Graph()
        self.documents_of: dict[str, set[tuple[str, str]]] = defaultdict(set)
        """The name and collection of each document in which a node is a subject."""
        for name, collection, parts in documents:
            key = name, collection
            for subject, predicate, value in document.unpack(name, parts, base):
                self.graph.add(subject, predicate, value)
                self.documents_of[subject].add(key)
        self.statements = map_statements(self.graph)
        self.kinds = NodeKinds(self.graph, self.statements)


def translate(sources: MergedSources, base: str) -> Graph:
    """Add to the sources' graph its meaning in the catalogue's terms, and return that graph."""
    graph, statements, kinds = sources.graph, sources.statements, sources.kinds
    resolver = naming.NameResolver(graph, statements)
    context = Context(graph, resolver, kinds, LevelLinks(kinds, base), base)
    _add_topics(context, [s for s in statements if s.meaning == "broader"])
    _add_levels(context, statements)
    links.add_links(context, [s for s in statements if s.meaning in links.MEANINGS])
    attributes.add_attributes(context, [s for s in statements if s.meaning not in _NOT_ATTRIBUTES])
    formats.add_formats(context)
    for node, kind in kinds.items():
        graph.add(node, TYPE, kind.iri)
    _add_collections(context, sources.documents_of)
    labels.add_labels(context, {statement.predicate for statement in statements})
    return graph


def _add_topics(context: Context, hierarchy: list[Statement]) -> None:
    """Make a topic of each SKOS concept, and of each node in a broader/narrower link."""
    for narrower, _, broader, _ in hierarchy:
        if type(broader) is Iri:
            context.graph.add(narrower, _BROADER, broader)
            context.kinds.setdefault(narrower, Kind.TOPIC)
            context.kinds.setdefault(broader, Kind.TOPIC)
    for node, hint in context.kinds.hints.items():
        if hint == Kind.TOPIC:
            context.kinds.setdefault(node, hint)


def _add_levels(context: Context, statements: list[Statement]) -> None:
    """Link the FRBR levels, with placeholders for missing ones, and take bad links out of use."""
    kinds = context.kinds
    for statement in statements:
        if statement.meaning in DOWNWARD_LINKS and statement.is_native:
            link = LINKS.get((kinds.get(statement.subject), kinds.get(statement.value)))
            if link != statement.predicate or type(statement.value) is not Iri:
                context.set_aside(statement)
    versions = attributes.version_keys(context, statements)
    context.levels.connect(statements, lambda manifestation: versions.get(manifestation, ""))
    for upper, link, lower in context.levels.links():
        context.graph.add(upper, link, lower)
    for node in context.levels.supplied:
        context.graph.add(node, GS.supplied, TRUE)


def _add_collections(context: Context, documents_of: dict[str, set[tuple[str, str]]]) -> None:
    """Set each manifestation's collections. Those that an export states replace the default."""
    graph, levels = context.graph, context.levels
    for node in [node for node, kind in context.kinds.items() if kind == Kind.MANIFESTATION]:
        branch = [node, *levels.at_level(Kind.EXPRESSION, node), *levels.at_level(Kind.WORK, node)]
        documents = next(filter(None, map(documents_of.get, branch)), set())
        names = {collection for _, collection in documents} or {DEFAULT_COLLECTION}
        stated = graph.values(node, GS.collection)
        if stated and DEFAULT_COLLECTION in names:
            names = names - {DEFAULT_COLLECTION} | {*stated}
        for name in {*stated} - names:
            context.set_aside(Statement(node, "collection", name, GS.collection))
        for name in sorted(names):
            graph.add(node, GS.collection, name)
