"""Damaged files are read or refused, and what is read can be loaded, checked and exported."""

import io
from contextlib import suppress
from random import Random

import pytest
from lxml import etree

from graphsearch import Catalog, GraphsearchError
from graphsearch.loaders import containers, marc21, repairs, unimarc
from graphsearch.loaders.formats import marcxml
from graphsearch.loaders.record import ParsedRecord
from tests.loaders.files import zipped
from tests.loaders.mutants import SEEDS, mutant, refiled
from tests.loaders.workbooks import SHEET, parts, xlsx


def records_in(content):
    found = []
    with suppress(GraphsearchError):
        found += containers.unpack("mutant", io.BytesIO(content))
    parsed_records = [repairs.check(one) for one in found if isinstance(one, ParsedRecord)]
    return [parsed.record for parsed in parsed_records if parsed.record]


@pytest.mark.parametrize("format", SEEDS)
def test_a_damaged_file_gives_sound_records_or_a_refusal(format, capsys):
    random = Random(format)
    for _ in range(50):
        for record in records_in(mutant(SEEDS[format], random)):
            assert marc21.describe(record.key("main"), unimarc.as_marc21(record)).title.main
            marcxml.write([record], output := io.BytesIO())
            assert len(etree.fromstring(output.getvalue())[0]) == len(record.fields) + 1
    assert capsys.readouterr() == ("", "")


@pytest.mark.slow
def test_a_damaged_workbook_gives_sound_records_or_a_refusal(capfd):
    random = Random(1)
    sound = xlsx([["Title", "Year"], ["Tides", 1987], ["Reefs", "=1+1"]], merged=["B2:B3"])
    members = parts(sound)
    damaged = [mutant(sound, random) for _ in range(30)]
    for name in [SHEET] * 20 + ["xl/workbook.xml", "xl/styles.xml"] * 3:
        damaged.append(zipped(members | {name: mutant(members[name], random)}))
    found = [record for content in damaged for record in records_in(content)]
    assert found
    assert all(marc21.describe(record.key("main"), record).title.main for record in found)
    assert capfd.readouterr() == ("", "")


def test_damaged_records_make_a_sound_catalogue(tmp_path):
    random, sound = Random(1), records_in(SEEDS["MARC-8"] + SEEDS["UNIMARC"])
    with (tmp_path / "mutants").open("wb") as file:
        for number in range(300):
            record = sound[number % 2]
            record.fields[0] = f"001{number}"
            file.write(refiled(record, random))
    catalog = Catalog(tmp_path / "catalog")
    catalog.load(tmp_path / "mutants")
    assert catalog.check()["ok"]
    catalog.export(output := io.BytesIO(), "marcxml")
    assert len(etree.fromstring(output.getvalue())) == catalog.info()["records"] > 200
