"""What keeps IRIs the same from one generation to the next.

It lies in the file of the kept records, so that this one file is enough for a rebuild.
"""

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
    DELETE FROM base;
    DELETE FROM anchors;
    DELETE FROM redirects;
"""


class IriStore:
    def __init__(self, path: Path) -> None:
        self._path = path

    def write(self, base_iri: str, identities: IriAssignments) -> None:
        with closing(databases.create(self._path, _SCHEMA, None)) as connection, connection:
            connection.execute("INSERT INTO base VALUES (?)", [base_iri])
            connection.executemany("INSERT INTO anchors VALUES (?, ?)", _cut(identities.anchors))
            connection.executemany(
                "INSERT INTO redirects VALUES (?, ?)", identities.redirects.items()
            )

    def format_version(self) -> int:
        """The version that the file states, which serves where the manifest is lost."""
        with databases.reading(self._path) as connection:
            return require_known(connection.execute("PRAGMA user_version").fetchone()[0])

    def read(self) -> tuple[str, IriAssignments]:
        """The base IRI, and the identities under it."""
        self.format_version()  # refuses a newer one
        with databases.reading(self._path) as connection:
            (base_iri,) = connection.execute("SELECT iri FROM base").fetchone()
            anchors: dict[str, bytes] = {}
            for kind, rows in connection.execute("SELECT * FROM anchors ORDER BY rowid"):
                anchors[kind] = anchors.get(kind, b"") + rows
            redirects = dict(connection.execute("SELECT * FROM redirects"))
        return base_iri, IriAssignments(anchors, redirects)

    def redirect(self, path: str) -> str | None:
        with databases.reading(self._path) as connection:
            row = connection.execute("SELECT new FROM redirects WHERE old = ?", [path]).fetchone()
        return row[0] if row else None


def _cut(anchors: dict[str, bytes], size: int = 1 << 28) -> Iterator[tuple[str, bytes]]:
    """SQLite takes no value of over a gigabyte."""
    for kind, rows in anchors.items():
        yield from ((kind, rows[start : start + size]) for start in range(0, len(rows), size))
