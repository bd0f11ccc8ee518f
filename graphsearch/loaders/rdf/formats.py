"""Gives an RDF source's manifestations their values in the format and access facets."""

from graphsearch.loaders.rdf.context import Context
from graphsearch.ontology import formats
from graphsearch.ontology.reader import ONTOLOGY
from graphsearch.ontology.terms import FRBR, GS, Kind

_MARC_CODES = {  # by facet and RDA term
    (ONTOLOGY.value(iri, "gs:valueOf"), ONTOLOGY.value(iri, "skos:prefLabel")): code
    for iri in ONTOLOGY.subjects_with("gs:valueOf")
    if (code := ONTOLOGY.value(iri, "skos:notation"))
}


def add_formats(context: Context) -> None:
    """Add both values to each real manifestation. One that states a format is left as it is."""
    graph = context.graph
    for node, kind in context.kinds.items():
        is_real = kind == Kind.MANIFESTATION and not graph.values(node, GS.supplied)
        if not is_real or graph.values(node, GS.format):
            continue
        expressions = context.levels.at_level(Kind.EXPRESSION, node)
        contents = [term for e in expressions for term in graph.values(e, FRBR.content_type)]
        content = _code("content", contents)
        carrier = _code("carrier", graph.values(node, FRBR.carrier_type))
        carrier = carrier or _code("media", graph.values(node, GS.media_type))
        if content or carrier:
            _add_names(context, node, formats.in_order(formats.by_types(content, carrier)))
        if graph.values(node, FRBR.access_address):
            graph.add(node, GS.access, "online")
        if graph.values(node, FRBR.exemplified_by) and carrier != formats.ONLINE:
            graph.add(node, GS.access, "shelf")


def _code(facet: str, terms: list[str]) -> str:
    """Return the MARC code of one of some RDA terms. RDF has no order, so text and print lead."""
    codes = filter(None, (_MARC_CODES.get((facet, term)) for term in terms))
    return min(codes, key=lambda code: (code not in ("txt", "nc", "n"), code), default="")


def _add_names(context: Context, manifestation: str, names: tuple[str, ...]) -> None:
    for name in names:
        context.graph.add(manifestation, GS.format, name)
    if len(names) > 1:
        context.graph.add(manifestation, GS.main_format, names[0])
    if words := formats.search_words(names):
        context.graph.add(manifestation, GS.format_words, words)
