"""The SQLite files of a generation, which are written once and then only read."""

import shutil
import sqlite3
from pathlib import Path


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
