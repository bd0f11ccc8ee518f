"""What is known of each work's subjects: its class, and its headings with their subdivisions."""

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
from graphsearch.ingest.triples.batches import Party
from graphsearch.ingest.triples.works import WorkTriples
from graphsearch.loaders import description
from graphsearch.loaders.rdf.graph import Graph
from graphsearch.ontology import topics
from graphsearch.ontology.terms import (
    FRBR,
    GS,
    KINDS,
    LABELS,
    SUBJECT_LINKS,
    TYPE,
    Iri,
    Kind,
    Triple,
)

Chain = tuple[str, ...]
"""A heading's parts: a subject's IRI, or a term that names none; then any subdivisions."""

_ABOUT = (*SUBJECT_LINKS, FRBR.about_work)
_TELLING = {*_ABOUT, GS.heading, GS.dewey, GS.lcc, FRBR.form}
_DASHES = re.compile(r"\s*--\s*")


class MainTerm(NamedTuple):
    """The subject that a heading begins with."""

    label: str
    kind: Kind = Kind.CONCEPT
    authorities: Sequence[str] = ()


class WorkClues(NamedTuple):
    work: str
    origin: int
    class_: str
    """Empty if it has none."""
    headings: list[Chain]

    @classmethod
    def of(
        cls,
        triples: Iterable[Triple],
        spellings: Callable[[str], list[str]],
        origin: int = NO_RECORD,
    ) -> list[Self]:
        """``spellings`` gives the ways in which a heading may begin with a subject's name."""
        said: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        for work, link, value in triples:
            if link in _TELLING:
                said[work][link].append(str(value))
        return [
            cls(str(w), origin, str(_class(of)), _headings(of, spellings)) for w, of in said.items()
        ]

    @classmethod
    def of_work(cls, work: WorkTriples, parties: dict[description.Heading, Party]) -> list[Self]:
        spellings = defaultdict(list)
        for heading in (subject for one in work.descriptions for subject in one.subjects):
            spellings[parties[heading].iri].append(
                heading.name if isinstance(heading, description.Name) else heading.term
            )
        return cls.of(work.own, spellings.__getitem__, work.work.origin)


def _class(said: dict[str, list[str]]) -> str:
    """By its Dewey or LC number, else by its form. A class of one subject comes first."""
    numbered = [
        *filter(None, map(topics.dewey_class, said[GS.dewey])),
        *filter(None, map(topics.lcc_class, said[GS.lcc])),
    ]
    found = numbered or list(filter(None, map(topics.form_class, sorted(said[FRBR.form]))))
    return min(found, key=topics.BY_FORM.__contains__) if found else ""


def _headings(said: dict[str, list[str]], spellings: Callable[[str], list[str]]) -> list[Chain]:
    subjects = [subject for link in _ABOUT for subject in said.get(link, ())]
    whole = [_DASHES.split(heading) for heading in said[GS.heading]]
    if not subjects:  # uncontrolled terms are all that it has
        return list(map(tuple, whole))
    names = [(name, subject) for subject in subjects for name in spellings(subject)]
    names.sort(key=lambda pair: -len(pair[0]))
    found: list[Chain] = [(subject,) for subject in subjects]
    for main, *subdivisions in whole:
        if subdivisions and (subject := next((s for n, s in names if main.startswith(n)), None)):
            found.append((subject, *subdivisions))
    return found


class Clues(msgspec.Struct):
    """Those of all works. Works and headings are numbered in the order of their arrival."""

    works: list[str] = []
    classes: list[str] = []
    origins: Ints = msgspec.field(default_factory=lambda: EMPTY)
    headings: list[Chain] = []
    users: Ints = msgspec.field(default_factory=lambda: EMPTY)
    used: Ints = msgspec.field(default_factory=lambda: EMPTY)
    """Beside ``users``: a work, and a heading that it has."""
    subjects: dict[str, MainTerm] = {}
    """By IRI."""

    def add(self, works: Iterable[WorkClues]) -> None:
        numbers: dict[Chain, int] = defaultdict(count(len(self.headings)).__next__)
        numbers.update(zip(self.headings, count()))
        origins, users, used = array("i"), array("i"), array("i")
        for work, origin, class_, headings in works:
            users.extend([len(self.works)] * len(headings))
            used.extend(map(numbers.__getitem__, headings))
            origins.append(origin)
            self.works.append(work)
            self.classes.append(class_)
        self.headings, self.origins = list(numbers), concat([self.origins, np.asarray(origins)])
        self.users = concat([self.users, np.asarray(users)])
        self.used = concat([self.used, np.asarray(used)])

    def only(self, is_kept: Mask) -> Self:
        """Those of the works whose origins are kept."""
        stays = is_kept[self.origins]
        rows = stays[self.users]
        headings, used = np.unique(self.used[rows], return_inverse=True)
        kept = type(self)(
            works=list(compress(self.works, stays.tolist())),
            classes=list(compress(self.classes, stays.tolist())),
            origins=self.origins[stays],
            headings=[self.headings[heading] for heading in headings.tolist()],
            users=(np.cumsum(stays, dtype=np.int32) - 1)[self.users[rows]],
            used=used.astype(np.int32),
        )
        kept.subjects = {iri: self.subjects[iri] for iri in kept.mains() & self.subjects.keys()}
        return kept

    def describe(
        self,
        works: Iterable[Work],
        agents: Iterable[Agent],
        subjects: dict[str, list[description.Subject]],
    ) -> None:
        """Take note of those that are the subject of a heading."""
        mains = self.mains()
        for work in (work for work in works if work.iri in mains):
            self.subjects[work.iri] = MainTerm(work.title.proper, work.kind, work.identifiers)
        for agent in (agent for agent in agents if agent.iri in mains):
            known = [iri for name in agent.names for iri in name.identifiers]
            self.subjects[agent.iri] = MainTerm(agent.names[0].name, agent.names[0].kind, known)
        for iri, spellings in subjects.items():
            known = [iri for spelling in spellings for iri in spelling.identifiers]
            self.subjects[iri] = MainTerm(spellings[0].term, spellings[0].kind, known)

    def add_rdf(self, graph: Graph) -> None:
        """A graph that gives its works' topics, as an export does, is taken at its word."""
        if any(link == GS.in_topic for _, link, _ in graph):
            return
        held = (t for t in graph if t[1] in _TELLING and _kind(graph, t[0]) == Kind.WORK)
        self.add(WorkClues.of(held, lambda subject: [_label(graph, subject)]))
        for iri in self.mains():
            if iri in graph and iri not in self.subjects:
                authorities = graph.values(iri, GS.authority)
                self.subjects[iri] = MainTerm(_label(graph, iri), _kind(graph, iri), authorities)

    def mains(self) -> set[str]:
        return {heading[0] for heading in self.headings}

    def spelled_out(self) -> Iterator[tuple[MainTerm, list[str]]]:
        """Each heading's subject, and its parts as text. In RDF a label may have several."""
        for main, *subdivisions in self.headings:
            subject = self.subjects.get(main) or MainTerm(main)
            parts = _DASHES.split(subject.label) if "--" in subject.label else [subject.label]
            yield subject, parts + subdivisions

    def filed_under(self, topics_of: list[list[str]]) -> Iterator[Triple]:
        """Each work in the topics of its headings, which are given by heading."""
        pairs = zip(self.users.tolist(), self.used.tolist(), strict=True)
        filed = ((work, topic) for work, heading in pairs for topic in topics_of[heading])
        return ((self.works[work], GS.in_topic, Iri(t)) for work, t in dict.fromkeys(filed))


def _label(graph: Graph, node: str) -> str:
    return next((str(label) for link in LABELS for label in graph.values(node, link)), "")


def _kind(graph: Graph, node: str) -> Kind:
    return min((KINDS[t] for t in graph.values(node, TYPE) if t in KINDS), default=Kind.ENTITY)
