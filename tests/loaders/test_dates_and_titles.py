"""A record's dates, run, series numbers, titles and original scripts."""

import pytest

from graphsearch.loaders import marc21
from graphsearch.loaders.record import Record
from graphsearch.ontology.terms import FRBR, GS


def describe(*fields, dates="s2000    ", language="eng", kind="am"):
    """Fields read like ``260 __$c1950``."""
    fixed = f"008990101{dates}".ljust(38) + language + " d"
    data = [f[:3] + f[4:6].replace("_", " ") + f[6:].replace("$", "\x1f") for f in fields]
    record = Record(f"00000n{kind} a2200000 i 4500", ["0011", fixed, *data])
    return marc21.describe(record.key("main"), record)


def values(description, predicate):
    return [value for link, value in description.manifestation_attributes if link == predicate]


@pytest.mark.parametrize(
    ("dates", "printed", "language", "year"),
    [
        ("s1961", "1981.", "eng", 1981),
        ("s1958", "1958 [i.e. 1985]", "eng", 1985),
        ("s1958", "1958 [i.e. 1959]", "eng", 1959),
        ("n", "1958 [d.h. 85]", "ger", 1985),
        ("s1995", "c1988.", "eng", 1995),
        ("s1961", "©1981", "eng", 1981),
        ("n", "c1942, 1959", "eng", 1959),
        ("s1983", "1979, 1983 printing", "eng", 1983),
        ("s1975", "[1971 or 1975]", "eng", 1975),
        ("m19801991", "c1980-1991", "eng", 1980),
        ("s2091", "2019", "eng", 2019),
        ("s2091", "", "eng", None),
        ("s2019", "2091", "eng", 2019),
        ("r19831953", "1953", "eng", 1983),
        ("r19021999", "1999", "eng", 1999),
        ("q19901991", "1411 [1990 or 1991]", "ara", 1990),
        ("s1411", "1411 [1990]", "ara", 1990),
        ("s1991", "1411", "ara", 1991),
        ("n", "١٤٢٠ هـ", "ara", 1999),
        ("n", "1375", "per", 1996),
        ("n", "1375", "lat", 1375),
        ("n", "5750", "heb", 1990),
        ("n", "2540", "tha", 1997),
        ("n", "2055 [1998]", "nep", 1998),
        ("s2001", "1994", "amh", 2001),
        ("n", "Shōwa 45", "jpn", 1970),
        ("n", "民國80年", "chi", 1991),
        ("n", "M.DCC.LXXVI.", "lat", 1776),
        ("n", "[19]85", "eng", 1985),
        ("n", "[198-?]", "eng", None),
        ("b1800", "[ca. 1800 B.C.]", "akk", None),
        ("n", "1200 v. Chr.", "egy", None),
        ("s1990", "Victoria, B.C., 1990", "eng", 1990),
    ],
)
def test_year(dates, printed, language, year):
    assert describe(f"260 __$c{printed}", dates=dates, language=language).year == year


def test_the_date_of_the_original():
    assert describe(dates="r19021999").original_year == 1902
    assert describe("046 __$k19210315").original_year == 1921
    assert describe("046 __$k-1200$2edtf").original_year is None


def test_a_date_is_shown_only_where_it_adds_to_the_year():
    plain = describe("264 _1$c[2000]", "264 _4$c©1998")
    assert (values(plain, GS.date_statement), values(plain, GS.copyright_year)) == ([], [1998])
    assert values(describe("260 __$c500 B.C.", dates="b"), GS.date_statement) == ["500 B.C."]


@pytest.mark.parametrize(
    ("dates", "field", "label", "ends"),
    [
        ("c19319999", "500 __$aNone", "1931-", [1931, 9999]),
        ("d19311948", "260 __$c1933-1950.", "1931-1948", [1931, 1948]),
        ("d193u195u", "500 __$aNone", "193?-195?", [1939, 1950]),
        ("d19uu1948", "260 __$c-1948.", "19??-1948", [1948, 1948]),
        ("d19uu19uu", "500 __$aNone", "19??", []),
        ("u1931uuuu", "500 __$aNone", "1931-?", [1931, 1931]),
        ("n", "362 0_$aNo. 1 (1931)-no. 9 (1939)", "1931-1939", [1931, 1939]),
        ("n", "260 __$c1931-", "1931-", [1931, 9999]),
    ],
)
def test_run(dates, field, label, ends):
    serial = describe(field, dates=dates, kind="as")
    assert values(serial, GS.run) == [label]
    assert values(serial, GS.run_start) + values(serial, GS.run_end) == ends


@pytest.mark.parametrize(
    ("fields", "number"),
    [
        (["830 _0$aReefs ;$vv. 4."], "4"),
        (["490 1_$aReef books ;$vBand 4", "830 _0$aReefs."], "4"),
        (["490 0_$aReefs ; no. 4"], "4"),
        (["490 0_$aSeas ;$v9.$aReefs ;$vv. 4, pt. 2"], "v. 4, pt. 2"),
        (["440 _0$aReefs ;$vR47"], "R47"),
    ],
)
def test_series_number(fields, number):
    assert {t.main: n for t, n in describe(*fields).series_numbers}["Reefs"] == number


@pytest.mark.parametrize(
    ("field", "language", "filed"),
    [
        ("245 14$aHē limnē", "gre", "limnē"),
        ("245 13$aHē limnē", "gre", "limnē"),
        ("245 13$aL'été", "fre", "été"),
        ("245 12$aThe reef", "eng", "reef"),
        ("245 10$aThe reef", "eng", "reef"),
        ("245 14$aAge of reefs", "eng", "Age of reefs"),
        ("245 14$aTheory", "eng", "Theory"),
        ("245 10$aA is for atoll", "eng", "A is for atoll"),
        ("245 10$aDie young", "eng", "Die young"),
        ("245 14$aAng dagat", "tgl", "dagat"),
    ],
)
def test_nonfiling(field, language, filed):
    title = describe(field, language=language).title
    assert title.main[title.nonfiling :] == filed


@pytest.mark.parametrize("text", ["Reefs =$bRiffe", "Reefs$b= Riffe", "Reefs$h[map] =$bRiffe /$cA"])
def test_parallel_title(text):
    description = describe(f"245 10$a{text}")
    assert (description.title.main, description.title.full) == ("Reefs", "Reefs = Riffe")
    assert values(description, GS.variant_title) == ["Riffe"]


@pytest.mark.parametrize("field", ["240 10$aReefs.", "130 0_$aReefs.", "222 _0$aReefs"])
def test_another_title_stands_in_for_an_empty_245(field):
    assert describe(field, "245 10$a").title.main == "Reefs"


def test_unlinked_fields_stand_in_for_missing_ones():
    description = describe(
        "100 1_$aOrlova, Vera.",
        "245 10$aRify",
        "880 1_$6100-00/(N$aОрлова, Вера.",
        "880 10$6245-00/(N$aРифы",
        "880 _1$6264-00/(N$aОмск :$bВолна,$c1979.",
        dates="n",
    )
    assert (description.publisher, description.year) == ("Волна", 1979)
    assert description.creator.original_script == "Орлова, Вера"
    assert [other.main for _, other in description.original_script_titles] == ["Рифы"]


def test_a_romanized_880_is_not_an_original_script():
    description = describe("245 10$6880-01$aРифы", "880 10$6245-01$aRify /$cVera Orlova.")
    assert description.original_script_titles == []
    assert values(description, FRBR.responsibility_statement) == ["Vera Orlova"]
