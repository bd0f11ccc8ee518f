"""The record store: the source records in SQLite, from which all else can be rebuilt."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, Self

from graphsearch.errors import DamageError
from graphsearch.loaders.record import RdfDocument, Record, RecordKey, StoredDocument
from graphsearch.loaders.systems import SystemNumber
from graphsearch.storage import databases, linked_records
from graphsearch.storage.linked_records import LinkedRecords

_SCHEMA = """
    CREATE TABLE IF NOT EXISTS records (
        number TEXT, organization TEXT, collection TEXT, content TEXT NOT NULL,
        PRIMARY KEY (number, organization, collection));
    -- The OAI-PMH identifier that a record came under: a deletion names nothing else.
    CREATE TABLE IF NOT EXISTS harvested (
        number TEXT, organization TEXT, collection TEXT, identifier TEXT NOT NULL,
        PRIMARY KEY (number, organization, collection)) WITHOUT ROWID;
    CREATE INDEX IF NOT EXISTS by_identifier ON harvested (identifier, collection);
    -- The system that `load --system` named for a record, and the number that its system gave it.
    CREATE TABLE IF NOT EXISTS systems (
        number TEXT, organization TEXT, collection TEXT,
        stated TEXT NOT NULL, system TEXT, system_number TEXT,
        PRIMARY KEY (number, organization, collection)) WITHOUT ROWID;
    CREATE INDEX IF NOT EXISTS by_system_number ON systems (system_number, collection);
    -- Where the last harvest of each server and set ended.
    CREATE TABLE IF NOT EXISTS harvests (
        selection TEXT, collection TEXT, until TEXT NOT NULL, PRIMARY KEY (selection, collection));
    -- RDF sources, each in parts: a value cannot be larger than a gigabyte.
    CREATE TABLE IF NOT EXISTS documents (
        name TEXT, collection TEXT, part INTEGER, digest TEXT NOT NULL, content BLOB NOT NULL,
        PRIMARY KEY (name, collection, part));
    CREATE INDEX IF NOT EXISTS by_digest ON documents (digest, collection);
    -- The records that are made from an RDF source at each build, and that source's name.
    CREATE TABLE IF NOT EXISTS derived (
        number TEXT, organization TEXT, collection TEXT, source TEXT NOT NULL,
        PRIMARY KEY (number, organization, collection)) WITHOUT ROWID;
"""
_IS_KEY = "number = ? AND organization = ? AND collection = ?"
_KEY = "number, organization, collection"
_IN_ORDER = f"ORDER BY {_KEY}"


class SourceRecord(NamedTuple):
    """All that a description is made from. The records are serialized, to be sent to a worker."""

    key: RecordKey
    text: str
    stated_system: str = ""
    holdings: Sequence[str] = ()


class RecordStore:
    """Bibliographic records by key, their ``holdings`` and ``authorities``, and RDF documents."""

    def __init__(self, connection: sqlite3.Connection, *, is_copy: bool = False) -> None:
        self._connection, self._is_copy = connection, is_copy
        self._changed: set[RecordKey] = set()
        self.loaded_documents: set[tuple[str, str]] = set()  # those put since the store was opened
        self.holdings = LinkedRecords(connection, "holdings")
        self.authorities = LinkedRecords(connection, "authority")

    @classmethod
    def create(cls, path: Path, previous: Path | None) -> Self:
        """Open a store for writing: a copy of the ``previous`` file if given, else empty."""
        connection = databases.create(path, _SCHEMA + linked_records.SCHEMA, previous)
        return cls(connection, is_copy=previous is not None)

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

    def all_kinds(self) -> Iterator[Record]:
        """Yield the bibliographic records, then the holdings and the authority records."""
        yield from (record for _, record in self)
        yield from self.holdings
        yield from self.authorities

    def changed_keys(self) -> list[RecordKey]:
        """Return the keys of the records that changed, or whose holdings did, since the copy."""
        linked = (self.keys_linked_from(*target) for target in self.holdings.changed_targets)
        return sorted(self._changed.union(*linked))

    def keys_linked_from(self, number: str, collection: str) -> list[RecordKey]:
        """Return the keys of the records that a holdings record with this 004 belongs to."""
        keys = [key for key in self.keys_with_number(number) if key.collection == collection]
        return sorted({*keys, *self.keys_with_system_number(number, collection)})

    def source_records(self, keys: Iterable[RecordKey] | None = None) -> Iterator[SourceRecord]:
        """Yield every record, or those with these keys, each with its system and its holdings."""
        query = f"""SELECT {_KEY}, content, stated, system_number
            FROM records LEFT JOIN systems USING ({_KEY})"""
        execute, has_holdings = self._connection.execute, bool(self.holdings)
        rows: Iterable[tuple[str, ...]] = (
            execute(query)
            if keys is None
            else (row for key in keys for row in execute(f"{query} WHERE {_IS_KEY}", key))
        )
        for number, organization, collection, text, stated, system_number in rows:
            targets = dict.fromkeys(filter(None, (number, system_number))) if has_holdings else ()
            holdings = [
                h for target in targets for h in self.holdings.texts_for(target, collection)
            ]
            key = RecordKey(number, organization, collection)
            yield SourceRecord(key, text, stated or "", holdings)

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
            self._changed.add(key)
        self._connection.execute("REPLACE INTO records VALUES (?, ?, ?, ?)", (*key, content))
        self._connection.execute(f"DELETE FROM derived WHERE {_IS_KEY}", key)

    def derived(self) -> dict[RecordKey, str]:
        """Return the name of the RDF source of each record that is derived from one."""
        rows = self._connection.execute("SELECT * FROM derived")
        return {RecordKey(*key): source for *key, source in rows}

    def replace_derived(self, records: dict[RecordKey, tuple[str, Record]]) -> None:
        """Set all derived records, each with its source. A loaded record with the same key wins."""
        previous = self.derived()
        for key in previous.keys() - records.keys():
            self.remove(key)
        for key, (source, record) in records.items():
            if key in previous or not self._text(key):
                self.put(key, record)
                self._connection.execute("INSERT INTO derived VALUES (?, ?, ?, ?)", (*key, source))

    def keys_with_number(self, number: str) -> list[RecordKey]:
        """Return the keys with this control number, in any organization and collection."""
        query = f"SELECT {_KEY} FROM records WHERE number = ? {_IN_ORDER}"
        return list(map(RecordKey._make, self._connection.execute(query, [number])))

    def set_system(self, key: RecordKey, stated: str, number: SystemNumber | None) -> None:
        """Remember the system that was named for a record, and its number in its system."""
        new = (stated, *(number or (None, None)))
        if new != (self._system_row(key) or ("", None, None)):
            self._connection.execute("REPLACE INTO systems VALUES (?, ?, ?, ?, ?, ?)", (*key, *new))
            if self._is_copy:
                self._changed.add(key)

    def stated_system(self, key: RecordKey) -> str:
        """Return the system that was named when a record was loaded, or ""."""
        return row[0] if (row := self._system_row(key)) else ""

    def system_number(self, key: RecordKey) -> SystemNumber | None:
        """Return the number that a record has in the system that exported it, if it is known."""
        row = self._system_row(key)
        return SystemNumber(*row[1:]) if row and row[2] else None

    def _system_row(self, key: RecordKey) -> tuple[str, str, str] | None:
        query = f"SELECT stated, system, system_number FROM systems WHERE {_IS_KEY}"
        row: tuple[str, str, str] | None = self._connection.execute(query, key).fetchone()
        return row

    def keys_with_system_number(self, number: str, collection: str) -> list[RecordKey]:
        """Return the keys of the records that have this number in any exporting system."""
        query = f"SELECT {_KEY} FROM systems WHERE system_number = ? AND collection = ? {_IN_ORDER}"
        return list(map(RecordKey._make, self._connection.execute(query, [number, collection])))

    def last_harvest(self, selection: str, collection: str) -> str:
        """Return when the last harvest of a server and set ended, or "" if there was none."""
        query = "SELECT until FROM harvests WHERE selection = ? AND collection = ?"
        row = self._connection.execute(query, [selection, collection]).fetchone()
        return row[0] if row else ""

    def set_last_harvest(self, selection: str, collection: str, until: str) -> None:
        """Remember when a harvest ended."""
        row = (selection, collection, until)
        self._connection.execute("REPLACE INTO harvests VALUES (?, ?, ?)", row)

    def oai_identifier(self, key: RecordKey) -> str:
        """Return the OAI-PMH identifier that a record was harvested under, or ""."""
        query = f"SELECT identifier FROM harvested WHERE {_IS_KEY}"
        return row[0] if (row := self._connection.execute(query, key).fetchone()) else ""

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
            self._changed.add(key)
        for table in ("harvested", "derived", "systems"):
            self._connection.execute(f"DELETE FROM {table} WHERE {_IS_KEY}", key)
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
        self.loaded_documents.add((document.name, collection))
        parts = enumerate(document.parts)
        rows = [(document.name, collection, number, document.digest, p) for number, p in parts]
        self._connection.executemany("INSERT INTO documents VALUES (?, ?, ?, ?, ?)", rows)
        return replaced

    def remove_document(self, name: str, collection: str) -> bool:
        """Delete an RDF document, and return whether there was one."""
        self.loaded_documents.discard((name, collection))
        query = "DELETE FROM documents WHERE name = ? AND collection = ?"
        return self._connection.execute(query, [name, collection]).rowcount > 0
