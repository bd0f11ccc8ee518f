"""Okapi's weights and bands, and relevance feedback, against their formulas. Made-up records."""

import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from graphsearch import GraphsearchError
from tests.records import book, load_records, titles

SHARES = {"amber": 0.6, "birch": 0.5, "cedar": 0.2, "delta": 0.1, "ember": 0.03}
CHANCE = random.Random(1)
HOLDS = {str(n): {w for w, share in SHARES.items() if CHANCE.random() < share} for n in range(200)}
YEARS = {number: CHANCE.randrange(1900, 2000) for number in HOLDS}


def having(word):
    return {number for number, words in HOLDS.items() if word in words}


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    records = (book(n, " ".join([*sorted(w), f"x{n}"]), year=YEARS[n]) for n, w in HOLDS.items())
    return load_records(tmp_path_factory.mktemp("best"), records)


def best(catalog, words, **parameters):
    return catalog.search(
        " ".join(words), match="best", display="manifestation", limit=200, **parameters
    )


def weights_of(words):
    weights = {word: math.log(len(HOLDS) / len(having(word))) for word in words}
    totals = {n: sum(weights.get(word, 0) for word in held) for n, held in HOLDS.items()}
    return totals, sum(weights.values())


@pytest.mark.parametrize("ranking", ["okapi", "branch"])
@pytest.mark.parametrize(
    "words", [["amber", "birch", "cedar"], ["amber", "cedar", "delta", "ember"]]
)
def test_bands_follow_the_share_of_the_possible_weight(catalog, words, ranking):
    totals, possible = weights_of(words)
    result = best(catalog, words, ranking=ranking)
    found = [unit["record"] for unit in result["results"]]
    good = {number for number, total in totals.items() if total >= possible * 2 / 3}
    assert set(found) == {number for number, total in totals.items() if total >= possible / 2}
    assert 0 < result["well_matched"] == len(good) < len(found)
    assert set(found[: len(good)]) == good
    assert [unit["matches_well"] for unit in result["results"]] == [n in good for n in found]


def test_okapi_scores_by_rarity_and_puts_the_newest_first(catalog):
    totals, _ = weights_of(words := ["amber", "birch", "cedar"])
    results = best(catalog, words, ranking="okapi")["results"]
    for unit in results:
        assert unit["score"] == pytest.approx(totals[unit["record"]], abs=1e-3)
    keys = [(unit["score"], YEARS[unit["record"]]) for unit in results]
    assert keys == sorted(keys, reverse=True)


def test_of_two_terms_a_rare_one_suffices_and_two_common_ones_are_both_needed(catalog):
    def found(*words):
        return {unit["record"] for unit in best(catalog, words, ranking="okapi")["results"]}

    assert found("amber", "birch") == having("amber") & having("birch")
    assert found("amber", "delta") == having("delta")
    assert found("cedar", "delta") == having("cedar") | having("delta")


def test_feedback_weighs_the_chosen_records_terms_and_leaves_them_out(catalog):
    chosen, rejected = sorted(having("delta"))[:3], sorted(having("delta"))[3]
    result = catalog.similar(chosen=chosen, rejected=rejected, display="manifestation", limit=200)
    expected = {}
    for word in SHARES:
        n, r = len(having(word)), len(having(word) & set(chosen))
        weight = math.log(((r + 0.5) / (3 - r + 0.5)) / ((n - r + 0.5) / (200 - n - 3 + r + 0.5)))
        if r and weight > 0:
            expected[word] = pytest.approx(weight, abs=1e-3)
    assert {term["text"]: term["weight"] for term in result["terms"]} == expected
    found = [unit["record"] for unit in result["results"]]
    assert set(found) == set().union(*map(having, expected)) - {*chosen, rejected}
    assert found[0] in having("delta")


def test_feedback_follows_subjects_and_class_numbers(catalog_of):
    bees, number = "650 _0$aBees", "082 04$a638.1"
    catalog = catalog_of(
        book(1, "Hives", None, bees, number),
        book(2, "Swarms", None, bees),
        book(3, "Honey", None, number),
        *(book(n, f"Other{n}", None, "082 04$a638.2") for n in range(4, 12)),
    )
    (work,) = catalog.search("hives")["results"]
    assert sorted(titles(catalog.similar(chosen=work["id"]))) == ["Honey", "Swarms"]


@pytest.mark.parametrize(
    ("chosen", "cause"), [([], "at least one"), (["nope"], "no record 'nope'")]
)
def test_feedback_needs_a_unit_that_exists(catalog, chosen, cause):
    with pytest.raises(GraphsearchError, match=cause):
        catalog.similar("amber", chosen=chosen)


@given(word=st.text("aeinrst", min_size=3, max_size=8))
def test_the_lexicon_misses_no_near_spelling(demo, word):
    lexicon = demo._snapshot().index.lexicon
    slips = 1 if len(word) <= 5 else 2
    expected = {other for other in lexicon.words if OSA.distance(word, other) <= slips}
    assert {neighbour.word for neighbour in lexicon.neighbours(word)} == expected


def test_feedback_names_a_typed_word_that_is_not_found(catalog):
    terms = catalog.similar("cedra", chosen=min(having("delta")))["terms"]
    assert (terms[-1]["text"], terms[-1]["count"], terms[-1]["suggestions"]) == (
        "cedra",
        0,
        ["cedar"],
    )
