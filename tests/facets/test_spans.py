"""A serial is found, and counted, in every year of its run."""

import pytest

from graphsearch.ontology.calendars import PRESENT_YEAR
from tests.records import book, titles

RUNS = {"Almanac": (1950, 1961), "Bulletin": (1958, 9999), "Courier": (1990, 1992)}
BOOKS = {"Dunes": 1959, "Eddies": 1940, "Fjords": PRESENT_YEAR + 1, "Gulfs": PRESENT_YEAR + 3}
YEARS = {title: {year} for title, year in BOOKS.items()}
YEARS |= {
    t: set(range(first, min(last, PRESENT_YEAR + 1) + 1)) for t, (first, last) in RUNS.items()
}


def serial(title, first, last):
    text = book(title, title, year=f"{first}{last}", kind="as")
    return text.replace("000101s", "000101c" if last == 9999 else "000101d")


def within(first, last):
    return sorted(title for title, years in YEARS.items() if years & set(range(first, last + 1)))


@pytest.mark.parametrize("counter", ["index", "sparql"])
def test_filters_counts_and_bins(catalog_of, counter):
    books = [book(title, title, year=year) for title, year in BOOKS.items()]
    catalog = catalog_of(*books, *(serial(title, *run) for title, run in RUNS.items()))
    for first, last in [(1955, 1955), (1960, 1991), (1900, 1949), (PRESENT_YEAR + 2, 9999)]:
        result = catalog.search(
            "", filter=[f"year:{first}..{last}"], facets=counter, facet_limit=200, bins=10
        )
        found, facet = within(first, last), result["facets"]["year"]
        assert sorted(titles(result)) == found
        assert result["facets"]["language"]["values"][0]["count"] == len(found)
        assert {int(value["value"]) for value in facet["values"]} == set().union(*YEARS.values())
        for value in facet["values"]:
            having = set(within(int(value["value"]), int(value["value"])))
            assert value["count"] == len(having.intersection(found))
            assert value["more"] == len(having.difference(found))
        bins = facet["histogram"]
        assert [b["count"] for b in bins] == [len(within(b["first"], b["last"])) for b in bins]
