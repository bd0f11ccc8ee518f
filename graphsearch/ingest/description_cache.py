"""What was made of each record, kept until the record or the program changes."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from graphsearch.index.arrays import Ints
from graphsearch.loaders.record import RecordKey
from graphsearch.storage import databases

_SCHEMA = """
    CREATE TABLE IF NOT EXISTS described (
        serial INTEGER PRIMARY KEY AUTOINCREMENT,
        number TEXT, organization TEXT, collection TEXT, packed BLOB NOT NULL,
        UNIQUE (number, organization, collection));
"""
_IS_KEY = "number = ? AND organization = ? AND collection = ?"


class DescriptionCache:
    """Each has a serial number, from 1, which no later one gets. An update knows records by it."""

    def __init__(self, path: Path, previous: Path | None) -> None:
        self._connection = databases.create(path, _SCHEMA, previous)

    def close(self) -> None:
        self._connection.commit()
        self._connection.close()

    def put(self, described: list[tuple[RecordKey, bytes]]) -> None:
        rows = ((*key, packed) for key, packed in described)
        self._connection.executemany("INSERT INTO described VALUES (NULL, ?, ?, ?, ?)", rows)

    def forget(self, keys: Iterable[RecordKey]) -> None:
        self._connection.executemany(f"DELETE FROM described WHERE {_IS_KEY}", keys)

    def next_serial(self) -> int:
        row = self._connection.execute("SELECT seq FROM sqlite_sequence").fetchone()
        return int(row[0]) + 1 if row else 1

    def serials(self) -> Ints:
        """In order of key, so that nothing depends on the order in which the records came."""
        query = "SELECT serial FROM described ORDER BY number, organization, collection"
        return np.fromiter((serial for (serial,) in self._connection.execute(query)), np.int32)

    def numbered(self, numbers: Iterable[str]) -> list[int]:
        """The serials of the records with these control numbers."""
        query = "SELECT serial FROM described WHERE number = ?"
        return [serial for n in numbers for (serial,) in self._connection.execute(query, [n])]

    def at(self, serials: Ints) -> Iterator[bytes]:
        query = "SELECT packed FROM described WHERE serial = ?"
        return (self._connection.execute(query, [n]).fetchone()[0] for n in serials.tolist())

    def get(self, key: RecordKey) -> bytes:
        query = f"SELECT packed FROM described WHERE {_IS_KEY}"
        packed: bytes = self._connection.execute(query, key).fetchone()[0]
        return packed
