import numpy as np
import pytest

from graphsearch.index import arrays
from graphsearch.index.arrays import top_k_candidates


@pytest.mark.parametrize("count", [1, 25, 78, 79, 80, 6000])
@pytest.mark.parametrize("different", [1, 7, 10**6])
def test_the_contenders_hold_the_highest_and_their_equals(count, different):
    scores = np.random.default_rng(count).integers(different, size=5000)
    least = sorted(scores, reverse=True)[:count][-1]
    assert set(np.flatnonzero(scores >= least)) <= set(top_k_candidates(scores, count))


@pytest.mark.parametrize("counted", [1, arrays.COUNTED])
@pytest.mark.parametrize("size", [1, 30, 10**9])
def test_both_ways_of_sorting(monkeypatch, counted, size):
    monkeypatch.setattr(arrays, "COUNTED", counted)
    first, second = np.random.default_rng(0).integers(size, size=(2, 500))
    assert arrays.stable_argsort(first).tolist() == np.argsort(first, kind="stable").tolist()
    assert list(zip(*arrays.distinct_pairs(first, second), strict=True)) == sorted(
        set(zip(first, second, strict=True))
    )
