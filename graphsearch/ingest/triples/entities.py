"""Converts works, expressions, manifestations, items, agents and subjects to FRBRer triples.

A *statement* here is a predicate and an object: a triple without its subject. A work's *own*
records are those whose main work it is; it may also be a part of others, such as an omnibus.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from graphsearch.analysis import tokenizer
from graphsearch.grouping.authorities import AuthorityFile
from graphsearch.grouping.headings import EntityRef
from graphsearch.grouping.model import Agent
from graphsearch.ingest.description_cache import unpack_description
from graphsearch.ingest.triples import titles, values, variants
from graphsearch.ingest.triples.batches import EntityRefs, ExpressionData, WorkBatch, WorkData
from graphsearch.ingest.triples.merging import merge_descriptions
from graphsearch.loaders.description import Attribute, Description, Subject, Title
from graphsearch.loaders.marc21.authorities import Authority
from graphsearch.ontology.iris import mint_path
from graphsearch.ontology.roles import FRBR_RESPONSIBILITY, ROLES, Role
from graphsearch.ontology.terms import FRBR, GS, LABEL, TYPE, Iri, Kind, Triple

Statement = tuple[str, Iri | str | int]
_Member = tuple[Description, bool]  # a record, and whether the work is only a part of it

_ABOUT = {
    Kind.PERSON: FRBR.about_person,
    Kind.CORPORATE_BODY: FRBR.about_corporate_body,
    Kind.CONCEPT: FRBR.about_concept,
    Kind.PLACE: FRBR.about_place,
}


class _Credit(NamedTuple):
    role: Role
    agent: EntityRef


class ConvertedWork(NamedTuple):
    """The triples of a work, and the descriptions of its own records."""

    descriptions: list[Description]
    work_triples: list[Triple]
    other_triples: list[Triple]  # of its expressions, manifestations and items


def convert_work(work: WorkData, batch: WorkBatch, authorities: AuthorityFile) -> ConvertedWork:
    """Make the triples of one work in a batch, and of everything below it."""
    base, refs = batch.base_iri, batch.refs
    members = [(unpack_description(packed), as_part) for packed, as_part in work.members]
    editions = {i: Iri(base + m.path) for m in work.manifestations for i in m.members}
    own = _own(members)
    work_credits = _work_credits(own, work.creator, refs)
    other_headings = (
        variants.heading_variants(own, authorities) if batch.heading_authorities else ()
    )
    work_statements = chain(_work(work, members, work_credits, refs), other_headings)
    work_triples = _triples(work.iri, work_statements)

    triples: list[Triple] = []
    for expression in work.expressions:
        statements = _expression(work, expression, [members[i] for i in expression.members], refs)
        embodiments = ((FRBR.embodied_in, editions[i]) for i in expression.members)
        triples += _triples(expression.iri, chain(statements, embodiments))
    for manifestation in work.manifestations:
        if not (records := _own([members[i] for i in manifestation.members])):
            continue
        items = {
            Iri(base + mint_path("item", *record.key, str(position))): attributes
            for record in records
            for position, attributes in enumerate(record.items)
            if attributes  # a hidden copy keeps its position, and has no triples
        }
        edition = merge_descriptions(records)
        credits = _manifestation_credits(edition, work_credits, refs)
        statements = _manifestation(edition, credits, list(items))
        triples += _triples(base + manifestation.path, statements)
        for iri, attributes in items.items():
            triples += _triples(iri, _item(attributes))
    return ConvertedWork(own, work_triples, triples)


def heading_triples(
    agents: Iterable[Agent], subjects: dict[str, list[Subject]], authorities: AuthorityFile
) -> Iterator[Triple]:
    """Yield the triples of agents and subjects. ``subjects`` has each IRI's spellings."""
    for agent in agents:
        yield from _triples(agent.iri, _agent(agent))
    for iri, spellings in subjects.items():
        yield from _triples(iri, _subject(spellings, authorities.of_subject(spellings)))


def _work(
    work: WorkData, members: list[_Member], credits: list[_Credit], refs: EntityRefs
) -> Iterator[Statement]:
    yield TYPE, work.kind.iri
    yield from _titles(FRBR.work_title, work.title.proper, work.title)
    yield from ((FRBR.realized_through, Iri(expression.iri)) for expression in work.expressions)
    yield from ((predicate, Iri(target)) for predicate, target in work.links)
    yield from _authorities(work.identifiers)
    if work.authority:
        yield from _authorities(work.authority.identifiers)
        for title in variants.other_forms(work.authority, work.title.proper):
            yield GS.variant_title, title
    yield from _responsibilities(credits, Kind.WORK)

    everything, own = [description for description, _ in members], _own(members)
    # When an omnibus was first published says nothing of each of its parts.
    if years := list(filter(None, [d.year for d in everything] + [d.original_year for d in own])):
        yield FRBR.work_date, min(years)
    yield from titles.of_work(work.title, own, refs)
    yield from values.of_work([description.types for description in own or everything])
    for description in own:
        yield from description.work_attributes
        yield from [(GS.in_series, Iri(refs[series].iri)) for series in description.series]
        for subject in map(refs.__getitem__, description.subjects):
            yield _ABOUT[subject.kind], Iri(subject.iri)
    named = (refs[place] for description in own for place in description.places)
    if places := [ref.iri for ref in named if ref.kind == Kind.PLACE]:  # a $z may be miscoded
        subjects = {refs[subject].iri for description in own for subject in description.subjects}
        yield from ((GS.covers_place, Iri(place)) for place in places if place not in subjects)
    if dewey := _commonest(description.dewey for description in own):
        yield GS.dewey, dewey
    if lcc := _commonest(description.lcc for description in own):
        yield GS.lcc, lcc


def _expression(
    work: WorkData, expression: ExpressionData, members: list[_Member], refs: EntityRefs
) -> Iterator[Statement]:
    own = _own(members)
    title = _commonest(description.title.proper for description in own) or work.title.proper
    yield TYPE, Kind.EXPRESSION.iri
    yield LABEL, title
    if title.lower() != work.title.proper.lower():
        yield FRBR.expression_title, title
    yield from values.of_expression(expression.languages, [d.types for d, _ in members])
    yield from ((FRBR.content_type, content) for content in expression.contents)
    if expression.version:
        yield FRBR.version, expression.version
    credits = (
        _Credit(ROLES[credit.role], refs[credit.agent])
        for description, _ in members
        for credit in description.credits
        if credit.role and ROLES[credit.role].level == Kind.EXPRESSION
    )
    yield from _responsibilities(credits, Kind.EXPRESSION)
    yield from ((FRBR.summary, summary) for d in own for summary in d.summaries)


def _manifestation(
    description: Description, credits: list[_Credit], items: list[Iri]
) -> Iterator[Statement]:
    title = description.title
    yield TYPE, Kind.MANIFESTATION.iri
    yield from _titles(FRBR.manifestation_title, title.full, title)
    yield from titles.of_manifestation(description)
    if title.subtitle and (not title.is_parallel or " : " in title.subtitle):
        yield GS.subtitle, title.subtitle
    yield GS.record, description.key.number
    yield GS.collection, description.key.collection
    if description.year:
        yield FRBR.year, description.year
    yield from values.of_manifestation(description.types)
    yield from description.manifestation_attributes
    yield from ((GS.variant_title, variant) for variant in description.variant_titles)
    yield from _responsibilities(credits, Kind.MANIFESTATION)
    yield from ((FRBR.exemplified_by, item) for item in items)


def _item(attributes: list[Attribute]) -> list[Statement]:
    label = ", ".join(str(value) for _, value in attributes[:2])
    return [(TYPE, Kind.ITEM.iri), (LABEL, label), *attributes]


def _agent(agent: Agent) -> Iterator[Statement]:
    preferred = agent.names[0]
    yield TYPE, preferred.kind.iri
    yield LABEL, preferred.label
    is_person = preferred.kind == Kind.PERSON
    yield FRBR.person_name if is_person else FRBR.corporate_name, preferred.label
    if dates := max((name.dates for name in agent.names), key=lambda d: sum(map(str.isdigit, d))):
        yield FRBR.person_dates, dates
    yield from titles.of_agent(agent.names)
    seen = {tokenizer.normalize(preferred.name), ""}
    references = [form.name for form in agent.authority.forms] if agent.authority else []
    yield from _authorities(agent.authority.identifiers if agent.authority else ())
    for name in [*agent.names, *filter(None, references)]:
        fuller_form = name.fuller_form and f"{name.name.partition(',')[0]}, {name.fuller_form}"
        for variant in (name.name, fuller_form, name.original_script):
            if (key := tokenizer.normalize(variant)) not in seen:
                seen.add(key)
                yield GS.variant_name, variant
        yield from _authorities(name.identifiers)


def _subject(spellings: list[Subject], authority: Authority | None) -> Iterator[Statement]:
    kind, term = spellings[0].kind, spellings[0].term
    yield TYPE, kind.iri
    yield LABEL, term
    yield FRBR.place_term if kind == Kind.PLACE else FRBR.concept_term, term
    yield from ((GS.variant_term, other) for other in variants.other_forms(authority, term))
    for spelling in spellings:
        yield from _authorities(spelling.identifiers)
    yield from _authorities(authority.identifiers if authority else ())


def _work_credits(
    descriptions: list[Description], creator: EntityRef | None, refs: EntityRefs
) -> list[_Credit]:
    """Return credits that enough records give: an edition's adapter did not write the novel."""
    if not descriptions:
        return [_Credit(ROLES["aut"], creator)] if creator else []  # author
    per_record = (dict.fromkeys((c.role, refs[c.agent]) for c in d.credits) for d in descriptions)
    votes = Counter(chain.from_iterable(per_record))
    with_role = {agent for role, agent in votes if role}
    credits = []
    for (code, agent), count in votes.items():
        if not code:
            if agent not in with_role and 2 * count > len(descriptions):
                credits.append(_Credit(ROLES["ctb"], agent))  # contributor
        elif ROLES[code].level == Kind.WORK:
            if 4 * count >= len(descriptions):
                credits.append(_Credit(ROLES[code], agent))
        elif code == "edt" and creator is None and 2 * count > len(descriptions):
            credits.append(_Credit(ROLES[code], agent))  # an editor stands in for the creator
    return credits


def _manifestation_credits(
    description: Description, shared: list[_Credit], refs: EntityRefs
) -> list[_Credit]:
    """Return this edition's own credits, and any that its work and expression did not take."""
    placed = {credit.agent for credit in shared}  # "asn", below, is the relator "associated name"
    credits = [_Credit(ROLES[c.role or "asn"], refs[c.agent]) for c in description.credits]
    return [
        credit
        for credit in credits
        if (credit.role.level == Kind.MANIFESTATION and credit.role.code != "asn")
        or (credit.role.level != Kind.EXPRESSION and credit.agent not in placed)
    ]


def _responsibilities(credits: Iterable[_Credit], level: Kind) -> Iterator[Statement]:
    """Yield each role, and FRBR's own relation for creators, realizers and publishers."""
    for role, agent in credits:
        yield role.iri, Iri(agent.iri)
        if role.level == level and (level == Kind.EXPRESSION or role.creates or role.code == "pbl"):
            yield FRBR_RESPONSIBILITY[level, agent.kind], Iri(agent.iri)


def _titles(predicate: str, label: str, title: Title) -> Iterator[Statement]:
    yield LABEL, label
    yield predicate, title.proper
    if title.nonfiling:
        yield GS.filing_title, title.proper[title.nonfiling :]


def _authorities(identifiers: Iterable[str]) -> Iterator[Statement]:
    return ((GS.authority, Iri(iri)) for iri in identifiers if iri.startswith("http"))


def _commonest(texts: Iterable[str]) -> str | None:
    given = [text for text in texts if text]
    return Counter(given).most_common(1)[0][0] if len(given) > 2 else next(iter(given), None)


def _own(members: list[_Member]) -> list[Description]:
    return [description for description, as_part in members if not as_part]


def _triples(iri: str, statements: Iterable[Statement]) -> list[Triple]:
    return [(iri, predicate, value) for predicate, value in dict.fromkeys(statements)]
