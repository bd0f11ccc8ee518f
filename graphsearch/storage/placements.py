"""What grouping decided: where each record was placed, and why."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from graphsearch.storage import databases

_SCHEMA = """
    CREATE TABLE IF NOT EXISTS placements (
        record TEXT, manifestation TEXT, expression TEXT, work TEXT, reason TEXT, as_part INTEGER);
"""


class Placement(NamedTuple):
    record: str
    manifestation: str
    expression: str
    work: str
    reason: str
    as_part: bool


class PlacementTable:
    def __init__(self, path: Path) -> None:
        self._path = path

    def write(
        self,
        placements: Iterable[Placement],
        previous: Path | None = None,
        released: Iterable[str] = (),
    ) -> None:
        """The previous ledger's placements stay, but for those in the ``released`` works."""
        with closing(databases.create(self._path, _SCHEMA, previous)) as connection, connection:
            connection.executemany("DELETE FROM placements WHERE work = ?", zip(released))
            connection.executemany("INSERT INTO placements VALUES (?, ?, ?, ?, ?, ?)", placements)
            connection.execute("CREATE INDEX IF NOT EXISTS by_work ON placements (work)")
            connection.execute("CREATE INDEX IF NOT EXISTS by_record ON placements (record)")

    def main_placements(self) -> Iterator[Placement]:
        """One for each record."""
        with databases.reading(self._path) as connection:
            query = "SELECT * FROM placements WHERE NOT as_part ORDER BY record, manifestation"
            yield from map(Placement._make, connection.execute(query))

    def manifestations_of(self, record: str) -> list[str]:
        """Several, where collections share a control number."""
        with databases.reading(self._path) as connection:
            query = "SELECT DISTINCT manifestation FROM placements WHERE record = ? ORDER BY 1"
            return [iri for (iri,) in connection.execute(query, [record])]

    def placements_in(self, work: str) -> list[Placement]:
        with databases.reading(self._path) as connection:
            query = "SELECT * FROM placements WHERE work = ? ORDER BY as_part, reason, record, 2"
            return list(map(Placement._make, connection.execute(query, [work])))
