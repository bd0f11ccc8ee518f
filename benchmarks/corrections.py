"""Measure the time that spelling correction adds to a search, and how often it is right.

    python benchmarks/corrections.py CATALOG

Queries are the first words of random titles, with one synthetic typo.
"""

import random
import sys
import time

import numpy as np

from graphsearch import Catalog
from graphsearch.analysis import tokenizer

QUERIES = 300


def with_typo(word: str, rng: random.Random) -> str:
    """Return the word with one deletion, transposition, substitution or insertion."""
    at, letter = rng.randrange(len(word) - 1), rng.choice("aeinorstl")
    head, here, following, tail = word[:at], word[at], word[at + 1], word[at + 2 :]
    middles = [following, following + here, letter + following, here + letter + following]
    return head + rng.choice(middles) + tail


def timed(catalog: Catalog, words: list[str]) -> tuple[float, str | None]:
    """Return the milliseconds that a search takes, and its corrected query, if any."""
    start = time.perf_counter()
    result = catalog.search(" ".join(words), limit=0, facets="none")
    return (time.perf_counter() - start) * 1000, result["corrected"]


def main(folder: str) -> None:
    catalog, rng = Catalog(folder), random.Random(0)
    works, added, restored = catalog.info()["works"], [], 0
    while len(added) < QUERIES:
        (work,) = catalog.search(limit=1, offset=rng.randrange(works), facets="none")["results"]
        meant = tokenizer.folded_tokens(work["title"])[: rng.randint(1, 4)]
        if long := [at for at, word in enumerate(meant) if len(word) > 4 and word.isalpha()]:
            typed, at = list(meant), rng.choice(long)
            typed[at] = with_typo(meant[at], rng)
            (right, _), (wrong, corrected) = timed(catalog, meant), timed(catalog, typed)
            if corrected:  # some typos make another word, or another ending
                added.append(wrong - right)
                restored += corrected == " ".join(meant)
    median, p95 = np.percentile(added, [50, 95])
    print(f"adds {median:.1f} ms (median), {p95:.1f} ms (95%); restores {restored} of {QUERIES}")


if __name__ == "__main__":
    main(sys.argv[1])
