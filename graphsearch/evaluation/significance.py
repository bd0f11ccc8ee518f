"""Paired significance tests: whether two rankings differ by more than chance over the topics."""

from collections.abc import Sequence
from itertools import combinations
from typing import Literal, TypedDict

import numpy as np

from graphsearch.evaluation.ranking import MEASURES, RankingScores
from graphsearch.index.arrays import Floats

Test = Literal["randomization", "t"]

ALPHA = 0.05  # the significance level
RESAMPLES = 100_000
_BATCH = 1 << 20
"""About how many signs the randomization test holds in memory at once."""
_EPSILON = 1e-9  # a smaller difference is a tie


class Difference(TypedDict):
    """The comparison of one ranking with a baseline on one measure."""

    measure: str
    ranking: str
    baseline: str
    difference: float
    """The ranking's mean minus the baseline's."""
    wins: int  # topics on which the ranking beats the baseline
    losses: int
    p: float
    """The two-sided p-value."""
    adjusted_p: float
    """The p-value after Holm's correction over all comparisons of this measure."""


def compare(
    runs: list[RankingScores], test: Test, seed: int, *, all_pairs: bool
) -> list[Difference]:
    """Test each ranking against the first or, with ``all_pairs``, against each earlier one."""
    pairs = [pair for pair in combinations(runs, 2) if all_pairs or pair[0] is runs[0]]
    tests = []
    for measure in MEASURES:
        gains = [_per_topic(run, measure) - _per_topic(base, measure) for base, run in pairs]
        p = [paired_t(gain) if test == "t" else randomization(gain, seed) for gain in gains]
        tests += [
            Difference(
                measure=measure,
                ranking=run["ranking"],
                baseline=baseline["ranking"],
                difference=float(gain.mean()),
                wins=int(np.count_nonzero(gain > _EPSILON)),
                losses=int(np.count_nonzero(gain < -_EPSILON)),
                p=raw,
                adjusted_p=adjusted,
            )
            for (baseline, run), gain, raw, adjusted in zip(pairs, gains, p, holm(p), strict=True)
        ]
    return tests


def _per_topic(run: RankingScores, measure: str) -> Floats:
    return np.array([scores[measure] for scores in run["per_topic"].values()])


def randomization(gains: Floats, seed: int) -> float:
    """Return the p-value of Fisher's randomization test, exact if RESAMPLES covers all cases."""
    from scipy import stats

    gains = gains[np.abs(gains) > _EPSILON]
    if len(gains) < 2:
        return 1.0
    result = stats.permutation_test(
        (gains,),
        lambda sample, axis: np.abs(sample.sum(axis)).round(9),  # equal sums must compare equal
        permutation_type="samples",  # with one sample, this flips its signs
        alternative="greater",
        n_resamples=RESAMPLES,
        batch=_BATCH // len(gains) + 1,
        rng=seed,
    )
    return float(result.pvalue)


def paired_t(gains: Floats) -> float:
    """Return the p-value of Student's t-test on the per-topic differences."""
    from scipy import stats

    if np.ptp(gains) <= _EPSILON:  # t is undefined without variance
        return float(len(gains) < 2 or abs(gains[0]) <= _EPSILON)
    return float(stats.ttest_1samp(gains, 0).pvalue)


def holm(p: Sequence[float]) -> list[float]:
    """Return the p-values adjusted by Holm's method, which controls the family-wise error rate."""
    order = np.argsort(p)
    adjusted = np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(np.array(p)[order] * np.arange(len(p), 0, -1))
    return [min(value, 1.0) for value in adjusted.tolist()]
