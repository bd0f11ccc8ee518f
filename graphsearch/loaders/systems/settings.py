"""Reads a library's ``systems.toml``: its layouts, its names for codes, and what it hides."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Self

from graphsearch.analysis.tables import typed_files
from graphsearch.loaders.systems.layouts import STATUSES, LayoutError, Table, unknown

MAX_BYTES = 1 << 20
KEYS = ("libraries", "locations", "hide", "ignore")  # any other top-level key is a system

_SYNTAX = "a line is a [heading], name = 'text' with straight quotation marks, or a # remark"
_ORDER = "hide and ignore go above the first [heading]"


class Place(NamedTuple):
    """What a library says of one of its library or location codes."""

    name: str = ""
    library: str = ""  # of a location, for systems whose copies name no library
    hidden: bool = False


_UNKNOWN_PLACE = Place()


@dataclass(frozen=True)
class Display:
    """The library's names for its codes, and the statuses of the copies that it hides."""

    libraries: dict[str, Place] = field(default_factory=dict)
    locations: dict[str, Place] = field(default_factory=dict)
    hide: frozenset[str] = frozenset()

    @classmethod
    def from_table(cls, table: Table) -> Self:
        """Read the keys of a parsed file, or raise ``LayoutError``."""
        hide = table.get("hide", [])
        statuses = [str(s).replace(" ", "_") for s in (hide if isinstance(hide, list) else [hide])]
        for status in statuses:
            if status not in STATUSES:
                raise LayoutError("hide", f"{status!r} is no status; {unknown(status, STATUSES)}")
        return cls(_places("libraries", table), _places("locations", table), frozenset(statuses))

    def place(self, library: str, location: str) -> tuple[str, str, bool]:
        """Return the names for a library's and a location's code, and whether either is hidden."""
        shelf = self.locations.get(f"{library}/{location}".casefold()) or self.locations.get(
            location.casefold(), _UNKNOWN_PLACE
        )
        library = shelf.library or library
        branch = self.libraries.get(library.casefold(), _UNKNOWN_PLACE)
        return branch.name or library, shelf.name or location, branch.hidden or shelf.hidden


def read_file(path: Path) -> Table:
    """Parse the file, in any encoding. Raises ``SourceError`` with the line at fault."""
    content = typed_files.strip_invisible(typed_files.read_text(path, MAX_BYTES))
    return typed_files.parse_toml(path, content, "layouts and names", _SYNTAX)


def system_tables(table: Table) -> dict[str, Table]:
    """Return the tables of a parsed file that describe systems, by lower-case name."""
    systems = {}
    for name, value in table.items():
        if name in KEYS:
            continue
        if not isinstance(value, dict) or name.lower() in (*KEYS, "library", "location"):
            raise LayoutError(name, f"this is neither a [system] nor a key; {unknown(name, KEYS)}")
        if name.lower() in systems:
            raise LayoutError(name, "this system is also there in another spelling")
        systems[name.lower()] = value
    return systems


def _places(key: str, table: Table) -> dict[str, Place]:
    entries = table.get(key, {})
    if not isinstance(entries, dict):
        raise LayoutError(key, f"the codes go under a line [{key}], as in MAIN = 'Main Library'")
    places: dict[str, Place] = {}
    for code, value in entries.items():
        if (folded := code.strip().casefold()) in places:
            raise LayoutError(f"{key}.{code}", "this code is also there in another spelling")
        places[folded] = _place(f"{key}.{code}", value)
    return places


def _place(path: str, value: object) -> Place:
    if isinstance(value, str):
        value = {"name": value}
    if not isinstance(value, dict):
        is_misplaced = path.endswith((".hide", ".ignore"))
        raise LayoutError(path, _ORDER if is_misplaced else "write the name in quotation marks")
    for key, part in value.items():
        if key not in Place._fields:
            cause = f"the keys are {', '.join(Place._fields)}; a code with a dot needs quotes"
            raise LayoutError(f"{path}.{key}", cause)
        if not isinstance(part, bool if key == "hidden" else str):
            expected = "true or false" if key == "hidden" else "a text in quotation marks"
            raise LayoutError(f"{path}.{key}", f"write {expected}")
    name, library = (" ".join(value.get(key, "").split()) for key in ("name", "library"))
    return Place(name, library, value.get("hidden", False))
