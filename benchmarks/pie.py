"""Times the topic pie on a seeded synthetic taxonomy: 400,000 topics, a million works.

    python benchmarks/pie.py

A pie's time is counting every topic over the ranked rows, and choosing the two rings.
"""

import sys
from statistics import median
from time import perf_counter, process_time

import numpy as np

from graphsearch.browse.topics import Pie
from graphsearch.facets.taxonomy import Taxonomy

WORKS, BRANCHES, TOPICS_PER_WORK = 1_000_000, 1_100_000, 3
SHAPES = {
    "4 levels": (24, 150, 150_000, 249_826),
    "8 levels": (8, 40, 300, 2_000, 12_000, 60_000, 150_000, 175_652),
    "no hierarchy": (400_000,),
}
TARGET_MS = 100


def taxonomy(levels: tuple[int, ...], rng: np.random.Generator) -> Taxonomy:
    """Build a taxonomy with Zipf-distributed use, in which one topic in twenty has two parents."""
    starts = np.cumsum([0, *levels])
    size, level = starts[-1], np.repeat(np.arange(len(levels)), levels)
    lower = np.flatnonzero(level)
    lower = np.concatenate([lower, lower[::20]])
    upper = rng.integers(starts[level[lower] - 1], starts[level[lower]])
    use = rng.permutation(1 / (np.arange(size) + 30))
    works = np.repeat(np.arange(WORKS), TOPICS_PER_WORK)
    assigned = rng.choice(size, len(works), p=use / use.sum())
    assigned[:size] = np.arange(size)  # every topic has a work
    return Taxonomy.from_pairs(
        np.arange(size), level == 0, (lower, upper), (works, assigned), WORKS
    )


def time_pie(
    topics: Taxonomy, units: np.ndarray, rows: np.ndarray, works: np.ndarray
) -> list[float]:
    """Return the median wall and processor time of nine runs, in milliseconds."""
    times, passing = [], np.ones(len(units), np.bool_)
    for _ in range(10):
        wall, cpu = perf_counter(), process_time()
        assert Pie(topics, *topics.count(units, rows, passing, works)).sectors()
        times.append((perf_counter() - wall, process_time() - cpu))
    return [1000 * median(column) for column in zip(*times[1:], strict=True)]


def main() -> None:
    rng, slowest = np.random.default_rng(0), 0.0
    works = np.sort(np.arange(BRANCHES, dtype=np.int32) % WORKS)
    print("| taxonomy | results | ms | processor, ms |\n|---|---|---|---|")
    for shape, levels in SHAPES.items():
        topics = taxonomy(levels, rng)
        for size in (100_000, 900_000):
            branch_ids = np.flatnonzero(np.isin(works, rng.choice(WORKS, size, replace=False)))
            rows = branch_ids.astype(np.int32)
            # Manifestations are numbered without regard to their works.
            shuffled = np.arange(size, dtype=np.int32), rng.permutation(rows)[:size]
            for name, ranked in (("works", (works[rows], rows)), ("manifestations", shuffled)):
                wall, cpu = time_pie(topics, *ranked, works)
                print(f"| {shape} | {size:,} {name} | {wall:.0f} | {cpu:.0f} |", flush=True)
                slowest = max(slowest, cpu)
    sys.exit(f"over {TARGET_MS} ms" if slowest > TARGET_MS else 0)


if __name__ == "__main__":
    main()
