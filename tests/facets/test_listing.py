"""Searching within a facet, and the histogram of years."""

import pytest

from graphsearch import GraphsearchError
from graphsearch.analysis import tokenizer
from tests.records import book


def labels(catalog, facet_search, **parameters):
    facets = catalog.search(facet_search=facet_search, limit=0, **parameters)["facets"]
    return [value["label"] for value in facets[facet_search.partition(":")[0]]["values"]]


@pytest.mark.parametrize("facet", ["author", "subject", "language", "contributor"])
def test_a_search_finds_what_reading_every_label_would(demo, facet):
    every = labels(demo, f"{facet}:", facet_limit=10_000)
    last = max(every, key=tokenizer.normalize, default="")
    for words in ["a", "CHRI ag", "fiction", "s s", "tie", "--", last, last + last[-1:], "x" * 200]:
        expected = [
            label
            for label in every
            if all(
                f" {word}" in f" {tokenizer.normalize(label)}"
                for word in tokenizer.folded_tokens(words)
            )
        ]
        assert labels(demo, f"{facet}:{words}", facet_limit=10_000) == expected, words


def test_a_search_reaches_past_the_limit_and_ignores_accents(catalog_of):
    names = ["Abel, Al", "Abel, Al", "Żeromski, Stefan", "村上, 春樹", "O'Neill, Eugene"]
    catalog = catalog_of(*(book(n, f"Title {n}", name) for n, name in enumerate(names)))
    for words, name in [("zerom", names[2]), ("春", names[3]), ("o’nei", names[4])]:
        assert labels(catalog, f"author:{words}", facet_limit=1) == [name]
    result = catalog.search(facet_search="author:zerom")
    assert (result["total"], result["facets"]["author"]["value_count"]) == (5, 1)
    with pytest.raises(GraphsearchError, match="facet:words"):
        catalog.search(facet_search="zerom")


@pytest.mark.parametrize("display", ["work", "manifestation"])
@pytest.mark.parametrize(
    ("logic", "others", "years"),
    [
        ("andor", [], []),
        ("andor", ["language:eng"], ["year:1950..1979", "year:2001"]),
        ("and", ["language:eng", "content:text"], ["year:1950..", "year:..1999"]),
        ("or", ["collection:demo"], ["year:1066"]),
    ],
)
def test_each_span_leaves_as_many_results_as_it_counts(demo, display, logic, others, years):
    def search(filters, **more):
        asked = {"display": display, "logic": logic, "limit": 0, **more}
        return demo.search("christie", filter=others + filters, **asked)

    spans = search(years, bins=12)["facets"]["year"]["histogram"]
    assert 4 < len(spans) <= 12
    for span in spans:
        assert span["count"] == search([f"year:{span['first']}..{span['last']}"])["total"]
    covered = [year for span in spans for year in range(span["first"], span["last"] + 1)]
    assert covered == list(range(covered[0], covered[-1] + 1))
    assert search([f"year:{covered[0]}..{covered[-1]}"])["total"] == search(["year:.."])["total"]


def test_a_stray_year_does_not_flatten_the_histogram(catalog_of):
    years = [1490] + [1990 + n % 30 for n in range(120)]
    catalog = catalog_of(*(book(n, f"Title {n}", year=year) for n, year in enumerate(years)))
    spans = catalog.search(bins=3, filter="year:2005")["facets"]["year"]["histogram"]
    assert [tuple(span.values()) for span in spans] == [
        (1490, 1999, 41, False),
        (2000, 2009, 40, True),
        (2010, 2019, 40, False),
    ]


def test_no_histogram_where_a_span_would_not_leave_its_count(demo):
    for parameters in ({"q": "zzyzx"}, {"logic": "or", "filter": "language:eng"}):
        assert demo.search(bins=5, **parameters)["facets"]["year"]["histogram"] == []
