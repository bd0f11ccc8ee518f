"""The rows of a ranking, and which of them pass the filters."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from graphsearch.facets.filters import Selection
from graphsearch.index.arrays import Ints, Mask


@dataclass(frozen=True)
class Matches:
    units: Ints
    """Sorted."""
    branches: Ints
    """Negative for a unit that lies on no branch."""
    selection: Selection
    tests: dict[str, Mask]

    @cached_property
    def passing(self) -> Mask:
        return self.passing_without(None)

    def passing_without(self, ignored: str | None) -> Mask:
        """The rows that pass every group of filters but this one."""
        passing = np.ones(len(self.units), np.bool_)
        for group, passed in self.tests.items():
            if group != ignored:
                passing &= passed
        return passing


@dataclass(frozen=True)
class ValueCounts:
    """Indexed by the number of a value."""

    count: Ints
    """Results that have the value on a passing branch."""
    more: Ints
    """Units that selecting it would add."""
    offered: Mask
    """Whether selecting it would let another branch pass."""
