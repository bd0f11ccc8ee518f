"""MARC-in-JSON, mnemonic MARC and Aleph sequential."""

import json

import pytest

from graphsearch import GraphsearchError
from tests.loaders.files import aleph, fields, marc_json, mrk, pymarc_fields, read, record

RECORDS = [record("1"), record("2", 'Notre-Dame {de} "Paris" ], à l’été'), record("3")]
EXPECTED = list(map(pymarc_fields, RECORDS))
DICTS = [one.as_dict() for one in RECORDS]
JSON_FORMS = {
    "lines": marc_json(*RECORDS),
    "joined": marc_json(*RECORDS, between=""),
    "indented": marc_json(*RECORDS, indent=2),
    "array": json.dumps(DICTS),
    "indented array": json.dumps(DICTS, indent=2, sort_keys=True),
    "wrapped": json.dumps({"records": DICTS}),
    "with ids": "\n".join(json.dumps({"_id": 7, **one}) for one in DICTS),
}
FORMS = JSON_FORMS | {"mnemonic": mrk(*RECORDS), "aleph": aleph(*RECORDS)}
SAVINGS = {
    "plain": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "double spacing": lambda text: "\n" + text.replace("\n", "\r\r\n"),
    "DOS end": lambda text: text + "\x1a",
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("form", FORMS)
def test_every_way_of_saving_gives_the_same_records(tmp_path, form, saving):
    parsed_records = read(tmp_path, SAVINGS[saving](FORMS[form]), "export.xml")
    assert list(map(fields, parsed_records)) == EXPECTED
    assert {parsed.record.leader for parsed in parsed_records} == {str(RECORDS[0].leader)}
    assert saving == "Windows-1252" or not any(parsed.problems for parsed in parsed_records)


@pytest.mark.parametrize("form", ["lines", "array", "mnemonic", "aleph"])
def test_files_may_be_joined_with_their_byte_order_marks(tmp_path, form):
    parsed_records = read(tmp_path, (FORMS[form] + "\n").encode("utf-8-sig") * 2)
    assert list(map(fields, parsed_records)) == EXPECTED * 2


@pytest.mark.parametrize("form", JSON_FORMS)
@pytest.mark.parametrize("damage", ['"2', "2,", '"2"}]', '["2"]', "[" * 5000], ids=lambda d: d[:5])
def test_broken_json_costs_only_its_record(tmp_path, form, damage):
    first, lost, last = read(tmp_path, JSON_FORMS[form].replace('"2"', damage))
    assert [fields(first), lost.record, fields(last)] == [EXPECTED[0], None, EXPECTED[2]]
    assert "record 2, line" in lost.position
    assert lost.problems


@pytest.mark.parametrize(("between", "lines"), [("\n", 1500), (",", 1)])
def test_long_json_is_read_in_blocks(tmp_path, between, lines):
    text = marc_json(*(record(str(n)) for n in range(1500)), between=between)
    parsed_records = read(tmp_path, f"[{text}]")
    assert [r.record.control("001") for r in parsed_records] == [str(n) for n in range(1500)]
    assert parsed_records[-1].position.endswith(f"record 1500, line {lines}")


def test_an_array_that_is_cut_off_says_so(tmp_path):
    *whole, remark = read(tmp_path, JSON_FORMS["array"][:-1])
    assert (len(whole), remark.is_fault) == (3, True)


def test_a_title_above_json_is_named_as_the_cause(tmp_path):
    with pytest.raises(GraphsearchError, match="text above its JSON"):
        read(tmp_path, "Our records\n" + JSON_FORMS["array"])


def test_json_values_become_safe_text(tmp_path):
    text = marc_json(record("12")).replace('"12"', "12").replace("V. H.", r"V.\ud800H.\u001e")
    (parsed,) = read(tmp_path, text)
    assert (parsed.record.control("001"), parsed.record.values("245", "c")) == ("12", ["V. H."])
    assert parsed.problems


@pytest.mark.parametrize("form", ["lines", "mnemonic", "aleph"])
def test_a_record_past_the_limit_costs_only_itself(tmp_path, form):
    first, lost, last = read(tmp_path, FORMS[form].replace("Notre", "x" * 17_000_000))
    assert [fields(first), lost.record, fields(last)] == [EXPECTED[0], None, EXPECTED[2]]
    assert "longer than" in lost.problems[0]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("{Lstrok}{acute}od{acute}z", "Łódź"),
        ("Vi{dotb}{circ}et, {acute}{ohorn}", "Việt, ớ"),
        ("{Eacute}t{eacute} {Ccaron}ech", "Été Čech"),
        ("{llig}t{rlig}sar{softsign}", "t\u0361sarʹ"),
        ("{dollar}5 {bsol} {lcub}acute{rcub} {zilch} {12}", "$5 \\ {acute} {zilch} {12}"),
        ("{E2}e {U+0416} &#x0416; {U+D800} {U+001E}", "é Ж Ж {U+D800} {U+001E}"),
        ("SiO{esc}b2{esc}s {acute}e", "SiO₂ é"),
        ("{esc}(NMIR{esc}(B", "мир"),
        ("{esc}b2{esc}s{esc}(NMIR{esc}(B {esc})!E{acute}e", "₂мир é"),
        ("{esc}{dollar}1!0!!0{esc}(Bhalf", "一 half"),
        ("wrapped\n   by mail", "wrapped by mail"),
    ],
)
def test_mnemonics(tmp_path, written, meant):
    text = f"=LDR  00000nam  2200000   4500\n=001  1\n=245  10$a{written}$cEnd"
    assert read(tmp_path, text)[0].record.values("245", "ac") == [meant, "End"]


def test_mnemonic_records_need_no_leaders(tmp_path):
    text = "=100  1#$aAda\n=245  10$aOne\n\n=245  10$aTwo\n\nPrinted on Monday\n"
    one, two = read(tmp_path, text)
    assert fields(one) == ["1001 \x1faAda", "24510\x1faOne"]
    assert fields(two) == ["24510\x1faTwo"]
    assert "line 6" in two.problems[0]


@pytest.mark.parametrize(
    ("typed", "is_reported"),
    [
        ("10‡aTides‡cAda", False),
        ("10 ǂa Tides ǂc Ada", True),
        ("10|aTides|cAda", False),
        ("10$ATides$CAda", True),
        ("10Tides$cAda", True),
        ("\\\\ Tides $c Ada", True),
        ("Tides$cAda", True),
    ],
)
def test_subfields_as_people_type_them(tmp_path, typed, is_reported):
    (parsed,) = read(tmp_path, mrk(record()).partition("=245")[0] + f"=245  {typed}")
    assert parsed.record.get("245")[0].subfields == [("a", "Tides"), ("c", "Ada")]
    assert bool(parsed.problems) == is_reported


def test_alephs_own_tags_may_be_small_letters(tmp_path):
    (parsed,) = read(tmp_path, aleph(record()).replace("LDR", "ldr").replace(" L ", " l "))
    assert (fields(parsed), parsed.problems) == (EXPECTED[0], [])


def test_alephs_own_conventions(tmp_path):
    lines = [
        "000000007 LDR   L -----nam-a22------i-4500",
        "000000007 020   L $$cUS$$$q$5",
        "000000007 24510 L $$aTides",
        "000000007 5050  L $$aEbb and^",
        "000000007 5050  L $$9^^$$aflow",
        "000000007 5050  L $$9^$$tNeap",
        "000000008 LDR   L 00000nam^a2200000^i^4500",
        "000000008 DEL   L $$aY",
    ]
    kept, deleted = read(tmp_path, "\n".join(lines))
    assert kept.record.control("001") == "000000007"
    assert kept.record.values("020", "cq") == ["US$", "$5"]
    assert fields(kept)[-1] == "5050 \x1faEbb and flow\x1ftNeap"
    assert (kept.record.is_deleted, deleted.record.is_deleted) == (False, True)


def test_a_json_key_that_is_no_subfield_code_is_not_cut_down_to_one(tmp_path):
    (parsed,) = read(tmp_path, marc_json(record()).replace('"c":', '"author":'))
    assert parsed.record.values("245", "a") == ["Les misérables"]
    assert "'author'" in parsed.problems[0]


@pytest.mark.parametrize(
    "title", ["Les\xa0misérables", "Les\n    misérables", "Les misérables\0\0"]
)
def test_odd_spaces_and_padding_read_as_plain(tmp_path, title):
    (parsed,) = read(tmp_path, marc_json(record("1", title)))
    assert parsed.record.values("245", "a") == ["Les misérables"]
