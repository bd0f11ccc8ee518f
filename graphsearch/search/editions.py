"""Builds the manifestations of an answer from stored fields, with their copies and links."""

from graphsearch.index.filing import number_key
from graphsearch.index.stored_fields import FieldColumns
from graphsearch.model import Item, ManifestationDetails, OnlineLink
from graphsearch.ontology.links import labelled_links
from graphsearch.ontology.terms import FRBR, GS
from graphsearch.storage.snapshot import Snapshot

MAX_ITEMS = 50_000
"""The copies listed in one answer. Each manifestation then lists fewer, but counts them all."""


class EditionDetails:
    """Each manifestation's record numbers, format, copies and links, by its entity id."""

    def __init__(self, snapshot: Snapshot, fields: FieldColumns) -> None:
        self._records = fields.all(GS.record)
        self._formats = fields.first(GS.format) | fields.first(GS.main_format)
        self._urls, self._link_texts = fields.all(FRBR.access_address), fields.all(GS.link_text)
        self._item_ids: dict[int, list[int]] = {}
        for edition, item in sorted(fields.links.get(FRBR.exemplified_by, ())):
            self._item_ids.setdefault(edition, []).append(item)
        is_over = sum(map(len, self._item_ids.values())) > MAX_ITEMS
        self._item_limit = max(MAX_ITEMS // len(self._item_ids), 1) if is_over else None
        listed = [item for ids in self._item_ids.values() for item in ids[: self._item_limit]]
        self._items = _fetch_items(snapshot, listed) if listed else {}

    def of(self, edition: int) -> ManifestationDetails:
        """Return the details of one manifestation."""
        item_ids, urls = self._item_ids.get(edition, ()), self._urls.get(edition)
        items = [self._items[item] for item in item_ids[: self._item_limit]]
        if len(items) > 1:
            items.sort(key=_shelf_order)
        links = labelled_links(urls, self._link_texts.get(edition, ())) if urls else ()
        return {
            "record_numbers": self._records.get(edition, []),
            "format": self._formats.get(edition),
            "items": items,
            "item_count": len(item_ids),
            "online": [
                OnlineLink(url=url, label=label or None, note=note or None)
                for url, label, note in links
            ],
        }


def _fetch_items(snapshot: Snapshot, ids: list[int]) -> dict[int, Item]:
    fields = snapshot.stored_fields(ids)
    libraries, locations = fields.first(GS.library), fields.first(GS.location)
    call_numbers, barcodes = fields.first(GS.call_number), fields.first(FRBR.item_identifier)
    items = {
        item: Item(
            library=libraries.get(item),
            location=locations.get(item),
            call_number=call_numbers.get(item),
            barcode=barcodes.get(item),
        )
        for item in ids
    }
    for item, volume in fields.first(GS.item_volume).items():
        items[item]["volume"] = volume
    for item, note in fields.first(GS.item_note).items():
        items[item]["note"] = note
    for item, status in fields.first(GS.item_status).items():
        items[item]["status"] = status
    return items


def _shelf_order(item: Item) -> tuple[bool, list[str], str, str]:
    """Sort the copies that are on a shelf first, then by place and volume."""
    place = [item["library"] or "", item["location"] or "", item["call_number"] or ""]
    volume = number_key(item["volume"]) if "volume" in item else ""
    return "status" in item, place, volume, item["barcode"] or ""
