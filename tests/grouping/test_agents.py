"""Which headings are one agent, and in what role. All records here are made up."""

import pytest

from graphsearch import GraphsearchError
from tests.grouping.outcomes import PREFIXES, partition, work_of
from tests.records import book

pytestmark = pytest.mark.slow


def agents_of(catalog_of, *headings):
    records = [book(n, f"Study {'abcdefgh'[n] * 6}", name) for n, name in enumerate(headings)]
    return catalog_of(*records).info()["agents"]


@pytest.mark.parametrize(
    "headings",
    [
        ("Moor, Ann", "Moor, Ann,$d1901-1980.", "Moor, Ann,$d1901-"),
        ("Moor, A. B.", "Moor, A. B.$q(Ann Beth),$d1901-1980", "Moor, Ann Beth"),
        ("Mõor, Ann", "MOOR, Ann."),
        ("Tolstoy, Leo$0(viaf)123", "Tolstoĭ, Lev$1https://viaf.org/viaf/123/"),
    ],
)
def test_forms_of_one_name_are_one_agent(catalog_of, headings):
    assert agents_of(catalog_of, *headings) == 1


def test_two_birth_years_are_two_agents_whatever_else_they_share(catalog_of):
    assert agents_of(catalog_of, "Moor, Ann,$d1901-$0(viaf)1", "Moor, Ann,$d1950-$0(viaf)1") == 2


def test_a_name_without_dates_does_not_choose_between_namesakes(catalog_of):
    assert agents_of(catalog_of, "Moor, Ann,$d1901-", "Moor, Ann,$d1950-", "Moor, Ann") == 3


def agents(catalog):
    """Return the IRI of each record's main entry, by record number."""
    return {
        int(edition["record"]): work["agents"][0]["id"]
        for work in catalog.search("", limit=100)["results"]
        for expression in work["expressions"]
        for edition in expression["manifestations"]
    }


def labels(catalog):
    kinds = "VALUES ?kind { frbr:C1005 frbr:C1006 }"
    query = f"{PREFIXES} SELECT ?name {{ {kinds} ?agent a ?kind ; rdfs:label ?name }}"
    return sorted(row["name"]["value"] for row in catalog.sparql(query)["results"]["bindings"])


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        (("Vik, Per,$cJr.", "Vik, Per,$cSr."), ["Vik, Per, Jr.", "Vik, Per, Sr."]),
        (("Vik, Per$c(Judge)", "Vik, Per$c(Diver)"), ["Vik, Per (Diver)", "Vik, Per (Judge)"]),
        (
            ("Odo$bIV,$cDuke of Ys", "Odo$bV,$cDuke of Ys"),
            ["Odo IV, Duke of Ys", "Odo V, Duke of Ys"],
        ),
        (("Vik, Per,$cSir", "Vik, Per"), ["Vik, Per"]),
        (("Vik, Per$c(Judge),$d1901-", "Vik, Per$c(Richter),$d1901-"), ["Vik, Per (Judge)"]),
    ],
)
def test_suffixes_and_qualifiers_tell_namesakes_apart(catalog_of, headings, expected):
    records = [book(n, "Letters", heading) for n, heading in enumerate(headings)]
    catalog = catalog_of(*records)
    assert labels(catalog) == expected
    assert len(partition(catalog)) == len(expected)


def test_a_name_without_a_suffix_needs_evidence_to_join_one_with_it(catalog_of):
    assert agents_of(catalog_of, "Vik, Per,$cJr.", "Vik, Per") == 2


def test_a_shared_title_does_not_join_father_and_son(catalog_of):
    headings = ("Vik, Per,$cJr.", "Vik, Per", "Vik, Per,$cSenior")
    records = [book(n, "Harbour walls", heading) for n, heading in enumerate(headings)]
    assert len(labels(catalog_of(*records))) == 3


def test_an_initial_does_not_chain_two_forenames(catalog_of):
    headings = [f"Vik, {forename},$d1960-" for forename in ("Mary", "M.", "Michael")]
    catalog = catalog_of(*(book(n, "Harbour walls", name) for n, name in enumerate(headings)))
    assert {"Vik, Mary", "Vik, Michael"} <= set(labels(catalog))


def test_two_identifiers_in_one_authority_file_are_two_persons(catalog_of):
    assert agents_of(catalog_of, "Moor, Ann$0(DE-588)1", "Moor, Ann$0(DE-588)2") == 2
    assert agents_of(catalog_of, "Moor, Ann$0(DE-588)1", "Moor, Ann$0(viaf)2") == 1


@pytest.mark.parametrize(
    ("title", "field"),
    [
        ("Lichens of Orkney", "500 __$aReprint."),
        ("Rock gardens", "700 1_$aFalk, Jan"),
        ("Rock gardens", "650 _0$aMosses"),
    ],
)
def test_an_undated_name_follows_the_evidence_and_not_the_numbers(catalog_of, title, field):
    prolific = [book(n, f"Sonnet {'abcdefgh'[n] * 6}", "Moor, Ann,$d1901-") for n in range(8)]
    fields = ("700 1_$aFalk, Jan,$d1940-", "650 _0$aMosses")
    botanist = book(8, "Lichens of Orkney", "Moor, Ann,$d1950-", *fields)
    found = agents(catalog_of(*prolific, botanist, book(9, title, "Moor, Ann", field)))
    assert found[9] == found[8] != found[0]


@pytest.mark.parametrize(
    ("year", "kind", "count"), [(1850, "am", 1), (1700, "am", 2), (1990, "am", 1), (1990, "cm", 2)]
)
def test_years_and_kind_of_material_count(catalog_of, year, kind, count):
    dated = book(1, "Lichens", "Moor, Ann,$d1801-1860", year=1850)
    undated = book(2, "Ferries", "Moor, Ann", year=year, kind=kind)
    assert catalog_of(dated, undated).info()["agents"] == count


@pytest.mark.parametrize(("surname", "count"), [("Smith", 2), ("Quarrender", 1)])
def test_a_common_name_needs_more_evidence(catalog_of, surname, count):
    dated = [book(n, "abcdef"[n] * 6, f"{surname}, Ann,$d1901-") for n in range(6)]
    assert catalog_of(*dated, book(9, "Ferries", f"{surname}, Ann")).info()["agents"] == count


@pytest.mark.parametrize(
    ("one", "other", "count"),
    [
        ("Tide Board (Hull, England)", "Tide Board, Hull.", 1),
        ("Tide Board (Hull)", "Tide Board", 1),
        ("Ys.$bOffice of Tides", "Ys.$bTides Office", 1),
        ("Tide Board (Hull)", "Tide Board (Leith)", 2),
        ("Tide Board$0(viaf)1", "Tide Board.$bLibrary$0(viaf)1", 2),
        ("Committee on Tides", "Committee on Tides, Winds, and Ice", 2),
        ("Tide Congress (2nd : Hull)", "Tide Congress (3rd : Hull)", 2),
    ],
)
def test_bodies_that_issued_one_title(catalog_of, one, other, count):
    records = [book(n, "Harbour walls", None, f"110 2_$a{b}") for n, b in enumerate((one, other))]
    assert catalog_of(*records).info()["agents"] == count


def test_an_agent_keeps_its_iri_when_namesakes_arrive(catalog_of, tmp_path):
    catalog = catalog_of(book(1, "Barges", "Vik, Per,$cJr."))
    before = agents(catalog)
    for numbers, heading in (((2, 3), "Vik, Per,$cSr."), ((4, 5, 6), "Vik, Per")):
        source = tmp_path / "more.mrk"
        source.write_text("\n".join(book(n, "abcdefg"[n] * 6, heading) for n in numbers))
        catalog.load(source)
        after = agents(catalog)
        assert before.items() <= after.items()
        before = after
    assert len(set(before.values())) == 3


def test_a_series_keeps_its_iri_when_its_author_joins_a_dated_heading(catalog_of, tmp_path):
    catalog = catalog_of(book(1, "Barges", "Vik, Per", "800 1_$aVik, Per.$tCanal tales"))
    query = f"{PREFIXES} SELECT ?series {{ <{work_of(catalog, 1)}> gs:inSeries ?series }}"
    (before,) = catalog.sparql(query)["results"]["bindings"]
    (source := tmp_path / "more.mrk").write_text(book(2, "Barges", "Vik, Per,$d1901-"))
    catalog.load(source)
    assert catalog.sparql(query)["results"]["bindings"] == [before]


def test_the_cataloguer_joins_and_parts_agents(catalog_of):
    headings = ("Moor, Ann", "Vik, P.$q(Per),$d1901-", "Moor, Ann,$d1950-")
    catalog = catalog_of(*(book(n, "abc"[n] * 6, name) for n, name in enumerate(headings)))
    assert (found := agents(catalog))[0] == found[2] != found[1]
    lines = 'merge agents "moor, ann" "Vik, P., 1901-" "Falk, Jan"\n'
    lines += 'apart agents "Moor, Ann" "Moor, Ann, 1950-"\n'
    (catalog.path / "corrections.txt").write_text(lines)
    (warning,) = catalog.rebuild()
    assert "line 1" in warning and "Falk, Jan" in warning
    assert (found := agents(catalog))[0] == found[1] != found[2]

    lines += 'apart agents "Vik, P. (Per), 1901-" "Moor, Ann"'
    (catalog.path / "corrections.txt").write_text(lines)
    with pytest.raises(GraphsearchError, match="line 3"):
        catalog.rebuild()


@pytest.mark.parametrize(
    ("statement", "relator", "role"),
    [
        ("Ann Moor ; with Jan Falk", "$4trl", "translator"),
        ("Ann Moor ; with Jan Falk", ",$eillustrator.", "illustrator"),
        ("Ann Moor ; translated from the Dutch by Jan Falk", "", "translator"),
        ("Ann Moor ; oversatt av Jan Falk", "", "translator"),
        ("Ann Moor ; read by Jan Falk", "", "narrator"),
        ("Ann Moor ; translated by Jan Falk", "$4ill", "illustrator"),
    ],
)
def test_roles_come_from_codes_then_terms_then_prose(catalog_of, statement, relator, role):
    catalog = catalog_of(
        book(1, f"Tides /$c{statement}", "Moor, Ann", f"700 1_$aFalk, Jan{relator}")
    )
    (work,) = catalog.search("")["results"]
    (expression,) = work["expressions"]
    holders = [work, expression, catalog.entity(expression["manifestations"][0]["id"])]
    credits = {(a["name"], a["role"]) for holder in holders for a in holder.get("agents", ())}
    assert credits == {("Moor, Ann", "author"), ("Falk, Jan", role)}
