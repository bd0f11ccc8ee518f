"""Which class a heading belongs in, by the votes of the works that have it."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from graphsearch.ontology import topics

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]

NOWHERE = -1
CLASSES = list(topics.CLASSES)
NUMBERS: dict[str, int] = {topic: number for number, topic in enumerate(CLASSES)}

# What a vote counts for, where that of a work with a class number counts 1.
BY_FORM = 0.05
CUE = 2.5
GUESS, ALL_GUESSES = 0.3, 0.8
"""Unchecked, guesses feed on each other: headings that go together would drift off as one."""

ROUNDS = 3
"""How many works away from a class number or a cue a heading may be, and still be placed."""
MIN_VOTES = 6
MIN_SHARE = 0.4
"""A heading with so many votes, and no such share of them in any one area, is scattered."""
CLASS_SHARE = 0.25
"""Of its area's votes. A heading that has no more in any one class hangs beneath the area."""

_AREAS = np.array([NUMBERS[topics.AREA_OF[topic]] for topic in CLASSES])
_WORTH = np.array([BY_FORM if topic in topics.BY_FORM else 1.0 for topic in CLASSES])


class Votes(NamedTuple):
    """Side by side: what is voted on, the class voted for, and the vote's weight."""

    items: Ints
    classes: Ints
    weights: Floats

    def plus(self, other: "Votes") -> "Votes":
        return Votes(*(np.concatenate(both) for both in zip(self, other, strict=True)))

    def capped(self, most: float) -> "Votes":
        """Scaled down wherever those on one item weigh more together."""
        sums = np.bincount(self.items, self.weights).astype(float)
        return self._replace(weights=self.weights * most / sums.clip(most)[self.items])


@dataclass(frozen=True)
class Verdict:
    """For each item."""

    classes: Ints
    shares: Floats
    """Of its votes, those for the area that won."""
    turnout: Floats

    @classmethod
    def of(cls, votes: Votes, item_count: int) -> Self:
        """The area is chosen first, so that votes spread over its classes are not lost."""
        items, classes, weights = votes
        turnout = np.bincount(items, weights, item_count).astype(float)
        areas, in_area = _winners(Votes(items, _AREAS[classes], weights), item_count)
        finer = (_AREAS[classes] == areas[items]) & (classes != areas[items])
        best, in_class = _winners(Votes(items[finer], classes[finer], weights[finer]), item_count)
        chosen = np.where(in_class > CLASS_SHARE * in_area, best, areas)
        return cls(chosen, in_area / turnout.clip(1e-9), turnout)

    @property
    def scattered(self) -> NDArray[np.bool_]:
        return (self.turnout >= MIN_VOTES) & (self.shares < MIN_SHARE)


def _winners(votes: Votes, item_count: int) -> tuple[Ints, Floats]:
    """Each item's class with the most weight, and that weight. A tie goes to the first class."""
    keys, places = np.unique(votes.items * len(CLASSES) + votes.classes, return_inverse=True)
    # Rounded, or the order in which the records were loaded could decide a tie.
    sums = np.bincount(places, votes.weights, len(keys)).round(6)
    items, classes = np.divmod(keys, len(CLASSES))
    most, winners = np.zeros(item_count), np.full(item_count, len(CLASSES))
    np.maximum.at(most, items, sums)
    leading = sums == most[items]
    np.minimum.at(winners, items[leading], classes[leading])
    return np.where(winners < len(CLASSES), winners, NOWHERE), most


@dataclass(frozen=True)
class Uses:
    works: Ints
    headings: Ints
    """Beside ``works``. A pair occurs once."""
    classes: Ints
    """Of each work; NOWHERE if it has none."""
    is_firm: NDArray[np.bool_]
    """Whether a work's class is that of its number or form, and not merely one of its headings."""
    heading_count: int

    def by_class_numbers(self) -> Verdict:
        return Verdict.of(self._stated(), self.heading_count)

    def place(self, cues: Votes) -> Ints:
        """The class of each heading. A work without one votes as its other headings suggest."""
        firm = self._stated().plus(cues)
        verdict = Verdict.of(firm, self.heading_count)
        is_sure = self.is_firm & (_WORTH[self.classes] == 1)
        unsure = ~is_sure[self.works]
        works, headings = self.works[unsure], self.headings[unsure]
        for _ in range(ROUNDS):
            trust = verdict.shares**2 * verdict.turnout.clip(max=1)
            suggested = _cast(works, verdict.classes[headings], trust[headings])
            guess = Verdict.of(suggested, len(self.classes))
            strength = GUESS * guess.shares * guess.turnout.clip(max=1)
            guessed = _cast(headings, guess.classes[works], strength[works]).capped(ALL_GUESSES)
            verdict = Verdict.of(firm.plus(guessed), self.heading_count)
        return verdict.classes

    def _stated(self) -> Votes:
        classes = self.classes[self.works]
        return _cast(
            self.headings, classes, np.where(self.is_firm[self.works], _WORTH[classes], BY_FORM)
        )


def _cast(items: Ints, classes: Ints, weights: Floats) -> Votes:
    valid = classes != NOWHERE
    return Votes(items[valid].astype(np.int64), classes[valid], weights[valid])
