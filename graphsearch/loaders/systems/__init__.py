"""What library systems add to the records that they export: copies, their own numbers, flags.

Each system's layout is data, in ``ontology/systems.toml`` and the library's own ``systems.toml``.
A record's fields are read by their layouts (``entries``), arranged into a list without doubles
(``copies``), and described together with those of its holdings records (``holdings``).
"""

from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple, Self

from graphsearch import resources
from graphsearch.errors import RequestError, SourceError
from graphsearch.loaders import unimarc
from graphsearch.loaders.description import Holdings
from graphsearch.loaders.record import Field, Record
from graphsearch.loaders.systems import layouts, settings, unknown_fields
from graphsearch.loaders.systems.entries import CODED_TAGS, layout_of, read_entries
from graphsearch.loaders.systems.holdings import HoldingsBuilder
from graphsearch.loaders.systems.layouts import System, Table
from graphsearch.loaders.systems.patterns import Pattern, Patterns, first_terms, occurs
from graphsearch.ontology.terms import GS

FILE_NAME = "systems.toml"
"""The library's own layouts and names for its codes, in the catalogue's folder."""

_NOT_SYSTEMS = ("ignore", "online_locations", "chronology")  # keys of the shipped file
_FORMER_NAMES = {"millennium": "sierra", "unicorn": "symphony"}


class SystemNumber(NamedTuple):
    """A record's number in the system that exported it, such as Koha's biblionumber."""

    system: str
    number: str


def _build_systems(own: Table) -> dict[str, System]:
    shipped = {k: v for k, v in resources.read_toml(FILE_NAME).items() if k not in _NOT_SYSTEMS}
    return layouts.build_systems(shipped, settings.system_tables(own))


@cache
def _shipped_systems() -> dict[str, System]:
    return _build_systems({})


def _shipped_ignore() -> Patterns:
    return layouts.parse_patterns("ignore", resources.read_toml(FILE_NAME)["ignore"])


@dataclass(frozen=True)
class Systems:
    """The layouts of all known systems. ``stated`` is the name given to ``--system``, or ""."""

    digest: str = ""
    """Changes with the library's own file, so that descriptions are made again."""
    _systems: dict[str, System] = field(default_factory=_shipped_systems, compare=False, repr=False)
    _display: settings.Display = field(default_factory=settings.Display, compare=False, repr=False)
    _ignore: Patterns = field(default_factory=_shipped_ignore, compare=False, repr=False)

    @classmethod
    def load(cls, catalog: Path) -> Self:
        """Read the shipped layouts and the library's own. Raises ``SourceError``."""
        path = catalog / FILE_NAME
        if not path.exists() or not (own := settings.read_file(path)):
            return cls()
        try:
            return cls(
                blake2b(repr(own).encode(), digest_size=8).hexdigest(),
                _build_systems(own),
                settings.Display.from_table(own),
                _shipped_ignore() + layouts.parse_patterns("ignore", own.get("ignore", [])),
            )
        except layouts.LayoutError as error:
            raise SourceError(f"{path}: {error}") from None

    def require(self, name: str) -> str:
        """Return a system's name as it is stored, or raise ``RequestError``."""
        key = name.strip().lower()
        if key not in self._systems:
            key = _FORMER_NAMES.get(key, key)
        if key not in self._systems:
            hint = layouts.unknown(name, sorted(self._systems))
            raise RequestError(f"there is no system {name!r}, nor one in {FILE_NAME}; {hint}")
        return key

    def number(self, record: Record, stated: str) -> SystemNumber | None:
        """Return the number that the exporting system gave a bibliographic record."""
        return _number(self._system(record, stated), record)

    def is_suppressed(self, record: Record, stated: str) -> bool:
        """Return whether the library has hidden a record from its public catalogue."""
        return occurs(self._system(record, stated).suppressed, record)

    def warnings(self, record: Record, stated: str) -> list[str]:
        """Return a message for each field that looks like copies and is not understood."""
        suspects = [
            source
            for data in record.fields
            if data >= "849" and data.count("\x1f") > 1 and unknown_fields.is_local(data[:3])
            if unknown_fields.looks_like_copy(source := Field(data[:3], data[3:]))
            if not any(p.tag == source.tag and p.matches(source) for p in self._ignore)
        ]
        if not suspects:
            return []
        known = self._system(record, stated).layouts[_standard(record)]
        suspects = [f for f in suspects if not layout_of(f, known.get(f.tag, []))]
        entries = read_entries(record, known) if suspects else []
        if any(entry.kind == "item" for entry in entries):
            return []  # beside the system's own item fields, the others are leftovers
        return [self._warning(tag) for tag in sorted(unknown_fields.unread_tags(suspects, entries))]

    def holdings_link(self, holdings_record: Record) -> tuple[str, str]:
        """Return a holdings record's own number and its bibliographic record's, or "" for none."""
        own, *more = [number.strip() for number in holdings_record.controls("001")] or [""]
        if link := holdings_record.control("004").strip():
            return own, link
        if more:  # Symphony can write the title's key as a first 001
            return more[0], own
        return own, "".join(holdings_record.values("LKR", "b")[:1])  # Aleph's link

    def holdings(self, record: Record, holdings_records: list[Record], stated: str) -> Holdings:
        """Read the copies in a bibliographic record and in the holdings records linked to it."""
        system, standard = self._system(record, stated), _standard(record)
        found = Holdings([], [])
        tags = _tags(record)
        if holdings_records or not (
            tags.isdisjoint(system.layouts[standard]) and tags.isdisjoint(CODED_TAGS)
        ):
            builder = HoldingsBuilder(record, system, standard, self._display)
            builder.add(record)
            for other in sorted(holdings_records, key=lambda r: (self.holdings_link(r), r.text)):
                if not other.is_deleted and not occurs(system.suppressed, other):
                    builder.add(other)
            found = builder.build()
        if (own := _number(system, record)) and own.number != record.control("001").strip():
            found.attributes.append((GS.local_number, own.number))
        return found

    @cached_property
    def _signs(self) -> list[tuple[Pattern, System]]:
        """Every pattern that detects a system, in the order in which they are tried."""
        systems = self._systems.values()
        return [
            *((pattern, system) for system in systems for pattern in system.detect),
            *((pattern, system) for system in systems for pattern in system.detect_last),
        ]

    def _system(self, record: Record, stated: str) -> System:
        """Return the stated system, else the first that is detected, else the standard."""
        if stated in self._systems:
            return self._systems[stated]
        tags = _tags(record)
        for pattern, system in self._signs:
            if pattern.tag in tags and occurs((pattern,), record):
                return system
        return self._systems[_standard(record)]

    def _warning(self, tag: str) -> str:
        names = [
            name
            for name, system in self._systems.items()
            if tag in system.layouts["marc21"] and name not in layouts.STANDARDS
        ]
        advice = f"load with --system {' or '.join(names)} if that fits; else " if names else ""
        return (
            f"field {tag} looks like copies, but its layout is unknown, so they are not shown: "
            f"{advice}describe it in {FILE_NAME} in the catalogue's folder, or put "
            f"ignore = ['{tag}'] there (see docs/library/systems/overview.md)"
        )


@lru_cache(maxsize=1)  # several questions are asked about one record in a row
def _tags(record: Record) -> frozenset[str]:
    return frozenset([data[:3] for data in record.fields])


@lru_cache(maxsize=1)
def _standard(record: Record) -> str:
    return "unimarc" if unimarc.is_unimarc(record) else "marc21"


def _number(system: System, record: Record) -> SystemNumber | None:
    numbers = first_terms(system.number, record)
    return SystemNumber(system.name, numbers[0]) if numbers else None
