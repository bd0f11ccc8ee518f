"""Holdings, their items and their statements, in one record and across several."""

import pytest

from graphsearch.loaders.systems import Systems
from graphsearch.ontology.terms import FRBR, GS
from tests.loaders.systems.reading import copies, holdings_record, read, values
from tests.records import book


def test_pieces_take_their_place_from_their_holding():
    holdings = read("852 __$aTown$hSH1", "876 __$p1", "876 __$p2$lRepair", "877 __$p3$3Map")
    assert copies(holdings) == ["Town||SH1|1", "Town|Repair|SH1|2", "Town||SH1|3"]


@pytest.mark.parametrize(
    "fields",
    [
        ["852 __$aEast", "876 __$p1", "852 __$aWest", "876 __$p2"],
        ["852 __$aEast$0h1", "852 __$aWest$0h2", "876 __$0h2$p2", "876 __$0h1$p1"],
        ["852 __$aEast$t1", "852 __$aWest$t2", "876 __$t2$p2", "876 __$t1$p1"],
        ["852 __$aEast$p1", "852 __$aWest$p2", "876 __$p2", "876 __$p1"],
    ],
)
def test_pieces_find_their_holding_among_several(fields):
    assert copies(read(*fields)) == ["East|||1", "West|||2"]


def test_a_piece_of_an_unknown_holding_is_not_guessed_but_can_be_found():
    holdings = read("852 __$aEast", "852 __$aWest", "876 __$p2", "876 __$p1")
    assert copies(holdings) == ["East|||", "West|||"]
    assert values(holdings, FRBR.identifier) == ["2", "1"]


def test_items_take_the_positions_of_the_holdings_that_they_stand_for():
    items = [f"999 __$aSH1$i{n}$lOPEN$m{library}" for n, library in enumerate(["W", "W", "E"])]
    holdings = read("852 __$bE$cOPEN", "852 __$bW$cOPEN", *items)
    assert copies(holdings) == ["E|OPEN|SH1|2", "W|OPEN|SH1|0", "W|OPEN|SH1|1"]


def test_a_holding_without_items_is_stated_where_others_have_them():
    holdings = read("H52 __$bE$cOPEN$hSH9", "H52 __$bW$cOPEN", "ITM __$b1$wW$xOPEN")
    assert copies(holdings) == ["W|OPEN||1"]
    assert values(holdings, GS.holdings_statement) == ["E, OPEN, SH9"]
    assert values(holdings, GS.holding_library) == ["W", "E"]


def test_hiding_a_copy_does_not_move_the_next():
    holdings = read("852 4_$bW$bW$cOpen$j1$p1$xhidden", "852 4_$bW$bW$cOpen$j1$p2")
    assert [bool(item) for item in holdings.items] == [False, True]


def test_holdings_records_add_copies_statements_and_links_in_any_order():
    linked = [
        holdings_record("001 h2", "852 __$aWest$hSH1", "866 _0$av.1-9$zLacks v.4$xSECRET"),
        holdings_record("001 h1", "852 __$aEast$p1", "856 40$uhttps://example.org/eels"),
        holdings_record("001 h3", "852 __$aNorth$p3", "876 __$p3", "876 __$p4"),
        holdings_record("001 h4", "852 __$aSECRET", "999 ff$iab$t1"),
    ]
    holdings = read("852 __$aEast$p1", "999 ff$icd", linked=linked)
    assert holdings == read("852 __$aEast$p1", "999 ff$icd", linked=linked[::-1])
    assert copies(holdings) == ["East|||1", "West||SH1|", "North|||3", "North|||4"]
    assert values(holdings, GS.holdings_statement) == ["West, SH1: v.1-9 Lacks v.4"]
    assert values(holdings, FRBR.access_address) == ["https://example.org/eels"]
    assert "SECRET" not in repr(holdings)


def test_a_holdings_record_does_not_double_the_items_of_its_shelf():
    linked = [holdings_record("001 h1", "852 __$bW$cOPEN", "866 _0$av.1-2")]
    holdings = read("999 __$aSH1 v.1$i1$lOPEN$mW", linked=linked)
    assert copies(holdings) == ["W|OPEN|SH1 v.1|1"]
    assert values(holdings, GS.holdings_statement) == ["W, OPEN: v.1-2"]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (["001 h1", "004 b1 "], ("h1", "b1")),
        (["001 a7", "001 h1"], ("h1", "a7")),
        (["001 h1", "LKR __$aHOL$b007"], ("h1", "007")),
        (["852 __$aTown"], ("", "")),
    ],
)
def test_a_holdings_record_names_its_title(fields, expected):
    assert Systems().holdings_link(holdings_record(*fields)) == expected


CAPTIONS = "853 20$81$av.$bno.$i(year)$j(month)"


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (["866 _0$av.1-9", "868 _0$av.1/5"], ["v.1-9", "Indexes: v.1/5"]),
        ([CAPTIONS, "863 40$81.1$a1-7$i1990-1996"], ["v.1 (1990)-v.7 (1996)"]),
        ([CAPTIONS, "863 40$81.1$a3-$i1992-"], ["v.3 (1992)-"]),
        ([CAPTIONS, "863 41$81.1$a3$b1/2$i1992$j01/02"], ["v.3:no.1/2 (1992:Jan./Feb.)"]),
        (
            [CAPTIONS, *(f"863 41$81.{n}$a3$b{n}" for n in (1, 2, 3, 5))],
            ["v.3:no.1-v.3:no.3, v.3:no.5"],
        ),
        (["853 20$81$a(year)$b(season)", "863 41$81.1$a2001$b23"], ["2001:Autumn"]),
        ([CAPTIONS, "863 41$81.1$a3", "866 _0$80$aAll but v.2"], ["All but v.2"]),
        (["863 41$a3$i1992"], ["3 (1992)"]),
        (
            ["852 __$aEast", "866 _0$av.1", "852 __$aWest", "866 _0$av.2", "866 _0$av.4"],
            ["East: v.1", "West: v.2; v.4"],
        ),
        (["852 __$aEast", "852 __$aWest", "866 _0$av.2"], ["v.2"]),
    ],
)
def test_statements(fields, expected):
    assert values(read(*fields), GS.holdings_statement) == expected


def test_copies_reach_the_facets(catalog_of):
    catalog = catalog_of(
        book(1, "Eel weirs", None, "952 __$aWEST$cOPEN$p501", "952 __$aEAST$cOPEN$p502"),
        book(2, "Eel traps", None, "999 __$aSH351$i503$lWITHDRAWN$mWEST"),
        book(3, "Eel pots", None, "952 ff$cNORTH$m504$t1", "952 ff$cEAST$dSTORE$m505$t0"),
    )
    expected = {"library:WEST": 2, "library:NORTH": 0, "location:OPEN": 1, "access:shelf": 2}
    assert {f: catalog.search("eel", filter=[f])["total"] for f in expected} == expected
