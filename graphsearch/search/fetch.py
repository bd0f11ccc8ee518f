"""Units as they are handed out, from their outlines and their entities' cards."""

from collections import defaultdict

import numpy as np

from graphsearch.index.entities import NO_YEAR, Entities
from graphsearch.index.stored_fields import INVERSE, FieldColumns
from graphsearch.model import Agent, Expression, Manifestation, Related, Unit
from graphsearch.ontology import terms
from graphsearch.ontology.roles import FRBR_RESPONSIBILITY, ROLES
from graphsearch.ontology.terms import FRBR, GS, Kind
from graphsearch.search.outlines import ExpressionOutline, Outline
from graphsearch.storage.snapshot import Snapshot

MAX_RELATED = 12

# In the ontology's order; FRBRer's own links count only for an agent that has no relator.
_ROLES: dict[str, str] = {role.iri: role.label for role in ROLES.values()}
_ROLES |= {link: terms.label(link) for link in FRBR_RESPONSIBILITY.values()}
_GENERAL = frozenset(FRBR_RESPONSIBILITY.values())
_RELATIONS: dict[str, tuple[bool, str]] = {
    link: (False, terms.label(link)) for link in terms.RELATIONSHIPS
}
_RELATIONS |= {
    INVERSE + link: (True, terms.label(link, inverse=True)) for link in terms.RELATIONSHIPS
}


def fetch_units(snapshot: Snapshot, outlines: list[Outline]) -> list[Unit]:
    """All at once, because an external store is asked once for all their cards."""
    wanted = list({entity for outline in outlines for entity in outline.entities})
    describer = _Describer(snapshot.index.entities, wanted, snapshot.stored_fields(wanted))
    return list(map(describer.unit, outlines))


class _Describer:
    def __init__(self, entities: Entities, wanted: list[int], sheet: FieldColumns) -> None:
        self._entities, self._sheet = entities, sheet
        numbers = np.array(wanted, np.int32)
        years = [None if year == NO_YEAR else year for year in entities.years[numbers].tolist()]
        known = zip(entities.iris.at(numbers), entities.labels.at(numbers), years, strict=True)
        self._known = dict(zip(wanted, known, strict=True))
        self._records, self._publishers = sheet.first(GS.record), sheet.first(FRBR.publisher)
        self._editions, self._carriers = sheet.first(FRBR.edition), sheet.first(FRBR.carrier_type)
        self._languages, self._versions = sheet.first(FRBR.language), sheet.first(FRBR.version)
        self._forms, self._content_types = sheet.all(FRBR.form), sheet.all(FRBR.content_type)
        self._contents = sheet.all(GS.contents)
        self._agents, self._related = _agents(sheet, entities), _related(sheet)

    def unit(self, outline: Outline) -> Unit:
        entities, entity = self._entities, outline.entity
        main = self._main_work(outline.works)
        relating = {Kind.WORK: [entity], Kind.EXPRESSION: main}.get(outline.kind)
        related = sorted(self._related[relating[0]]) if relating else []
        credited = dict.fromkeys([*main, entity]) if main else {}
        unit = Unit(
            id=entities.iris[entity],
            type=outline.kind.key,
            title=entities.labels[entity],
            year=entities.year(entity),
            forms=[form for work in main for form in self._forms.get(work, ())],
            agents=[agent for holder in credited for agent in self._agents[holder]],
            expression_count=outline.expression_count,
            manifestation_count=outline.manifestation_count,
            expressions=list(map(self._expression, outline.expressions)),
            related_count=len(related),
            related=[
                Related(**entities.node(other), relation=relation)
                for _, relation, other in related[:MAX_RELATED]
            ],
        )
        if outline.kind in (Kind.EXPRESSION, Kind.MANIFESTATION):
            unit["works"] = list(map(entities.node, dict.fromkeys(main + outline.works)))
        if outline.kind == Kind.MANIFESTATION:
            unit["record"] = self._records.get(entity)
            notes = self._contents.get(entity, ())
            unit["contents"] = [entry for note in notes for entry in note.split(" -- ")]
        return unit

    def _main_work(self, works: list[int]) -> list[int]:
        """Of the works in an omnibus, the one that is not a part of another. None, if none."""
        if len(works) < 2:
            return works
        among = set(works)
        parts = {part for part, whole in self._sheet.links.get(FRBR.part_of, ()) if whole in among}
        return ([work for work in works if work not in parts] or works)[:1]

    def _expression(self, outline: ExpressionOutline) -> Expression:
        entity = outline.entity
        iri, title, _ = self._known[entity]
        return {
            "id": iri,
            "title": title,
            "language": self._languages.get(entity),
            "content": _main_content(self._content_types.get(entity, [])),
            "version": self._versions.get(entity),
            "agents": list(self._agents[entity]),
            "manifestation_count": outline.manifestation_count,
            "manifestations": list(map(self._manifestation, outline.manifestations)),
        }

    def _manifestation(self, entity: int) -> Manifestation:
        iri, title, year = self._known[entity]
        return {
            "id": iri,
            "record": self._records.get(entity),
            "title": title,
            "year": year,
            "publisher": self._publishers.get(entity),
            "edition": self._editions.get(entity),
            "carrier": self._carriers.get(entity),
        }


def _agents(sheet: FieldColumns, entities: Entities) -> dict[int, list[Agent]]:
    """Of each entity: by role, then by name."""
    agents: dict[int, list[Agent]] = defaultdict(list)
    with_role: set[tuple[int, int]] = set()
    for link in filter(sheet.links.__contains__, _ROLES):
        pairs = [p for p in sheet.links[link] if link not in _GENERAL or p not in with_role]
        with_role.update(pairs)
        numbers = np.array([agent for _, agent in pairs], np.int32)
        named = zip(entities.labels.at(numbers), pairs, entities.iris.at(numbers), strict=True)
        for name, (holder, _), iri in sorted(named):
            agents[holder].append({"id": iri, "name": name, "role": _ROLES[link]})
    return agents


def _related(sheet: FieldColumns) -> dict[int, list[tuple[bool, str, int]]]:
    """Of each work. Sorted, what it depends on comes before what follows from it."""
    related: dict[int, list[tuple[bool, str, int]]] = defaultdict(list)
    for link in sheet.links.keys() & _RELATIONS.keys():
        for work, other in sheet.links[link]:
            related[work].append((*_RELATIONS[link], other))
    return related


def _main_content(types: list[str]) -> str | None:
    """Pictures beside anything else are illustrations."""
    return next((one for one in types if one != "still image"), types[0] if types else None)
