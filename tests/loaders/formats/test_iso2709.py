import gzip

import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphsearch import GraphsearchError
from tests.loaders.files import fields, iso2709, pymarc_fields, read, record

TEXT = st.text(st.characters(exclude_categories=["Cc", "Cs"]), min_size=1)
GOOD = record().as_marc()


def titled(title, **options):
    return iso2709(
        [(b"001", b"1"), (b"245", b"10\x1fa" + title), (b"500", b"  \x1faEnd")], **options
    )


@given(st.lists(st.tuples(TEXT, TEXT), min_size=1, max_size=3))
def test_reads_what_pymarc_writes(tmp_path, texts):
    records = [record("1", title, author) for title, author in texts]
    parsed_records = read(tmp_path, b"".join(one.as_marc() for one in records))
    assert [fields(parsed) for parsed in parsed_records] == [pymarc_fields(one) for one in records]
    assert not any(parsed.problems for parsed in parsed_records)


@pytest.mark.parametrize("name", ["loc/loc.mrc", "pymarc/marc8.dat", "pymarc/marc.dat"])
def test_agrees_with_pymarc_on_real_files(shared, tmp_path, name):
    content = (shared / "formats" / name).read_bytes()
    expected = [pymarc_fields(one) for one in pymarc.MARCReader(content)]
    assert [fields(parsed) for parsed in read(tmp_path, content)] == expected


@pytest.mark.parametrize(
    ("data", "leader", "title", "warning"),
    [
        (b"\xe2Economie \xa1\xe2od\xe2z", b"nam  22", "Économie Łódź", None),
        (b"\xe2Economie", b"nam a22", "Économie", "read as MARC-8"),
        ("Économie".encode(), b"nam  22", "Économie", "read as UTF-8"),
        ("Économie à Genève".encode("latin-1"), b"nam  22", "Économie à Genève", "Windows-1252"),
        ("décès récent".encode("latin-1"), b"nam a22", "décès récent", "Windows-1252"),
        ("Война и мир".encode("cp1251"), b"nam  22", "Война и мир", "Windows-1251"),
        (b"SiO\x1bb2\x1bs", b"nam a22", "SiO₂", "read as MARC-8"),
        ("été ".encode() + b"\xe9", b"nam a22", "été é", "some bytes"),
    ],
)
def test_the_bytes_decide_the_encoding(tmp_path, data, leader, title, warning):
    (parsed,) = read(tmp_path, titled(data, leader=leader))
    assert fields(parsed)[1] == f"24510\x1fa{title}"
    assert warning in parsed.problems[0] if warning else not parsed.problems


@pytest.mark.parametrize(
    "damaged",
    [
        titled("Les misérables".encode(), length=lambda data: len(data.decode())),
        titled("Les misérables".encode()).replace(b" i 4500", b" 4500"),
        titled("Les misérables".encode()).replace(b" i 4500", b"\xe9i 4500"),
        titled("Les misérables".encode()).replace(b"10\x1fa", b"10 \x1fa"),
    ],
    ids=["length in characters", "short leader", "non-ASCII leader", "three indicators"],
)
def test_damage_is_repaired_with_a_warning(tmp_path, damaged):
    parsed, after = read(tmp_path, damaged + GOOD)
    assert fields(parsed)[1:] == ["24510\x1faLes misérables", "500  \x1faEnd"]
    assert parsed.record.leader[6:8] == "am"
    assert parsed.problems
    assert not after.problems


def test_line_breaks_and_a_byte_order_mark_change_nothing(tmp_path):
    parsed_records = read(tmp_path, b"\xef\xbb\xbf" + GOOD + b"\r\n" + GOOD + b"\n\x1a")
    assert [(fields(r), r.problems) for r in parsed_records] == [(pymarc_fields(record()), [])] * 2


def test_fields_may_be_stored_out_of_order(tmp_path):
    data = titled(b"Tides")
    swapped = data[:24] + data[36:48] + data[24:36] + data[48:]
    assert fields(read(tmp_path, swapped)[0])[:2] == ["24510\x1faTides", "0011"]


@pytest.mark.parametrize("bad", [GOOD[:90], GOOD[:90] + b"\x1d", b"rubbish\x1d", GOOD[:30]])
def test_an_unreadable_record_costs_only_itself(tmp_path, bad):
    first, lost, last = read(tmp_path, GOOD + bad + GOOD)
    assert fields(first) == fields(last) == pymarc_fields(record())
    assert lost.record is None
    assert lost.position.endswith(f"records, record 2, byte {len(GOOD)}")
    assert lost.problems


def test_gzip_is_found_by_content(tmp_path):
    assert fields(read(tmp_path, gzip.compress(GOOD), "export.txt")[0]) == pymarc_fields(record())


@pytest.mark.parametrize(("content", "cause"), [(b"", "empty"), (b"%PDF-1.7 \x00\x01", "not ")])
def test_what_is_no_record_file_is_refused_by_name(tmp_path, content, cause):
    with pytest.raises(GraphsearchError, match=f"records: .*{cause}"):
        read(tmp_path, content)
