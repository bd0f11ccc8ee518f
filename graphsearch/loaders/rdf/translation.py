"""Translates the stored RDF sources into the catalogue's own terms, at each build.

The source's triples stay, and their translations are added. A graph that is already in the
catalogue's terms gains nothing, so an export loads unchanged.
"""

from collections import defaultdict

from graphsearch.loaders.rdf import attributes, document, labels, links, naming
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


def translate(documents: list[StoredDocument], base: str) -> Graph:
    """Merge the documents into one graph, and add its meaning in the catalogue's terms."""
    graph = Graph()
    collections: dict[str, set[str]] = defaultdict(set)
    for name, collection, parts in documents:
        for subject, predicate, value in document.unpack(name, parts, base):
            graph.add(subject, predicate, value)
            collections[subject].add(collection)

    statements = map_statements(graph)
    kinds = NodeKinds(graph, statements)
    resolver = naming.NameResolver(graph, statements)
    context = Context(graph, resolver, kinds, LevelLinks(kinds, base), base)
    _add_topics(context, [s for s in statements if s.meaning == "broader"])
    _add_levels(context, statements)
    links.add_links(context, [s for s in statements if s.meaning in links.MEANINGS])
    attributes.add_attributes(context, [s for s in statements if s.meaning not in _NOT_ATTRIBUTES])
    for node, kind in kinds.items():
        graph.add(node, TYPE, kind.iri)
    _add_collections(context, collections)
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


def _add_collections(context: Context, collections: dict[str, set[str]]) -> None:
    """Set each manifestation's collections. Those that an export states replace the default."""
    graph, levels = context.graph, context.levels
    for node in [node for node, kind in context.kinds.items() if kind == Kind.MANIFESTATION]:
        branch = [node, *levels.at_level(Kind.EXPRESSION, node), *levels.at_level(Kind.WORK, node)]
        names = next(filter(None, map(collections.get, branch)), {DEFAULT_COLLECTION})
        stated = graph.values(node, GS.collection)
        if stated and DEFAULT_COLLECTION in names:
            names = names - {DEFAULT_COLLECTION} | {*stated}
        for name in {*stated} - names:
            context.set_aside(Statement(node, "collection", name, GS.collection))
        for name in sorted(names):
            graph.add(node, GS.collection, name)
