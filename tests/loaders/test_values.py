"""Formats, carriers, languages, audiences, places and forms, as a record gives them."""

import pytest

from graphsearch import resources
from graphsearch.loaders import marc21
from graphsearch.ontology import values
from graphsearch.ontology.phrases import PhraseTable
from tests.loaders.files import read
from tests.records import book


def coded(text, fixed):
    """Overwrites a record's 008 with the codes that ``fixed`` has by position."""
    for position, codes in fixed.items():
        at = text.index("=008  ") + 6 + position
        text = text[:at] + codes + text[at + len(codes) :]
    return text


@pytest.fixture
def describe(tmp_path):
    def run(*fields, title="Tides", fixed=None, **options):
        text = coded(book(1, title, "Moor, Ann", *fields, **options), fixed or {})
        record = read(tmp_path, text)[0].record
        return marc21.describe(record.key("main"), record)

    return run


@pytest.mark.parametrize(
    ("kind", "fields", "fixed", "expected"),
    [
        ("am", [], {}, "book"),
        ("am", [], {23: "o"}, "ebook book"),
        ("am", ["300 __$a1 Online-Ressource (90 Seiten)"], {}, "ebook book"),
        ("mm", ["007 cr", "020 __$a9780306406157"], {}, "ebook book"),
        ("am", [], {23: "d"}, "large-print book"),
        ("am", ["007 tb"], {}, "large-print book"),
        ("am", ["250 __$aGroßdruckausgabe"], {}, "large-print book"),
        ("am", ["300 __$a301 p. (gros caractères)"], {}, "large-print book"),
        ("am", ["650 _0$aLarge type books."], {}, "large-print book"),
        ("am", ["650 _0$aLarge type books$vBibliography.", "650 _0$aBraille."], {}, "book"),
        ("am", ["500 __$aAlso in large print."], {}, "book"),
        ("am", ["300 __$a3 volumes of braille"], {}, "braille book"),
        ("am", ["007 he"], {23: "b"}, "microform book"),
        ("tm", ["502 __$aThesis (Ph. D.)"], {}, "thesis book"),
        ("tm", [], {}, "manuscript"),
        ("as", [], {23: "o"}, "journal"),
        ("as", [], {21: "n"}, "newspaper journal"),
        ("ab", [], {}, "article"),
        ("ai", [], {23: "o"}, "website"),
        ("im", ["300 __$a6 CDs"], {}, "audiobook cd"),
        ("im", ["300 __$a2 kassetter"], {}, "audiobook cassette"),
        ("im", [], {23: "o"}, "audiobook streaming"),
        ("im", [], {30: "s"}, "sound-recording"),
        ("am", ["300 __$a4 audio discs ;$c4 3/4 in."], {}, "audiobook cd"),
        ("jm", ["007 sd b"], {}, "vinyl music-recording"),
        ("jm", ["007 sd f", "300 __$a1 disque :$b33 t ;$c30 cm"], {}, "vinyl music-recording"),
        ("jm", ["300 __$a1 disc (2 s.) :$b78 rpm ;$c12 in."], {}, "shellac music-recording"),
        ("cm", ["007 sd f", "300 __$a1 score (9 p.) +$e1 CD"], {}, "score"),
        ("gm", [], {}, "video"),
        ("gm", ["007 vd cv"], {}, "dvd video"),
        ("gm", ["538 __$aDVD, region 2."], {}, "dvd video"),
        ("gm", ["007 vd cv", "538 __$aBlu-ray; not for DVD players."], {}, "blu-ray video"),
        ("gm", ["007 vd cv", "500 __$aAlso issued on Blu-ray."], {}, "dvd video"),
        ("gm", ["007 vd cv", "007 vd cs"], {}, "blu-ray dvd video"),
        ("gm", ["300 __$a1 Videokassette (VHS)"], {}, "vhs video"),
        ("gm", ["007 gs"], {33: "s"}, "picture"),
        ("em", [], {}, "map"),
        ("mm", ["300 __$a1 CD"], {26: "g"}, "video-game cd-rom"),
        ("om", [], {}, "kit"),
    ],
)
def test_formats(describe, kind, fields, fixed, expected):
    assert describe(*fields, kind=kind, fixed=fixed).types.formats == tuple(expected.split())


@pytest.mark.parametrize(
    ("kind", "fields", "fixed", "expected"),
    [
        ("am", ["007 vd", "300 __$a96 p. +$e1 videodisc"], {}, ["volume"]),
        ("am", ["007 co", "300 __$a96 p. ;$c24 cm + 1 CD-ROM"], {}, ["volume"]),
        ("am", ["007 sd", "300 __$a96 Seiten"], {}, ["volume"]),
        ("am", ["007 cr", "300 __$a96 p. ;$c24 cm"], {}, ["volume"]),
        ("am", ["007 cr", "300 __$a96 p.", "856 41$uhttps://example.org/1"], {}, ["volume"]),
        ("am", ["007 cr", "300 __$a96 p."], {}, ["online resource"]),
        ("am", ["007 cr", "300 __$a96 p. ;$c24 cm"], {23: "s"}, ["online resource"]),
        ("am", ["007 he", "300 __$a96 p. ;$c24 cm", "533 __$aMicrofiche."], {}, ["microfiche"]),
        ("jm", ["007 cr", "007 sd"], {}, ["audio disc"]),
        ("jm", ["007 sd", "007 cr"], {23: "o"}, ["online resource"]),
        ("jm", ["007 vd", "007 sd", "300 __$a1 disco +$e1 DVD"], {}, ["audio disc"]),
        ("gm", ["300 __$a2 reels (20 min.) ;$c16 mm"], {}, ["film reel"]),
        ("em", ["300 __$a1 atlas (40 p.)"], {}, ["volume"]),
        ("cm", ["338 __$bsd", "338 __$bnc"], {}, ["volume", "audio disc"]),
        ("jm", ["338 __$bnc", "338 __$bsd"], {}, ["audio disc", "volume"]),
        ("gm", ["338 __$avideoplate"], {}, ["videodisc"]),
    ],
)
def test_carriers(describe, kind, fields, fixed, expected):
    assert list(describe(*fields, kind=kind, fixed=fixed).types.carriers) == expected


@pytest.mark.parametrize(
    ("language", "fields", "title", "expected"),
    [
        ("eng", ["041 1_$aeng$agrc"], "Odes", "eng grc"),
        ("eng", ["041 1_$aeng$agrc", "240 10$aOdai.$lEnglish"], "Odes", "eng"),
        ("eng", ["041 1_$aenggrc", "240 10$aOdai.$lEnglish & Greek"], "Odes", "eng grc"),
        ("eng", ["041 1_$aenggrc"], "Odes =$bOdai", "eng grc"),
        ("swe", ["041 0_$adan$aswe$jfin"], "Oden", "swe dan"),
        ("lap", ["041 0_$asmi$amax"], "Odes", "smi glv"),
        ("|||", ["041 07$agag$2iso639-3"], "Odes", "gag"),
    ],
)
def test_languages(describe, language, fields, title, expected):
    found = describe(*fields, title=title, language=language).types.languages
    assert found == tuple(expected.split())


def test_every_obsolete_language_code_leads_to_a_named_language():
    for current in resources.read_toml("marc21.toml")["obsolete_languages"].values():
        assert values.language_code(current) == current != values.language_name(current)
    assert values.language_name("esk") == "Eskimo languages"


@pytest.mark.parametrize(
    ("kind", "fields", "code", "expected"),
    [
        ("am", [], " ", ""),
        ("am", [], "j", "children"),
        ("am", [], "d", "young-adult"),
        ("em", [], "e", ""),  # a map's projection
        ("as", [], "a", ""),  # the form of a serial's original
        ("am", ["521 1_$a013-017."], "j", "young-adult"),
        ("am", ["521 2_$aK-3."], " ", "children"),
        ("am", ["521 __$aAb 8 Jahren"], " ", "children"),
        ("am", ["521 __$aGrades 9-12."], " ", "young-adult"),
        ("am", ["521 __$aAges 10 to 16."], " ", "children young-adult"),
        ("am", ["521 0_$a4.2"], " ", ""),
        ("gm", ["521 8_$aFSK ab 12 Jahren"], " ", ""),
        ("am", ["385 __$aYoung adults$2lcdgt"], " ", "young-adult"),
        ("am", ["650 _0$aOwls$vJuvenile literature."], "g", "children"),
        ("am", ["650 _1$aOwls."], " ", "children"),
        ("am", ["655 _7$aJugendbuch$2gnd-content"], "j", "young-adult"),
        ("am", ["650 _0$aChildren's stories$xHistory and criticism."], " ", ""),
        ("am", ["650 _0$aJuvenile delinquency."], " ", ""),
    ],
)
def test_audiences(describe, kind, fields, code, expected):
    found = describe(*fields, kind=kind, fixed={22: code}).types.audiences
    assert found == tuple(expected.split())


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ("650 _0$aPorts$zOregon$zAstoria$xHistory.", ["Oregon", "Astoria (Or.)"]),
        ("650 _0$aPorts$zRussia (Federation)$zOmsk.", ["Russia (Federation)", "Omsk (Russia)"]),
        ("650 _0$aPorts$zIreland$zCork (County)", ["Ireland", "Cork (Ireland : County)"]),
        ("650 _0$aPorts$zItaly$zLido (Venice)", ["Italy", "Lido (Venice, Italy)"]),
        ("650 _0$aPorts$zPeru$xLaw$zChile.", ["Peru", "Chile"]),
        ("651 _0$aPeru$xRelations$zChile.", ["Chile"]),
        ("651 _7$aPeru$zLima.$2fast", ["Lima (Peru)"]),
        ("651 _7$aEurope$zAlps.$2fast", ["Alps"]),
        ("650 _7$aHamnar$zSverige$zLuleå$2sao", ["Sverige", "Luleå"]),
        ("662 __$aPeru$dLima", ["Peru", "Lima"]),
        ("650 _0$aPorts$z19th century.", []),
        ("655 _7$aBindings$zPeru.$2rbgenr", []),
    ],
)
def test_places(describe, field, expected):
    assert [place.term for place in describe(field).places] == expected


@pytest.mark.parametrize(
    ("kind", "fields", "code", "expected"),
    [
        ("gm", ["380 __$aMotion pictures.", "380 __$afilmverk"], " ", ["Film"]),
        ("jm", ["380 __$aSea shanty"], " ", ["Sea shanty", "Music"]),
        ("am", ["655 _7$aGedichte$2local"], "0", ["Poetry"]),
        ("am", ["655 _7$aSea fiction.$2lcgft"], " ", ["Fiction"]),
        ("am", ["655 _7$aPoetry$xHistory and criticism."], "0", ["Non-fiction"]),
        ("gm", ["655 _7$aDrama.$2fast"], " ", ["Film"]),
    ],
)
def test_forms(describe, kind, fields, code, expected):
    assert list(describe(*fields, kind=kind, fixed={33: code}).types.forms) == expected


def test_formats_from_rda_terms_alone():
    assert values.formats_of_types(["text"], ["online resource"]) == ("ebook", "book")
    assert values.formats_of_types(["spoken word"], []) == ("audiobook",)
    assert values.formats_of_types(["smell"], []) == ()


def test_the_data_names_only_declared_formats_and_carriers():
    data = resources.read_toml("formats.toml")
    tables = [data[name] for name in ("by_content", "by_carrier", "by_physical_description")]
    named = {name for table in tables for name in table.values()}.union(*data["words"].values())
    assert named <= data["formats"].keys()
    assert all(
        values.find_type("carrier", c) or values.find_type("media", c) for c in data["carriers"]
    )


def test_the_longest_phrase_wins_and_only_a_star_matches_part_of_a_word():
    table = PhraseTable({"teen": "young adult*", "adult": "adult", "child": "young"})
    assert table.find_all("Young Adults, adult; adultery, young") == ["teen", "adult", "child"]
