"""A SQLite cache of each record's description and grouping features, as MessagePack.

An entry is valid until its record or the program changes. It has a *serial*: an id, from 1, that
is never reused. A changed record gets a new serial, which is how an update notices the change.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from graphsearch.grouping.heading_stats import FeatureRow
from graphsearch.grouping.works.features import Features, extract_features
from graphsearch.index.arrays import Ints
from graphsearch.loaders import marc21, unimarc
from graphsearch.loaders.description import Description, GroupingFields
from graphsearch.loaders.record import Record, RecordKey
from graphsearch.loaders.systems import Systems
from graphsearch.storage import databases
from graphsearch.storage.record_store import SourceRecord

_SCHEMA = """
    CREATE TABLE IF NOT EXISTS described (
        serial INTEGER PRIMARY KEY AUTOINCREMENT,
        number TEXT, organization TEXT, collection TEXT, packed BLOB NOT NULL,
        UNIQUE (number, organization, collection));
"""
_IS_KEY = "number = ? AND organization = ? AND collection = ?"

ENCODER = msgspec.msgpack.Encoder(enc_hook=str)  # the hook is for Iri, a subclass of str
_FEATURES_DECODER = msgspec.msgpack.Decoder(tuple[GroupingFields, Features])
_DESCRIPTION_DECODER = msgspec.msgpack.Decoder(tuple[Description, msgspec.Raw])


class DescriptionCache:
    """The cache of one generation, which starts as a copy of ``previous`` if that is given."""

    def __init__(self, path: Path, previous: Path | None) -> None:
        self._connection = databases.create(path, _SCHEMA, previous)

    def close(self) -> None:
        """Commit the changes and close the database."""
        self._connection.commit()
        self._connection.close()

    def add(self, entries: list[tuple[RecordKey, bytes]]) -> None:
        """Add the entries that ``describe_records`` made."""
        rows = ((*key, packed) for key, packed in entries)
        self._connection.executemany("INSERT INTO described VALUES (NULL, ?, ?, ?, ?)", rows)

    def remove(self, keys: Iterable[RecordKey]) -> None:
        """Remove the entries of these records, where they have one."""
        self._connection.executemany(f"DELETE FROM described WHERE {_IS_KEY}", keys)

    def get(self, key: RecordKey) -> bytes:
        """Return a record's entry, for ``unpack_description``."""
        query = f"SELECT packed FROM described WHERE {_IS_KEY}"
        return bytes(self._connection.execute(query, key).fetchone()[0])

    def next_serial(self) -> int:
        """Return a number above every serial that has ever been used."""
        row = self._connection.execute("SELECT seq FROM sqlite_sequence").fetchone()
        return int(row[0]) + 1 if row else 1

    def serials(self) -> Ints:
        """Return all serials in order of record key, so that the order of loading is irrelevant."""
        query = "SELECT serial FROM described ORDER BY number, organization, collection"
        return np.fromiter((serial for (serial,) in self._connection.execute(query)), np.int32)

    def serials_with_numbers(self, control_numbers: Iterable[str]) -> Ints:
        """Return the serials of the records that have one of these values in field 001."""
        query = "SELECT serial FROM described WHERE number = ?"
        rows = (row for n in control_numbers for row in self._connection.execute(query, [n]))
        return np.fromiter((serial for (serial,) in rows), np.int32)

    def features(self, serials: Ints) -> list[FeatureRow]:
        """Return what grouping needs to know of these records."""
        query = "SELECT serial, packed FROM described WHERE serial = ?"
        rows = (self._connection.execute(query, [n]).fetchone() for n in serials.tolist())
        return unpack_features(rows)


def describe_records(
    systems: Systems, sources: list[SourceRecord]
) -> list[tuple[RecordKey, bytes]]:
    """Make a cache entry of each record that is not suppressed. This is a task for a worker."""
    entries = []
    for key, text, stated, holdings_texts in sources:
        record = Record.from_text(text)
        if systems.is_suppressed(record, stated):
            continue
        holdings = systems.holdings(record, list(map(Record.from_text, holdings_texts)), stated)
        description = marc21.describe(key, unimarc.as_marc21(record, key.collection), holdings)
        entries.append((key, ENCODER.encode((description, extract_features(description)))))
    return entries


def unpack_description(packed: bytes) -> Description:
    """Return the whole description in a cache entry."""
    return _DESCRIPTION_DECODER.decode(packed)[0]


def unpack_features(entries: Iterable[tuple[int, bytes]]) -> list[FeatureRow]:
    """Decode entries, each with its serial. Equal values are interned, which halves the memory."""
    rows = []
    interned: dict[Any, Any] = {}
    intern = interned.setdefault
    for serial, packed in entries:
        record, features = _FEATURES_DECODER.decode(packed)
        record.key = RecordKey(record.key.number, *map(intern, record.key[1:], record.key[1:]))
        record.types = intern(record.types, record.types)
        record.creator = intern(record.creator, record.creator)
        record.publisher = intern(record.publisher, record.publisher)
        record.credits = tuple(map(intern, record.credits, record.credits))
        record.subjects = tuple(map(intern, record.subjects, record.subjects))
        record.places = tuple(map(intern, record.places, record.places))
        record.citations = tuple(map(intern, record.citations, record.citations))
        record.series = tuple(map(intern, record.series, record.series))
        rows.append((serial, record, features))
    return rows
