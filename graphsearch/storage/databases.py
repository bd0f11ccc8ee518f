"""The SQLite files of a generation, which are written once and then only read."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from graphsearch.errors import DamageError


def create(path: Path, schema: str, previous: Path | None) -> sqlite3.Connection:
    """An empty database, or a copy of the previous generation's."""
    if previous:
        shutil.copyfile(previous, path)
    connection = sqlite3.connect(path)
    # No journal: a generation that is not finished is thrown away whole.
    connection.executescript(f"PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; {schema}")
    return connection


def read_only(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1&mode=ro", uri=True)


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(read_only(path)) as connection:
            yield connection
    except sqlite3.Error as error:
        raise DamageError(f"cannot read {path}: {error}") from None


def is_consistent(path: Path) -> bool:
    """In its structure. Only a checksum can speak for its content."""
    try:
        with reading(path) as connection:
            return connection.execute("PRAGMA integrity_check(1)").fetchall() == [("ok",)]
    except DamageError:
        return False
