"""Agents and subjects as FRBRer triples."""

from collections.abc import Iterable, Iterator

from graphsearch.analysis import tokenizer
from graphsearch.grouping.model import Agent
from graphsearch.ingest.triples.works import Statement, authorities, stated
from graphsearch.loaders.description import Subject
from graphsearch.ontology.terms import FRBR, GS, LABEL, TYPE, Kind, Triple


def triples(agents: Iterable[Agent], subjects: dict[str, list[Subject]]) -> Iterator[Triple]:
    for agent in agents:
        yield from stated(agent.iri, _agent(agent))
    for iri, spellings in subjects.items():
        yield from stated(iri, _subject(spellings))


def _agent(agent: Agent) -> Iterator[Statement]:
    preferred = agent.names[0]
    yield TYPE, preferred.kind.iri
    yield LABEL, preferred.name
    yield FRBR.person_name if preferred.kind == Kind.PERSON else FRBR.corporate_name, preferred.name
    if dates := max((name.dates for name in agent.names), key=lambda d: sum(map(str.isdigit, d))):
        yield FRBR.person_dates, dates
    seen = {tokenizer.normalize(preferred.name), ""}
    for name in agent.names:
        in_full = name.fuller and f"{name.name.partition(',')[0]}, {name.fuller}"
        for variant in (name.name, in_full, name.original_script):
            if (key := tokenizer.normalize(variant)) not in seen:
                seen.add(key)
                yield GS.variant_name, variant
        yield from authorities(name.identifiers)


def _subject(spellings: list[Subject]) -> Iterator[Statement]:
    kind, term = spellings[0].kind, spellings[0].term
    yield TYPE, kind.iri
    yield LABEL, term
    yield FRBR.place_term if kind == Kind.PLACE else FRBR.concept_term, term
    for subject in spellings:
        yield from authorities(subject.identifiers)
