"""Assigns each subject heading to a class, by the votes of the works that have the heading.

The classes are those of ``ontology/topics.ttl``. Each lies in a broad *area*, which is also a
class. ``docs/site/topics.md`` explains the weights.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from graphsearch.index.arrays import Ints, Mask
from graphsearch.ontology import topics

Floats = NDArray[np.floating[Any]]

NO_ID = -1  # in place of the id of a class or topic
CLASSES = list(topics.CLASSES)
CLASS_IDS: dict[str, int] = {topic: i for i, topic in enumerate(CLASSES)}

# The weights of votes. A work with a class number has weight 1.
FORM_WEIGHT = 0.05  # a work whose class is only a form, such as maps, or comes from a heading
CUE_WEIGHT = 2.5  # shared by a heading's cues: its words that suggest a class
GUESS_WEIGHT, MAX_GUESS_TOTAL = 0.3, 0.8
"""The most that one work with a guessed class weighs, and that all such on one heading do."""

ROUNDS = 3
"""How often classes are propagated from headings to unclassified works, and back to headings."""
MIN_VOTES = 6
MIN_SHARE = 0.4
"""A heading with ``MIN_VOTES``, and less than this share of them in any area, is scattered."""
CLASS_SHARE = 0.25
"""A class needs more than this share of its area's votes. Otherwise the area itself is chosen."""

_AREAS = np.array([CLASS_IDS[topics.AREA_OF[topic]] for topic in CLASSES])
_WEIGHTS = np.array([FORM_WEIGHT if topic in topics.FORM_CLASSES else 1.0 for topic in CLASSES])


class Votes(NamedTuple):
    """Votes as parallel arrays: the item (a heading or a work), its class, and the weight."""

    items: Ints
    classes: Ints
    weights: Floats

    def plus(self, other: "Votes") -> "Votes":
        """Return both sets of votes together."""
        return Votes(*(np.concatenate(both) for both in zip(self, other, strict=True)))

    def capped(self, limit: float) -> "Votes":
        """Scale down the votes on each item, so that they weigh at most ``limit`` together."""
        sums = np.bincount(self.items, self.weights).astype(float)
        return self._replace(weights=self.weights * limit / sums.clip(limit)[self.items])


@dataclass(frozen=True)
class Tally:
    """The outcome of a vote, for each item."""

    classes: Ints  # the winning class, or NO_ID
    shares: Floats  # the share of the votes that went to the winning area
    totals: Floats  # the total weight of the votes

    @classmethod
    def count(cls, votes: Votes, item_count: int) -> Self:
        """Count the votes. The area is chosen first, so that votes spread over it are not lost."""
        items, classes, weights = votes
        totals = np.bincount(items, weights, item_count).astype(float)
        areas, in_area = _winners(Votes(items, _AREAS[classes], weights), item_count)
        finer = (_AREAS[classes] == areas[items]) & (classes != areas[items])
        best, in_class = _winners(Votes(items[finer], classes[finer], weights[finer]), item_count)
        chosen = np.where(in_class > CLASS_SHARE * in_area, best, areas)
        return cls(chosen, in_area / totals.clip(1e-9), totals)

    @property
    def scattered(self) -> Mask:
        """Whether each item has many votes, but no area with a clear share of them."""
        return (self.totals >= MIN_VOTES) & (self.shares < MIN_SHARE)


def _winners(votes: Votes, item_count: int) -> tuple[Ints, Floats]:
    """Return each item's class with the most weight, and that weight. Ties go to the first."""
    keys, inverse = np.unique(votes.items * len(CLASSES) + votes.classes, return_inverse=True)
    # Rounded, or the order in which the records were loaded could decide a tie.
    sums = np.bincount(inverse, votes.weights, len(keys)).round(6)
    items, classes = np.divmod(keys, len(CLASSES))
    most, winners = np.zeros(item_count), np.full(item_count, len(CLASSES))
    np.maximum.at(most, items, sums)
    leading = sums == most[items]
    np.minimum.at(winners, items[leading], classes[leading])
    return np.where(winners < len(CLASSES), winners, NO_ID), most


@dataclass(frozen=True)
class HeadingUses:
    """Which works have which headings, and the class of each work."""

    works: Ints
    headings: Ints  # with ``works``, the distinct pairs of a work and one of its headings
    classes: Ints  # by work id
    is_explicit: Mask
    """By work id: whether the class comes from a class number or form, not from a heading."""
    heading_count: int

    def by_class_numbers(self) -> Tally:
        """Classify the headings only by the works' own classes."""
        return Tally.count(self._direct_votes(), self.heading_count)

    def classify(self, cues: Votes) -> Ints:
        """Return each heading's class. An unclassified work votes as its other headings suggest."""
        direct = self._direct_votes().plus(cues)
        tally = Tally.count(direct, self.heading_count)
        is_sure = self.is_explicit & (_WEIGHTS[self.classes] == 1)
        unsure = ~is_sure[self.works]
        works, headings = self.works[unsure], self.headings[unsure]
        for _ in range(ROUNDS):
            trust = tally.shares**2 * tally.totals.clip(max=1)
            suggested = _valid_votes(works, tally.classes[headings], trust[headings])
            guess = Tally.count(suggested, len(self.classes))
            strength = GUESS_WEIGHT * guess.shares * guess.totals.clip(max=1)
            guessed = _valid_votes(headings, guess.classes[works], strength[works])
            # Uncapped, guesses would reinforce each other.
            tally = Tally.count(direct.plus(guessed.capped(MAX_GUESS_TOTAL)), self.heading_count)
        return tally.classes

    def _direct_votes(self) -> Votes:
        classes = self.classes[self.works]
        weights = np.where(self.is_explicit[self.works], _WEIGHTS[classes], FORM_WEIGHT)
        return _valid_votes(self.headings, classes, weights)


def _valid_votes(items: Ints, classes: Ints, weights: Floats) -> Votes:
    valid = classes != NO_ID
    return Votes(items[valid].astype(np.int64), classes[valid], weights[valid])
