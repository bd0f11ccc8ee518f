"""Makes a record's list of copies from its entries, so that no copy is counted twice.

A holding (such as an 852) says that a place has the title, and counts as one copy unless the
record also lists items. An item's IRI depends on its position, so an item takes the position of
the holding that it stands for, and a holding that no item stands for leaves a gap.
"""

from collections import deque
from dataclasses import replace
from typing import NamedTuple

from graphsearch.loaders.systems.entries import Entry

# The fields that have always made items, whose IRIs must go on resolving, in their order.
_STANDARD_TAGS = ("852", "899", "995", "930")


class Copies(NamedTuple):
    """The copies of one record, and what is left over."""

    copies: list[Entry]
    summaries: list[Entry]  # holdings that are not copies, since the record lists its items
    loose_barcodes: list[str]  # of pieces that may belong to any of several holdings


def arrange(entries: list[Entry], *, is_unimarc: bool) -> Copies:
    """Return the copies among a record's entries, which are already tied to their holdings."""
    entries = [e for e in entries if e.kind in ("holding", "item", "piece") and not e.is_blank]
    standard_tags = _STANDARD_TAGS if is_unimarc else _STANDARD_TAGS[:1]
    fixed = [e for tag in standard_tags for e in entries if e.source.tag == tag]
    others = [e for e in entries if e.source.tag not in standard_tags]
    holdings = [e for e in others if e.kind == "holding"]
    items = _distinct([e for e in others if e.kind != "holding"])
    loose = [e for e in items if e.kind == "piece" and not e.holding]
    if len(loose) > sum(not (e.barcode or e.parts) for e in (*fixed, *holdings)):
        loose = []  # there are more than the holdings could account for
    waiting = dict.fromkeys(items)
    for piece in loose:
        del waiting[piece]
    lists_items = any(item.kind == "item" for item in waiting)

    copies = [_stand_in(entry, waiting) for entry in fixed]
    holdings = [h for h in holdings if not any(p.kind in ("item", "piece") for p in h.parts)]
    summaries = [h for h in holdings if lists_items and not h.barcode]
    rest = deque(waiting)
    for position, entry in enumerate(copies):
        if entry.kind != "holding" or entry.barcode:
            continue
        if rest and _may_yield(rest[0]):
            summaries.append(entry)
            copies[position] = rest.popleft()
        elif lists_items:
            summaries.append(entry)
            copies[position] = replace(entry, is_hidden=True)
    copies += [*rest, *(h for h in holdings if h.barcode or not lists_items)]
    return Copies(copies, summaries, [e.barcode for e in loose if e.barcode and not e.is_hidden])


def _may_yield(item: Entry) -> bool:
    """Return whether a holding with no item of its own gives way to this one."""
    return item.kind == "item" or item.holding is None


def _stand_in(entry: Entry, waiting: dict[Entry, None]) -> Entry:
    """Return the item that stands for a holding, and remove it from ``waiting``; else the entry."""
    for part in entry.parts:
        if part in waiting and entry.barcode in ("", part.barcode or entry.barcode):
            del waiting[part]
            part.barcode = part.barcode or entry.barcode
            part.volume = part.volume or entry.volume
            part.note = " ".join(dict.fromkeys(filter(None, (entry.note, part.note))))
            return part
    return entry


def _distinct(items: list[Entry]) -> list[Entry]:
    """Drop each item whose barcode a field with another tag has already given."""
    tags: dict[str, str] = {}
    return [
        item
        for item in items
        if not item.barcode or tags.setdefault(item.barcode, item.source.tag) == item.source.tag
    ]
