"""Real exports with copies, against pymarc's reading of the same files."""

import gzip
import zipfile
from collections import Counter

import pymarc
import pytest

from graphsearch.loaders import sources
from graphsearch.loaders.systems import Systems
from graphsearch.ontology.terms import FRBR
from tests.loaders.systems.reading import values

pytestmark = pytest.mark.slow


def with_pymarc(path):
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            return [
                r for n in archive.namelist() for r in pymarc.parse_xml_to_array(archive.open(n))
            ]
    with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as file:
        return list(pymarc.MARCReader(file))


def records_in(path):
    results = sources.read(str(path), lambda _: None)
    return [result.record for result in results if getattr(result, "record", None)]


@pytest.mark.parametrize(
    ("name", "tag", "barcode"),
    [("symphony.mrc.gz", "999", "i"), ("alma.zip", "ITM", "b"), ("koha.mrc", "952", "p")],
)
def test_every_copy_is_read(shared, name, tag, barcode):
    path, systems = shared / "items" / name, Systems()
    expected, barcodes = Counter(), Counter()
    for record in with_pymarc(path):
        fields = record.get_fields(tag)
        # A holding is a copy only in a record that lists no item.
        expected[record["001"].data] += len(fields or record.get_fields("852", "H52"))
        barcodes.update(field[barcode].strip() for field in fields if field.get(barcode))

    counts, found = Counter(), Counter()
    for record in records_in(path):
        holdings = systems.holdings(record, [], "")
        counts[record.control("001")] += sum(map(bool, holdings.items))
        found.update(values(holdings, FRBR.item_identifier))
        assert systems.warnings(record, "") == []
    assert counts == expected
    assert found == barcodes


def test_local_fields_of_other_libraries_are_not_taken_for_a_systems(shared):
    systems = Systems()
    paths = [*(shared / "general").glob("*.xml"), *(shared / "fiction").glob("[mot]*.mrc")]
    records = [record for path in paths for record in records_in(path)]
    assert len(records) > 2000
    for record in records:
        assert systems.number(record, "") is None
        assert not systems.is_suppressed(record, "")
        assert systems.warnings(record, "") == []
        if not record.get("852", "876"):
            assert systems.holdings(record, [], "").items == []
