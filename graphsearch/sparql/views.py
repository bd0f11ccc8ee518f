"""Reading what the store says about an entity: as attributes and links, or as triples."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

import pyoxigraph as ox

from graphsearch.model import Attribute, Links, Node
from graphsearch.ontology import terms
from graphsearch.ontology.crosswalks import canonical_iri, crosswalks
from graphsearch.ontology.reader import ONTOLOGY
from graphsearch.ontology.roles import FRBR_RESPONSIBILITY, ROLES_BY_IRI
from graphsearch.ontology.terms import FRBR, GS, KINDS, LABELS, LEVELS, TYPE, Iri
from graphsearch.sparql.store import Rows, Statements, Store

MAX_REFERRERS = 1000
"""How many links of one property that point at an entity are read. A hub has far more."""

_BATCH_SIZE = 500
"""The entities in one query, whose answer must stay below what stores commonly allow."""
_DOWNWARD = (FRBR.realized_through, FRBR.embodied_in, FRBR.exemplified_by)  # work down to item
_UNLISTED = (GS.filing_title, GS.known_as, GS.other_text)
_RANKS = {term: rank for rank, term in enumerate(ONTOLOGY.subjects_with("rdfs:label"))}
"""The position of each term in graphsearch's ontology. Other vocabularies' terms are absent."""


def attributes(statements: Statements) -> list[Attribute]:
    """Return the entity's literals and authority identifiers, in the ontology's order."""
    stated = {
        predicate: {str(v) for v in values if predicate == GS.authority or type(v) is not Iri}
        for predicate, values in statements.items()
        if predicate not in _UNLISTED and (predicate not in LABELS or len(values) > 1)
    }
    # An RDF source's own property is not listed if one of ours already has all its values.
    listed = {value for predicate in stated.keys() & _RANKS for value in stated[predicate]}
    return [
        Attribute(
            property=predicate,
            name=terms.name(predicate),
            label=terms.label(predicate) or _local_name(predicate),
            values=sorted(values),
        )
        for predicate, values in sorted(stated.items(), key=_sort_key)
        if values and (predicate in _RANKS or not values <= listed)
    ]


def links(store: Store, iri: str, choose: Callable[[list[str]], list[Node]]) -> list[Links]:
    """Return the entity's links in both directions. ``choose`` picks the entities to list."""
    outgoing = {
        predicate: [str(value) for value in values if type(value) is Iri]
        for predicate, values in store.statements(iri).items()
        if predicate not in (TYPE, GS.authority)
    }
    counts = {predicate: int(count) for predicate, count in _referrer_counts(store, iri)}
    incoming = {
        predicate: [
            other for _, other in islice(store.incoming_links(iri, predicate), MAX_REFERRERS)
        ]
        for predicate in counts
    }
    listed = {end for ends in (outgoing, incoming) for p in ends if p in _RANKS for end in ends[p]}
    is_unit = any(KINDS.get(class_) in LEVELS for class_ in store.values(iri, TYPE))

    def is_mapped(predicate: str) -> bool:
        """Whether a crosswalk has turned this outgoing property into one of the ontology's."""
        return is_unit and predicate in outgoing and canonical_iri(predicate) in crosswalks().rules

    groups = []
    for inverse, linked in ((False, outgoing), (True, incoming)):
        if inverse:
            listed.update(*outgoing.values())
        has_roles = any(predicate in ROLES_BY_IRI for predicate in linked)
        for predicate, others in sorted(linked.items(), key=_sort_key):
            if has_roles and predicate in FRBR_RESPONSIBILITY.values():
                continue  # the relator role says more
            if predicate not in _RANKS and (listed.issuperset(others) or is_mapped(predicate)):
                continue  # an RDF source's own property for a link that is listed already
            if nodes := choose(others):
                label = terms.label(predicate, inverse=inverse)
                groups.append(
                    Links(
                        property=predicate,
                        label=label or _local_name(predicate) + " of" * inverse,
                        inverse=inverse,
                        count=counts[predicate] if inverse else len(others),
                        entities=nodes,
                    )
                )
    return groups


def unit_triples(store: Store, iri: str) -> list[ox.Triple]:
    """Return the triples of an entity and its FRBR hierarchy, and linked entities' labels."""
    members = dict.fromkeys([iri, *_below(store, iri), *_above(store, iri)])
    triples = [
        quad.triple
        for member in members
        for quad in store.quads(member)
        if quad.predicate.value not in _DOWNWARD or _iri(quad.object) in members
    ]
    for predicate, _ in _referrer_counts(store, iri):
        if predicate not in _DOWNWARD:
            triples += (q.triple for q in islice(store.quads(None, predicate, iri), MAX_REFERRERS))
    mentioned = {_iri(end) for triple in triples for end in (triple.subject, triple.object)}
    for other in sorted(mentioned - members.keys() - {""}):
        for predicate in (TYPE, *LABELS):
            triples += (quad.triple for quad in store.quads(other, predicate))
    return triples


def property_values(
    store: Store, iris: list[str], outgoing: Iterable[str], incoming: Iterable[str]
) -> Iterator[list[str]]:
    """Yield (entity, property, value) for many entities. An incoming property begins with ^."""
    forward, backward = (", ".join(f"<{p}>" for p in ps) for ps in (outgoing, incoming))
    for start in range(0, len(iris), _BATCH_SIZE):
        subjects = f"VALUES ?s {{ <{'> <'.join(iris[start : start + _BATCH_SIZE])}> }}"
        query = f"SELECT ?s ?p ?o {{ {subjects} ?s ?p ?o FILTER(?p IN ({forward})) }}"
        yield from store.select(query)
        query = f"SELECT ?s ?p ?o {{ {subjects} ?o ?p ?s FILTER(?p IN ({backward})) }}"
        yield from ([iri, f"^{link}", other] for iri, link, other in store.select(query))


def _below(store: Store, iri: str) -> Iterator[str]:
    for link in _DOWNWARD:
        for child in store.values(iri, link):
            yield child
            yield from _below(store, child)


def _above(store: Store, iri: str) -> Iterator[str]:
    for link in _DOWNWARD:
        for _, parent in store.incoming_links(iri, link):
            yield parent
            yield from _above(store, parent)


def _referrer_counts(store: Store, iri: str) -> Rows:
    return store.select(f"SELECT ?p (COUNT(*) AS ?n) {{ ?s ?p {ox.NamedNode(iri)} }} GROUP BY ?p")


def _iri(node: object) -> str:
    return node.value if isinstance(node, ox.NamedNode) else ""


def _sort_key(item: tuple[str, object]) -> tuple[int, str]:
    return _RANKS.get(item[0], len(_RANKS)), item[0]


def _local_name(iri: str) -> str:
    """Return an IRI's local name in words: ``scopeNote`` becomes "scope note"."""
    name = iri.replace("#", "/").rstrip("/").rpartition("/")[2].replace("_", " ")
    return re.sub(r"(?<=[a-z])[A-Z](?=[a-z]|$)", lambda capital: " " + capital[0].lower(), name)
