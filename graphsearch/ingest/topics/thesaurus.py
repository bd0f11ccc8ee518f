"""Matches the subject headings of works to the concepts of a library's own SKOS thesaurus."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from graphsearch.analysis import tokenizer
from graphsearch.ingest.topics.evidence import MainTerm, TopicEvidence
from graphsearch.loaders.rdf.graph import Graph
from graphsearch.ontology import cycles, topics
from graphsearch.ontology.reader import expand
from graphsearch.ontology.terms import GS, LABELS, PREF_LABEL, TRUE, TYPE, Kind, Triple

_SCHEME, _EXACT_MATCH = expand("skos:ConceptScheme"), expand("skos:exactMatch")
_SAME_AS = (_EXACT_MATCH, GS.authority, "http://www.w3.org/2002/07/owl#sameAs")
_OTHER_LABELS = (PREF_LABEL, expand("skos:altLabel"), expand("skos:hiddenLabel"))


def find_concepts(graph: Graph) -> list[str]:
    """Return the concepts of a loaded thesaurus. Stray ones in bibliographic data do not count."""
    typed: dict[str, list[str]] = defaultdict(list)
    for node, predicate, value in graph:
        if predicate == TYPE:
            typed[value].append(node)
    concepts = [concept for concept in typed[Kind.TOPIC.iri] if not topics.is_default(concept)]
    has_hierarchy = any(graph.values(concept, topics.BROADER) for concept in concepts)
    return concepts if has_hierarchy or typed[_SCHEME] or not typed[Kind.WORK.iri] else []


def concepts_in_use(graph: Graph) -> list[str]:
    """Return the concepts that the graph itself assigns to works, and all their ancestors."""
    concepts = list({value: None for _, predicate, value in graph if predicate == GS.in_topic})
    seen = set(concepts)
    for concept in concepts:
        above = [other for other in graph.values(concept, topics.BROADER) if other not in seen]
        seen.update(above)
        concepts += above
    return [concept for concept in concepts if not topics.is_default(concept)]


def top_concepts(graph: Graph, concepts: list[str]) -> Iterator[Triple]:
    """Mark the concepts that have no broader one. Of a cycle at the top, one is marked."""
    links = [(lower, upper) for lower in concepts for upper in graph.values(lower, topics.BROADER)]
    roots = cycles.strong_components((str(lower), str(upper)) for lower, upper in links)
    below = {roots[lower] for lower, upper in links if roots[lower] != roots[upper]}
    for concept in concepts:
        if roots.get(concept, concept) == concept and concept not in below:
            yield concept, GS.is_top, TRUE


class ConceptMatcher:
    """Finds concepts by identifier, or else by their displayed label, or else by other labels."""

    def __init__(self, graph: Graph, concepts: list[str]) -> None:
        self._by_identifier: dict[str, list[str]] = defaultdict(list)
        self._by_label: list[dict[str, list[str]]] = [
            defaultdict(list) for _ in range(1 + len(_OTHER_LABELS))
        ]
        for concept in concepts:
            same = [other for predicate in _SAME_AS for other in graph.values(concept, predicate)]
            for identifier in (concept, *same):
                self._by_identifier[_normalize_iri(identifier)].append(concept)
            label_lists = (graph.values(concept, predicate) for predicate in LABELS)
            shown = next(filter(None, label_lists), [])
            by_priority = [shown, *(graph.values(concept, other) for other in _OTHER_LABELS)]
            for table, labels in zip(self._by_label, by_priority, strict=True):
                for key in filter(None, map(tokenizer.normalize, labels)):
                    table[key].append(concept)

    def match_all(self, evidence: TopicEvidence) -> list[list[str]]:
        """Return the matching concepts of each heading, in order of heading id."""
        headings = zip(evidence.headings, evidence.expand_headings(), strict=True)
        return [self._match(heading[0], subject, parts) for heading, (subject, parts) in headings]

    def _match(self, iri: str, subject: MainTerm, parts: list[str]) -> list[str]:
        """Match as many subdivisions as a label has: "Water -- Pollution" may be one concept."""
        if identified := self._match_iris([iri]) or self._match_iris(subject.authorities):
            return identified + self._match_label(parts, min_parts=2)
        is_title = subject.kind in (Kind.WORK, Kind.CITED_WORK, Kind.SERIES)
        return [] if is_title else self._match_label(parts, min_parts=1)

    def _match_iris(self, identifiers: Iterable[str]) -> list[str]:
        return [c for iri in identifiers for c in self._by_identifier.get(_normalize_iri(iri), ())]

    def _match_label(self, parts: list[str], min_parts: int) -> list[str]:
        lengths = range(len(parts), min_parts - 1, -1)
        keys = (tokenizer.normalize(" ".join(parts[:length])) for length in lengths)
        return next((table[key] for key in keys for table in self._by_label if key in table), [])


def _normalize_iri(identifier: str) -> str:
    """Normalize an IRI, which records give with http or https, and with or without a last slash."""
    return identifier.replace("https://", "http://", 1).rstrip("/")
