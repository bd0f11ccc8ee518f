"""The library's own systems.toml."""

import re
from pathlib import Path

import pytest

from graphsearch.errors import SourceError
from graphsearch.loaders.systems import FILE_NAME, Systems
from graphsearch.ontology.terms import GS
from tests.loaders.systems.reading import copies, read, record, values


@pytest.fixture
def systems_of(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / FILE_NAME).write_text(text, encoding=encoding)
        return Systems.load(tmp_path)

    return load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_codes_get_names(systems_of, encoding):
    systems = systems_of(
        "[libraries]\r\nwest = 'Vestbø'\r\n[locations]\r\nOPEN\xa0= 'Open shelves'\r\n"
        "'EAST/OPEN' = 'Hall'\r\nwjuv = { name = 'Children', library = 'WEST' }",
        encoding,
    )
    holdings = read("952 __$aWEST$cOPEN$p1", "952 __$aEAST$cOPEN$p2", systems=systems)
    assert copies(holdings) == ["Vestbø|Open shelves||1", "EAST|Hall||2"]
    assert values(holdings, GS.holding_library) == ["Vestbø", "EAST"]
    assert copies(read("945 __$i3$lwjuv", systems=systems)) == ["Vestbø|Children||3"]


def test_copies_are_hidden_by_status_and_by_place(systems_of):
    systems = systems_of("hide = ['lost']\n[locations]\nSTAFF = { hidden = true }")
    fields = ["952 __$11$aW$p1", "952 __$aW$cSTAFF$p2", "952 __$01$aW$p3"]
    assert copies(read(*fields, systems=systems)) == ["W|||3"]
    hidden = read("852 __$aW$bSTAFF", "866 _0$av.1", systems=systems)
    assert (hidden.items, hidden.attributes) == ([], [])


def test_a_library_adds_a_system(systems_of):
    own = record("970 __$aW$kSH351 .E4$n31234000000017", "971 __$a88$sX")
    assert len(Systems().warnings(own, "")) == 1
    assert systems_of("ignore = ['970']").warnings(own, "") == []
    systems = systems_of(
        "[Ours]\nnumber = '971 $a'\nsuppressed = '971 $s=x'\n"
        "[Ours.970]\nlibrary = '$a'\ncall_number = '$k'\nbarcode = '$n'"
    )
    assert copies(systems.holdings(own, [], "")) == ["W||SH351 .E4|31234000000017"]
    assert systems.number(own, systems.require("OURS")) == ("ours", "88")
    assert systems.is_suppressed(own, "")
    assert systems.warnings(own, "") == []


def test_a_library_changes_shipped_layouts(systems_of):
    systems = systems_of(
        "[koha.952]\nlocation = '$8'\n[sierra.989]\nlike = '945'\nbarcode = '$p'\n"
        "[marc21.852]\nlibrary = '$b'\nlocation = '$c'"
    )
    assert copies(read("952 __$aW$8FIC$cOPEN$p1", systems=systems)) == ["W|FIC||1"]
    assert copies(read("989 __$p1$lwjuv", systems=systems)) == ["|wjuv||1"]
    assert copies(read("852 __$aUs$bW$cOPEN$p1", systems=systems)) == ["W|OPEN||1"]


def test_the_digest_follows_the_meaning(systems_of):
    assert systems_of("# nothing yet").digest == ""
    assert systems_of("hide = 'lost'").digest == systems_of('hide="lost"  # gone').digest != ""


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[libraries]\nW = West", "line 2"),
        ("[libraries]\nW = “West”", "straight quotation marks"),
        ("[libraries]\nW = 1", "libraries.W: write the name"),
        ("[libraries]\nW = 'a'\nw = 'b'", "another spelling"),
        ("[libraries]\nhide = ['lost']", "above the first"),
        ("[library]\nW = 'West'", "did you mean libraries"),
        ("[locations]\na.b = 'Attic'", "needs quotes"),
        ("hide = ['lots']", "did you mean lost"),
        (
            "[koha.952]\ncallnumber = '$o'",
            "koha.952.callnumber: no such key; did you mean call_number",
        ),
        ("[koha.952]\nbarcode = 'p'", "koha.952.barcode: 'p' is not a list of subfields"),
        ("[koha.952]\nlost = '$1=('", "not a regular expression"),
        ("[koha.952]\nkind = 'copy'", "must be one of"),
        ("[koha.952]\nformat = []", "must be one of"),
        ("[koha]\nnumber = '$c'", "koha.number: '.c' is not a tag"),
        ("[koha]\n952 = '$p'", "under a line"),
        ("[ours.970]\nnote = '$z'", "needs at least one of"),
        ("[ours.970]\nlike = '971'", "no field 971"),
    ],
)
def test_a_fault_is_named(systems_of, text, message):
    with pytest.raises(SourceError, match=f"systems.toml.*{message}"):
        systems_of(text)


def test_the_manuals_examples_are_accepted(systems_of):
    pages = (Path(__file__).parents[3] / "docs" / "library" / "systems").glob("*.md")
    examples = [
        e for p in pages for e in re.findall(r"```toml\n(.*?)```", p.read_text("utf-8"), re.S)
    ]
    assert len({systems_of(example).digest for example in examples}) == len(examples) > 3
