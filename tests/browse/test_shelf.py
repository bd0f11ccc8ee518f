import json
import random
from decimal import Decimal
from urllib.parse import parse_qsl

import pytest
from click.testing import CliRunner

from graphsearch.browse.shelf import dewey_key, lcc_key
from graphsearch.cli import main
from graphsearch.errors import NotFoundError, RequestError
from tests.records import book, titles

IN_ORDER = """P35 .A1|PR|PR9 .B2|PR83|PR83 1990|PR83 .A5|PR83 .A5 1990|PR83 .A5 1990b|PR83 .A5 2001
|PR83 .A5 no. 9|PR83 .A5 no 10|PR83 .A5 B3|PR83 .A5 M|PR83 .A5 M8|PR83 .A5b|PR83 .A52|PR83 .A6
|PR83.15 .A1|PR83.2|PR830 .A1|PR6005.H66|PZ3.G138 F|PZ3.G138 Fo|PZ3.G138 Fo 2|PZ3.G138 Fr|Q1
|QA1 .A1 Un421|QA1 .A1 Un46"""


def test_call_numbers_in_shelf_order():
    keys = [lcc_key(number) for number in IN_ORDER.split("|")]
    assert keys == sorted(set(keys))


def test_call_numbers_sort_as_the_values_that_they_were_written_from():
    rng = random.Random(1)

    def digits():
        return "".join(rng.choices("159", k=rng.randint(1, 3)))

    numbers = []
    for _ in range(5000):
        letters, whole = rng.choice(["K", "KF", "KFA"]), rng.choice([2, 19, 100, 1999])
        decimals, year = rng.choice(["", "", "." + digits()]), rng.choice([0, 1999, 2004])
        cutters = [(rng.choice("AB"), digits()) for _ in range(rng.randint(0, 2))]
        written = f"{letters}{rng.choice(['', ' '])}{whole}{decimals}"
        written += "".join(rng.choice([".", " .", " "]) + a + n for a, n in cutters)
        written += f" {year}" if year else ""
        fractions = [(letter, Decimal(f"0.{n}")) for letter, n in cutters]
        value = (letters, Decimal(f"{whole}{decimals}"), fractions, year)
        numbers.append((value, rng.choice([written, written.lower()])))
    by_key = [value for value, _ in sorted(numbers, key=lambda pair: lcc_key(pair[1]))]
    assert by_key == sorted(by_key)


def test_dewey_numbers_are_decimals():
    numbers = ["004", "020.9", "8", "82", "823", "823.08", "823.9", "823.912", "823.92", "900"]
    keys = list(map(dewey_key, numbers))
    assert keys == sorted(set(keys))
    assert {dewey_key(n) for n in ["823/.9'1", " 823.910 CHR", "823,91"]} == {dewey_key("823.91")}


@pytest.fixture
def library(catalog_of):
    return catalog_of(
        book("1", "Tides", "Marsh, Ann", "082 04$a551.46", "050 00$aGC301$b.M3"),
        book("2", "Waves", "Brook, Bo", "082 04$a551.46", "050 00$aGC21$b.B7"),
        book("3", "Sums", "Zed, Cy", "082 04$a510"),
        book("4", "Odes", "Poe, Di"),
    )


def test_a_work_an_expression_and_an_edition_have_one_place(library):
    work = library.search("tides")["results"][0]
    expression = work["expressions"][0]
    for entity in (work, expression, expression["manifestations"][0]):
        page = library.shelf(entity["id"])
        assert (page["scheme"], page["class"], page["position"]) == ("dewey", "551.46", 2)
        assert titles(page) == ["Sums", "Waves", "Tides"]
    assert titles(library.shelf(work["id"], scheme="lcc")) == ["Waves", "Tides"]
    for number, place in {"gc 100": ("lcc", 1), "551.46": ("dewey", 1), "Z": ("lcc", 2)}.items():
        page = library.shelf(class_=number)
        assert (page["scheme"], page["position"]) == place


def test_an_omnibus_stands_under_its_own_number(catalog_of):
    parts = [f"700 12$aMarsh, Ann.$t{title}" for title in ("Tides", "Waves", "Reefs")]
    catalog = catalog_of(
        book("1", "Tides", "Marsh, Ann", "082 04$a100"),
        book("2", "Waves", "Marsh, Ann", "082 04$a200"),
        book("3", "Three sea books", "Marsh, Ann", "082 04$a300", *parts),
    )
    omnibus = catalog.search("three sea books", display="manifestation")["results"][0]
    assert len(omnibus["works"]) == 4
    assert catalog.class_numbers(omnibus["id"]) == {"dewey": "300"}
    assert [one["note"] for one in catalog.suggest("three sea")] == ["Marsh, Ann"]


def test_faults_are_explained(library):
    odes, sums = (library.search(word)["results"][0] for word in ("odes", "sums"))
    for error, message, parameters in [
        (NotFoundError, "“Odes” has no class number", {"id": odes["id"]}),
        (NotFoundError, "only a Dewey one", {"id": sums["id"], "scheme": "lcc"}),
        (RequestError, "is no work", {"id": odes["agents"][0]["id"]}),
        (RequestError, "either an id or a class", {}),
        (RequestError, "such as 823.912 or", {"class_": "poetry"}),
        (RequestError, "must be a Dewey number", {"class_": "QA76", "scheme": "dewey"}),
        (RequestError, "dewey, lcc", {"class_": "5", "scheme": "udc"}),
        (RequestError, "limit", {"class_": "5", "limit": 0}),
    ]:
        with pytest.raises(error, match=message):
            library.shelf(**parameters)


def test_paging_both_ways_meets_every_work_once(catalog_of):
    numbers = ["100"] * 2 + ["823.912"] * 17 + ["900"] * 4
    catalog = catalog_of(
        *(
            book(n, f"Book {n}", f"{chr(65 + n) * 5}, A", f"082 04$a{c}")
            for n, c in enumerate(numbers)
        )
    )

    def walk(page, way):
        while page[way]:
            page = catalog.shelf(**dict(parse_qsl(page[way].partition("?")[2])))
            assert page["results"]
            yield page

    whole = catalog.shelf(class_="0")["results"]
    assert [work["title"] for work in whole] == [f"Book {n}" for n in range(len(numbers))]
    for limit in (1, 4, 5):
        for start in [{"class_": "999"}, *({"id": work["id"]} for work in whole[::4])]:
            first = catalog.shelf(**start, limit=limit)
            assert "id" not in start or start["id"] in [work["id"] for work in first["results"]]
            pages = [*reversed(list(walk(first, "previous"))), first, *walk(first, "next")]
            assert [work for page in pages for work in page["results"]] == whole
            back_again = [pages[0], *walk(pages[0], "next")]
            assert [work for page in back_again for work in page["results"]] == whole


def test_the_command(library):
    command = ["shelf", "--class=551", "--limit=2", f"--catalog={library.path}"]
    assert CliRunner().invoke(main, command).stdout.splitlines() == [
        "3 works on the dewey shelf",
        "  510     Sums / Zed, Cy",
        "> 551.46  Waves / Brook, Bo",
        "Further: --offset 2",
    ]
    printed = CliRunner().invoke(main, [*command, "--offset", "-1", "--json"]).stdout
    assert titles(json.loads(printed)) == ["Sums"]
