"""Reads the fields of one record by their layouts, and ties each to the holding that it is of."""

from dataclasses import dataclass, field

from graphsearch.loaders.record import Field, Record
from graphsearch.loaders.systems import enumeration
from graphsearch.loaders.systems.layouts import STATUSES, Layout
from graphsearch.loaders.systems.patterns import any_matches, occurs, pick

_CAPTION_TAGS = frozenset(caption for caption, _ in enumeration.TAGS.values())
CODED_TAGS = _CAPTION_TAGS | frozenset(enumeration.TAGS)
_CODED = Layout(kind="coded")


@dataclass(eq=False, slots=True)
class Entry:
    """One field about copies: an item, a holding (a place that has the title), or part of one."""

    source: Field
    layout: Layout
    holding_ids: list[str]
    library: str
    location: str
    call_number: str
    barcode: str
    volume: str
    note: str
    status: str  # one of ``STATUSES``, or ""
    is_hidden: bool
    holding: "Entry | None" = None
    parts: list["Entry"] = field(default_factory=list)  # of a holding: the entries tied to it

    @property
    def kind(self) -> str:
        return self.layout.kind

    @property
    def is_blank(self) -> bool:
        return not (self.library or self.location or self.call_number or self.barcode)


def read_entries(record: Record, layouts: dict[str, list[Layout]]) -> list[Entry]:
    """Return an entry for each field that has a layout, in the record's order."""
    entries = []
    applicable: dict[str, list[Layout]] = {}
    for data in record.fields:
        if (tag := data[:3]) in layouts:
            if tag not in applicable:
                applicable[tag] = [one for one in layouts[tag] if not occurs(one.unless, record)]
            source = Field(tag, data[3:])
            if layout := layout_of(source, applicable[tag]):
                entries.append(_entry(source, layout, record))
        elif tag in CODED_TAGS:
            entries.append(_entry(Field(tag, data[3:]), _CODED, record))
    return entries


def layout_of(source: Field, layouts: list[Layout]) -> Layout | None:
    """Return the first of a tag's layouts that applies to the field."""
    return next((one for one in layouts if not one.when or any_matches(one.when, source)), None)


def tie_to_holdings(entries: list[Entry], hidden_ids: set[str]) -> None:
    """Set each entry's holding where the record says which it is, and pass on what it shares."""
    for entry in entries:
        entry.is_hidden |= not hidden_ids.isdisjoint(entry.holding_ids)
    holdings = [entry for entry in entries if entry.kind == "holding" and not entry.is_blank]
    if not holdings:
        return
    by_key: dict[tuple[str, str], list[Entry]] = {}
    for holding in holdings:
        for key in _keys(holding):
            by_key.setdefault(key, []).append(holding)
    # Where fields are sorted by tag, their order says nothing about which belong together.
    kinds = [e.kind == "holding" for e in entries if e.kind not in ("item", "link")]
    is_grouped = len(holdings) == 1 or kinds != sorted(kinds, reverse=True)
    previous = holdings[0] if len(holdings) == 1 else None
    for entry in entries:
        if entry.kind == "holding":
            previous = previous if entry.is_blank else entry
            continue
        candidates = (by_key.get(key, []) for key in _keys(entry))
        owner = next((found[0] for found in candidates if len(found) == 1), None)
        if owner is None and is_grouped and entry.kind not in ("item", "link"):
            owner = previous
        if owner:
            _tie(entry, owner)


def _keys(entry: Entry) -> list[tuple[str, str]]:
    """Return what the entry may share with its holding, the surest first."""
    keys = [("id", value) for value in entry.holding_ids] + [("barcode", entry.barcode)]
    if entry.kind in ("holding", "piece"):
        copy_number = " ".join(pick(entry.layout.copy_number, entry.source))
        keys += [("volume", entry.volume), ("copy", copy_number)]
    if entry.kind in ("holding", "item"):
        keys.append(("place", f"{entry.library}\n{entry.location}".strip()))
    return [key for key in keys if key[1]]


def _tie(entry: Entry, holding: Entry) -> None:
    entry.holding = holding
    holding.parts.append(entry)
    entry.is_hidden |= holding.is_hidden
    if entry.kind in ("item", "piece"):
        entry.library = entry.library or holding.library
        entry.location = entry.location or holding.location
        entry.call_number = entry.call_number or holding.call_number


def _entry(source: Field, layout: Layout, record: Record) -> Entry:
    call_number = " ".join(pick(layout.call_number, source))
    for pattern in layout.record_call_number:
        for other in pattern.fields(record)[:1]:
            call_number = call_number or " ".join(pattern.values(other))
    return Entry(
        source,
        layout,
        holding_ids=pick(layout.holding_id, source),
        library=", ".join(pick(layout.library, source)),
        location=", ".join(pick(layout.location, source)),
        call_number=call_number,
        barcode="".join(pick(layout.barcode, source)[:1]),
        volume=" ".join(pick(layout.volume, source)),
        note=" ".join(pick(layout.note, source)),
        status=next((s for s in STATUSES if any_matches(getattr(layout, s), source)), ""),
        is_hidden=any_matches(layout.hidden, source),
    )
