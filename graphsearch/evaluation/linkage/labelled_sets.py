"""Reads the labelled sets, and divides each into a half to fit on and a half to report on."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

from graphsearch.analysis.tables import typed_files
from graphsearch.grouping.heading_stats import FeatureRow, hash_text
from graphsearch.ingest.description_cache import describe_records, unpack_features
from graphsearch.loaders import sources
from graphsearch.loaders.record import DEFAULT_COLLECTION, ParsedRecord
from graphsearch.loaders.systems import Systems
from graphsearch.storage.record_store import SourceRecord

RECORDS = {
    "fiction": "fiction",
    "hathi": "general/hathi.jsonl.gz",
    "gpo": "general/gpo.mrc.gz",
    "music": "grouping/music.mrc.gz",
    "classics": "grouping/classics.mrc.gz",
    "popular": "grouping/popular.mrc.gz",
    "namesakes": "grouping/namesakes.mrc.gz",
}
"""Where each set's records are, below the folder of data."""


def read_records(path: Path) -> list[FeatureRow]:
    """Return what grouping reads of a file's or folder's records, as a first load would."""
    return unpack_features(enumerate(_describe(path), 1))


@cache
def _describe(path: Path) -> list[bytes]:
    results = sources.read(str(path), lambda _: None)
    records = (result.record for result in results if isinstance(result, ParsedRecord))
    texts = {record.key(DEFAULT_COLLECTION): record.text for record in records if record}
    ordered = [SourceRecord(key, texts[key]) for key in sorted(texts)]
    return [packed for _, packed in describe_records(Systems.load(path), ordered)]


def read_labels(data: Path, name: str, column: str) -> dict[str, str]:
    """Return the label of each record of a set, such as its work."""
    rows = typed_files.read_table(str(data / "grouping" / f"{name}.tsv"), ("record", column))
    return {row["record"]: row[column] for _, row in rows}


def edition_pairs(data: Path) -> Iterator[tuple[str, str, bool]]:
    """Yield HathiTrust's pairs of record numbers, each with whether they are one edition."""
    columns = ("record", "other", "same edition")
    for _, row in typed_files.read_table(str(data / "grouping" / "hathi-pairs.tsv"), columns):
        yield row["record"], row["other"], row["same edition"] == "1"


def is_held_out(key: str) -> bool:
    """Return whether what this key stands for is in the half that no weight is fitted on."""
    return hash_text(f"held out {key}") % 2 == 1
