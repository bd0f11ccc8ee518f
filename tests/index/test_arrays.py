import numpy as np
import pytest

from graphsearch.index import arrays
from graphsearch.index.arrays import top_k_candidates


@pytest.mark.parametrize("count", [1, 25, 78, 79, 80, 6000])
@pytest.mark.parametrize("distinct", [1, 7, 10**6])
def test_top_k_candidates_include_the_highest_scores_and_their_ties(count, distinct):
    scores = np.random.default_rng(count).integers(distinct, size=5000)
    least = sorted(scores, reverse=True)[:count][-1]
    assert set(np.flatnonzero(scores >= least)) <= set(top_k_candidates(scores, count))


@pytest.mark.parametrize("threshold", [1, arrays.COUNTING_SORT_MIN])
@pytest.mark.parametrize("size", [1, 30, 10**9])
def test_counting_sort_and_comparison_sort(monkeypatch, threshold, size):
    monkeypatch.setattr(arrays, "COUNTING_SORT_MIN", threshold)
    first, second = np.random.default_rng(0).integers(size, size=(2, 500))
    assert arrays.stable_argsort(first).tolist() == np.argsort(first, kind="stable").tolist()
    assert list(zip(*arrays.distinct_pairs(first, second), strict=True)) == sorted(
        set(zip(first, second, strict=True))
    )
