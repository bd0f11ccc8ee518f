"""Choosing which expressions and manifestations of a unit are shown, and in what order."""

from dataclasses import dataclass
from typing import NamedTuple

from graphsearch.index.arrays import Ints, distinct
from graphsearch.index.entities import NO_YEAR
from graphsearch.ontology.terms import LEVELS, Kind
from graphsearch.storage.snapshot import Index


class ExpressionOutline(NamedTuple):
    entity: int
    manifestation_count: int
    manifestations: list[int]


@dataclass(frozen=True)
class Outline:
    """A unit and the part of its branches that is to be shown."""

    entity: int
    kind: Kind
    works: list[int]
    expression_count: int
    manifestation_count: int
    expressions: list[ExpressionOutline]

    @property
    def entities(self) -> list[int]:
        below = [entity for one in self.expressions for entity in (one.entity, *one.manifestations)]
        return [self.entity, *self.works, *below] if self.kind in LEVELS else []


def outline(
    index: Index, unit: int, branches: Ints, expression_limit: int, edition_limit: int
) -> Outline:
    """The expressions with the most editions first; their editions, the newest first."""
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
    most_published = sorted(editions, key=lambda one: (-len(editions[one]), years[one]))
    for one in most_published[:expression_limit]:
        newest = sorted(editions[one], key=lambda edition: -(years[edition] % NO_YEAR))
        listed = newest[: 1 if kind == Kind.MANIFESTATION else edition_limit]
        shown.append(ExpressionOutline(one, len(newest), listed))
    return Outline(unit, kind, sorted(set(works)), len(editions), len(set(manifestations)), shown)
