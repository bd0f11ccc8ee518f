"""Times the topic pie on a seeded synthetic taxonomy: 400,000 topics, a million works.

    python benchmarks/pie.py

A pie's time is counting every topic over the ranked rows, and choosing the two rings.
"""

import sys
from statistics import median
from time import perf_counter, process_time

import numpy as np

from graphsearch.browse.topics.pie import Pie
from graphsearch.facets.taxonomy import Taxonomy

WORKS, BRANCHES, TOPICS_A_WORK = 1_000_000, 1_100_000, 3
SHAPES = {
    "4 levels": (24, 150, 150_000, 249_826),
    "8 levels": (8, 40, 300, 2_000, 12_000, 60_000, 150_000, 175_652),
    "no hierarchy": (400_000,),
}
TARGET = 100
"""Milliseconds."""


def taxonomy(levels: tuple[int, ...], chance: np.random.Generator) -> Taxonomy:
    """One topic in twenty has two parents. Their use follows Zipf's law, in a random order."""
    starts = np.cumsum([0, *levels])
    size, level = starts[-1], np.repeat(np.arange(len(levels)), levels)
    lower = np.flatnonzero(level)
    lower = np.concatenate([lower, lower[::20]])
    upper = chance.integers(starts[level[lower] - 1], starts[level[lower]])
    use = chance.permutation(1 / (np.arange(size) + 30))
    works = np.repeat(np.arange(WORKS), TOPICS_A_WORK)
    filed = chance.choice(size, len(works), p=use / use.sum())
    filed[:size] = np.arange(size)  # every topic has a work
    return Taxonomy.of(np.arange(size), level == 0, (lower, upper), (works, filed), WORKS)


def timed(topics: Taxonomy, units: np.ndarray, rows: np.ndarray, works: np.ndarray) -> list[float]:
    """The median of nine runs, by the clock and in processor time."""
    times, passing = [], np.ones(len(units), np.bool_)
    for _ in range(10):
        clock, used = perf_counter(), process_time()
        assert Pie(topics, *topics.count(units, rows, passing, works)).sectors()
        times.append((perf_counter() - clock, process_time() - used))
    return [1000 * median(column) for column in zip(*times[1:], strict=True)]


def main() -> None:
    chance, slowest = np.random.default_rng(0), 0.0
    works = np.sort(np.arange(BRANCHES, dtype=np.int32) % WORKS)
    print("| taxonomy | results | ms | processor, ms |\n|---|---|---|---|")
    for shape, levels in SHAPES.items():
        topics = taxonomy(levels, chance)
        for size in (100_000, 900_000):
            found = np.flatnonzero(np.isin(works, chance.choice(WORKS, size, replace=False)))
            rows = found.astype(np.int32)
            # Manifestations are numbered without regard to their works.
            shuffled = np.arange(size, dtype=np.int32), chance.permutation(rows)[:size]
            for name, ranked in (("works", (works[rows], rows)), ("manifestations", shuffled)):
                clock, used = timed(topics, *ranked, works)
                print(f"| {shape} | {size:,} {name} | {clock:.0f} | {used:.0f} |", flush=True)
                slowest = max(slowest, used)
    sys.exit(f"over {TARGET} ms" if slowest > TARGET else 0)


if __name__ == "__main__":
    main()
