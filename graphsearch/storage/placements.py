"""The table of grouping's decisions: each record's work and expression, and the reason."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from graphsearch.storage import databases

_SCHEMA = """
    CREATE TABLE IF NOT EXISTS placements (
        record TEXT, manifestation TEXT, expression TEXT, work TEXT, reason TEXT, as_part INTEGER);
    CREATE TABLE IF NOT EXISTS close_calls (
        work TEXT, score REAL, record TEXT, other TEXT, label TEXT, other_label TEXT,
        evidence TEXT);
    CREATE INDEX IF NOT EXISTS calls_by_work ON close_calls (work);
"""


class Placement(NamedTuple):
    """A record's control number, the IRIs of the entities that it belongs to, and the reason."""

    record: str
    manifestation: str
    expression: str
    work: str
    reason: str
    as_part: bool
    """Whether the work is only one part of the record's item, as in an omnibus."""


class CloseCallRow(NamedTuple):
    """Two records whose score for "the same work?" was near the threshold, which is 0."""

    work: str  # the first record's
    score: float
    record: str  # as collection/001, like ``other``
    other: str
    label: str  # creator, title and year, like ``other_label``
    other_label: str
    evidence: str


class PlacementTable:
    """Reads and writes a catalogue's ``placements.sqlite``."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def write(
        self,
        placements: Iterable[Placement],
        previous: Path | None = None,
        stale_works: Sequence[str] = (),
        close_calls: Iterable[CloseCallRow] = (),
    ) -> None:
        """Copy the ``previous`` file, delete the rows of ``stale_works``, and add the others."""
        with closing(databases.create(self._path, _SCHEMA, previous)) as connection, connection:
            for table in ("placements", "close_calls"):
                connection.executemany(f"DELETE FROM {table} WHERE work = ?", zip(stale_works))
            connection.executemany("INSERT INTO close_calls VALUES (?,?,?,?,?,?,?)", close_calls)
            connection.executemany("INSERT INTO placements VALUES (?, ?, ?, ?, ?, ?)", placements)
            connection.execute("CREATE INDEX IF NOT EXISTS by_work ON placements (work)")
            connection.execute("CREATE INDEX IF NOT EXISTS by_record ON placements (record)")

    def main_placements(self) -> Iterator[Placement]:
        """Yield one placement for each record: that in its own work, not in a contained one."""
        with databases.reading(self._path) as connection:
            query = "SELECT * FROM placements WHERE NOT as_part ORDER BY record, manifestation"
            yield from map(Placement._make, connection.execute(query))

    def close_calls(self) -> Iterator[CloseCallRow]:
        """Yield the close calls, the closest first."""
        with databases.reading(self._path) as connection:
            query = "SELECT * FROM close_calls ORDER BY abs(score), record, other"
            yield from map(CloseCallRow._make, connection.execute(query))

    def manifestations_of(self, record: str) -> list[str]:
        """Return the IRIs for a control number: several, if collections share the number."""
        with databases.reading(self._path) as connection:
            query = "SELECT DISTINCT manifestation FROM placements WHERE record = ? ORDER BY 1"
            return [iri for (iri,) in connection.execute(query, [record])]

    def placements_in(self, work: str) -> list[Placement]:
        """Return the placements of the records of the work with this IRI."""
        with databases.reading(self._path) as connection:
            query = "SELECT * FROM placements WHERE work = ? ORDER BY as_part, reason, record, 2"
            return list(map(Placement._make, connection.execute(query, [work])))
