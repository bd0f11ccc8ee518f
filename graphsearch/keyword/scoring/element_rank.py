"""ElemRank, the PageRank variant of XRANK, computed on the graph seen as nested XML elements.

A work contains its expressions, which contain their manifestations, which contain their items.
Every other link is a reference. A document is an outermost element with all that it contains.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from graphsearch.index.arrays import Floats, Ints, Mask, Ragged, csr_offsets
from graphsearch.index.links import LinkGraph
from graphsearch.ontology.terms import Kind

CONTAINERS = (Kind.WORK, Kind.EXPRESSION, Kind.MANIFESTATION)
"""The kinds of entity that contain others, outermost first."""
P_REFERENCE, P_DOWN, P_UP = 0.35, 0.25, 0.25
"""How often the random surfer follows a reference, enters a child or goes up. Else it jumps."""
_TOLERANCE = 2e-5

_CHILD_KIND = np.full(len(Kind), -1)
_CHILD_KIND[list(CONTAINERS)] = Kind.EXPRESSION, Kind.MANIFESTATION, Kind.ITEM


@dataclass(frozen=True)
class ElementRank:
    """Every entity's ElemRank, and the directed links that it was computed from."""

    ranks: Floats
    """ElemRank, scaled so that the mean is 1."""
    outgoing: Ragged
    """What each entity contains or refers to. ``LinkGraph`` mixes these with incoming links."""

    @classmethod
    def build(cls, links: LinkGraph, kinds: Ints) -> Self:
        """Compute the ranks from the link graph and the kind of each entity."""
        sources = np.repeat(np.arange(len(links)), np.diff(links.offsets))[links.is_forward]
        targets = links.targets[links.is_forward]
        outgoing = Ragged(csr_offsets(sources, len(links)), targets)
        return cls(_power_iteration(sources, targets, kinds).astype(np.float32), outgoing)


def are_nested(kinds: Ints, outer: Ints, inner: Ints) -> Mask:
    """Mark the links from ``outer`` to ``inner`` that are containment, not references."""
    nested: Mask = _CHILD_KIND[kinds[outer]] == kinds[inner]
    return nested


def _power_iteration(sources: Ints, targets: Ints, kinds: Ints) -> Floats:
    size, nested = len(kinds), are_nested(kinds, sources, targets)
    jumps = _jump_probabilities(sources[nested], targets[nested], size)
    starts, ends, probabilities = _transitions(sources, targets, nested, size)
    ranks, change = jumps, np.inf
    while change > _TOLERANCE:
        moved = np.bincount(ends, ranks[starts] * probabilities, size)
        updated = moved + (1 - moved.sum()) * jumps  # from a dead end, it always jumps
        ranks, change = updated, np.abs(updated - ranks).sum()
    return ranks * size


def _jump_probabilities(outer: Ints, inner: Ints, size: int) -> Floats:
    """Return where a jump lands: on a uniformly chosen element of a uniformly chosen document."""
    documents = np.arange(size)
    np.minimum.at(documents, inner, outer)  # an omnibus counts under its first expression
    for _ in CONTAINERS:
        documents = documents[documents]
    sizes = np.bincount(documents)
    jumps: Floats = 1 / sizes[documents] / np.count_nonzero(sizes)
    return jumps


def _transitions(
    sources: Ints, targets: Ints, nested: Mask, size: int
) -> tuple[Ints, Ints, Floats]:
    """Return each step's start, end and probability. A missing kind of step cedes its share."""
    starts = [sources[~nested], sources[nested], targets[nested]]
    ends = [targets[~nested], targets[nested], sources[nested]]
    shares = (P_REFERENCE, P_DOWN, P_UP)
    choices = [np.bincount(start, minlength=size) for start in starts]
    available = np.dot(shares, np.array(choices) > 0)
    probabilities = [
        sum(shares) * share / available[start] / count[start]
        for share, start, count in zip(shares, starts, choices, strict=True)
    ]
    return np.concatenate(starts), np.concatenate(ends), np.concatenate(probabilities)
