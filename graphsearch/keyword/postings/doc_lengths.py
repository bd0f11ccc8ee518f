"""The lengths, in words, of the documents that flat rankers make of the graph."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from graphsearch.index.arrays import Floats, Ints, Mask, run_starts
from graphsearch.index.branches import Branches
from graphsearch.index.links import LinkGraph
from graphsearch.keyword.postings.inverted_index import Postings
from graphsearch.ontology.terms import Kind


@dataclass(frozen=True)
class DocLengths:
    own: Ints
    """For each entity, of its own text."""
    records: Ints
    """For each entity that is a manifestation, of the text of everything on its branches."""
    once: Mask
    """Beside ``Branches.reach.values``: true on one of an entity's branches to a manifestation."""
    relations: Floats
    """For each link property, of the texts at both ends of all its links."""

    @classmethod
    def build(cls, postings: Postings, branches: Branches, links: LinkGraph) -> Self:
        size, passages = len(links), postings.passages.entities
        words = np.bincount(postings.passage_numbers, minlength=len(passages))
        own = np.bincount(passages, words, size).astype(np.int32)

        members = np.repeat(np.arange(size), np.diff(branches.reach.offsets))
        records = branches.paths[Kind.MANIFESTATION][branches.reach.values]
        pairs = members << 32 | records
        order = np.argsort(pairs, kind="stable")
        once = np.zeros(len(pairs), np.bool_)
        once[order] = run_starts(pairs[order])
        relations = np.bincount(links.properties, own[links.targets], len(links.property_iris))
        return cls(
            own=own,
            records=np.bincount(records[once], own[members[once]], size).astype(np.int32),
            once=once,
            relations=relations.astype(np.float64),
        )
