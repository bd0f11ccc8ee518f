"""The record store: the source records in SQLite, from which all else can be rebuilt."""

import sqlite3
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Self

from graphsearch.errors import DamageError
from graphsearch.loaders.record import RdfDocument, Record, RecordKey, StoredDocument
from graphsearch.storage import databases

_SCHEMA = """
    CREATE TABLE IF NOT EXISTS records (
        number TEXT, organization TEXT, collection TEXT, content TEXT NOT NULL,
        PRIMARY KEY (number, organization, collection));
    -- The OAI-PMH identifier that a record came under: a deletion names nothing else.
    CREATE TABLE IF NOT EXISTS harvested (
        number TEXT, organization TEXT, collection TEXT, identifier TEXT NOT NULL,
        PRIMARY KEY (number, organization, collection)) WITHOUT ROWID;
    CREATE INDEX IF NOT EXISTS by_identifier ON harvested (identifier, collection);
    -- RDF sources, each in parts: a value cannot be larger than a gigabyte.
    CREATE TABLE IF NOT EXISTS documents (
        name TEXT, collection TEXT, part INTEGER, digest TEXT NOT NULL, content BLOB NOT NULL,
        PRIMARY KEY (name, collection, part));
    CREATE INDEX IF NOT EXISTS by_digest ON documents (digest, collection);
"""
_IS_KEY = "number = ? AND organization = ? AND collection = ?"
_KEY = "number, organization, collection"
_IN_ORDER = f"ORDER BY {_KEY}"


class RecordStore:
    """MARC records by control number, organization and collection; and RDF documents by name."""

    def __init__(self, connection: sqlite3.Connection, *, is_copy: bool = False) -> None:
        self._connection, self._is_copy = connection, is_copy
        self.changed: set[RecordKey] = set()
        """The keys of the records added, altered or removed since the store was copied."""

    @classmethod
    def create(cls, path: Path, previous: Path | None) -> Self:
        """Open a store for writing: a copy of the ``previous`` file if given, else empty."""
        return cls(databases.create(path, _SCHEMA, previous), is_copy=previous is not None)

    @classmethod
    def open(cls, path: Path) -> Self:
        """Open a finished store for reading."""
        try:
            return cls(databases.read_only(path))
        except sqlite3.Error as error:
            raise DamageError(f"cannot open the source records in {path}: {error}") from None

    def commit(self) -> None:
        self._connection.commit()

    def close(self) -> None:
        self._connection.close()

    def __len__(self) -> int:
        return int(self._connection.execute("SELECT count(*) FROM records").fetchone()[0])

    def __iter__(self) -> Iterator[tuple[RecordKey, Record]]:
        """Yield the records by key, so that nothing depends on the order of loading."""
        for *key, content in self._connection.execute(f"SELECT * FROM records {_IN_ORDER}"):
            yield RecordKey(*key), Record.from_text(content)

    def texts(self, keys: Iterable[RecordKey] | None = None) -> Iterator[tuple[RecordKey, str]]:
        """Yield the serialized text of every record, or of those with these keys."""
        if keys is not None:
            return ((key, content) for key in keys if (content := self._text(key)))
        rows = self._connection.execute("SELECT * FROM records")
        return ((RecordKey(*key), content) for *key, content in rows)

    def get(self, key: RecordKey) -> Record | None:
        return Record.from_text(content) if (content := self._text(key)) else None

    def _text(self, key: RecordKey) -> str:
        query = f"SELECT content FROM records WHERE {_IS_KEY}"
        row = self._connection.execute(query, key).fetchone()
        return row[0] if row else ""

    def put(self, key: RecordKey, record: Record) -> None:
        """Add a record, or replace the one with the same key."""
        content = record.text
        if self._is_copy and content != self._text(key):
            self.changed.add(key)
        self._connection.execute("REPLACE INTO records VALUES (?, ?, ?, ?)", (*key, content))

    def keys_with_number(self, number: str) -> list[RecordKey]:
        """Return the keys with this control number, in any organization and collection."""
        query = f"SELECT {_KEY} FROM records WHERE number = ? {_IN_ORDER}"
        return list(map(RecordKey._make, self._connection.execute(query, [number])))

    def set_oai_identifier(self, key: RecordKey, identifier: str) -> None:
        """Remember the OAI-PMH identifier that a record was harvested under."""
        self._connection.execute("REPLACE INTO harvested VALUES (?, ?, ?, ?)", (*key, identifier))

    def keys_with_oai_identifier(self, identifier: str, collection: str) -> list[RecordKey]:
        """Return the keys of the records that were harvested under an OAI-PMH identifier."""
        query = f"SELECT {_KEY} FROM harvested WHERE identifier = ? AND collection = ?"
        return list(map(RecordKey._make, self._connection.execute(query, [identifier, collection])))

    def remove(self, key: RecordKey) -> bool:
        """Delete a record, and return whether there was one."""
        if self._is_copy:
            self.changed.add(key)
        self._connection.execute(f"DELETE FROM harvested WHERE {_IS_KEY}", key)
        return self._connection.execute(f"DELETE FROM records WHERE {_IS_KEY}", key).rowcount > 0

    def collections(self) -> list[str]:
        rows = self._connection.execute("SELECT DISTINCT collection FROM records ORDER BY 1")
        return [collection for (collection,) in rows]

    def documents(self) -> list[StoredDocument]:
        """Return every RDF document, still compressed."""
        query = "SELECT content FROM documents WHERE name = ? AND collection = ? ORDER BY part"
        return [
            StoredDocument(*key, [part for (part,) in self._connection.execute(query, key)])
            for key in self.document_keys()
        ]

    def document_keys(self) -> list[tuple[str, str]]:
        """Return the name and collection of each RDF document."""
        query = "SELECT name, collection FROM documents WHERE part = 0 ORDER BY 1, 2"
        return self._connection.execute(query).fetchall()

    def identical_documents(self, document: RdfDocument, collection: str) -> list[str]:
        """Return the names of the collection's documents that have the same triples."""
        query = "SELECT name FROM documents WHERE digest = ? AND collection = ? AND part = 0"
        return [name for (name,) in self._connection.execute(query, [document.digest, collection])]

    def put_document(self, document: RdfDocument, collection: str) -> bool:
        """Add an RDF document, and return whether it replaced one of the same name."""
        replaced = self.remove_document(document.name, collection)
        parts = enumerate(document.parts)
        rows = [(document.name, collection, number, document.digest, p) for number, p in parts]
        self._connection.executemany("INSERT INTO documents VALUES (?, ?, ?, ?, ?)", rows)
        return replaced

    def remove_document(self, name: str, collection: str) -> bool:
        """Delete an RDF document, and return whether there was one."""
        query = "DELETE FROM documents WHERE name = ? AND collection = ?"
        return self._connection.execute(query, [name, collection]).rowcount > 0
