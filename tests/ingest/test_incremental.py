"""An update regroups only some records, and must arrive where regrouping all of them does."""

import io
import random
import shutil

import pytest

from graphsearch import Catalog
from graphsearch.grouping import incremental
from graphsearch.grouping.works import pipeline
from graphsearch.ingest import graph_writer
from tests.records import book

pytestmark = pytest.mark.slow

WORDS = ["tides", "tydes", "salt roads", "saltroads", "harbour", "harbours", "poems", "gezeiten"]
PEOPLE = ["Moor, Ann", "Moor, Ann,$d1901-", "Moor, Ann,$d1950-", "Moor, A.", "Falk, Jan"]
SYLLABLES = ["ka", "lo", "mi", "ru", "ste", "van"]


class Library:
    """Makes random records in small sets that share titles, people and numbers, with strays."""

    def __init__(self, seed):
        self.rng = random.Random(seed)

    def title(self, family):
        word = self.rng.choice(WORDS[: 2 + family % 7])
        return f"{word} {self.tag(family)}".capitalize()

    def person(self, family):
        return self.rng.choice(PEOPLE).replace(",", f"{self.tag(family)},", 1)

    def tag(self, family):
        family = self.rng.randrange(12) if self.rng.random() < 0.03 else family
        return SYLLABLES[family % 6] + SYLLABLES[family // 6] * 2

    def record(self, number):
        rng, family = self.rng, number % 12
        title, person = self.title(family), self.person(family)
        fields = [
            f"240 10$a{title}",
            f"035 __$a(X){self.tag(family)}{rng.randrange(2)}",
            f"776 08$t{title}$w(X){self.tag(family)}{rng.randrange(2)}",
            f"758 __$1http://example.org/{self.tag(family)}",
            f"700 12$a{person}.$t{title}",
            f"700 12$a{person}.$t{self.title(family)}",
            f"600 10$a{person}.$t{title}$xHistory",
            f"700 1_$a{person}$4{rng.choice(['trl', 'aut', 'ant', 'adp'])}",
            f"505 0_$a{title} -- {self.title(family)}",
            f"500 __$aSequel to: {title}",
            f"500 __$aBased on: {title}",
            f"730 0_$a{title} (Motion picture)",
            f"490 0_$a{rng.choice(['Sea library', 'Sea Library', 'Report'])}",
            f"800 1_$a{person}.$tSea stories",
            f"650 _0$a{rng.choice(['Seas', 'SEAS', 'Salt'])}$x{rng.choice(WORDS)}",
            f"651 _0$a{rng.choice(['Salt', 'Norway'])}",
            "260 __$aHull :$bTern",
            f"082 04$a{rng.choice([551, 823])}",
        ]
        part = f".$p{self.title(family)}" * (rng.random() < 0.15)
        return book(
            number,
            self.title(family) + part,
            self.person(family) if rng.random() < 0.8 else None,
            *rng.sample(fields, rng.randint(0, 3)),
            language=rng.choice(["eng", "ger"]),
            kind=rng.choice(["am"] * 5 + ["gm"]),
        )


def state(catalog):
    dump = io.BytesIO()
    catalog.export(dump, "ntriples")
    searches = [catalog.search(q, facets="index", limit=200) for q in ("", "tides", "moorkakaka")]
    _, iris = catalog._snapshot().iri_store.read()
    found = sorted(dump.getvalue().splitlines()), list(catalog.groups()), iris.redirects
    return *found, searches, catalog.suggest("t"), catalog.topics(), catalog.info()


@pytest.fixture
def regrouped(monkeypatch):
    """Force incremental updates, and return a list of how many records each round regroups."""
    sizes, group = [], pipeline.group_works

    def counting_group(candidates, *arguments):
        sizes.append(len(candidates))
        return group(candidates, *arguments)

    monkeypatch.setattr(pipeline, "group_works", counting_group)
    monkeypatch.setattr(incremental, "MAX_REGROUPED_SHARE", 1)
    monkeypatch.setattr(graph_writer, "MAX_PATCHED_SHARE", 2)
    return sizes


def assert_like_a_full_regrouping(catalog, change, monkeypatch):
    """Compare with a copy that has the same history, so that the IRIs must agree too."""
    twin = Catalog(shutil.copytree(catalog.path, catalog.path.with_name("twin")))
    with monkeypatch.context() as patch:
        patch.setattr("graphsearch.resources.fingerprint", lambda: "another program")
        expected = change(twin)
    assert change(catalog) == expected
    for found, wanted in zip(state(catalog), state(twin), strict=True):
        assert found == wanted
    shutil.rmtree(twin.path)


@pytest.mark.parametrize("seed", range(6))
def test_updates_of_synthetic_records(seed, catalog_of, regrouped, monkeypatch, tmp_path):
    library, source = Library(seed), tmp_path / "update.mrk"
    rng, catalog = library.rng, catalog_of(*map(library.record, range(90)))
    spared = 0
    for _ in range(4):
        numbers = rng.sample(range(100), 4)
        deletion = book(numbers.pop(), "", status="d")
        source.write_text("\n".join([*map(library.record, numbers), deletion]))
        verb, (one, other) = rng.choice(["merge", "apart", "#"]), rng.sample(range(90), 2)
        (catalog.path / "corrections.txt").write_text(f"{verb} {one} main/{other}")
        assert_like_a_full_regrouping(catalog, lambda c: c.load(source), monkeypatch)
        spared += catalog.info()["records"] - regrouped[-1]
    assert spared > 90


def test_loading_the_same_records_again_regroups_none(catalog_of, regrouped, tmp_path):
    records = list(map(Library(0).record, range(30)))
    catalog, source = catalog_of(*records), tmp_path / "again.mrk"
    before = state(catalog)
    source.write_text("\n".join(records))
    assert catalog.load(source)["replaced"] == 30
    assert (regrouped, state(catalog)) == ([30, 0], before)
