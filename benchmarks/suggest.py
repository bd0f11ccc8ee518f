"""Time suggestions for the catalogue's own titles and names, typed a letter at a time.

    python benchmarks/suggest.py CATALOG [--names 300] [--times 14]

--times repeats every entry of the index, as a synthetic stand-in for a larger catalogue.
"""

import argparse
import random
import string
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from time import perf_counter, process_time

import numpy as np

from graphsearch import Catalog
from graphsearch.analysis import tokenizer
from graphsearch.index.arrays import Ragged, StringArray, StringMultiMap
from graphsearch.keyword.suggest.prefix_index import PrefixIndex
from graphsearch.keyword.suggest.suggester import Suggester
from graphsearch.storage.folder import CatalogFolder
from graphsearch.storage.snapshot import Index, Snapshot

KEYSTROKES = 30


def keystrokes(index: Index, count: int) -> Iterator[tuple[str, str]]:
    """Yield (style of query, text typed so far) for a sample of the titles and names."""
    rng, entries = random.Random(1), index.suggestions
    for letter in string.ascii_lowercase + string.digits:
        yield "one letter", letter
    for entry in rng.sample(range(len(entries.texts)), min(count, len(entries.texts))):
        name = entries.texts[entry]
        words = tokenizer.tokenize(name) or ["a"]
        styles = {"from the start": name, "two words": " ".join(rng.choices(words, k=2))}
        if (creator := entries.creators[entry]) >= 0:
            styles["creator and word"] = f"{index.entities.labels[creator].split()[0]} {words[-1]}"
        for style, query in styles.items():
            yield from ((style, query[:n]) for n in range(2, min(len(query), KEYSTROKES) + 1))


def repeated(entries: PrefixIndex, times: int) -> PrefixIndex:
    """Return the prefix index with every entry repeated, to imitate a larger catalogue."""

    def rows(old: Ragged) -> Ragged:
        values = old.values[:, None] * times + np.arange(times, dtype=np.int32)
        return Ragged(old.offsets * times, values.ravel())

    def strings(old: StringArray) -> StringArray:
        return StringArray.of(old[n // times] for n in range(len(old) * times))

    columns = ("entities", "editions", "creators")
    return replace(
        entries,
        **{name: getattr(entries, name).repeat(times) for name in columns},
        texts=strings(entries.texts),
        dates=strings(entries.dates),
        by_name=StringMultiMap(entries.by_name.keys, rows(entries.by_name.rows)),
        by_word=StringMultiMap(entries.by_word.keys, rows(entries.by_word.rows)),
        by_creator_word=rows(entries.by_creator_word),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("catalog", type=Path)
    parser.add_argument("--names", type=int, default=300)
    parser.add_argument("--times", type=int, default=1)
    arguments = parser.parse_args()
    index = Snapshot(CatalogFolder(arguments.catalog).require_current()).index
    suggest = Catalog(arguments.catalog).suggest
    if arguments.times > 1:
        larger = Suggester(repeated(index.suggestions, arguments.times), index.entities)
        suggest = partial(larger.suggest, limit=10)
    suggest("a")  # opens the catalogue

    times = defaultdict(list)
    for style, typed in keystrokes(index, arguments.names):
        start, cpu_start = perf_counter(), process_time()
        suggest(typed)
        times[style].append((perf_counter() - start, process_time() - cpu_start))
    times["all"] = [time for style in list(times) for time in times[style]]
    print(f"{len(index.suggestions.texts) * arguments.times:,} titles and names")
    print(f"{'':<25}{'elapsed, ms':>24}{'CPU, ms':>24}")
    print(f"{'typed':<18}{'count':>7}" + f"{'median':>8}{'95%':>8}{'worst':>8}" * 2)
    for style, samples in times.items():
        figures = 1000 * np.percentile(samples, [50, 95, 100], axis=0).T.ravel()
        print(f"{style:<18}{len(samples):7,}" + "".join(f"{figure:8.1f}" for figure in figures))


if __name__ == "__main__":
    main()
