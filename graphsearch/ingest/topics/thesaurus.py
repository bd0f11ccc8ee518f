"""A library's own SKOS taxonomy, matched to the subjects of its works."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from graphsearch.analysis import tokenizer
from graphsearch.ingest.topics.evidence import Clues, MainTerm
from graphsearch.loaders.rdf.graph import Graph
from graphsearch.ontology import cycles, topics
from graphsearch.ontology.source import expand
from graphsearch.ontology.terms import GS, LABELS, PREF_LABEL, TRUE, TYPE, Kind, Triple

_SCHEME, _EXACT_MATCH = expand("skos:ConceptScheme"), expand("skos:exactMatch")
_SAME = (_EXACT_MATCH, GS.authority, "http://www.w3.org/2002/07/owl#sameAs")
_OTHER_LABELS = (PREF_LABEL, expand("skos:altLabel"), expand("skos:hiddenLabel"))


def concepts(graph: Graph) -> list[str]:
    """Those of a taxonomy. A few stray ones in bibliographic data are none."""
    typed: dict[str, list[str]] = defaultdict(list)
    for node, link, value in graph:
        if link == TYPE:
            typed[value].append(node)
    found = [concept for concept in typed[Kind.TOPIC.iri] if not topics.is_default(concept)]
    has_hierarchy = any(graph.values(concept, topics.BROADER) for concept in found)
    return found if has_hierarchy or typed[_SCHEME] or not typed[Kind.WORK.iri] else []


def in_use(graph: Graph) -> list[str]:
    """The concepts that the graph itself puts works in, and all above them."""
    found = list({value: None for _, link, value in graph if link == GS.in_topic})
    seen = set(found)
    for concept in found:
        above = [other for other in graph.values(concept, topics.BROADER) if other not in seen]
        seen.update(above)
        found += above
    return [concept for concept in found if not topics.is_default(concept)]


def tops(graph: Graph, among: list[str]) -> Iterator[Triple]:
    """Marks the concepts with nothing above them. Of a cycle that has nothing, one is marked."""
    links = [(lower, upper) for lower in among for upper in graph.values(lower, topics.BROADER)]
    leaders = cycles.leaders((str(lower), str(upper)) for lower, upper in links)
    below = {leaders[lower] for lower, upper in links if leaders[lower] != leaders[upper]}
    for concept in among:
        if leaders.get(concept, concept) == concept and concept not in below:
            yield concept, GS.is_top, TRUE


class Matcher:
    """An identifier decides; else the label that a concept is shown by; else its other labels."""

    def __init__(self, graph: Graph, concepts: list[str]) -> None:
        self._by_identifier: dict[str, list[str]] = defaultdict(list)
        self._by_label: list[dict[str, list[str]]] = [
            defaultdict(list) for _ in range(1 + len(_OTHER_LABELS))
        ]
        for concept in concepts:
            same = [other for link in _SAME for other in graph.values(concept, link)]
            for identifier in (concept, *same):
                self._by_identifier[_plain(identifier)].append(concept)
            shown = next(filter(None, (graph.values(concept, link) for link in LABELS)), [])
            ranks = [shown, *(graph.values(concept, link) for link in _OTHER_LABELS)]
            for table, labels in zip(self._by_label, ranks, strict=True):
                for key in filter(None, map(tokenizer.normalize, labels)):
                    table[key].append(concept)

    def of_headings(self, clues: Clues) -> list[list[str]]:
        """For each heading, the concepts that it is."""
        return [
            self._of_heading(heading[0], subject, parts)
            for heading, (subject, parts) in zip(clues.headings, clues.spelled_out(), strict=True)
        ]

    def _of_heading(self, iri: str, subject: MainTerm, parts: list[str]) -> list[str]:
        """With as many of its subdivisions as a label has: "Water -- Pollution" is one concept."""
        if identified := self._identified([iri]) or self._identified(subject.authorities):
            return identified + self._labelled(parts, least=2)
        is_title = subject.kind in (Kind.WORK, Kind.CITED_WORK, Kind.SERIES)
        return [] if is_title else self._labelled(parts, least=1)

    def _identified(self, identifiers: Iterable[str]) -> list[str]:
        return [c for one in identifiers for c in self._by_identifier.get(_plain(one), ())]

    def _labelled(self, parts: list[str], least: int) -> list[str]:
        keys = (tokenizer.normalize(" ".join(parts[:n])) for n in range(len(parts), least - 1, -1))
        return next((table[key] for key in keys for table in self._by_label if key in table), [])


def _plain(identifier: str) -> str:
    """Records give one authority's IRIs with http and https, and with and without a last slash."""
    return identifier.replace("https://", "http://", 1).rstrip("/")
