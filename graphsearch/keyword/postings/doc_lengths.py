"""Document lengths in tokens, for the rankers that treat parts of the graph as flat documents.

A branch is a path from a work to a manifestation, with its agents and subjects.
"""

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
    """The lengths of three kinds of document: entities, whole records and relations."""

    own: Ints
    """For each entity, the length of its own text."""
    records: Ints
    """By entity id, the length of a manifestation's record: all the text on its branches."""
    is_first: Mask
    """Marks the first (entity, branch) pair in ``Branches.reach`` per entity and manifestation."""
    relations: Floats
    """For each link property, the length of the texts at both ends of all its links."""

    @classmethod
    def build(cls, postings: Postings, branches: Branches, links: LinkGraph) -> Self:
        """Count the tokens in the inverted index."""
        size, passages = len(links), postings.passages.entities
        passage_lengths = np.bincount(postings.passage_ids, minlength=len(passages))
        own = np.bincount(passages, passage_lengths, size).astype(np.int32)

        members = branches.reach.row_ids().astype(np.int64)
        records = branches.paths[Kind.MANIFESTATION][branches.reach.values]
        pairs = members << 32 | records
        order = np.argsort(pairs, kind="stable")
        is_first = np.zeros(len(pairs), np.bool_)
        is_first[order] = run_starts(pairs[order])
        record_lengths = np.bincount(records[is_first], own[members[is_first]], size)
        relations = np.bincount(links.properties, own[links.targets], len(links.property_iris))
        return cls(own, record_lengths.astype(np.int32), is_first, relations.astype(np.float64))
