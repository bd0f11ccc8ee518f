"""Whatever the format: odd records load, foreign ones do not, and nothing gives a traceback."""

import random

import pymarc
import pytest

from graphsearch import Catalog, GraphsearchError
from graphsearch.loaders import marc21
from tests.loaders.files import WRITERS, graph, iso2709, read, record
from tests.records import book

pytestmark = pytest.mark.slow

RECORDS = [record("1"), record("2", "Notre-Dame & <Paris>"), record("3", "Łódź", "Ørsted, Åse")]
AUTHORITY_008 = "000101n| azannaabn          |a aaa      "
HOLDINGS_008 = "0001014u    8   4001aueng0000000"
BOOK_008 = "000101s1862".ljust(35) + "fre d"
SPLINTERS = [
    *(bytes([byte]) for byte in b'\x00\x1b\x1d\x1e\x1f\n"$&<=>[\\]^{}\xe2\xff'),
    *b"<!-- <![CDATA[ </record> <record> &#0; &#xD800; \\ud800 {esc} \x1b$1 $$ null 99999".split(),
]


def test_every_format_gives_the_same_graph(tmp_path):
    graphs = []
    for name, write in WRITERS.items():
        (tmp_path / "export").write_bytes(write(*RECORDS))
        catalog = Catalog(tmp_path / name)
        assert catalog.load(tmp_path / "export", strict=True)["added"] == 3
        graphs.append(graph(catalog))
    assert graphs == [graphs[0]] * len(WRITERS)


def mutated(content, chance):
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(content) + 1)
        copied = content[chance.randrange(len(content) + 1) :][:40]
        inserted = chance.choice([b"", chance.randbytes(1), chance.choice(SPLINTERS), copied])
        content = content[:at] + inserted + content[at + chance.choice([0, 1, 1, 1, 9, 9999]) :]
    return content


@pytest.mark.parametrize("format", WRITERS)
def test_no_mutation_gives_a_traceback(tmp_path, format, rounds=200):
    chance, content, survivors = random.Random(format), WRITERS[format](*RECORDS), 0
    for _ in range(rounds):
        try:
            findings = read(tmp_path, mutated(content, chance))
        except GraphsearchError as error:
            assert "records" in str(error)
            continue
        for one in filter(None, (getattr(finding, "record", None) for finding in findings)):
            assert one.text.encode().count(b"\x1e") == len(one.fields)  # so it can be stored
            marc21.describe(one.key("main"), one)
            survivors += 1
    assert survivors


def foreign(leader, fixed, *more):
    lines = [f"=LDR  {leader}", "=001  9", f"=008  {fixed}", *(f"={line}" for line in more)]
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (foreign("00000nz  a2200000n  4500", AUTHORITY_008, "100  1 $aHugo"), "authority"),
        (foreign("00000nz  a2200000n  4500", AUTHORITY_008, "245  10$aHugo"), "authority"),
        (foreign("00000nzm a2200000n  4500", AUTHORITY_008, "245  10$aHugo"), "authority"),
        (foreign("00000nz a22 4500", "", "100  1 $aHugo"), "authority"),
        (foreign("", AUTHORITY_008, "100  1 $aHugo"), "authority"),
        (foreign("00000nx  a22000001n 4500", HOLDINGS_008, "245  10$aTides"), "holdings"),
        (foreign("00000nym a22000001n 4500", BOOK_008, "004  1", "245  10$aTides"), "holdings"),
        (foreign("00000dy  a22000001n 4500", HOLDINGS_008), "holdings"),
        (foreign("00000nam a2200000   4500", "", "004  1", "852    $bStacks"), "holdings"),
    ],
    ids=range(9),
)
def test_authorities_and_holdings_are_never_books(tmp_path, text, kind):
    (reading,) = read(tmp_path, text)
    assert reading.kind == kind


def test_a_book_with_a_miscoded_leader_is_still_a_book(tmp_path):
    (reading,) = read(tmp_path, book("1", "Tides", kind="ys"))
    assert reading.record.values("245", "a") == ["Tides"]
    assert "holdings" in reading.problems[0]


@pytest.mark.parametrize("format", ["iso2709", "marcxml", "json lines", "mnemonic", "aleph"])
def test_a_letter_tag_is_kept(tmp_path, format):
    one = record()
    one.add_field(pymarc.Field("CAT", [" ", " "], [pymarc.Subfield("a", "Ada")]))
    (reading,) = read(tmp_path, WRITERS[format](one))
    assert (reading.record.values("CAT", "a"), reading.problems) == (["Ada"], [])


def test_records_without_001_or_245_load_with_a_warning(tmp_path):
    source, catalog = tmp_path / "export", Catalog(tmp_path / "catalog")
    unnumbered = [iso2709([(b"245", b"10\x1fa" + title)]) for title in (b"Ebb", b"Flow")]
    source.write_bytes(b"".join(unnumbered) + iso2709([(b"001", b"1"), (b"100", b"1 \x1faAda")]))
    report = catalog.load(source)
    assert report["added"] == catalog.info()["works"] == 3
    assert [w.split("has no ")[1][:3] for w in report["warnings"]] == ["001", "001", "245"]
    assert catalog.load(source)["replaced"] == 3


def test_uncertain_dates_and_languages(catalog_of):
    catalog = catalog_of(
        book("1", "Ebb", year="19uu", language="|||"),
        book("2", "Flow", None, "260 __$c[1926?]", year="uuuu"),
        book("3", "Neap", None, "260 __$cc1988.", year="    "),
    )
    result = catalog.search(display="manifestation")
    assert {unit["record"]: unit["year"] for unit in result["results"]} == {
        "1": None,
        "2": 1926,
        "3": 1988,
    }
    assert [value["value"] for value in result["facets"]["language"]["values"]] == ["eng"]


def test_a_record_cut_off_in_its_last_field_is_not_taken_for_whole(tmp_path):
    _, lost = read(tmp_path, record().as_marc() + record("2").as_marc()[:-12])
    assert (lost.record, lost.problems) == (None, ["the record is cut off in its last field"])
