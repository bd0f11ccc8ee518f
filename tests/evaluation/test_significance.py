from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from graphsearch.evaluation.significance import holm, paired_t, randomization


def scores(seed, topics):
    """Reciprocal ranks, which tie often."""
    random = np.random.default_rng(seed)
    return 1 / random.integers(1, 4, topics), 1 / random.integers(1, 5, topics)


def two_sample_p(one, other, draws):
    return stats.permutation_test(
        (one, other),
        lambda x, y, axis: (x - y).mean(axis).round(9),
        permutation_type="samples",
        n_resamples=draws,
        random_state=1,
    ).pvalue


@pytest.mark.parametrize("seed", range(8))
def test_with_few_topics_the_randomization_test_is_exact(seed):
    one, other = scores(seed, 10)
    assert randomization(one - other, 0) == pytest.approx(two_sample_p(one, other, np.inf))


def test_the_randomization_test_is_two_sided_and_ignores_tied_topics():
    gains = np.array([0.5, 0.25, 0.1, *[0] * 40])
    assert randomization(gains, 0) == randomization(-gains, 0) == 2 / 2**3


@pytest.mark.parametrize("seed", range(2))
def test_with_many_it_is_close_and_repeatable(seed):
    one, other = scores(seed, 60)
    p = randomization(one - other, 0)
    assert p == pytest.approx(two_sample_p(one, other, 10_000), abs=0.025)
    assert p == randomization(one - other, 0) != randomization(one - other, 1)


def test_the_t_test_is_the_paired_one():
    one, other = scores(0, 30)
    assert paired_t(one - other) == pytest.approx(stats.ttest_rel(one, other).pvalue)


def test_equal_rankings_and_single_topics_do_not_differ():
    for gains in np.zeros(30), np.array([0.5]):
        assert paired_t(gains) == randomization(gains, 0) == 1


@pytest.mark.parametrize("seed", range(8))
def test_holms_correction_is_the_closed_bonferroni_test(seed):
    p = np.random.default_rng(seed).random(6).round(1) ** 3
    families = [family for size in range(1, 7) for family in combinations(range(6), size)]
    closed = [
        max(min(1, len(family) * min(p[list(family)])) for family in families if one in family)
        for one in range(6)
    ]
    assert holm(p) == pytest.approx(closed)
