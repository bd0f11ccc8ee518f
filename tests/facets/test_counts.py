"""The SPARQL aggregates, the index columns and a brute-force count agree on random catalogues."""

import random
from itertools import product

import pytest

from graphsearch import Catalog
from tests.facets.oracle import FACETS, LEVELS, Oracle
from tests.records import book

pytestmark = pytest.mark.slow

WORDS = ["amber", "birch", "cedar", "dune", "elm", "fjord"]
PEOPLE = ["Amber, Ida", "Quist, Olga", "Birch, Tom", "Vance, Una"]


def random_record(rng, number, works):
    title, author = rng.choice(works)
    fields = [f"240 10$a{title}", f"380 __$a{rng.choice(['Novel', 'Play'])}"]
    fields += [f"650 _0$a{word.title()}" for word in rng.sample(WORDS, rng.randint(0, 1))]
    optional = [
        f"600 10$a{rng.choice(PEOPLE)}",
        f"700 1_$a{rng.choice(PEOPLE)}$4trl",
        "041 0_$aeng$anor",
        "338 __$aonline resource",
        f"082 04$a{rng.choice(['823', '510'])}",
        "700 12$a{1}$t{0}".format(*rng.choice(works)),  # an omnibus
    ]
    fields += [field for field in optional if rng.random() < 0.2]
    return book(
        number,
        rng.choice([title, " ".join(rng.sample(WORDS, 2))]),
        author,
        *fields,
        year=rng.randint(1990, 1994),
        language=rng.choice(["eng", "eng", "fre", "|||"]),
        kind=rng.choice(["am", "am", "im"]),
    )


@pytest.fixture(scope="module", params=range(5))
def world(request, tmp_path_factory):
    rng, folder = random.Random(request.param), tmp_path_factory.mktemp("random")
    works = [(" ".join(rng.sample(WORDS, 2)), rng.choice(PEOPLE)) for _ in range(9)]
    catalog = Catalog(folder / "catalog")
    for collection in ("east", "west"):
        source = folder / f"{collection}.mrk"
        source.write_text("\n".join(random_record(rng, n, works) for n in range(16)))
        catalog.load(source, collection=collection)
    return catalog, Oracle(catalog), request.param


def shown_branches(unit):
    return {(e["id"], m["id"]) for e in unit["expressions"] for m in e["manifestations"]}


def rows_of(catalog, oracle, words, display):
    if display != "auto":
        return oracle.rows(words, display)
    # The ranker chooses the levels; its units must still share out exactly the matching branches.
    units = catalog.search(" ".join(words), display="auto", match="all", limit=1000)["results"]
    matching = [branch for _, branch in oracle.rows(words, "work")]
    rows = [(u["id"], b) for u in units for b in matching if b[1:] in shown_branches(u)]
    assert sorted(branch for _, branch in rows) == sorted(matching)
    return rows


@pytest.mark.parametrize("display", [*LEVELS, "auto", "entity"])
def test_all_three_counts_agree(world, display, monkeypatch):
    catalog, oracle, seed = world
    if seed % 2:  # counts by subtracting wherever it can
        monkeypatch.setattr("graphsearch.facets.index_counter.COMPLEMENT_THRESHOLD", 0)
    rng = random.Random(f"{seed}{display}")
    values = [*sorted(set().union(*oracle.values.values())), ("year", "1991..1993")]
    widened = 0
    for logic, subtree, size in product(["andor", "and", "or"], [True, False], [0, 1, 2, 3]):
        words, filters = rng.sample(WORDS, rng.choice([0, 1, 1, 2])), rng.sample(values, size)
        rows = rows_of(catalog, oracle, words, display)
        expected = oracle.counts(rows, filters, logic)
        passing = oracle.passing(rows, filters, logic)
        widened += any(more for _, more in expected.values())
        facets = []
        for method in ("sparql", "index"):
            result = catalog.search(
                " ".join(words),
                match="all",
                display=display,
                logic=logic,
                subtree=subtree,
                facets=method,
                filter=[":".join(one) for one in filters],
                limit=1000,
                edition_limit=100,
            )
            assert result["counted_by"] == method
            assert expected == {
                (facet, value["value"]): (value["count"], value["more"])
                for facet in FACETS
                for value in result["facets"][facet]["values"]
                if value["count"] or value["more"] or not value["selected"]
            }
            facets.append([(f["values"], f["versions"]) for f in result["facets"].values()])
        assert facets[0] == facets[1]

        assert sorted(u["id"] for u in result["results"]) == sorted({unit for unit, _ in passing})
        assert result["total"] == len(result["results"])
        for unit in result["results"]:
            if unit["type"] in LEVELS:
                own = [b for u, b in passing if u == unit["id"]]
                whole = [b for b in oracle.branches if unit["id"] in b]
                assert shown_branches(unit) == {b[1:] for b in (own if subtree else whole)}
    assert widened
