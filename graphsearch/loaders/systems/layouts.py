"""The layout of each system's fields, built from the tables of ``systems.toml``."""

import difflib
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, fields
from typing import Any

from graphsearch.loaders.systems.patterns import Pattern, Patterns

Table = dict[str, Any]

STANDARDS = ("marc21", "unimarc")
STATUSES = ("withdrawn", "missing", "lost", "on_order")  # the first that applies is the copy's
KINDS = ("item", "holding", "piece", "statement", "link")

_TAG = re.compile(r"(?!00)[A-Z0-9]{3}")
_PLACE_KEYS = ("library", "location", "call_number", "barcode")


class LayoutError(ValueError):
    """A key of ``systems.toml`` has a value that cannot be used."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(f"{key}: {cause}")


@dataclass(frozen=True)
class Layout:
    """What the subfields of one field mean. docs/library/systems/overview.md explains each key."""

    kind: str = "item"
    format: str = ""  # the one standard in which the field has this meaning, if not in both
    label: str = ""
    when: Patterns = ()
    unless: Patterns = ()
    holding_id: Patterns = ()
    library: Patterns = ()
    location: Patterns = ()
    call_number: Patterns = ()
    record_call_number: Patterns = ()
    barcode: Patterns = ()
    copy_number: Patterns = ()
    volume: Patterns = ()
    note: Patterns = ()
    statement: Patterns = ()
    url: Patterns = ()
    hidden: Patterns = ()
    withdrawn: Patterns = ()
    missing: Patterns = ()
    lost: Patterns = ()
    on_order: Patterns = ()


@dataclass(frozen=True)
class System:
    """How one system's records are recognized and read."""

    name: str
    layouts: dict[str, dict[str, list[Layout]]]
    """By standard and tag, the layouts to try in order. The standard's own come last."""
    detect: Patterns = ()
    detect_last: Patterns = ()  # weaker signs, tried when no system's ``detect`` holds
    number: Patterns = ()
    suppressed: Patterns = ()
    hidden_holdings: Patterns = ()


_LAYOUT_KEYS = ("like", *(field.name for field in fields(Layout)))
_SYSTEM_KEYS = ("detect", "detect_last", "number", "suppressed", "hidden_holdings")
_KEYS_WITH_TAGS = ("unless", "record_call_number", "ignore", *_SYSTEM_KEYS)
_CHOICES = {"kind": KINDS, "format": STANDARDS}


def build_systems(shipped: dict[str, Table], own: dict[str, Table]) -> dict[str, System]:
    """Lay a library's tables over the shipped ones. Its own systems come first in detection."""
    names = [*(name for name in own if name not in shipped), *shipped]
    tables = {name: _merge(name, shipped.get(name, {}), own.get(name, {})) for name in names}
    standards = {name: _standard_tables(name, tables[name]) for name in STANDARDS}
    return {
        name: _system(name, table, standards, set(own.get(name, ())) - set(shipped.get(name, ())))
        for name, table in tables.items()
    }


def parse_patterns(path: str, value: object) -> Patterns:
    """Parse the pattern or list of patterns at a dotted key, or raise ``LayoutError``."""
    texts: list[Any] = value if isinstance(value, list) else [value]
    if not all(isinstance(text, str) for text in texts):
        raise LayoutError(path, "write a text in quotation marks, or a list of them in [ ]")
    has_tag = path.rpartition(".")[2] in _KEYS_WITH_TAGS
    try:
        return tuple(Pattern.parse(text, has_tag=has_tag) for text in texts)
    except ValueError as error:
        raise LayoutError(path, str(error)) from None


def unknown(word: str, known: Collection[str]) -> str:
    """Return the end of a message about an unknown word: the nearest known one, or all of them."""
    close = difflib.get_close_matches(word.lower(), known, 1)
    return f"did you mean {close[0]}?" if close else f"there are: {', '.join(known)}"


def _merge(name: str, shipped: Table, own: Table) -> Table:
    """Merge two tables of a system. In the result, each tag has a list of tables."""
    merged = {k: _listed(f"{name}.{k}", v) if _TAG.fullmatch(k) else v for k, v in shipped.items()}
    for key, value in own.items():
        if key in _SYSTEM_KEYS:
            merged[key] = value
        elif not _TAG.fullmatch(key):
            cause = f"this is neither a data field's tag nor a key; {unknown(key, _SYSTEM_KEYS)}"
            raise LayoutError(f"{name}.{key}", cause)
        elif isinstance(value, dict) and key in merged:
            merged[key] = [table | value for table in merged[key]]
        else:
            merged[key] = _listed(f"{name}.{key}", value)
    return merged


def _listed(path: str, value: object) -> list[Table]:
    tables: list[Any] = value if isinstance(value, list) else [value]
    if not tables or not all(isinstance(table, dict) for table in tables):
        raise LayoutError(path, f"a field's keys go under a line [{path}]")
    return tables


def _field_tables(name: str, system: Table) -> Iterator[tuple[str, list[Table]]]:
    """Yield each tag with its tables, into which the keys that ``like`` refers to are copied."""
    resolved: dict[str, list[Table]] = {}
    for tag in filter(_TAG.fullmatch, system):
        tables = []
        for table in system[tag]:
            like = str(table.get("like", ""))
            if like and like not in resolved:
                raise LayoutError(f"{name}.{tag}.like", f"{name} has no field {like} before it")
            tables.append((resolved[like][-1] if like else {}) | table)
        resolved[tag] = tables
        yield tag, tables


def _standard_tables(name: str, standard: Table) -> dict[str, list[Table]]:
    """Return a standard's tables by tag. A tag's last table has the defaults for its others."""
    return {
        tag: [tables[-1] | table for table in tables]
        for tag, tables in _field_tables(name, standard)
    }


def _system(
    name: str, table: Table, standards: dict[str, dict[str, list[Table]]], added: set[str]
) -> System:
    """Build a system. The fields that the library has ``added`` to it also detect it."""
    keys = {key: parse_patterns(f"{name}.{key}", table.get(key, [])) for key in _SYSTEM_KEYS}
    layouts = {
        standard: {tag: [_layout(f"{standard}.{tag}", t) for t in ts] for tag, ts in by_tag.items()}
        for standard, by_tag in standards.items()
    }
    if name in STANDARDS:
        return System(name, layouts, **keys)
    for tag, tables in _field_tables(name, table):
        # A tag of a standard, such as 852, changes that standard's layout and no other's.
        home = next((standard for standard in STANDARDS if tag in standards[standard]), "")
        for field in reversed(tables):
            defaults = standards.get(str(field.get("format", home)), {}).get(tag, [{}])[-1]
            only = {"format": home} if home and defaults else {}
            layout = _layout(f"{name}.{tag}", defaults | only | field)
            for standard in [layout.format] if layout.format else STANDARDS:
                layouts[standard].setdefault(tag, []).insert(0, layout)
            if tag in added and "detect" not in added:
                signs = layout.when or layout.barcode or layout.call_number or layout.location
                keys["detect"] += tuple(sign._replace(tag=tag) for sign in signs or layout.library)
    if "number" in added and "detect" not in added:
        keys["detect"] += keys["number"]
    if "suppressed" in added and "detect" not in added:
        keys["detect_last"] += keys["suppressed"]
    return System(name, layouts, **keys)


def _layout(path: str, table: Table) -> Layout:
    values: Table = {}
    for key, value in table.items():
        if key not in _LAYOUT_KEYS:
            raise LayoutError(f"{path}.{key}", f"no such key; {unknown(key, _LAYOUT_KEYS)}")
        if key in _CHOICES and value not in _CHOICES[key]:
            raise LayoutError(f"{path}.{key}", f"it must be one of {', '.join(_CHOICES[key])}")
        if key in _CHOICES or key == "label":
            values[key] = str(value)
        elif key != "like":
            values[key] = parse_patterns(f"{path}.{key}", value)
    layout = Layout(**values)
    if layout.kind in ("item", "holding") and not any(map(values.get, _PLACE_KEYS)):
        raise LayoutError(path, f"a copy needs at least one of {', '.join(_PLACE_KEYS)}")
    return layout
