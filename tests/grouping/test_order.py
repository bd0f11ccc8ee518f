"""The grouping depends on the records that a catalogue has, not on how they came."""

import random

import pytest

from graphsearch import Catalog
from tests.grouping.outcomes import partition
from tests.records import book

pytestmark = pytest.mark.slow

TITLES = ["Tides", "The tides", "Tydes", "Gezeiten", "Salt roads", "Poems", "Tides :$bthe north"]
AUTHORS = ["Moor, Ann", "Moor, Ann,$d1901-", "Moor, Ann,$d1950-", "Moor, A.", None]
FIELDS = [
    "240 10$aTides",
    "240 10$aSalt roads",
    "020 __$a0806513284",
    "758 __$1http://example.org/w",
    "700 12$aMoor, Ann.$tSalt roads",
    "700 1_$aFalk, Jan$4trl",
]


def random_book(rng, number, **options):
    fields = rng.sample(FIELDS, rng.randint(0, 2))
    language = rng.choice(["eng", "ger"])
    title, author = rng.choice(TITLES), rng.choice(AUTHORS)
    return book(number, title, author, *fields, language=language, **options)


@pytest.mark.parametrize("seed", range(8))
def test_any_history_of_loads_updates_and_deletions_groups_like_one_load(
    seed, catalog_of, tmp_path
):
    rng = random.Random(seed)
    catalog, final, source = Catalog(tmp_path / "stepwise"), {}, tmp_path / "step.mrk"
    for _ in range(4):
        batch = {number: random_book(rng, number) for number in rng.sample(range(24), 10)}
        withdrawn = rng.sample(sorted(final.keys() - batch.keys()), 2) if final else []
        marked = [random_book(rng, number, status="d") for number in withdrawn[:1]]
        source.write_text("\n".join([*batch.values(), *marked]))
        catalog.load(source)
        if withdrawn:
            catalog.delete(str(withdrawn[1]))
        final = {n: record for n, record in (final | batch).items() if n not in withdrawn}

    at_once = catalog_of(*rng.sample(list(final.values()), len(final)))
    assert any(" " in group for group in partition(at_once))
    for level in ("work", "expression"):
        assert partition(catalog, level) == partition(at_once, level)
    assert catalog.info() == at_once.info()  # no orphan is left
