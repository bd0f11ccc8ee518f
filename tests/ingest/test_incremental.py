"""An update regroups only some records, and must arrive where regrouping all of them does."""

import io
import random
import shutil

import pytest

from graphsearch import Catalog
from graphsearch.grouping import works
from graphsearch.ingest import graph_writer, incremental
from tests.records import book

WORDS = ["tides", "tydes", "salt roads", "saltroads", "harbour", "harbours", "poems", "gezeiten"]
PEOPLE = ["Moor, Ann", "Moor, Ann,$d1901-", "Moor, Ann,$d1950-", "Moor, A.", "Falk, Jan"]
SYLLABLES = ["ka", "lo", "mi", "ru", "ste", "van"]


class Library:
    """Records in small circles, which share titles, people and numbers, and now and then stray."""

    def __init__(self, seed):
        self.chance = random.Random(seed)

    def title(self, circle):
        word = self.chance.choice(WORDS[: 2 + circle % 7])
        return f"{word} {self.tag(circle)}".capitalize()

    def person(self, circle):
        return self.chance.choice(PEOPLE).replace(",", f"{self.tag(circle)},", 1)

    def tag(self, circle):
        circle = self.chance.randrange(12) if self.chance.random() < 0.03 else circle
        return SYLLABLES[circle % 6] + SYLLABLES[circle // 6] * 2

    def record(self, number):
        chance, circle = self.chance, number % 12
        title, person = self.title(circle), self.person(circle)
        fields = [
            f"240 10$a{title}",
            f"035 __$a(X){self.tag(circle)}{chance.randrange(2)}",
            f"776 08$t{title}$w(X){self.tag(circle)}{chance.randrange(2)}",
            f"758 __$1http://example.org/{self.tag(circle)}",
            f"700 12$a{person}.$t{title}",
            f"700 12$a{person}.$t{self.title(circle)}",
            f"600 10$a{person}.$t{title}$xHistory",
            f"700 1_$a{person}$4{chance.choice(['trl', 'aut', 'ant', 'adp'])}",
            f"505 0_$a{title} -- {self.title(circle)}",
            f"500 __$aSequel to: {title}",
            f"500 __$aBased on: {title}",
            f"730 0_$a{title} (Motion picture)",
            f"490 0_$a{chance.choice(['Sea library', 'Sea Library', 'Report'])}",
            f"800 1_$a{person}.$tSea stories",
            f"650 _0$a{chance.choice(['Seas', 'SEAS', 'Salt'])}$x{chance.choice(WORDS)}",
            f"651 _0$a{chance.choice(['Salt', 'Norway'])}",
            f"082 04$a{chance.choice([551, 823])}",
        ]
        part = f".$p{self.title(circle)}" * (chance.random() < 0.15)
        return book(
            number,
            self.title(circle) + part,
            self.person(circle) if chance.random() < 0.8 else None,
            *chance.sample(fields, chance.randint(0, 3)),
            language=chance.choice(["eng", "ger"]),
            kind=chance.choice(["am"] * 5 + ["gm"]),
        )


def state(catalog):
    dump = io.BytesIO()
    catalog.export(dump, "ntriples")
    searches = [catalog.search(q, facets="index", limit=200) for q in ("", "tides", "moorkakaka")]
    _, identities = catalog._snapshot().lineage.read()
    found = sorted(dump.getvalue().splitlines()), list(catalog.groups()), identities.redirects
    return *found, searches, catalog.suggest("t"), catalog.topics(), catalog.info()


@pytest.fixture
def regrouped(monkeypatch):
    """The number of records in each round. Small as these catalogues are, they are patched."""
    sizes, group = [], works.group
    monkeypatch.setattr(works, "group", lambda c, *rest: sizes.append(len(c)) or group(c, *rest))
    monkeypatch.setattr(incremental, "MOST_REGROUPED", 1)
    monkeypatch.setattr(graph_writer, "MOST_PATCHED", 2)
    return sizes


def assert_like_a_full_regrouping(catalog, change, monkeypatch):
    """From the same history, so that the IRIs must agree too."""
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
    chance, catalog = library.chance, catalog_of(*map(library.record, range(90)))
    spared = 0
    for _ in range(4):
        numbers = chance.sample(range(100), 4)
        deletion = book(numbers.pop(), "", status="d")
        source.write_text("\n".join([*map(library.record, numbers), deletion]))
        verb, (one, other) = chance.choice(["merge", "apart", "#"]), chance.sample(range(90), 2)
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
