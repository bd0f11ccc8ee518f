"""What spelling correction adds to a search, and how often it restores what was meant.

    python benchmarks/corrections.py CATALOG

Queries are the first words of random titles, with one synthetic slip.
"""

import random
import sys
import time

import numpy as np

from graphsearch import Catalog
from graphsearch.analysis import tokenizer

QUERIES = 300


def with_slip(word: str, chance: random.Random) -> str:
    at, letter = chance.randrange(len(word) - 1), chance.choice("aeinorstl")
    head, here, following, tail = word[:at], word[at], word[at + 1], word[at + 2 :]
    middles = [following, following + here, letter + following, here + letter + following]
    return head + chance.choice(middles) + tail


def timed(catalog: Catalog, words: list[str]) -> tuple[float, str | None]:
    start = time.perf_counter()
    result = catalog.search(" ".join(words), limit=0, facets="none")
    return (time.perf_counter() - start) * 1000, result["corrected"]


def main(folder: str) -> None:
    catalog, chance = Catalog(folder), random.Random(0)
    works, added, restored = catalog.info()["works"], [], 0
    while len(added) < QUERIES:
        (work,) = catalog.search(limit=1, offset=chance.randrange(works), facets="none")["results"]
        meant = tokenizer.folded_tokens(work["title"])[: chance.randint(1, 4)]
        if long := [at for at, word in enumerate(meant) if len(word) > 4 and word.isalpha()]:
            typed, at = list(meant), chance.choice(long)
            typed[at] = with_slip(meant[at], chance)
            (right, _), (wrong, corrected) = timed(catalog, meant), timed(catalog, typed)
            if corrected:  # some slips make another word, or another ending
                added.append(wrong - right)
                restored += corrected == " ".join(meant)
    median, p95 = np.percentile(added, [50, 95])
    print(f"adds {median:.1f} ms (median), {p95:.1f} ms (95%); restores {restored} of {QUERIES}")


if __name__ == "__main__":
    main(sys.argv[1])
