import io
import re

import pymarc
import pytest

from graphsearch import Catalog, GraphsearchError
from tests.loaders.files import fields, pymarc_fields, read, record, xml

RECORDS = [record("1"), record("2", "Notre-Dame <de> Paris & à l’été")]
CLEAN = re.sub(r"&#(\d+);", lambda match: chr(int(match[1])), xml(*RECORDS))
WRAPPED = CLEAN.replace("<record>", "<record><header/><metadata><record>").replace(
    "</record>", "</record></metadata></record>"
)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        re.sub("<(/?)", r"<\1marc:", CLEAN).replace("xmlns", "xmlns:marc"),
        re.sub(' xmlns="[^"]*"', "", CLEAN),
        f"<OAI-PMH><ListRecords>{WRAPPED}</ListRecords></OAI-PMH>",
        CLEAN.replace("<leader>", "<!-- </record> --><leader>"),
        CLEAN.replace("000101", "000<?editor mark?>101"),
        ('<?xml version="1.0" encoding="idna"?>' + CLEAN).encode("cp1252"),
        CLEAN.replace("V. H.", "<![CDATA[V. H.]]>"),
        CLEAN.replace("><", ">\r\n<").encode("utf-8-sig"),
        "This XML file has no style information.\n\n" + CLEAN,
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("cp1252"),
        ('<?xml version="1.0" encoding="macroman"?>' + CLEAN).encode("macroman"),
        ('<?xml version="1.0" encoding="ISO-8859-1"?>' + CLEAN).encode(),
        ('<?xml version="1.0" encoding="UTF-16"?>' + CLEAN).encode(),
    ],
    ids=lambda _: "",
)
def test_every_way_of_saving_gives_the_same_records(tmp_path, content):
    assert list(map(fields, read(tmp_path, content))) == list(map(pymarc_fields, RECORDS))


def test_a_long_file_is_read_in_blocks(tmp_path):
    parsed_records = read(tmp_path, xml(*(record(str(n)) for n in range(1000))))
    assert [r.record.control("001") for r in parsed_records] == [str(n) for n in range(1000)]
    assert parsed_records[-1].position.endswith("record 1000, line 1001")


@pytest.mark.parametrize("damage", ["</subfield>", "</record>"])
def test_a_broken_record_costs_only_itself(tmp_path, damage):
    lost, kept = read(tmp_path, CLEAN.replace(damage, "", 1))
    assert (lost.record, lost.position[-16:]) == (None, "record 1, line 2")
    assert fields(kept) == pymarc_fields(RECORDS[1])


def test_no_part_of_a_record_past_the_limit_is_taken_for_a_record(tmp_path):
    lost, kept = read(tmp_path, CLEAN.replace("<datafield", " " * 17_000_000 + "<datafield", 1))
    assert (lost.record, fields(kept)) == (None, pymarc_fields(RECORDS[1]))


def test_text_that_is_not_in_its_declared_encoding_is_refused(tmp_path):
    content = '<?xml version="1.0" encoding="ISO-2022-JP"?>' + xml(record()) + "\x1b$B\x7f\x7f"
    with pytest.raises(GraphsearchError, match="not the iso2022_jp"):
        read(tmp_path, content)


def test_a_bare_ampersand_or_control_character_is_repaired(tmp_path):
    parsed = read(tmp_path, CLEAN.replace("V. H.", "A & B\x1b&#27;", 1))[0]
    assert parsed.record.values("245", "c") == ["A & B"]
    assert parsed.problems


def test_entities_are_never_expanded(tmp_path):
    (tmp_path / "secret").write_text("hidden")
    doctype = f'<!DOCTYPE c [<!ENTITY x SYSTEM "{(tmp_path / "secret").as_uri()}">]>'
    parsed = read(tmp_path, doctype + CLEAN.replace("V. H.", "&x;"))[0]
    assert parsed.record.values("245", "c") == ["&x;"]


def test_the_export_gives_back_the_records(tmp_path):
    (tmp_path / "in.mrc").write_bytes(b"".join(one.as_marc() for one in RECORDS))
    catalog = Catalog(tmp_path / "catalog")
    catalog.load(tmp_path / "in.mrc")
    catalog.export(output := io.BytesIO(), "marcxml")
    exported = pymarc.parse_xml_to_array(io.BytesIO(output.getvalue()))
    assert list(map(pymarc_fields, exported)) == list(map(pymarc_fields, RECORDS))
