"""Stores the IRI assignments, which keep an entity's IRI the same from one load to the next.

The tables are in the same file as the source records, so that this one file suffices for a rebuild.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from graphsearch.grouping.iris import IriAssignments
from graphsearch.storage import databases
from graphsearch.storage.manifest import FORMAT_VERSION, require_known

_SCHEMA = f"""
    PRAGMA user_version = {FORMAT_VERSION};
    CREATE TABLE IF NOT EXISTS base (iri TEXT NOT NULL);
    CREATE TABLE IF NOT EXISTS anchors (kind TEXT, rows BLOB);
    CREATE TABLE IF NOT EXISTS redirects (old TEXT PRIMARY KEY, new TEXT) WITHOUT ROWID;
    CREATE TABLE IF NOT EXISTS successors (old TEXT PRIMARY KEY, new TEXT) WITHOUT ROWID;
    DELETE FROM base;
    DELETE FROM anchors;
    DELETE FROM redirects;
"""


class IriStore:
    """The base IRI, the anchors (keys that recognize entities), redirects and successors."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def write(self, base_iri: str, assignments: IriAssignments) -> None:
        """Replace the stored assignments, and stamp the file with the current format version."""
        anchors, redirects = _chunks(assignments.anchors), assignments.redirects.items()
        with closing(databases.create(self._path, _SCHEMA, None)) as connection, connection:
            connection.execute("INSERT INTO base VALUES (?)", [base_iri])
            connection.executemany("INSERT INTO anchors VALUES (?, ?)", anchors)
            connection.executemany("INSERT INTO redirects VALUES (?, ?)", redirects)

    def format_version(self) -> int:
        """Return the format version that the file states, for when the manifest is lost."""
        with databases.reading(self._path) as connection:
            return require_known(connection.execute("PRAGMA user_version").fetchone()[0])

    def read(self) -> tuple[str, IriAssignments]:
        """Return the base IRI and the assignments under it."""
        self.format_version()  # refuses a newer one
        with databases.reading(self._path) as connection:
            (base_iri,) = connection.execute("SELECT iri FROM base").fetchone()
            anchors: dict[str, bytes] = {}
            for kind, rows in connection.execute("SELECT * FROM anchors ORDER BY rowid"):
                anchors[kind] = anchors.get(kind, b"") + rows
            redirects = dict(connection.execute("SELECT * FROM redirects"))
        return base_iri, IriAssignments(anchors, redirects)

    def add_successors(self, successors: dict[str, str]) -> None:
        """Add lost entities' paths, each with its successor's. Later loads keep them."""
        with closing(sqlite3.connect(self._path)) as connection, connection:
            connection.executemany("REPLACE INTO successors VALUES (?, ?)", successors.items())

    def later_paths(self, path: str) -> Iterator[str]:
        """Yield a path (IRI without base), then in turn each that it leads to."""
        query = (
            "SELECT new FROM redirects WHERE old = :path "
            "UNION ALL SELECT new FROM successors WHERE old = :path"
        )
        seen = set()
        while path and path not in seen:
            yield path
            seen.add(path)
            with databases.reading(self._path) as connection:
                (path,) = connection.execute(query, {"path": path}).fetchone() or [""]


def _chunks(anchors: dict[str, bytes], size: int = 1 << 28) -> Iterator[tuple[str, bytes]]:
    """Split the values, since SQLite takes none of over a gigabyte."""
    for kind, rows in anchors.items():
        yield from ((kind, rows[start : start + size]) for start in range(0, len(rows), size))
