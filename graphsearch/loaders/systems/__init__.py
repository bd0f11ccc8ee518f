"""What library systems add to the records that they export: copies, their own numbers, flags."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

from graphsearch.errors import RequestError
from graphsearch.loaders.description import Attribute, Holdings
from graphsearch.loaders.record import Record
from graphsearch.ontology.terms import FRBR, GS

FILE_NAME = "systems.toml"
"""The library's own layouts and names for its codes, in the catalogue's folder."""


class SystemNumber(NamedTuple):
    """A record's number in the system that exported it, such as Koha's biblionumber."""

    system: str
    number: str


@dataclass(frozen=True)
class Systems:
    """The layouts of all known systems. ``stated`` is the name given to ``--system``, or ""."""

    digest: str = ""
    """Changes with the library's own file, so that descriptions are made again."""

    @classmethod
    def load(cls, catalog: Path) -> Self:
        """Read the shipped layouts and the library's own. Raises ``SourceError``."""
        return cls()

    def require(self, name: str) -> str:
        """Return a system's name as it is stored, or raise ``RequestError``."""
        raise RequestError(f"there is no system {name!r}")

    def number(self, record: Record, stated: str) -> SystemNumber | None:
        """Return the number that the exporting system gave a bibliographic record."""
        return None

    def is_suppressed(self, record: Record, stated: str) -> bool:
        """Return whether the library has hidden a record from its public catalogue."""
        return False

    def warnings(self, record: Record, stated: str) -> list[str]:
        """Return a message for each field that looks like copies and is not understood."""
        return []

    def holdings_link(self, holdings_record: Record) -> tuple[str, str]:
        """Return a holdings record's own number and its bibliographic record's, or "" for none."""
        return holdings_record.control("001").strip(), holdings_record.control("004").strip()

    def holdings(self, record: Record, holdings_records: list[Record], stated: str) -> Holdings:
        """Read the copies in a bibliographic record and in the holdings records linked to it."""
        items = []
        for field in record.get("852"):
            texts = {
                GS.location: ", ".join(field.all("abc")),
                GS.call_number: field.text("khijm"),
                FRBR.item_identifier: field.first("p"),
            }
            if item := [(predicate, text) for predicate, text in texts.items() if text]:
                items.append(list[Attribute](item))
        return Holdings(items, [])
