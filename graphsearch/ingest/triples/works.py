"""Works, expressions, manifestations and items as FRBRer triples."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, starmap
from typing import NamedTuple, TypeVar

from graphsearch.ingest import serialization
from graphsearch.ingest.triples import credits
from graphsearch.ingest.triples.batches import Batch, ExpressionPlan, WorkPlan
from graphsearch.loaders.description import Attribute, Description, Title
from graphsearch.loaders.marc21.types import NONFICTION
from graphsearch.ontology.iris import path_for
from graphsearch.ontology.roles import FRBR_RESPONSIBILITY
from graphsearch.ontology.terms import FRBR, GS, LABEL, TYPE, Iri, Kind, Triple

T = TypeVar("T")
Statement = tuple[str, Iri | str | int]

_ABOUT = {
    Kind.PERSON: FRBR.about_person,
    Kind.CORPORATE_BODY: FRBR.about_corporate_body,
    Kind.CONCEPT: FRBR.about_concept,
    Kind.PLACE: FRBR.about_place,
}


class _Member(NamedTuple):
    description: Description
    as_part: bool


class WorkTriples(NamedTuple):
    work: WorkPlan
    descriptions: list[Description]
    """Of the records whose main work it is."""
    own: list[Triple]
    below: list[Triple]
    """Those of its expressions, manifestations and items."""


class Graph:
    """A batch of works with all that is below them."""

    def __init__(self, batch: Batch) -> None:
        self._batch, self._parties = batch, batch.parties

    def __iter__(self) -> Iterator[WorkTriples]:
        for work in self._batch.works:
            members = [
                _Member(serialization.description(packed), part) for packed, part in work.members
            ]
            own, *below = starmap(stated, self._entities(work, members))
            yield WorkTriples(work, _own(members), own, list(chain.from_iterable(below)))

    def _iri(self, kind: str, *key: str) -> Iri:
        return Iri(self._batch.base + path_for(kind, *key))

    def _entities(
        self, work: WorkPlan, members: list[_Member]
    ) -> Iterator[tuple[str, Iterable[Statement]]]:
        editions = [self._iri("manifestation", *member.description.key) for member in members]
        own = _own(members)
        shared = credits.of_work(own, work.creator, self._parties)
        yield work.iri, self._work(work, members, shared)
        for expression in work.expressions:
            statements = self._expression(
                work, expression, [members[n] for n in expression.members]
            )
            embodied = ((FRBR.embodied_in, editions[n]) for n in expression.members)
            yield expression.iri, chain(statements, embodied)
        for iri, (description, as_part) in zip(editions, members, strict=True):
            if not as_part:
                yield from self._manifestation_and_items(iri, description, shared)

    def _work(
        self, work: WorkPlan, members: list[_Member], shared: list[credits.Link]
    ) -> Iterator[Statement]:
        yield TYPE, work.kind.iri
        yield from _titled(FRBR.work_title, work.title.proper, work.title)
        yield from ((FRBR.realized_through, Iri(expression.iri)) for expression in work.expressions)
        yield from ((link, Iri(other)) for link, other in work.links)
        yield from authorities(work.identifiers)
        yield from _responsibilities(shared, Kind.WORK)

        everything, own = [member.description for member in members], _own(members)
        # When an omnibus was first published says nothing of each of its parts.
        dated = [d.year for d in everything] + [d.original_year for d in own]
        years = list(filter(None, dated))
        if years:
            yield FRBR.work_date, min(years)
        yield from ((FRBR.form, form) for form in _forms(own or everything))
        for description in own:
            yield from description.work_attributes
            yield from [(GS.in_series, Iri(self._parties[s].iri)) for s in description.series]
            for subject in map(self._parties.__getitem__, description.subjects):
                yield _ABOUT[subject.kind], Iri(subject.iri)
        yield from self._classes(own)

    def _classes(self, descriptions: list[Description]) -> Iterator[Statement]:
        if dewey := _commonest(d.dewey for d in descriptions):
            yield GS.dewey, dewey
        if lcc := _commonest(d.lcc for d in descriptions):
            yield GS.lcc, lcc

    def _expression(
        self, work: WorkPlan, expression: ExpressionPlan, members: list[_Member]
    ) -> Iterator[Statement]:
        own, everything = _own(members), [member.description for member in members]
        title = _commonest(description.title.proper for description in own) or work.title.proper
        yield TYPE, Kind.EXPRESSION.iri
        yield LABEL, title
        if title.lower() != work.title.proper.lower():
            yield FRBR.expression_title, title
        yield from ((FRBR.language, language) for language in expression.languages)
        yield from ((FRBR.content_type, content) for content in expression.contents)
        if expression.version:
            yield FRBR.version, expression.version
        yield from _responsibilities(
            credits.of_expression(everything, self._parties), Kind.EXPRESSION
        )
        yield from ((FRBR.summary, summary) for d in own for summary in d.summaries)

    def _manifestation_and_items(
        self, edition: Iri, description: Description, shared: list[credits.Link]
    ) -> Iterator[tuple[str, Iterable[Statement]]]:
        key = description.key
        items = {
            self._iri("item", *key, str(number)): item
            for number, item in enumerate(description.items)
        }
        own = credits.of_manifestation(description, shared, self._parties)
        yield edition, _manifestation(description, own, list(items))
        for iri, item in items.items():
            yield iri, _item(item)


def stated(iri: str, statements: Iterable[Statement]) -> list[Triple]:
    return [(iri, predicate, value) for predicate, value in dict.fromkeys(statements)]


def _own(members: list[_Member]) -> list[Description]:
    return [description for description, as_part in members if not as_part]


def _manifestation(
    description: Description, links: list[credits.Link], items: list[Iri]
) -> Iterator[Statement]:
    title = description.title
    yield TYPE, Kind.MANIFESTATION.iri
    label = f"{title.proper} : {title.subtitle}" if title.subtitle else title.proper
    yield from _titled(FRBR.manifestation_title, label, title)
    if title.subtitle:
        yield GS.subtitle, title.subtitle
    yield GS.record, description.key.number
    yield GS.collection, description.key.collection
    if description.year:
        yield FRBR.year, description.year
    yield from ((GS.media_type, media) for media in description.types.media)
    yield from ((FRBR.carrier_type, carrier) for carrier in description.types.carriers)
    yield from description.manifestation_attributes
    yield from ((GS.variant_title, variant) for variant in description.variants)
    yield from _responsibilities(links, Kind.MANIFESTATION)
    yield from ((FRBR.exemplified_by, item) for item in items)


def _item(attributes: list[Attribute]) -> list[Statement]:
    label = ", ".join(str(value) for _, value in attributes[:2])
    return [(TYPE, Kind.ITEM.iri), (LABEL, label), *attributes]


def _titled(predicate: str, label: str, title: Title) -> Iterator[Statement]:
    yield LABEL, label
    yield predicate, title.proper
    if title.nonfiling:
        yield GS.filing_title, title.proper[title.nonfiling :]


def _responsibilities(links: list[credits.Link], level: Kind) -> Iterator[Statement]:
    for role, agent in links:
        yield role.iri, Iri(agent.iri)
        if role.level == level and (level == Kind.EXPRESSION or role.creates or role.code == "pbl"):
            yield FRBR_RESPONSIBILITY[level, agent.kind], Iri(agent.iri)


def authorities(identifiers: Iterable[str]) -> Iterator[Statement]:
    return ((GS.authority, Iri(known)) for known in identifiers if known.startswith("http"))


def _forms(descriptions: list[Description]) -> list[str]:
    """The forms that a fair share of the records give. Fixed fields are often miscoded."""
    if len(descriptions) == 1 and len(descriptions[0].types.forms) < 2:
        return list(descriptions[0].types.forms)
    votes = Counter(form for description in descriptions for form in description.types.forms)
    most = max((count for form, count in votes.items() if form != NONFICTION), default=0)
    if votes[NONFICTION] > 4 * most:
        return [NONFICTION]
    return [form for form, count in votes.items() if form != NONFICTION and 4 * count > most]


def _commonest(values: Iterable[T]) -> T | None:
    given = [value for value in values if value]
    return Counter(given).most_common(1)[0][0] if len(given) > 2 else next(iter(given), None)
