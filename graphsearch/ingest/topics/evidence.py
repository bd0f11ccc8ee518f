"""Gathers the evidence for each work's topics: its class, and its subdivided subject headings."""

import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import compress, count
from typing import NamedTuple, Self

import msgspec
import numpy as np

from graphsearch.grouping.model import Agent, Work
from graphsearch.index.arrays import EMPTY, Ints, Mask, concat
from graphsearch.index.triple_batch import NO_RECORD
from graphsearch.ingest.triples.batches import EntityRefs
from graphsearch.ingest.triples.entities import ConvertedWork
from graphsearch.loaders.description import Name, Subject
from graphsearch.loaders.rdf.graph import Graph
from graphsearch.ontology import terms, topics
from graphsearch.ontology.terms import FRBR, GS, KINDS, LABELS, TYPE, Iri, Kind, Triple

HeadingParts = tuple[str, ...]
"""A heading's parts: a subject's IRI, or a term that names none; then any subdivisions."""
_Spellings = Callable[[str], list[str]]
"""Returns the ways in which a heading may spell the subject with a given IRI."""

_ABOUT = (*terms.SUBJECT_LINKS, FRBR.about_work)
_PREDICATES = {*_ABOUT, GS.heading, GS.dewey, GS.lcc, FRBR.form}
_DASHES = re.compile(r"\s*--\s*")


class MainTerm(NamedTuple):
    """The subject that a heading begins with."""

    label: str
    kind: Kind = Kind.CONCEPT
    authorities: Sequence[str] = ()  # its identifiers in authority files


class WorkSubjects(NamedTuple):
    """The class and subject headings of one work."""

    iri: str
    source_serial: int  # the id of the record whose regrouping rebuilds the work
    class_iri: str  # a class of ``ontology/topics.ttl``; empty if the work has none
    headings: list[HeadingParts]


def subjects_of_work(work: ConvertedWork, refs: EntityRefs, serial: int) -> list[WorkSubjects]:
    """Return the subjects of a work made from records, in a list that is empty if it has none."""
    spellings = defaultdict(list)
    for heading in (subject for record in work.descriptions for subject in record.subjects):
        text = heading.name if isinstance(heading, Name) else heading.term
        spellings[refs[heading].iri].append(text)
    return _read_subjects(work.work_triples, spellings.__getitem__, serial)


def _read_subjects(
    triples: Iterable[Triple], spellings: _Spellings, serial: int
) -> list[WorkSubjects]:
    by_work: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for work, predicate, value in triples:
        if predicate in _PREDICATES:
            by_work[work][predicate].append(str(value))
    return [
        WorkSubjects(str(work), serial, _choose_class(values), _parse_headings(values, spellings))
        for work, values in by_work.items()
    ]


def _choose_class(values: dict[str, list[str]]) -> str:
    """Choose a class by Dewey or LC number, else by form. Subject classes beat form classes."""
    by_number = [
        *filter(None, map(topics.dewey_class, values[GS.dewey])),
        *filter(None, map(topics.lcc_class, values[GS.lcc])),
    ]
    result = by_number or list(filter(None, map(topics.form_class, sorted(values[FRBR.form]))))
    return str(min(result, key=topics.FORM_CLASSES.__contains__)) if result else ""


def _parse_headings(values: dict[str, list[str]], spellings: _Spellings) -> list[HeadingParts]:
    subjects = [subject for predicate in _ABOUT for subject in values.get(predicate, ())]
    split_headings = [_DASHES.split(heading) for heading in values[GS.heading]]
    if not subjects:  # uncontrolled terms are all that it has
        return list(map(tuple, split_headings))
    names = [(name, subject) for subject in subjects for name in spellings(subject)]
    names.sort(key=lambda pair: -len(pair[0]))
    result: list[HeadingParts] = [(subject,) for subject in subjects]
    for main, *subdivisions in split_headings:
        if subdivisions and (subject := next((s for n, s in names if main.startswith(n)), None)):
            result.append((subject, *subdivisions))
    return result


class TopicEvidence(msgspec.Struct):
    """The classes and headings of all works. An id is a position in ``works`` or ``headings``."""

    works: list[str] = []
    classes: list[str] = []  # each work's class IRI, or ""
    serials: Ints = msgspec.field(default_factory=lambda: EMPTY)  # each work's ``source_serial``
    headings: list[HeadingParts] = []
    work_ids: Ints = msgspec.field(default_factory=lambda: EMPTY)
    heading_ids: Ints = msgspec.field(default_factory=lambda: EMPTY)
    """With ``work_ids``, the pairs of a work and one of its headings."""
    subjects: dict[str, MainTerm] = {}  # by IRI

    def add_works(self, works: Iterable[WorkSubjects]) -> None:
        """Add the classes and headings of more works."""
        ids: dict[HeadingParts, int] = defaultdict(count(len(self.headings)).__next__)
        ids.update(zip(self.headings, count()))
        serials, work_ids, heading_ids = array("i"), array("i"), array("i")
        for work, serial, class_iri, headings in works:
            work_ids.extend([len(self.works)] * len(headings))
            heading_ids.extend(map(ids.__getitem__, headings))
            serials.append(serial)
            self.works.append(work)
            self.classes.append(class_iri)
        self.headings = list(ids)
        self.serials = concat([self.serials, np.asarray(serials)])
        self.work_ids = concat([self.work_ids, np.asarray(work_ids)])
        self.heading_ids = concat([self.heading_ids, np.asarray(heading_ids)])

    def select(self, is_unchanged: Mask) -> Self:
        """Return the evidence of the works whose source records are unchanged."""
        stays = is_unchanged[self.serials]
        rows = stays[self.work_ids]
        headings, heading_ids = np.unique(self.heading_ids[rows], return_inverse=True)
        selection = type(self)(
            works=list(compress(self.works, stays.tolist())),
            classes=list(compress(self.classes, stays.tolist())),
            serials=self.serials[stays],
            headings=[self.headings[heading] for heading in headings.tolist()],
            work_ids=(np.cumsum(stays, dtype=np.int32) - 1)[self.work_ids[rows]],
            heading_ids=heading_ids.astype(np.int32),
        )
        iris = selection.main_terms() & self.subjects.keys()
        selection.subjects = {iri: self.subjects[iri] for iri in iris}
        return selection

    def add_main_terms(
        self, works: Iterable[Work], agents: Iterable[Agent], subjects: dict[str, list[Subject]]
    ) -> None:
        """Record the label, kind and identifiers of the entities that begin a heading."""
        main_terms = self.main_terms()
        for work in (work for work in works if work.iri in main_terms):
            self.subjects[work.iri] = MainTerm(work.title.proper, work.kind, work.identifiers)
        for agent in (agent for agent in agents if agent.iri in main_terms):
            ids = [iri for name in agent.names for iri in name.identifiers]
            self.subjects[agent.iri] = MainTerm(agent.names[0].name, agent.names[0].kind, ids)
        for iri, spellings in subjects.items():
            ids = [iri for spelling in spellings for iri in spelling.identifiers]
            self.subjects[iri] = MainTerm(spellings[0].term, spellings[0].kind, ids)

    def add_rdf(self, graph: Graph) -> None:
        """Add the works of loaded RDF, unless it states its works' topics, as an export does."""
        if any(predicate == GS.in_topic for _, predicate, _ in graph):
            return
        triples = (t for t in graph if t[1] in _PREDICATES and _kind(graph, t[0]) == Kind.WORK)
        self.add_works(_read_subjects(triples, lambda iri: [_label(graph, iri)], NO_RECORD))
        for iri in self.main_terms():
            if iri in graph and iri not in self.subjects:
                authorities = graph.values(iri, GS.authority)
                self.subjects[iri] = MainTerm(_label(graph, iri), _kind(graph, iri), authorities)

    def main_terms(self) -> set[str]:
        """Return the first part of every heading."""
        return {heading[0] for heading in self.headings}

    def expand_headings(self) -> Iterator[tuple[MainTerm, list[str]]]:
        """Yield each heading's main term and its parts as text. A label splits at "--" too."""
        for main, *subdivisions in self.headings:
            subject = self.subjects.get(main) or MainTerm(main)
            parts = _DASHES.split(subject.label) if "--" in subject.label else [subject.label]
            yield subject, parts + subdivisions

    def topic_links(self, topics_of: list[list[str]]) -> Iterator[Triple]:
        """Link each work to the topics of its headings. ``topics_of`` is indexed by heading id."""
        pairs = zip(self.work_ids.tolist(), self.heading_ids.tolist(), strict=True)
        links = ((work, topic) for work, heading in pairs for topic in topics_of[heading])
        return ((self.works[work], GS.in_topic, Iri(t)) for work, t in dict.fromkeys(links))


def _label(graph: Graph, node: str) -> str:
    return next((str(label) for predicate in LABELS for label in graph.values(node, predicate)), "")


def _kind(graph: Graph, node: str) -> Kind:
    return min((KINDS[t] for t in graph.values(node, TYPE) if t in KINDS), default=Kind.ENTITY)
