"""Opens the SQLite files of a generation (a catalogue version): written once, then only read."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from graphsearch.errors import DamageError


def create(path: Path, schema: str, previous: Path | None) -> sqlite3.Connection:
    """Open a database for writing: a copy of ``previous`` if that is given, else a new one."""
    if previous:
        shutil.copyfile(previous, path)
    connection = sqlite3.connect(path)
    # No journal: a generation that is not finished is thrown away whole.
    connection.executescript(f"PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; {schema}")
    return connection


def read_only(path: Path) -> sqlite3.Connection:
    """Open a finished database. It is immutable, so SQLite takes no locks."""
    return sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1&mode=ro", uri=True)


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """Open a finished database for one block, raising SQLite's errors as ``DamageError``."""
    try:
        with closing(read_only(path)) as connection:
            yield connection
    except sqlite3.Error as error:
        raise DamageError(f"cannot read {path}: {error}") from None


def is_consistent(path: Path) -> bool:
    """Whether the file passes SQLite's integrity check, which sees structure but not content."""
    try:
        with reading(path) as connection:
            return connection.execute("PRAGMA integrity_check(1)").fetchall() == [("ok",)]
    except DamageError:
        return False
