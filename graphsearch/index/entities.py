"""The table of entities: each one's IRI, kind and label, and the values that results sort by."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import count
from typing import Self

import numpy as np

from graphsearch.index import arrays, filing
from graphsearch.index.arrays import Ints, Mask, Ragged, StringArray
from graphsearch.index.branches import Branches
from graphsearch.index.triple_table import TripleTable
from graphsearch.model import Node
from graphsearch.ontology.terms import DERIVATIONS, FRBR, GS, LABELS, Kind

NO_YEAR = 9999


@dataclass(frozen=True)
class Entities:
    """Columns indexed by entity id. Ids run in order of kind (works first), then IRI."""

    iris: StringArray
    labels: StringArray
    kinds: Ints  # values of Kind
    kind_offsets: Ints  # the first id of each kind, then the number of entities
    years: Ints
    """The earliest known year of the entity or its manifestations, or ``NO_YEAR``."""
    filing_ranks: Ints  # the position in order of filing title
    editions: Ints
    """The number of manifestations on the entity's branches (work-to-manifestation paths)."""
    originals: Ragged
    """For each work, the works that it adapts, studies or supplements."""
    predecessors: Ragged  # for each work, the works that it is a sequel to

    @classmethod
    def build(cls, table: TripleTable, branches: Branches) -> Self:
        """Build the columns from the triples."""
        labels = _first_values(table, table.iris, *LABELS)
        return cls(
            iris=StringArray.of(table.iris),
            labels=StringArray.of(labels),
            kinds=table.kinds,
            kind_offsets=table.kinds.searchsorted(np.arange(len(Kind) + 1)),
            years=_years(table, branches),
            filing_ranks=_filing_ranks(_first_values(table, labels, GS.filing_title)),
            editions=_edition_counts(branches, len(table)),
            originals=Ragged.from_pairs(*table.links(*DERIVATIONS), len(table)),
            predecessors=Ragged.from_pairs(*table.links(FRBR.successor_to), len(table)),
        )

    def __len__(self) -> int:
        return len(self.kinds)

    def ids_of_kind(self, kind: Kind) -> range:
        """Return the range of ids of all entities of one kind."""
        return range(self.kind_offsets[kind], self.kind_offsets[kind + 1])

    def kind(self, entity: int) -> Kind:
        """Return the kind of an entity, such as work or person."""
        return Kind(self.kinds[entity])

    def are_agents(self, entities: Ints) -> Mask:
        """Return a mask of the entities that are persons or corporate bodies."""
        kinds = self.kinds[entities]
        agents: Mask = (kinds == Kind.PERSON) | (kinds == Kind.CORPORATE_BODY)
        return agents

    def find(self, iri: str) -> int | None:
        """Return the id of the entity with this IRI, or None."""
        for kind in Kind:
            ids = self.ids_of_kind(kind)
            if (entity := self.iris.find(iri, ids.start, ids.stop)) is not None:
                return entity
        return None

    def node(self, entity: int) -> Node:
        """Return an entity as the API shows it: IRI, type and label."""
        return Node(id=self.iris[entity], type=self.kind(entity).key, label=self.labels[entity])

    def year(self, entity: int) -> int | None:
        """Return an entity's year, or None if it is unknown."""
        year = int(self.years[entity])
        return None if year == NO_YEAR else year


def _first_values(table: TripleTable, defaults: list[str], *properties: str) -> list[str]:
    """Return each entity's first literal for the properties, or its default if it has none."""
    subjects, values = table.literals(*properties)
    result = np.array(defaults, object)
    result[subjects[::-1]] = np.array(values, object)[::-1]
    return list(result.tolist())


def _years(table: TripleTable, branches: Branches) -> Ints:
    years = np.full(len(table), NO_YEAR, np.int16)
    subjects, text_ids, texts = table.distinct_literals(FRBR.year, FRBR.work_date)
    stated = [int(v) if v.isdecimal() and len(v) <= 4 else NO_YEAR for v in texts]
    np.minimum.at(years, subjects, np.array(stated, np.int16)[text_ids])
    works, expressions, manifestations = branches.paths
    np.minimum.at(years, expressions, years[manifestations])
    np.minimum.at(years, works, years[manifestations])
    return years


def _filing_ranks(titles: list[str]) -> Ints:
    """Return each title's position in alphabetical order, with numbers in numeric order."""
    vocabulary: dict[str, int] = defaultdict(count().__next__)
    title_ids = np.fromiter(map(vocabulary.__getitem__, titles), np.int32)
    _, by_title = arrays.unique_strings([filing.title_key(title) for title in vocabulary])
    ranks = np.empty(len(titles), np.int32)
    ranks[arrays.stable_argsort(by_title[title_ids])] = np.arange(len(titles))
    return ranks


def _edition_counts(branches: Branches, entity_count: int) -> Ints:
    manifestations = branches.paths[Kind.MANIFESTATION][branches.reach.values]
    entities, _ = arrays.distinct_pairs(branches.reach.row_ids(), manifestations)
    return np.bincount(entities, minlength=entity_count).astype(np.int32)


def non_english_mask(table: TripleTable, branches: Branches) -> Mask:
    """Mark the works, expressions and manifestations whose stated languages exclude English."""
    subjects, languages = table.literals(FRBR.language)
    may_be_english = np.ones(len(table), np.bool_)
    may_be_english[subjects] = False
    may_be_english[subjects[np.array([code == "eng" for code in languages], np.bool_)]] = True
    is_foreign = np.zeros(len(table), np.bool_)
    is_foreign[branches.paths] = True
    is_foreign[branches.paths[:, may_be_english[branches.paths[Kind.EXPRESSION]]]] = False
    return is_foreign
