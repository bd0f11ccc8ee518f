import numpy as np
import pytest

from graphsearch.index.arrays import contenders


@pytest.mark.parametrize("count", [1, 25, 78, 79, 80, 6000])
@pytest.mark.parametrize("different", [1, 7, 10**6])
def test_the_contenders_hold_the_highest_and_their_equals(count, different):
    scores = np.random.default_rng(count).integers(different, size=5000)
    least = sorted(scores, reverse=True)[:count][-1]
    assert set(np.flatnonzero(scores >= least)) <= set(contenders(scores, count))
