"""Adds a display label and searchable text to every entity of an RDF graph."""

from graphsearch.loaders.rdf import naming
from graphsearch.loaders.rdf.context import Context
from graphsearch.loaders.rdf.document import was_blank
from graphsearch.loaders.rdf.graph import is_web_address
from graphsearch.loaders.rdf.kinds import BIBLIOGRAPHIC, WORKS
from graphsearch.loaders.rdf.naming import LABELLED, NAME, PREFERRED, VARIANT, one_line
from graphsearch.loaders.rdf.statements import NATIVE
from graphsearch.ontology.reader import PREFIXES, expand
from graphsearch.ontology.terms import FRBR, GS, LABEL, LEVELS, PREF_LABEL, Iri, Kind, Literal
from graphsearch.ontology.user_model import USER_MODEL

_NAME_PROPERTIES = {
    **dict.fromkeys(WORKS, FRBR.work_title),
    Kind.EXPRESSION: FRBR.expression_title,
    Kind.MANIFESTATION: FRBR.manifestation_title,
    Kind.PERSON: FRBR.person_name,
    Kind.CORPORATE_BODY: FRBR.corporate_name,
    Kind.CONCEPT: FRBR.concept_term,
    Kind.PLACE: FRBR.place_term,
}
_VARIANT_PROPERTIES = {
    **dict.fromkeys(BIBLIOGRAPHIC, GS.variant_title),
    **dict.fromkeys((Kind.PERSON, Kind.CORPORATE_BODY), GS.variant_name),
}
_TEXT_TYPES = {expand(f"xsd:{name}") for name in ("token", "normalizedString", "Name", "NCName")}


def add_labels(context: Context, translated: set[str]) -> None:
    """Add labels and text. ``translated`` lists the properties already mapped to attributes."""
    for node in context.graph.subjects():
        kind = context.kinds.get(node, Kind.ENTITY)
        if kind in (Kind.ENTITY, Kind.TOPIC):
            _label_other_entity(context, node)
        else:
            _label_frbr_entity(context, node, kind)
        _add_other_text(context, node, translated if kind in BIBLIOGRAPHIC else set())


def _label_frbr_entity(context: Context, node: str, kind: Kind) -> None:
    """Add the label, the title or name, and the variants of a FRBR entity."""
    graph, resolver, label = context.graph, context.resolver, _label(context, node)
    if not graph.values(node, LABEL):
        graph.add(node, LABEL, label)
    _show_as(context, node, label)
    if (title := _NAME_PROPERTIES.get(kind)) is None:
        return
    if not graph.values(node, title):
        names = [one_line(name) for name in resolver.names(node, PREFERRED, NAME)] or [label]
        if kind == Kind.EXPRESSION:  # an expression has a title only if it differs from the work's
            works = context.levels.at_level(Kind.WORK, node)
            work_titles = {_label(context, work).lower() for work in works}
            names = [name for name in names if name.lower() not in work_titles]
        for name in names:
            graph.add(node, title, name)
    pairs = graph.predicate_objects(node)
    known = {label, *(one_line(value) for link, value in pairs if link in NATIVE)}
    for name in map(one_line, resolver.names(node, NAME) + resolver.names(node, VARIANT)):
        if name not in known:
            graph.add(node, _VARIANT_PROPERTIES.get(kind, GS.other_text), name)


def _label(context: Context, node: str) -> str:
    """Choose a label. A title comes first, as a foreign rdfs:label is often a heading or number."""
    kinds, resolver, levels = context.kinds, context.resolver, context.levels
    while node in levels.supplied:
        node = levels.supplied[node]
    if node in context.minted:
        return context.minted[node]
    if shown := context.graph.values(node, GS.shown_as):
        return one_line(min(shown))
    labels = [v for v in context.graph.values(node, LABEL) if type(v) is not Iri and v.strip()]
    if labels and node in kinds.declared:
        return one_line(min(labels, key=naming.name_order))
    if not resolver.names(node) and kinds[node] in LEVELS:
        for level in (Kind.EXPRESSION, Kind.WORK, Kind.MANIFESTATION):
            if names := list(filter(None, map(resolver.text, levels.at_level(level, node)))):
                return min(names)
    return resolver.label(node)


def _label_other_entity(context: Context, node: str) -> None:
    """Add the label and the searchable names of a topic, or an entity of no known class."""
    graph, resolver = context.graph, context.resolver
    preferred = sorted(graph.values(node, PREF_LABEL), key=naming.name_order)
    literal = [name for name in preferred if type(name) is not Iri and name.strip()]
    label = one_line(literal[0]) if literal else context.minted.get(node) or resolver.label(node)
    _show_as(context, node, label)
    ranks = (PREFERRED, NAME, LABELLED, VARIANT)
    names = [name for rank in ranks for name in resolver.names(node, rank)]
    pairs = graph.predicate_objects(node)
    indexed = {one_line(value) for link, value in pairs if link in USER_MODEL.text}
    if len(names) > 1 or any(map(naming.language, names)):
        indexed -= set(map(one_line, literal))  # index it as a name too, so an exact match wins
    if not names and (node in context.minted or not was_blank(node)):
        names = [label]
    for name in map(one_line, names):
        if name not in indexed:
            graph.add(node, GS.known_as, name)


def _show_as(context: Context, node: str, label: str) -> None:
    """Set the display label (``gs:shownAs``), unless the node's only label is already that."""
    graph = context.graph
    stated = graph.values(node, LABEL) or graph.values(node, PREF_LABEL)
    is_plain = [one_line(value) for value in stated if type(value) is not Iri] == [label]
    if not (is_plain and len(stated) == 1) and not graph.values(node, GS.shown_as):
        graph.add(node, GS.shown_as, label)


def _add_other_text(context: Context, node: str, translated: set[str]) -> None:
    """Copy the text of unmapped properties to ``gs:otherText``, which is indexed."""
    pairs = context.graph.predicate_objects(node)
    others = [
        one_line(value)
        for link, value in pairs
        if link not in NATIVE and link not in USER_MODEL.text and link not in translated
        if link != LABEL and _is_text(value)
    ]
    if others:
        indexed = {one_line(value) for link, value in pairs if link in USER_MODEL.text}
        for value in others:
            if value and value not in indexed:
                context.graph.add(node, GS.other_text, value)


def _is_text(value: str) -> bool:
    if isinstance(value, Literal) and value.datatype.startswith(PREFIXES["xsd"]):
        return value.datatype in _TEXT_TYPES
    return type(value) is not Iri and not (is_web_address(value) and " " not in value)
