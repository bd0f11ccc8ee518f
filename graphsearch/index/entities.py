"""The entities by number: their IRIs, kinds and labels, and what results are sorted by."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import count
from typing import Self

import numpy as np

from graphsearch.analysis import tokenizer
from graphsearch.index.arrays import (
    Ints,
    Mask,
    Ragged,
    Strings,
    distinct_pairs,
    stable_argsort,
    unique_strings,
)
from graphsearch.index.branches import Branches
from graphsearch.index.triple_table import TripleTable
from graphsearch.model import Node
from graphsearch.ontology.terms import DERIVATIONS, FRBR, GS, LABELS, Kind

NO_YEAR = 9999


@dataclass(frozen=True)
class Entities:
    iris: Strings
    labels: Strings
    kinds: Ints
    kind_offsets: Ints
    years: Ints
    """A work's or an expression's is the earliest known; NO_YEAR if there is none."""
    filing_ranks: Ints
    editions: Ints
    """The number of manifestations on the entity's branches."""
    originals: Ragged
    """For each work, those that it adapts, studies or supplements."""
    predecessors: Ragged

    @classmethod
    def build(cls, table: TripleTable, branches: Branches) -> Self:
        labels = _first_values(table, table.iris, *LABELS)
        return cls(
            iris=Strings.of(table.iris),
            labels=Strings.of(labels),
            kinds=table.kinds,
            kind_offsets=table.kinds.searchsorted(np.arange(len(Kind) + 1)),
            years=_years(table, branches),
            filing_ranks=_filing_ranks(_first_values(table, labels, GS.filing_title)),
            editions=_editions(branches, len(table)),
            originals=Ragged.from_pairs(*table.links(*DERIVATIONS), len(table)),
            predecessors=Ragged.from_pairs(*table.links(FRBR.successor_to), len(table)),
        )

    def __len__(self) -> int:
        return len(self.kinds)

    def of_kind(self, kind: Kind) -> range:
        return range(self.kind_offsets[kind], self.kind_offsets[kind + 1])

    def kind(self, entity: int) -> Kind:
        return Kind(self.kinds[entity])

    def are_agents(self, entities: Ints) -> Mask:
        kinds = self.kinds[entities]
        agents: Mask = (kinds == Kind.PERSON) | (kinds == Kind.CORPORATE_BODY)
        return agents

    def find(self, iri: str) -> int | None:
        for kind in Kind:
            stretch = self.of_kind(kind)
            if (entity := self.iris.find(iri, stretch.start, stretch.stop)) is not None:
                return entity
        return None

    def node(self, entity: int) -> Node:
        return Node(id=self.iris[entity], type=self.kind(entity).key, label=self.labels[entity])

    def year(self, entity: int) -> int | None:
        year = int(self.years[entity])
        return None if year == NO_YEAR else year


def _first_values(table: TripleTable, values: list[str], *properties: str) -> list[str]:
    """In place of each entity's value, its first one for the properties, where it has any."""
    owners, found = table.literals(*properties)
    replaced = np.array(values, object)
    replaced[owners[::-1]] = np.array(found, object)[::-1]
    return list(replaced.tolist())


def _years(table: TripleTable, branches: Branches) -> Ints:
    years = np.full(len(table), NO_YEAR, np.int16)
    owners, places, values = table.distinct_literals(FRBR.year, FRBR.work_date)
    stated = [int(v) if v.isdecimal() and len(v) <= 4 else NO_YEAR for v in values]
    np.minimum.at(years, owners, np.array(stated, np.int16)[places])
    works, expressions, manifestations = branches.paths
    np.minimum.at(years, expressions, years[manifestations])
    np.minimum.at(years, works, years[manifestations])
    return years


def _filing_ranks(titles: list[str]) -> Ints:
    numbers: dict[str, int] = defaultdict(count().__next__)
    places = np.fromiter(map(numbers.__getitem__, titles), np.int32)
    _, by_title = unique_strings([tokenizer.normalize(title[:80]) for title in numbers])
    ranks = np.empty(len(titles), np.int32)
    ranks[stable_argsort(by_title[places])] = np.arange(len(titles))
    return ranks


def _editions(branches: Branches, entity_count: int) -> Ints:
    owners = np.repeat(np.arange(entity_count), np.diff(branches.reach.offsets))
    once, _ = distinct_pairs(owners, branches.paths[Kind.MANIFESTATION][branches.reach.values])
    return np.bincount(once, minlength=entity_count).astype(np.int32)


def foreign(table: TripleTable, branches: Branches) -> Mask:
    """The works, expressions and manifestations whose every stated language is not English."""
    owners, languages = table.literals(FRBR.language)
    english = np.ones(len(table), np.bool_)
    english[owners] = False
    english[owners[np.array([language == "eng" for language in languages], np.bool_)]] = True
    found = np.zeros(len(table), np.bool_)
    found[branches.paths] = True
    found[branches.paths[:, english[branches.paths[Kind.EXPRESSION]]]] = False
    return found
