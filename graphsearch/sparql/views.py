"""Everything that the store says of one entity: as attributes and links, or as triples."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

import pyoxigraph as ox

from graphsearch.model import Attribute, Links, Node
from graphsearch.ontology import terms
from graphsearch.ontology.crosswalks import crosswalks, spelling
from graphsearch.ontology.roles import FRBR_RESPONSIBILITY, ROLES_BY_IRI
from graphsearch.ontology.source import ONTOLOGY
from graphsearch.ontology.terms import FRBR, GS, KINDS, LABELS, LEVELS, TYPE, Iri
from graphsearch.sparql.store import Statements, Store

MAX_REFERRERS = 1000
"""How many links of one property that point at an entity are read. A hub has far more."""

_AT_ONCE = 500
"""Entities in one query, whose answer must stay below what stores commonly allow."""
_DOWNWARD = (FRBR.realized_through, FRBR.embodied_in, FRBR.exemplified_by)
_UNLISTED = (GS.filing_title, GS.known_as, GS.other_text)
_ORDER = {term: place for place, term in enumerate(ONTOLOGY.having("rdfs:label"))}


def attributes(statements: Statements) -> list[Attribute]:
    """The entity's literals and outside identifiers, in the ontology's order."""
    stated = {
        predicate: {str(v) for v in values if predicate == GS.authority or type(v) is not Iri}
        for predicate, values in statements.items()
        if predicate not in _UNLISTED and (predicate not in LABELS or len(values) > 1)
    }
    return [
        Attribute(
            property=predicate,
            name=terms.name(predicate),
            label=terms.label(predicate) or _local_name(predicate),
            values=sorted(values),
        )
        for predicate, values in sorted(_without_repeats(stated).items(), key=_in_order)
    ]


def links(store: Store, iri: str, choose: Callable[[list[str]], list[Node]]) -> list[Links]:
    """The entity's links in both directions. ``choose`` picks the entities to be listed."""
    outgoing = {
        predicate: [str(value) for value in values if type(value) is Iri]
        for predicate, values in store.statements(iri).items()
        if predicate not in (TYPE, GS.authority)
    }
    counts = {predicate: int(count) for predicate, count in _referrer_counts(store, iri)}
    incoming = {
        predicate: [other for _, other in islice(store.referrers(iri, predicate), MAX_REFERRERS)]
        for predicate in counts
    }
    told = {o for linked in (outgoing, incoming) for p in linked if p in _ORDER for o in linked[p]}
    is_unit = any(KINDS.get(class_) in LEVELS for class_ in store.values(iri, TYPE))

    def is_translated(predicate: str) -> bool:
        return is_unit and predicate in outgoing and spelling(predicate) in crosswalks().rules

    found = []
    for inverse, linked in ((False, outgoing), (True, incoming)):
        if inverse:
            told.update(*outgoing.values())
        has_roles = any(predicate in ROLES_BY_IRI for predicate in linked)
        for predicate, others in sorted(linked.items(), key=_in_order):
            if has_roles and predicate in FRBR_RESPONSIBILITY.values():
                continue  # the relator beside it says more
            if predicate not in _ORDER and (told.issuperset(others) or is_translated(predicate)):
                continue  # a source's own word for what is listed in ours, or from the other end
            if nodes := choose(others):
                label = terms.label(predicate, inverse=inverse)
                found.append(
                    Links(
                        property=predicate,
                        label=label or _local_name(predicate) + " of" * inverse,
                        inverse=inverse,
                        count=counts[predicate] if inverse else len(others),
                        entities=nodes,
                    )
                )
    return found


def unit_triples(store: Store, iri: str) -> list[ox.Triple]:
    """An entity with all below and above it on its branches, and the names of what they link to."""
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


def _without_repeats(stated: dict[str, set[str]]) -> dict[str, list[str]]:
    """A source's own word for an attribute is not listed beside ours."""
    told = {value for predicate in stated if predicate in _ORDER for value in stated[predicate]}
    return {
        predicate: list(values)
        for predicate, values in stated.items()
        if values and (predicate in _ORDER or not values <= told)
    }


def around(
    store: Store, iris: list[str], outgoing: Iterable[str], incoming: Iterable[str]
) -> Iterator[list[str]]:
    """Entity, property and value, for some properties of many. An incoming one begins with ^."""
    forward, backward = (", ".join(f"<{p}>" for p in ps) for ps in (outgoing, incoming))
    for start in range(0, len(iris), _AT_ONCE):
        among = f"VALUES ?s {{ <{'> <'.join(iris[start : start + _AT_ONCE])}> }}"
        yield from store.select(f"SELECT ?s ?p ?o {{ {among} ?s ?p ?o FILTER(?p IN ({forward})) }}")
        links = store.select(f"SELECT ?s ?p ?o {{ {among} ?o ?p ?s FILTER(?p IN ({backward})) }}")
        yield from ([iri, f"^{link}", other] for iri, link, other in links)


def _below(store: Store, iri: str) -> Iterator[str]:
    for link in _DOWNWARD:
        for child in store.values(iri, link):
            yield child
            yield from _below(store, child)


def _above(store: Store, iri: str) -> Iterator[str]:
    for link in _DOWNWARD:
        for _, parent in store.referrers(iri, link):
            yield parent
            yield from _above(store, parent)


def _referrer_counts(store: Store, iri: str) -> list[list[str]]:
    return store.select(f"SELECT ?p (COUNT(*) AS ?n) {{ ?s ?p {ox.NamedNode(iri)} }} GROUP BY ?p")


def _iri(node: object) -> str:
    return node.value if isinstance(node, ox.NamedNode) else ""


def _in_order(item: tuple[str, list[str]]) -> tuple[int, str]:
    return _ORDER.get(item[0], len(_ORDER)), item[0]


def _local_name(iri: str) -> str:
    """In words: ``scopeNote`` is "scope note"."""
    name = iri.replace("#", "/").rstrip("/").rpartition("/")[2].replace("_", " ")
    return re.sub(r"(?<=[a-z])[A-Z](?=[a-z]|$)", lambda capital: " " + capital[0].lower(), name)
