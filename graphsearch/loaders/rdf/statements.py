"""Applies the crosswalks (vocabulary mappings) to a graph, to read each triple in our own terms.

For example, both ``<book> dc:creator <x>`` and an inverse property from ``<x>`` to ``<book>``
become the statement ``(<book>, "creator", <x>)``.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from graphsearch.loaders.rdf.graph import Graph, local_name
from graphsearch.ontology.crosswalks import TERMS, Qualified, Rule, Step, canonical_iri, crosswalks
from graphsearch.ontology.reader import PREFIXES, expand
from graphsearch.ontology.roles import find_role
from graphsearch.ontology.terms import LABEL, Iri

NATIVE: dict[str, str] = {iri: name for name, iri in TERMS.items()}
"""The name of each of the catalogue's own (native) properties, by IRI."""

_SAME_OR_BROADER = (expand("rdfs:subPropertyOf"), expand("owl:equivalentProperty"))
_INVERSE = expand("owl:inverseOf")


class Statement(NamedTuple):
    """A source triple or property path, with its predicate mapped by a crosswalk."""

    subject: str
    meaning: str
    """What it is read as: a key of a crosswalk's ``[properties]``, such as "name" or "trl"."""
    value: str
    predicate: str
    """The property that the source used."""

    @property
    def is_native(self) -> bool:
        """Whether the source already uses the catalogue's own property."""
        return self.predicate in NATIVE


def map_statements(graph: Graph) -> list[Statement]:
    """Return a statement for each triple or path in the graph that has a known meaning."""
    rules = cache(lambda predicate: _rules(graph, predicate))
    qualified, statements = crosswalks().qualified, []
    for subject, predicate, value in graph:
        if predicate in NATIVE:
            statements.append(Statement(subject, NATIVE[predicate], value, predicate))
            continue
        for (first, *rest), meaning in rules(predicate):
            if first.backwards:
                if type(value) is Iri:
                    statements.append(Statement(value, meaning, subject, predicate))
            elif graph.admits(first, value):
                ends = graph.follow(value, tuple(rest))
                statements += (Statement(subject, meaning, end, predicate) for end in ends)
        for link in qualified.get(canonical_iri(predicate), ()):
            if graph.admits(link.path[0], value):
                for node in graph.follow(value, link.path[1:]):
                    statements += _qualified(graph, subject, predicate, node, link)
    return statements


def _rules(graph: Graph, predicate: str) -> list[Rule]:
    """Return a property's rules: a crosswalk's, else those of a declared parent, else by name."""
    queue = [(predicate, False)]
    for term, backwards in queue:
        rules = crosswalks().rules.get(canonical_iri(term)) or _native_rules(term)
        if rules:
            return [_inverse(rule) for rule in rules if len(rule.path) == 1] if backwards else rules
        for link, other in graph.predicate_objects(term):
            step = other, backwards != (link == _INVERSE)
            if link in (*_SAME_OR_BROADER, _INVERSE) and step not in queue:
                queue.append(step)
    return _rules_by_local_name(predicate)


def _native_rules(term: str) -> list[Rule]:
    if term in NATIVE:
        return [_rule(term, NATIVE[term])]
    # A MARC relator that ``roles.ttl`` maps to a broader role.
    is_relator = canonical_iri(term).startswith(PREFIXES["rel"])
    return [_rule(term, role.code)] if is_relator and (role := find_role(term)) else []


def _rules_by_local_name(predicate: str) -> list[Rule]:
    name = local_name(predicate).lower().replace("_", "").removeprefix("has")
    if canonical_iri(predicate) in crosswalks().qualified:
        return []
    if meaning := crosswalks().names.get(name):
        return [_rule(predicate, meaning)]
    stem = name.removesuffix("of")
    if len(stem) > 4 and (role := find_role(stem)):  # shorter ones are codes and abbreviations
        return [_rule(predicate, role.code, backwards=stem != name)]
    return []


def _rule(predicate: str, meaning: str, *, backwards: bool = False) -> Rule:
    return Rule((Step(predicate, backwards, frozenset(), frozenset()),), meaning)


def _inverse(rule: Rule) -> Rule:
    return _rule(rule.path[0].property, rule.meaning, backwards=not rule.path[0].backwards)


def _qualified(
    graph: Graph, subject: str, predicate: str, node: str, link: Qualified
) -> Iterator[Statement]:
    """Yield the statements made by an intermediate node, such as a bf:Contribution."""
    kinds = [rule for kind in graph.follow(node, link.kind) for rule in _type_rules(graph, kind)]
    kinds = [rule for rule in kinds if rule.meaning != "ctb"]  # converters' word for "unknown"
    for target in graph.follow(node, link.target):
        for path, meaning in kinds or [_rule(predicate, link.otherwise)]:
            if not path[0].backwards:
                yield Statement(subject, meaning, target, predicate)
            elif type(target) is Iri:
                yield Statement(target, meaning, subject, predicate)


def _type_rules(graph: Graph, kind: str) -> list[Rule]:
    """Return the rules for a role or type of relationship, given as an IRI or as text."""
    if rules := crosswalks().rules.get(canonical_iri(kind)):
        return rules
    roles = filter(None, map(find_role, [kind, *graph.values(kind, LABEL)]))
    return [_rule(kind, role.code) for role in roles][:1]
