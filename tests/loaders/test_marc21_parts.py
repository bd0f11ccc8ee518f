"""Co-authors, hosts, theses and authority links, as the MARC 21 mapping reads them."""

import pytest

from graphsearch.loaders.marc21 import agents, hosts, identifiers, theses
from graphsearch.loaders.record import Record
from graphsearch.ontology import terms


def record(*fields, kind="am"):
    data = [field[:3] + field[4:].replace("_", " ").replace("$", "\x1f") for field in fields]
    return Record(f"00000n{kind} a2200000 a 4500", data)


def named(attributes):
    return {terms.name(predicate): value for predicate, value in attributes}


@pytest.mark.parametrize(
    ("statement", "added", "role"),
    [
        ("Ann Moor, Bo Lind.", "Lind, Bo", "aut"),
        ("by A. Moor [and] B.J. Lind ... [et al.]", "Lind, Bo Jon", "aut"),
        ("Ann Moor with Bo Lind ; illustrated by Cy Ink", "Lind, Bo", "aut"),
        ("Ann Moor and Bo Lind, with photographs by Cy Ink", "Lind, Bo", "aut"),
        ("von Ann Moor und Bo van der Lind", "Lind, Bo van der", "aut"),
        ("Ann Moor ; Bo Lind", "Lind, Bo", "aut"),
        ("av Ann Moor og Per Lind", "Lind, Per", "aut"),
        ("Ann Moor & Edith Lind", "Lind, Edith", "aut"),
        ("Ann Moor y José García", "García Ruiz, José", "aut"),
        ("Bo and Ann Moor", "Moor, Bo", "aut"),
        ("Ann Moor (University of Oss), Bo Lind (Reed Institute)", "Lind, Bo", "aut"),
        ("pictures by Cy Ink ; written by Ann Moor and Bo Lind", "Lind, Bo", "aut"),
        ("Ann Moor ; illustrated by Cy Ink and Bo Lind", "Lind, Bo", "ill"),
        ("Ann Moor ; oversatt av Per Lind", "Lind, Per", "trl"),
        ("Ann Moor ; Bo Lind, editor", "Lind, Bo", "edt"),
        ("Ann Moor ; Bo Lind, photographer", "Lind, Bo", ""),
        ("Ann Moor, with maps by Cy Ink and Bo Lind", "Lind, Bo", ""),
        ("Ann Moor ; aus dem Englischen von Cy Ink und Bo Lind", "Lind, Bo", ""),
        ("Ann Moor ; Fotos: Bo Lind", "Lind, Bo", ""),
        ("Ann Moor ; desegnis Cy Ink, Bo Lind", "Lind, Bo", ""),
        ("Ann Moor writing as Bo Lind", "Lind, Bo", ""),
        ("Ann Moor", "Moor, Bo", ""),
        ("Bo Lind", "Lind, Bo", ""),
    ],
)
def test_the_title_page_tells_a_coauthor_from_other_contributors(statement, added, role):
    fields = "100 1_$aMoor, Ann.", f"245 10$aPeat /$c{statement}", f"700 1_$a{added}."
    _, credits = agents.credits(record(*fields))
    assert [credit.role for credit in credits if credit.agent.name == added] == [role]


@pytest.mark.parametrize(
    ("location", "expected"),
    [
        ("$gVol. 7, no. 2 (Spring 1999), p. 101-119", ("7", "2", "101-119")),
        ("$gv.7:no.2/3(1999), pp. [101]–119", ("7", "2/3", "101-119")),
        ("$gJg. 7 (1999), H. 2, S. 101 - 119", ("7", "2", "101-119")),
        ("$g7(1999)2, S. 101-119", ("7", "2", "101-119")),
        ("$g7 (1999), 2, Seite 101-119", ("7", "2", "101-119")),
        ("$gÅrg. 7, nr. 2 (1999)$gs. 101", ("7", "2", "101")),
        ("$gT. XII, n° 2, 1999, p. iv-ix", ("XII", "2", "iv-ix")),
        ("$gvolume:7$gnumber:2$gpages:101-119", ("7", "2", "101-119")),
        ("$g7(2), 101-119", ("7", "2", "101-119")),
        ("$g7 (1999), 101-119", ("7", None, "101-119")),
        ("$q7:2<101", ("7", "2", "101")),
        ("$g1998-1999", (None, None, None)),
    ],
)
def test_volume_issue_and_pages(location, expected):
    host = named(hosts.attributes(record(f"773 0_$tMire{location}", kind="ab")))
    assert tuple(map(host.get, ("host_volume", "host_issue", "host_pages"))) == expected


@pytest.mark.parametrize(
    ("kind", "entry", "expected"),
    [
        ("aa", "$tMire$x1111-2227", "article"),
        ("aa", "$tMire$gVol. 7, no. 2", "article"),
        ("aa", "$7nnas$tMire", "article"),
        ("aa", "$tBogs$dOss : Reed, 1999$gVol. 2, p. 5-9", "chapter"),
        ("ab", "$tBogs$z0806513284", "chapter"),
        ("am", "$tMire$x1111-2227$gp. 5-9", "article"),
        ("am", "$tReed e-book collection", None),
    ],
)
def test_articles_and_chapters_are_told_apart(kind, entry, expected):
    host = named(hosts.attributes(record(f"773 0_{entry}", kind=kind)))
    assert host.get("component_type") == expected
    assert "host" in host


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ("$tBogs / edited by Ann Moor and Ed Lind.", "Moor, Ann | Lind, Ed"),
        ("$tBogs / Ann Moor, Ed Lind (eds.)", "Moor, Ann | Lind, Ed"),
        ("$tMoore / hrsg. von Ann Moor", "Moor, Ann"),
        ("$aMoor, Ann, 1950- ed.$tBogs", "Moor, Ann"),
        ("$aLind, Ed.$tBogs / Ed Lind", None),
    ],
)
def test_the_hosts_editors(entry, expected):
    assert (
        named(hosts.attributes(record(f"773 0_{entry}", kind="aa"))).get("host_editors") == expected
    )


@pytest.mark.parametrize(
    ("note", "degree", "school"),
    [
        ("$bM.Sc.$cOss Polytechnic$d2004.", "M.Sc.", "Oss Polytechnic"),
        ("$aThesis (Ph. D.)--University of Oss, 2004.", "Ph. D.", "University of Oss"),
        ("$aThesis (M.A.) Oss College, 2004", "M.A.", "Oss College"),
        ("$aMasteroppgave - Universitetet i Oss, 2004", "Masteroppgave", "Universitetet i Oss"),
        ("$aZugl.: Oss, Univ., Diss., 2004", "Diss.", "Oss, Univ."),
        ("$aSubmitted for a prize.", None, None),
    ],
)
def test_degree_and_school(note, degree, school):
    thesis = named(theses.attributes(record(f"502 __{note}")))
    assert (thesis.get("degree"), thesis.get("school")) == (degree, school)


@pytest.mark.parametrize(
    ("number", "path"),
    [
        ("n  79021164", "names/n79021164"),
        ("nb2004033216", "names/nb2004033216"),
        ("sh 85-1234", "subjects/sh85001234"),
        ("sj2021050001", "childrensSubjects/sj2021050001"),
        ("gf2014026339", "genreForms/gf2014026339"),
        ("dg2015060001", "demographicTerms/dg2015060001"),
        ("mp2013015550", "performanceMediums/mp2013015550"),
    ],
)
def test_an_lc_number_leads_to_its_own_vocabulary(number, path):
    (field,) = record(f"650 _0$aPeat.$0(DLC){number}").get("650")
    assert identifiers.identifiers(field) == (f"http://id.loc.gov/authorities/{path}",)


def test_grouping_sees_no_cancelled_number():
    fields = (
        "001 r",
        "010 __$z85012345",
        "020 __$z0806513284",
        "035 __$z(OCoLC)1",
        "022 __$y1111-2227",
    )
    assert identifiers.record_numbers(record(*fields)) == ["()r"]
