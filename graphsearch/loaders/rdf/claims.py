"""What a graph's statements mean, whatever vocabulary and direction they are stated in."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from graphsearch.loaders.rdf.graph import Graph, local_name
from graphsearch.ontology.crosswalks import TERMS, Qualified, Rule, Step, crosswalks, spelling
from graphsearch.ontology.roles import find_role
from graphsearch.ontology.source import PREFIXES, expand
from graphsearch.ontology.terms import LABEL, Iri

OWN: dict[str, str] = {iri: name for name, iri in TERMS.items()}
"""The catalogue's own properties, with their names."""

_SAME_OR_WIDER = (expand("rdfs:subPropertyOf"), expand("owl:equivalentProperty"))
_INVERSE = expand("owl:inverseOf")


class Claim(NamedTuple):
    subject: str
    meaning: str
    """A key of a crosswalk's table of properties."""
    value: str
    predicate: str
    """The source's own word for it."""

    @property
    def is_own(self) -> bool:
        """Whether the graph already says it in the catalogue's terms."""
        return self.predicate in OWN


def read(graph: Graph) -> list[Claim]:
    rules = cache(lambda predicate: _rules(graph, predicate))
    qualified, claims = crosswalks().qualified, []
    for subject, predicate, value in graph:
        if predicate in OWN:
            claims.append(Claim(subject, OWN[predicate], value, predicate))
            continue
        for (first, *rest), meaning in rules(predicate):
            if first.backwards:
                if type(value) is Iri:
                    claims.append(Claim(value, meaning, subject, predicate))
            elif graph.admits(first, value):
                ends = graph.follow(value, tuple(rest))
                claims += (Claim(subject, meaning, end, predicate) for end in ends)
        for link in qualified.get(spelling(predicate), ()):
            if graph.admits(link.path[0], value):
                for node in graph.follow(value, link.path[1:]):
                    claims += _qualified(graph, subject, predicate, node, link)
    return claims


def _rules(graph: Graph, predicate: str) -> list[Rule]:
    """A crosswalk's; else those of what the graph itself declares it to be; else by its name."""
    queue = [(predicate, False)]
    for term, backwards in queue:
        rules = crosswalks().rules.get(spelling(term)) or _as_own(term)
        if rules:
            return [_turned(rule) for rule in rules if len(rule.path) == 1] if backwards else rules
        for link, other in graph.statements(term):
            step = other, backwards != (link == _INVERSE)
            if link in (*_SAME_OR_WIDER, _INVERSE) and step not in queue:
                queue.append(step)
    return _by_name(predicate)


def _as_own(term: str) -> list[Rule]:
    if term in OWN:
        return [_rule(term, OWN[term])]
    # A relator that the catalogue reads as a wider one.
    is_relator = spelling(term).startswith(PREFIXES["rel"])
    return [_rule(term, role.code)] if is_relator and (role := find_role(term)) else []


def _by_name(predicate: str) -> list[Rule]:
    name = local_name(predicate).lower().replace("_", "").removeprefix("has")
    if spelling(predicate) in crosswalks().qualified:
        return []
    if meaning := crosswalks().names.get(name):
        return [_rule(predicate, meaning)]
    stem = name.removesuffix("of")
    if len(stem) > 4 and (role := find_role(stem)):  # shorter ones are codes and abbreviations
        return [_rule(predicate, role.code, backwards=stem != name)]
    return []


def _rule(predicate: str, meaning: str, *, backwards: bool = False) -> Rule:
    return Rule((Step(predicate, backwards, frozenset(), frozenset()),), meaning)


def _turned(rule: Rule) -> Rule:
    return _rule(rule.path[0].property, rule.meaning, backwards=not rule.path[0].backwards)


def _qualified(
    graph: Graph, subject: str, predicate: str, node: str, link: Qualified
) -> Iterator[Claim]:
    kinds = [rule for kind in graph.follow(node, link.kind) for rule in _kinds(graph, kind)]
    kinds = [rule for rule in kinds if rule.meaning != "ctb"]  # converters' word for "unknown"
    for target in graph.follow(node, link.target):
        for path, meaning in kinds or [_rule(predicate, link.otherwise)]:
            if not path[0].backwards:
                yield Claim(subject, meaning, target, predicate)
            elif type(target) is Iri:
                yield Claim(target, meaning, subject, predicate)


def _kinds(graph: Graph, kind: str) -> list[Rule]:
    """A role or a kind of relationship, by its IRI or in words."""
    if rules := crosswalks().rules.get(spelling(kind)):
        return rules
    roles = filter(None, map(find_role, [kind, *graph.values(kind, LABEL)]))
    return [_rule(kind, role.code) for role in roles][:1]
