"""Notes and physical details, by kind."""

import pytest

from graphsearch.ontology.terms import FRBR, GS, label
from graphsearch.ontology.user_model import USER_MODEL
from tests.loaders.described import described, described_unimarc, values


def shown(description):
    attributes = description.manifestation_attributes
    return {(label(link), value) for link, value in attributes if label(link)}


@pytest.mark.parametrize(
    ("fields", "name", "text"),
    [
        (["300 __$a9 p.$bmaps$c20 cm$e1 CD"], "Physical details", "maps ; 20 cm + 1 CD"),
        (
            ["300 __$a9 p. :$bill. ;$c9 cm.", "300 __$a1 map"],
            "Physical details",
            "ill. ; 9 cm; 1 map",
        ),
        (["306 __$a013005$a000412"], "Playing time", "1:30:05, 04:12"),
        (["300 __$a5$fboxes"], "Physical details", "5 boxes"),
        (["264 _1$bEel Press", "264 _3$bFen Print"], "Made or distributed by", "Fen Print"),
        (
            ["344 __$adigital$gstereo$2rda", "347 __$bMP3"],
            "Technical details",
            "digital, stereo; MP3",
        ),
        (["382 01$bflute$n1$aviolin$n2$s3"], "Instruments and voices", "solo flute, violin (2)"),
        (["502 __$bM.A.$cFen College$d1999."], "Thesis", "M.A., Fen College, 1999."),
        (["506 1_$3Diaries:$aClosed until 2050."], "Access", "Diaries: Closed until 2050."),
        (["540 __$fCC BY 4.0$2cc"], "Terms of use", "CC BY 4.0"),
        (["521 1_$a009-012."], "Intended for", "Ages: 9-12"),
        (["521 1_$aAges 4 and up."], "Intended for", "Ages 4 and up."),
        (["520 4_$aViolence."], "Content advice", "Violence."),
        (["520 __$aOf eels.", "520 1_$aSplendid.$cFen Times."], "Review", "Splendid. (Fen Times)"),
        (["880 __$6561-00/(N$aИз монастыря."], "Former owners", "Из монастыря."),
        (["880 __$aБез связи"], "Note", "Без связи"),
        (
            ["500 __$aCover title.", "588 __$aSeen in May"],
            "Other notes",
            "Cover title. Seen in May.",
        ),
        (["500 __$aCover title: Eels."], "Note", "Cover title: Eels."),
    ],
)
def test_a_field_is_shown_under_its_kind(fields, name, text):
    assert (name, text) in shown(described(*fields))


@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("00$gv. 1.$tEbb /$rA. Moor --$gv. 2.$tFlow.", "v. 1. Ebb / A. Moor -- v. 2. Flow"),
        ("00$tEbb$g(3:10) --$tFlow$g(4:02).", "Ebb (3:10) -- Flow (4:02)"),
        ("00$g1.$tEbb$g2.$tFlow", "1. Ebb -- 2. Flow"),
        ("00$tEbb$g(3:10)$tFlow$g(4:02)", "Ebb (3:10) -- Flow (4:02)"),
        ("00$gPreface --$tEbb --$gIndex.", "Preface -- Ebb -- Index"),
        ("0_$aContents: Ebb -- Flow.", "Ebb -- Flow"),
    ],
)
def test_contents_keep_their_numbers_and_times(field, text):
    assert values(described("505 " + field), GS.contents) == [text]


def test_numbers_and_times_are_no_part_of_a_cited_title():
    description = described("505 00$gDisc A$tEbb$g(3:10) --$gIndex.")
    assert [citation.title.main for citation in description.citations] == ["Ebb"]


def test_summaries():
    assert described("520 1_$aSplendid.", "520 3_$aOf eels.").summaries == ["Of eels."]
    assert described("520 4_$aViolence.", "520 1_$aA tale.").summaries == ["A tale."]
    assert described("880 __$6520-00$aОб угрях.").summaries == ["Об угрях."]


def test_routine_notes_are_not_searched_but_every_880_is():
    fields = ["500 __$aIncludes index.", "538 __$aMode of access: Web.", "880 __$6533-00$aКопия"]
    attributes = described(*fields).manifestation_attributes
    searched = {text for link, text in attributes if link in USER_MODEL.text}
    assert searched - {"1"} == {"Копия"}  # the record's number may be searched too


def test_unimarc_notes_and_links_keep_their_kinds():
    description = described_unimarc(
        "317 __$aEx-libris de l'abbaye",
        "326 __$aAnnuel",
        "345 __$aDon de Mme Roux",
        "371 0_$aSur place",
        "371 1_$aCopie interdite",
        "856 4_$uhttps://host.example/1$2Lire$yhttp$zAbonnés$xPayé",
        "856 4_$uhttps://host.example/2$2Table des matières",
        "856 41$uhttps://host.example/3",
    )
    assert shown(description) >= {
        ("Former owners", "Ex-libris de l'abbaye"),
        ("Frequency", "Annuel"),
        ("Access", "Sur place"),
        ("Terms of use", "Copie interdite"),
    }
    assert values(description, FRBR.access_address) == ["https://host.example/1"]
    assert values(description, GS.link_text) == ["https://host.example/1 | Lire | Abonnés"]
    assert values(description, GS.related_link) == ["https://host.example/2 | Table des matières"]
    assert values(description, GS.cover) == ["https://host.example/3"]
    assert "Roux" not in repr(description)
