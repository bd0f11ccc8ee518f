"""Stores holdings and authority records, which add to bibliographic records and are not results."""

import sqlite3
from collections.abc import Iterator

from graphsearch.loaders.record import Record, RecordKey, RecordKind

SCHEMA = """
    CREATE TABLE IF NOT EXISTS linked_records (
        kind TEXT, number TEXT, organization TEXT, collection TEXT,
        target TEXT NOT NULL,  -- of holdings, the bibliographic record's number
        oai_identifier TEXT, content TEXT NOT NULL,
        PRIMARY KEY (kind, number, organization, collection));
    CREATE INDEX IF NOT EXISTS by_target ON linked_records (target, collection) WHERE target != '';
    CREATE INDEX IF NOT EXISTS linked_by_identifier ON linked_records (oai_identifier)
        WHERE oai_identifier IS NOT NULL;
"""
_KEY = "number, organization, collection"
_IS_KEY = "kind = ? AND number = ? AND organization = ? AND collection = ?"


class LinkedRecords:
    """The holdings or the authority records in a record store's database."""

    def __init__(self, connection: sqlite3.Connection, kind: RecordKind) -> None:
        self._connection, self._kind = connection, kind
        self.changed_targets: set[tuple[str, str]] = set()
        """The target and collection of each record that was added, altered or removed."""

    def __iter__(self) -> Iterator[Record]:
        """Yield the records by key, so that nothing depends on the order of loading."""
        query = f"SELECT content FROM linked_records WHERE kind = ? ORDER BY {_KEY}"
        return (Record.from_text(text) for (text,) in self._connection.execute(query, [self._kind]))

    def __bool__(self) -> bool:
        query = "SELECT 1 FROM linked_records WHERE kind = ? LIMIT 1"
        return self._connection.execute(query, [self._kind]).fetchone() is not None

    def put(self, key: RecordKey, record: Record, target: str, oai_identifier: str | None) -> bool:
        """Add a record, and return whether it replaced one with the same key."""
        old = self._row(key)
        if old != (target, record.text):
            self.changed_targets.update((t, key.collection) for t in (target, *(old or ())[:1]))
        row = (self._kind, *key, target, oai_identifier, record.text)
        self._connection.execute("REPLACE INTO linked_records VALUES (?, ?, ?, ?, ?, ?, ?)", row)
        return old is not None

    def remove(self, key: RecordKey) -> bool:
        """Delete a record, and return whether there was one."""
        if old := self._row(key):
            self.changed_targets.add((old[0], key.collection))
            query = f"DELETE FROM linked_records WHERE {_IS_KEY}"
            self._connection.execute(query, (self._kind, *key))
        return old is not None

    def keys_with_number(self, number: str) -> list[RecordKey]:
        """Return the keys with this control number, in any organization and collection."""
        return self._keys("kind = ? AND number = ?", number)

    def keys_with_oai_identifier(self, identifier: str, collection: str) -> list[RecordKey]:
        """Return the keys of the records that were harvested under an OAI-PMH identifier."""
        return self._keys(
            "+kind = ? AND oai_identifier = ? AND collection = ?", identifier, collection
        )

    def texts_for(self, target: str, collection: str) -> list[str]:
        """Return the serialized records that are linked to a bibliographic record's number."""
        query = f"""SELECT content FROM linked_records
            WHERE target = ? AND target != '' AND collection = ? ORDER BY {_KEY}"""
        return [text for (text,) in self._connection.execute(query, [target, collection])]

    def _keys(self, condition: str, *values: str) -> list[RecordKey]:
        query = f"SELECT {_KEY} FROM linked_records WHERE {condition} ORDER BY {_KEY}"
        return list(map(RecordKey._make, self._connection.execute(query, [self._kind, *values])))

    def _row(self, key: RecordKey) -> tuple[str, str] | None:
        query = f"SELECT target, content FROM linked_records WHERE {_IS_KEY}"
        row: tuple[str, str] | None = self._connection.execute(query, (self._kind, *key)).fetchone()
        return row
