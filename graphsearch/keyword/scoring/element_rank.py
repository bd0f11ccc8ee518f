"""The graph as XRANK sees it: nested elements that refer to others, each with a rank.

A work contains its expressions, they their manifestations, and those their items. Every other
link is a reference. A document is an element that nothing contains, with all that is inside it.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from graphsearch.index.arrays import Floats, Ints, Mask, Ragged, offsets_of
from graphsearch.index.links import LinkGraph
from graphsearch.ontology.terms import Kind

CONTAINERS = (Kind.WORK, Kind.EXPRESSION, Kind.MANIFESTATION)
"""The outermost first."""
REFERENCE, DOWN, UP = 0.35, 0.25, 0.25
"""How often the surfer follows a reference, enters an element and leaves one. Else it jumps."""
_TOLERANCE = 2e-5

_CONTENT = np.full(len(Kind), -1)
_CONTENT[list(CONTAINERS)] = Kind.EXPRESSION, Kind.MANIFESTATION, Kind.ITEM


@dataclass(frozen=True)
class ElementRank:
    ranks: Floats
    """ElemRank, scaled so that the mean is 1."""
    outgoing: Ragged
    """What each entity contains or refers to. ``Links`` mixes these with a hub's referrers."""

    @classmethod
    def build(cls, links: LinkGraph, kinds: Ints) -> Self:
        sources = np.repeat(np.arange(len(links)), np.diff(links.offsets))[links.forward]
        targets = links.targets[links.forward]
        outgoing = Ragged(offsets_of(sources, len(links)), targets)
        return cls(_ranks(sources, targets, kinds).astype(np.float32), outgoing)


def are_nested(kinds: Ints, outer: Ints, inner: Ints) -> Mask:
    """Which of these links are containment."""
    nested: Mask = _CONTENT[kinds[outer]] == kinds[inner]
    return nested


def _ranks(sources: Ints, targets: Ints, kinds: Ints) -> Floats:
    size, nested = len(kinds), are_nested(kinds, sources, targets)
    jumps = _jumps(sources[nested], targets[nested], size)
    starts, ends, chances = _moves(sources, targets, nested, size)
    ranks, change = jumps, np.inf
    while change > _TOLERANCE:
        moved = np.bincount(ends, ranks[starts] * chances, size)
        following = moved + (1 - moved.sum()) * jumps  # from a dead end, it always jumps
        ranks, change = following, np.abs(following - ranks).sum()
    return ranks * size


def _jumps(outer: Ints, inner: Ints, size: int) -> Floats:
    """To any document alike, and there to any element alike."""
    documents = np.arange(size)
    np.minimum.at(documents, inner, outer)  # an omnibus counts under its first expression
    for _ in CONTAINERS:
        documents = documents[documents]
    sizes = np.bincount(documents)
    jumps: Floats = 1 / sizes[documents] / np.count_nonzero(sizes)
    return jumps


def _moves(sources: Ints, targets: Ints, nested: Mask, size: int) -> tuple[Ints, Ints, Floats]:
    """Every step and its chance. The share of a way that an element lacks goes to its others."""
    starts = [sources[~nested], sources[nested], targets[nested]]
    ends = [targets[~nested], targets[nested], sources[nested]]
    shares = (REFERENCE, DOWN, UP)
    choices = [np.bincount(start, minlength=size) for start in starts]
    available = np.dot(shares, np.array(choices) > 0)
    chances = [
        sum(shares) * share / available[start] / count[start]
        for share, start, count in zip(shares, starts, choices, strict=True)
    ]
    return np.concatenate(starts), np.concatenate(ends), np.concatenate(chances)
