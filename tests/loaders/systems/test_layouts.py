"""Each shipped system's copies, numbers and flags."""

import pickle

import pytest

from graphsearch.errors import RequestError
from graphsearch.loaders.systems import Systems
from graphsearch.ontology.terms import FRBR, GS
from tests.loaders.systems.reading import copies, read, record, values

EVERGREEN = "901 __$a77$bAUTOGEN$c77$tbiblio"


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (
            ["852 0_$aTown$bAnnex$cFolios$kq$hSH351$i.E4$p501$xSECRET"],
            "Town|Annex, Folios|q SH351 .E4|501",
        ),
        (["852 __$bWEST$cOPEN$h639 EEL"], "WEST|OPEN|639 EEL|"),
        (["852 __$bAttic"], "|Attic||"),
        (["952 __$aOLD$bWEST$cOPEN$o639 EEL$p501$gSECRET$xSECRET"], "WEST|OPEN|639 EEL|501"),
        (["999 __$c7$d7", "952 __$aA note", "952 __$aWEST$o639 EEL"], "WEST||639 EEL|"),
        (["945 __$aSH351$b.E4$i501$lwopen$nSECRET$pSECRET"], "|wopen|SH351 .E4|501"),
        (["090 __$aSH351$b.E4", "907 __$a.b12345678", "945 __$lwopen"], "|wopen|SH351 .E4|"),
        (
            ["999 __$aSH351$wLC$c1$i501$kCHECKEDOUT$lOPEN$mWEST$o.STAFF. SECRET"],
            "WEST|OPEN|SH351|501",
        ),
        (["999 __$aXX(7.1)$wLC$i501$lOPEN$mWEST"], "WEST|OPEN||501"),
        (["949 __$aSH351$wLC$i501$lOPEN$mWEST"], "WEST|OPEN|SH351|501"),
        (["949 __$aOld$wLC$i400", "999 __$aSH351$i501$lOPEN$mWEST"], "WEST|OPEN|SH351|501"),
        (["952 ff$aCollege$bNorth$cWest$dOpen$eSH351$fq$m501$t0"], "West|Open|q SH351|501"),
        (
            [EVERGREEN, "852 4_$acons$bSYS$bWEST$cOpen$j639 EEL$p501$ySECRET"],
            "WEST|Open|639 EEL|501",
        ),
        (["852 4_$aOpen$bSYS$c639 EEL$dWEST$g501$nAvailable"], "WEST|Open|639 EEL|501"),
        (
            ["H52 8_$bW$cOPEN$hSH 1$822000000001", "ITM __$H22000000001$b501$LSECRET"],
            "W|OPEN|SH 1|501",
        ),
        (["H52 8_$bW$cOPEN$hSH 1", "AVA __$bW$jOPEN$dSH 1"], "W|OPEN|SH 1|"),
        (["AVA __$bW$qWest$jOPEN$cOpen shelves$dSH 1"], "West|Open shelves|SH 1|"),
        (["001 991234567890001", "852 __$aINST$bW$cOPEN$hSH 1"], "W|OPEN|SH 1|"),
        (
            ["200 1_$aAnguilles", "995 __$bEST$cOUEST$eSalle$f501$k639 ANG$91"],
            "OUEST|Salle|639 ANG|501",
        ),
        (["200 1_$aAnguilles", "852 __$aOuest$bSalle$j639 ANG$m501"], "Ouest|Salle|639 ANG|501"),
    ],
)
def test_a_copy_is_read_without_its_private_subfields(fields, expected):
    holdings = read(*fields)
    assert copies(holdings) == [expected]
    assert values(holdings, GS.access) == ["shelf"]
    assert "SECRET" not in repr(holdings)
    assert Systems().warnings(record(*fields), "") == []


@pytest.mark.parametrize(
    "field",
    [
        "952 __$aMoved to the annex in 2004",
        "945 __$aEel weirs quarterly",
        "999 __$aAUTH",
        "995 __$aAUTH$b19821120$cREV$d20091106",
        "901 __$bCHECKED$c20150629150759.0",
        "907 __$aEEL",
        "923 __$aPurchase$d20101221$n1234567$sA bookseller",
        "991 __$bc-GenColl$hSH351.E4$p00012345678$wBOOKS",
    ],
)
def test_other_uses_of_local_tags_give_nothing(field):
    systems = Systems()
    assert read(field).items == []
    assert systems.number(record(field), "") is None
    assert systems.warnings(record(field), "") == []


@pytest.mark.parametrize(
    ("field", "number"),
    [
        ("999 __$c7$d7", ("koha", "7")),
        ("907 __$a.b1234567x$b01-02-03", ("sierra", "b1234567x")),
        ("999 ff$sffff$iab-12", ("folio", "ab-12")),
        (EVERGREEN, ("evergreen", "77")),
    ],
)
def test_the_systems_number_is_an_identifier_unless_it_is_the_001(field, number):
    assert Systems().number(record(field), "") == number
    assert values(read("001 ocm1", field), GS.local_number) == [number[1]]
    assert values(read(f"001 {number[1]}", field), GS.local_number) == []


def test_symphonys_copy_number_is_not_kohas_record_number():
    assert Systems().number(record("999 __$aSH351$c1$d1/2/2003$i501$mWEST"), "") is None


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (["942 __$cBK$n1"], True),
        (["942 __$cBK$n0"], False),
        (["999 ff$iab$t1"], True),
        (["942 __$n1", "999 ff$iab$t0"], False),  # left from before a move to FOLIO
        (["907 __$a.b12345678", "998 __$da$en$feng"], True),
        (["907 __$a.b12345678", "998 __$dm$en$f-"], False),  # here $e is the material type
        (["998 __$en"], False),
        (["MNG __$etrue"], True),
    ],
)
def test_suppressed_records(fields, expected):
    assert Systems().is_suppressed(record(*fields), "") is expected


@pytest.mark.parametrize(
    "fields",
    [
        ["952 ff$dOpen$m501$t1"],
        ["945 __$i501$lwopen$on"],
        ["999 __$aSH351$i501$lSHADOW$mWEST"],
        [EVERGREEN, "852 4_$bWEST$bWEST$cOpen$j639$p501$xreference$xhidden"],
        [
            "H52 __$bW$cOPEN$822000000001",
            "H66 __$a1-9$822000000001",
            "H56 40$uhttps://example.org/$822000000001",
            "HOL __$822000000001$gtrue",
            "ITM __$H22000000001$b501",
        ],
    ],
)
def test_a_hidden_copy_leaves_no_trace(fields):
    holdings = read("001 77", *fields)
    assert (holdings.items, holdings.attributes) == ([], [])


@pytest.mark.parametrize(
    ("field", "status"),
    [
        ("952 __$01$aWEST$p501", "withdrawn"),
        ("952 __$00$11$aWEST$p501", "lost"),
        ("999 __$aSH351$i501$kMISSING$lOPEN$mWEST", "missing"),
        ("ITM __$b501$rACQ", "on order"),
        ("876 __$p501$jWithdrawn", "withdrawn"),
    ],
)
def test_a_copy_that_is_gone_says_so_and_is_not_on_the_shelf(field, status):
    holdings = read(field)
    assert values(holdings, GS.item_status) == [status]
    assert values(holdings, GS.access) == []


def test_an_online_copy_is_not_on_the_shelf():
    assert values(read("999 __$aWEB$i7-1001$lINTERNET$mWEST"), GS.access) == []
    assert values(read("008 " + "o".rjust(24), "852 __$aTown$hStreaming"), GS.access) == []


def test_volume_and_public_note():
    holdings = read("999 __$aSH351$i501$mWEST$vv.2$o.PUBLIC. Map in pocket$o.STAFF. Mend")
    assert values(holdings, GS.item_volume) == ["v.2"]
    assert values(holdings, GS.item_note) == ["Map in pocket"]


def test_only_available_portfolios_are_links():
    holdings = read(
        "POR __$a1$bAvailable$ehttps://example.org/1",
        "POR __$a2$bNot Available$ehttps://example.org/2",
    )
    assert values(holdings, FRBR.access_address) == ["https://example.org/1"]
    assert holdings.items == []


def test_an_unknown_field_warns_until_its_system_is_stated():
    systems = pickle.loads(pickle.dumps(Systems()))
    fields = ["945 __$aSH351 .E4$i31234000000017", "945 __$aSH352 .E5$i31234000000025"]
    (warning,) = systems.warnings(record(*fields), "")
    assert "field 945" in warning
    assert "--system sierra" in warning
    assert "systems.toml" in warning
    stated = systems.require("Millennium")
    assert systems.warnings(record(*fields), stated) == []
    assert len(read(*fields, stated=stated).items) == 2


def test_an_unknown_system_is_refused():
    with pytest.raises(RequestError, match="did you mean koha"):
        Systems().require("kohha")
