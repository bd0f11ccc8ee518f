"""Measures how the cost of grouping grows when one author or one title has very many records.

    python benchmarks/grouping_growth.py

The records are synthetic. Four times the records should take about four times as long.
"""

import gc
import random
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from graphsearch.grouping.agents import cluster_agents
from graphsearch.grouping.agents.contexts import Contexts
from graphsearch.grouping.heading_stats import HeadingStats, word_test
from graphsearch.grouping.works import pipeline
from graphsearch.grouping.works.candidates import WorkCandidate
from graphsearch.ingest.description_cache import describe_records, unpack_features
from graphsearch.loaders.record import Record, data_field
from graphsearch.loaders.systems import Systems
from graphsearch.storage.record_store import SourceRecord

SIZES = (10_000, 40_000)
RANDOM = random.Random(0)


def word() -> str:
    return "".join(RANDOM.choices("abcdefghilmnoprstu", k=7)).title()


def book(number: int, author: str, title: str, subtitle: str = "", original: str = "") -> Record:
    texts = {
        "100": [("a", author)],
        "240": [("a", original)],
        "245": [("a", title), ("b", subtitle)],
    }
    fields = [data_field(tag, "10", parts) for tag, parts in texts.items() if parts[0][1]]
    return Record("00000nam a2200000 i 4500", [f"001{number}", *fields])


SHAPES: dict[str, Callable[[int], Record]] = {
    "one author, many titles": lambda n: book(n, "Moor, Ann", f"{word()} {word()}"),
    "one author, titles a word apart": lambda n: book(n, "Moor, Ann", f"Report on {word()}"),
    "one author and title": lambda n: book(n, "Moor, Ann", "Tides"),
    "one title, many subtitles": lambda n: book(n, "Moor, Ann", "Tides", word()),
    "one original, many translations": lambda n: book(n, "Moor, Ann", word(), original="Tides"),
    "one title, many authors": lambda n: book(n, f"{word()}, Ann", "Tides"),
    "one title, namesakes": lambda n: book(n, f"Moor, Ann, {1000 + n % 999}-", "Tides"),
    "one title, no author": lambda n: book(n, "", "Tides"),
}


def seconds(shape: Callable[[int], Record], size: int) -> float:
    """Return the processor time that grouping this many records of one shape takes."""
    entries = describe_records(
        Systems.load(Path("no catalogue")),
        [SourceRecord(r.key("main"), r.text) for r in map(shape, range(size))],
    )
    records = unpack_features(enumerate((packed for _, packed in entries), start=1))
    start = time.process_time()
    stats = HeadingStats.empty().updated(records, np.arange(1, size + 1))
    agent_of = cluster_agents(stats.name_counts(), stats.creators_by_title(), Contexts(stats).of)
    candidates = [WorkCandidate.create(*record, agent_of) for record in records]
    pipeline.group_works(candidates, agent_of, word_test(stats.rare_words()), [])
    return time.process_time() - start


if __name__ == "__main__":
    gc.disable()  # as during a load
    for name, shape in SHAPES.items():
        small, large = (seconds(shape, size) for size in SIZES)
        print(f"{name:34} {small:5.2f} s {large:5.2f} s  x{large / small:.1f}")
        gc.collect()
