"""What grouping decided: where each record was placed and why, and which IRIs were given out."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from graphsearch.errors import CatalogError
from graphsearch.loaders.minting import Identities
from graphsearch.storage import databases

_SCHEMA = """
    CREATE TABLE IF NOT EXISTS placements (
        record TEXT, manifestation TEXT, expression TEXT, work TEXT, reason TEXT, as_part INTEGER);
    CREATE TABLE IF NOT EXISTS anchors (kind TEXT, rows BLOB);
    CREATE TABLE IF NOT EXISTS redirects (old TEXT PRIMARY KEY, new TEXT) WITHOUT ROWID;
    DELETE FROM anchors;
    DELETE FROM redirects;
"""


class Placement(NamedTuple):
    record: str
    manifestation: str
    expression: str
    work: str
    reason: str
    as_part: bool


class Ledger:
    def __init__(self, path: Path) -> None:
        self._path = path

    def write(
        self,
        placements: Iterable[Placement],
        identities: Identities,
        previous: Path | None = None,
        released: Iterable[str] = (),
    ) -> None:
        """The previous ledger's placements stay, but for those in the ``released`` works."""
        with closing(databases.create(self._path, _SCHEMA, previous)) as connection, connection:
            connection.executemany("DELETE FROM placements WHERE work = ?", zip(released))
            connection.executemany("INSERT INTO placements VALUES (?, ?, ?, ?, ?, ?)", placements)
            connection.executemany("INSERT INTO anchors VALUES (?, ?)", _cut(identities.anchors))
            connection.executemany(
                "INSERT INTO redirects VALUES (?, ?)", identities.redirects.items()
            )
            connection.execute("CREATE INDEX IF NOT EXISTS by_work ON placements (work)")
            connection.execute("CREATE INDEX IF NOT EXISTS by_record ON placements (record)")

    def identities(self) -> Identities:
        with self._reading() as connection:
            anchors: dict[str, bytes] = {}
            for kind, rows in connection.execute("SELECT * FROM anchors ORDER BY rowid"):
                anchors[kind] = anchors.get(kind, b"") + rows
            return Identities(anchors, dict(connection.execute("SELECT * FROM redirects")))

    def redirect(self, path: str) -> str | None:
        with self._reading() as connection:
            row = connection.execute("SELECT new FROM redirects WHERE old = ?", [path]).fetchone()
        return row[0] if row else None

    def main_placements(self) -> Iterator[Placement]:
        """One for each record."""
        with self._reading() as connection:
            query = "SELECT * FROM placements WHERE NOT as_part ORDER BY record, manifestation"
            yield from map(Placement._make, connection.execute(query))

    def manifestations_of(self, record: str) -> list[str]:
        """Several, where collections share a control number."""
        with self._reading() as connection:
            query = "SELECT DISTINCT manifestation FROM placements WHERE record = ? ORDER BY 1"
            return [iri for (iri,) in connection.execute(query, [record])]

    def placements_in(self, work: str) -> list[Placement]:
        with self._reading() as connection:
            query = "SELECT * FROM placements WHERE work = ? ORDER BY as_part, reason, record, 2"
            return list(map(Placement._make, connection.execute(query, [work])))

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(databases.read_only(self._path)) as connection:
                yield connection
        except sqlite3.Error as error:
            raise CatalogError(f"cannot read {self._path}: {error}") from None


def _cut(anchors: dict[str, bytes], size: int = 1 << 28) -> Iterator[tuple[str, bytes]]:
    """SQLite takes no value of over a gigabyte."""
    for kind, rows in anchors.items():
        yield from ((kind, rows[start : start + size]) for start in range(0, len(rows), size))
