"""The kept RDF sources, with what they mean added in the catalogue's own terms.

A graph that is already in those terms gains nothing, so an export loads as it was.
"""

from collections import defaultdict

from graphsearch.loaders.rdf import attributes, claims, document, labels, links, naming
from graphsearch.loaders.rdf.claims import Claim
from graphsearch.loaders.rdf.draft import Draft
from graphsearch.loaders.rdf.graph import Graph
from graphsearch.loaders.rdf.kinds import DOWNWARD, Kinds
from graphsearch.loaders.rdf.levels import LINKS, Levels
from graphsearch.loaders.record import DEFAULT_COLLECTION, StoredDocument
from graphsearch.ontology.source import expand
from graphsearch.ontology.terms import GS, TRUE, TYPE, Iri, Kind

_BROADER = expand("skos:broader")
_NOT_ATTRIBUTES = {*DOWNWARD, *links.MEANINGS, *naming.RANKS, "name_part", "broader"}


def translate(kept: list[StoredDocument], base: str) -> Graph:
    graph = Graph()
    collections: dict[str, set[str]] = defaultdict(set)
    for name, collection, parts in kept:
        for subject, predicate, value in document.unpack(name, parts, base):
            graph.add(subject, predicate, value)
            collections[subject].add(collection)

    found = claims.read(graph)
    kinds = Kinds(graph, found)
    draft = Draft(graph, naming.Naming(graph, found), kinds, Levels(kinds, base), base)
    _state_topics(draft, [claim for claim in found if claim.meaning == "broader"])
    _state_levels(draft, found)
    links.state(draft, [claim for claim in found if claim.meaning in links.MEANINGS])
    attributes.state(draft, [claim for claim in found if claim.meaning not in _NOT_ATTRIBUTES])
    for node, kind in kinds.items():
        graph.add(node, TYPE, kind.iri)
    _state_collections(draft, collections)
    labels.state(draft, {claim.predicate for claim in found})
    return graph


def _state_topics(draft: Draft, hierarchy: list[Claim]) -> None:
    """A concept of SKOS is a topic, whether or not it says that it is one."""
    for narrower, _, broader, _ in hierarchy:
        if type(broader) is Iri:
            draft.graph.add(narrower, _BROADER, broader)
            draft.kinds.setdefault(narrower, Kind.TOPIC)
            draft.kinds.setdefault(broader, Kind.TOPIC)
    for node, hinted in draft.kinds.hinted.items():
        if hinted == Kind.TOPIC:
            draft.kinds.setdefault(node, hinted)


def _state_levels(draft: Draft, found: list[Claim]) -> None:
    kinds = draft.kinds
    for claim in found:
        if claim.meaning in DOWNWARD and claim.is_own:
            link = LINKS.get((kinds.get(claim.subject), kinds.get(claim.value)))
            if link != claim.predicate or type(claim.value) is not Iri:
                draft.set_aside(claim)
    versions = attributes.versions(draft, found)
    draft.levels.connect(found, lambda manifestation: versions.get(manifestation, ""))
    for upper, link, lower in draft.levels.links():
        draft.graph.add(upper, link, lower)
    for node in draft.levels.supplied:
        draft.graph.add(node, GS.supplied, TRUE)


def _state_collections(draft: Draft, collections: dict[str, set[str]]) -> None:
    """An export names its own collections, which hold unless it is loaded into a named one."""
    graph, levels = draft.graph, draft.levels
    for node in [node for node, kind in draft.kinds.items() if kind == Kind.MANIFESTATION]:
        speakers = [node, *levels.at(Kind.EXPRESSION, node), *levels.at(Kind.WORK, node)]
        names = next(filter(None, map(collections.get, speakers)), {DEFAULT_COLLECTION})
        stated = graph.values(node, GS.collection)
        if stated and DEFAULT_COLLECTION in names:
            names = names - {DEFAULT_COLLECTION} | {*stated}
        for name in {*stated} - names:
            draft.set_aside(Claim(node, "collection", name, GS.collection))
        for name in sorted(names):
            graph.add(node, GS.collection, name)
