"""Builds units: single search results, such as a work with its expressions and editions.

An outline first chooses, by entity id, what a unit shows. Stored fields then supply the text.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from graphsearch.index.arrays import Ints, distinct
from graphsearch.index.entities import NO_YEAR
from graphsearch.index.stored_fields import INVERSE, FieldColumns
from graphsearch.model import Agent, Expression, Manifestation, Related, Unit
from graphsearch.ontology import terms
from graphsearch.ontology.roles import FRBR_RESPONSIBILITY, ROLES
from graphsearch.ontology.terms import FRBR, GS, LEVELS, Kind
from graphsearch.search.editions import EditionDetails
from graphsearch.storage.snapshot import Index, Snapshot

MAX_RELATED = 12

# Role labels by property. FRBR's general roles come last, and show only if no relator applies.
_ROLES: dict[str, str] = {role.iri: role.label for role in ROLES.values()}
_ROLES |= {link: terms.label(link) for link in FRBR_RESPONSIBILITY.values()}
_GENERAL_ROLES = frozenset(FRBR_RESPONSIBILITY.values())
_RELATIONS = {  # by stored field: whether the link is incoming, and its label
    INVERSE * inverse + link: (inverse, terms.label(link, inverse=inverse))
    for link in terms.RELATIONSHIPS
    for inverse in (False, True)
}


class ExpressionOutline(NamedTuple):
    """An expression, and those of its manifestations that are listed."""

    entity: int
    manifestation_count: int
    manifestations: list[int]


class Outline(NamedTuple):
    """A unit, the works that it belongs to, and those of its expressions that are listed."""

    entity: int
    kind: Kind
    works: list[int]
    expression_count: int
    manifestation_count: int
    expressions: list[ExpressionOutline]


def outline_unit(
    index: Index, unit: int, branches: Ints, expression_limit: int, edition_limit: int
) -> Outline:
    """Outline a unit from some of its branches (work, expression, manifestation paths).

    The expressions with the most editions come first, and their newest editions first.
    """
    kind, paths = index.entities.kind(unit), index.branches.paths[:, branches]
    if kind not in LEVELS:
        return Outline(unit, kind, [], len(distinct(paths[1])), len(distinct(paths[2])), [])

    works, expressions, manifestations = paths.tolist()
    _, *dates = index.entities.years[paths].tolist()
    years = dict(zip(expressions + manifestations, dates[0] + dates[1], strict=True))
    editions: dict[int, list[int]] = {}
    for expression, manifestation in dict.fromkeys(zip(expressions, manifestations, strict=True)):
        editions.setdefault(expression, []).append(manifestation)
    shown = []
    most_published = sorted(editions, key=lambda e: (-len(editions[e]), years[e]))
    for expression in most_published[:expression_limit]:
        newest = sorted(editions[expression], key=lambda m: -(years[m] % NO_YEAR))  # undated last
        listed = newest[: 1 if kind == Kind.MANIFESTATION else edition_limit]
        shown.append(ExpressionOutline(expression, len(newest), listed))
    return Outline(unit, kind, sorted(set(works)), len(editions), len(set(manifestations)), shown)


def fetch_units(snapshot: Snapshot, outlines: list[Outline]) -> list[Unit]:
    """Fetch the outlined units together, so that an external store is queried once for all."""
    shown = [unit for unit in outlines if unit.kind in LEVELS]
    below = (i for unit in shown for e in unit.expressions for i in (e.entity, *e.manifestations))
    ids = list({*below, *(i for unit in shown for i in (unit.entity, *unit.works))})
    builder = _UnitBuilder(snapshot, ids)
    return list(map(builder.unit, outlines))


class _UnitBuilder:
    """Turns outlines into units, given the stored fields of every entity in them."""

    def __init__(self, snapshot: Snapshot, ids: list[int]) -> None:
        entities, fields = snapshot.index.entities, snapshot.stored_fields(ids)
        self._entities, self._fields = entities, fields
        self._details = EditionDetails(snapshot, fields)
        array = np.array(ids, np.int32)
        years = [None if year == NO_YEAR else year for year in entities.years[array].tolist()]
        rows = zip(entities.iris.take(array), entities.labels.take(array), years, strict=True)
        self._iri_title_year = dict(zip(ids, rows, strict=True))
        self._records, self._publishers = fields.first(GS.record), fields.first(FRBR.publisher)
        self._editions, self._versions = fields.first(FRBR.edition), fields.first(FRBR.version)
        self._carriers = fields.first(FRBR.carrier_type) | fields.first(GS.main_carrier)
        self._languages = fields.first(FRBR.language) | fields.first(GS.main_language)
        self._forms, self._content_types = fields.all(FRBR.form), fields.all(FRBR.content_type)
        self._contents = fields.all(GS.contents)
        self._agents, self._related = _agents(snapshot, fields), _related(fields)
        self._script_titles, self._runs = (
            fields.first(GS.original_script_title),
            fields.first(GS.run),
        )

    def unit(self, outline: Outline) -> Unit:
        entities, entity = self._entities, outline.entity
        main = self._main_work(outline.works)
        owning_work = {Kind.WORK: [entity], Kind.EXPRESSION: main}.get(outline.kind)
        related = sorted(self._related[owning_work[0]]) if owning_work else []
        credited = dict.fromkeys([*main, entity]) if main else {}
        unit = Unit(
            id=entities.iris[entity],
            type=outline.kind.key,
            title=entities.labels[entity],
            year=entities.year(entity),
            forms=[form for work in main for form in self._forms.get(work, ())],
            agents=[agent for owner in credited for agent in self._agents[owner]],
            expression_count=outline.expression_count,
            manifestation_count=outline.manifestation_count,
            expressions=list(map(self._expression, outline.expressions)),
            related_count=len(related),
            related=[
                Related(**entities.node(other), relation=relation)
                for _, relation, other in related[:MAX_RELATED]
            ],
        )
        if entity in self._script_titles:
            unit["original_script_title"] = self._script_titles[entity]
        if entity in self._runs:
            unit["run"] = self._runs[entity]
        if outline.kind in (Kind.EXPRESSION, Kind.MANIFESTATION):
            unit["works"] = list(map(entities.node, dict.fromkeys(main + outline.works)))
        if outline.kind == Kind.MANIFESTATION:
            unit["record"] = self._records.get(entity)
            unit.update(self._details.of(entity))  # type: ignore[typeddict-item]
            notes = self._contents.get(entity, ())
            unit["contents"] = [entry for note in notes for entry in note.split(" -- ")]
        return unit

    def _main_work(self, works: list[int]) -> list[int]:
        """Return a list of at most one work: in an omnibus, the one that is part of no other."""
        if len(works) < 2:
            return works
        members = set(works)
        part_links = self._fields.links.get(FRBR.part_of, ())
        parts = {part for part, whole in part_links if whole in members}
        return ([work for work in works if work not in parts] or works)[:1]

    def _expression(self, outline: ExpressionOutline) -> Expression:
        entity = outline.entity
        iri, title, _ = self._iri_title_year[entity]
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
        iri, title, year = self._iri_title_year[entity]
        return {
            "id": iri,
            "record": self._records.get(entity),
            "title": title,
            "year": year,
            "publisher": self._publishers.get(entity),
            "edition": self._editions.get(entity),
            "carrier": self._carriers.get(entity),
            **self._details.of(entity),
        }


def _agents(snapshot: Snapshot, fields: FieldColumns) -> dict[int, list[Agent]]:
    """Return the agents of each entity, sorted by role and then by name."""
    agents: dict[int, list[Agent]] = defaultdict(list)
    with_role: set[tuple[int, int]] = set()
    entities, credited = (
        snapshot.index.entities,
        {a for r in _ROLES & fields.links.keys() for _, a in fields.links[r]},
    )
    originals = snapshot.index.stored_fields.read(list(credited)).first(GS.original_script_name)
    for link in filter(fields.links.__contains__, _ROLES):
        pairs = [p for p in fields.links[link] if link not in _GENERAL_ROLES or p not in with_role]
        with_role.update(pairs)
        agent_ids = np.array([agent for _, agent in pairs], np.int32)
        names, iris = entities.labels.take(agent_ids), entities.iris.take(agent_ids)
        for name, (owner, agent), iri in sorted(zip(names, pairs, iris, strict=True)):
            agents[owner].append({"id": iri, "name": name, "role": _ROLES[link]})
            if agent in originals:
                agents[owner][-1]["original_script_name"] = originals[agent]
    return agents


def _related(fields: FieldColumns) -> dict[int, list[tuple[bool, str, int]]]:
    """Return each work's related works as (is incoming, label, work id), so sources sort first."""
    related: dict[int, list[tuple[bool, str, int]]] = defaultdict(list)
    for link in fields.links.keys() & _RELATIONS.keys():
        for work, other in fields.links[link]:
            related[work].append((*_RELATIONS[link], other))
    return related


def _main_content(types: list[str]) -> str | None:
    """Prefer any content type to still images, which are then only illustrations."""
    return next((name for name in types if name != "still image"), types[0] if types else None)
