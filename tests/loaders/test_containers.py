import bz2
import gzip
import io
import os
import subprocess
import sys
import tarfile

import pytest

from graphsearch import Catalog, GraphsearchError
from tests.loaders.files import WRITERS, fields, numbers, pymarc_fields, read, record, zipped

GOOD = record().as_marc()
MEMBERS = {
    "update-10.mrc": record("1", "Latest").as_marc(),
    "update-9.xml": WRITERS["marcxml"](record("1", "Earlier")),
    "more/books.gz": WRITERS["gzip"](record("2")),
    "more/inner.zip": WRITERS["zip"](record("3")),
    "README": b"These are our records.",
    "empty.mrc": b"",
    "more/._books": b"\0\5\26\7",
}


def as_folder(path):
    for name, content in MEMBERS.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_bytes(content)


def tarred(content):
    with tarfile.open(fileobj=(output := io.BytesIO()), mode="w") as archive:
        member = tarfile.TarInfo("a.mrc")
        member.size = len(content)
        archive.addfile(member, io.BytesIO(content))
    return output.getvalue()


@pytest.mark.parametrize("make", [as_folder, lambda path: path.write_bytes(zipped(MEMBERS))])
def test_members_are_read_in_order_and_other_files_reported(tmp_path, make):
    make(tmp_path / "export")
    catalog = Catalog(tmp_path / "catalog")
    report = catalog.load(tmp_path / "export", strict=True)
    assert (report["read"], report["added"], report["replaced"]) == (4, 3, 1)
    assert (catalog.search("latest")["total"], catalog.search("title:earlier")["total"]) == (1, 0)
    passed = [w.split(": passed over: ")[0].split("export/")[1] for w in report["warnings"]]
    assert passed == ["empty.mrc", "more/._books", "README"]


def test_a_folder_may_hold_its_catalogue_a_loop_a_pipe_and_any_name(tmp_path):
    (tmp_path / os.fsdecode(b"b\xf6cker.mrc")).write_bytes(GOOD + b"rubbish\x1d")
    (tmp_path / "loop").symlink_to(tmp_path)
    os.mkfifo(tmp_path / "pipe")
    catalog = Catalog(tmp_path / "catalog")
    catalog.load(tmp_path)
    report = catalog.load(tmp_path)
    assert (report["read"], len(report["warnings"])) == (2, 3)
    assert b"b?cker.mrc, record 2" in report["warnings"][0].encode()


def test_a_damaged_member_is_a_fault_that_costs_only_itself(tmp_path):
    results = read(tmp_path, zipped({"a.zip": zipped({"a": GOOD})[:-30], "b": GOOD}))
    assert results[0].is_fault
    assert fields(results[1]) == pymarc_fields(record())


@pytest.mark.parametrize("format", ["iso2709", "marcxml", "json lines", "mnemonic", "aleph"])
def test_gzip_that_is_cut_off_gives_its_whole_records_and_no_half_one(tmp_path, format):
    records = [record(str(n), f"Title {n**9}") for n in range(600)]
    packed = gzip.compress(WRITERS[format](*records))
    results = read(tmp_path, packed[: len(packed) // 2])
    whole = [fields(one) for one in results if getattr(one, "record", None)]
    assert len(whole) > 200
    assert whole == list(map(pymarc_fields, records[: len(whole)]))
    assert results[-1].is_fault
    assert "cut off" in results[-1].text


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(GOOD)[:15], "cut off"),
        (gzip.compress(GOOD, 0).replace(b"Hugo", b"Hogu"), "damaged"),
        (zipped({"a": GOOD})[:-30], "damaged or cut off"),
        (zipped({}), "empty zip"),
        (zipped({"[Content_Types].xml": "<Types/>"}), "save a list of books as CSV"),
        (gzip.compress(tarred(GOOD)), "tar archive"),
        (bz2.compress(GOOD), "unpack it first"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_unpacked_is_refused_with_the_cause(tmp_path, content, cause):
    with pytest.raises(GraphsearchError, match=f"records: .*{cause}"):
        read(tmp_path, content)


def test_a_zip_comes_through_a_pipe(tmp_path):
    command = [sys.executable, "-m", "graphsearch", "load", "-", "--catalog", tmp_path]
    done = subprocess.run(command, input=zipped(MEMBERS), capture_output=True, check=True)
    assert b"standard input/README" in done.stderr
    assert numbers(Catalog(tmp_path)) == ["1", "2", "3"]
